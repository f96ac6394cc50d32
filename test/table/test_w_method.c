/* The coefficients of rosw4, against the order conditions of a W-method written out one by one. */
#include <math.h>

#include "table/w_table.h"
#include "tables.h"

enum { STAGES = GARK_W_STAGES, LAST = STAGES - 1 };

static const GarkWMethod* const method = &GARK_ROSW4;
static const double rounding = 5e-14;

typedef struct {
  double at[STAGES];
} Vector;

static double dot(const double* weights, Vector v) {
  double sum = 0;
  for (int j = 0; j < STAGES; j++) sum += weights[j] * v.at[j];
  return sum;
}

/* The classical matrix Gamma = gamma (I - C)^-1, which turns slopes into the u. */
static Vector times_gamma(Vector v) {
  Vector u = {{0}};
  for (int i = 0; i < STAGES; i++) u.at[i] = method->gamma * v.at[i] + dot(method->C[i], u);
  return u;
}

/* The classical matrix A = a Gamma. */
static Vector times_a(Vector v) {
  const Vector u = times_gamma(v);
  for (int i = 0; i < STAGES; i++) v.at[i] = dot(method->a[i], u);
  return v;
}

/* Read from the right, starting at a vector of ones: A and G apply the two matrices, and c
 * multiplies by the abscissae. */
static Vector evaluate(const char* word) {
  Vector v = {{1, 1, 1, 1, 1, 1, 1}};
  for (size_t k = strlen(word); k-- > 0;) {
    if (word[k] == 'A') v = times_a(v);
    if (word[k] == 'G') v = times_gamma(v);
    for (int i = 0; word[k] == 'c' && i < STAGES; i++) v.at[i] *= method->c[i];
  }
  return v;
}

/* Each says b . word = value, and its order is one more than the word's length. */
static const struct {
  const char* word;
  double value;
} CONDITIONS[] = {{"", 1},          {"c", 1.0 / 2},   {"G", 0},          {"cc", 1.0 / 3},
                  {"Ac", 1.0 / 6},  {"AG", 0},        {"Gc", 0},         {"GG", 0},
                  {"ccc", 1.0 / 4}, {"cAc", 1.0 / 8}, {"Acc", 1.0 / 12}, {"AAc", 1.0 / 24},
                  {"cAG", 0},       {"Gcc", 0},       {"AAG", 0},        {"AGc", 0},
                  {"GAc", 0},       {"AGG", 0},       {"GAG", 0},        {"GGc", 0},
                  {"GGG", 0}};

static double weight(const double* weights, const char* word) {
  return dot(weights, times_gamma(evaluate(word)));
}

static void the_solution_has_order_four_for_any_w(void** state) {
  (void)state;
  assert_int_equal(COUNT_OF(CONDITIONS), 1 + 2 + 5 + 13);
  for (int k = 0; k < COUNT_OF(CONDITIONS); k++)
    assert_near(weight(method->m, CONDITIONS[k].word), CONDITIONS[k].value, rounding);
}

/* The estimate must see an error of order 4 on y' = J y, with W = J and with W = 0, and on
 * y' = f(t). */
static void the_embedded_solution_has_order_three_and_no_more(void** state) {
  (void)state;
  double with_exact_jacobian = 0;
  for (int k = 0; k < COUNT_OF(CONDITIONS); k++) {
    const char* word = CONDITIONS[k].word;
    if (strlen(word) < 3)
      assert_near(weight(method->e, word), 0, rounding);
    else if (strspn(word, "AG") >= 2)
      with_exact_jacobian += weight(method->e, word);
  }
  assert_between(fabs(with_exact_jacobian), 1e-5, 1);
  assert_between(fabs(weight(method->e, "AAc")), 1e-5, 1);
  assert_between(fabs(weight(method->e, "ccc")), 1e-5, 1);
}

static void the_solution_is_the_last_stage_plus_its_u(void** state) {
  (void)state;
  for (int j = 0; j < STAGES; j++)
    assert_near(method->m[j], j == LAST ? 1 : method->a[LAST][j], rounding);
  assert_near(method->c[LAST], 1, rounding);
}

static void c_and_d_are_the_row_sums(void** state) {
  (void)state;
  for (int i = 0; i < STAGES; i++) {
    assert_near(method->c[i], evaluate("A").at[i], rounding);
    assert_near(method->d[i], evaluate("G").at[i], rounding);
    for (int j = i; j < STAGES; j++) assert_true(method->a[i][j] == 0 && method->C[i][j] == 0);
  }
}

static void check_w_orders(const GarkWMethod* tested, int order, int embedded_order) {
  GarkWOrders orders;
  GarkError error = {0};
  assert_ok(gark_w_orders(tested, &orders, &error));
  assert_int_equal(orders.order, order);
  assert_int_equal(orders.embedded_order, embedded_order);
  assert_between(orders.residual, 0, rounding);
}

static void orders_are_computed_from_the_coefficients(void** state) {
  (void)state;
  check_w_orders(method, 4, 3);
  check_w_orders(method, method->order, method->embedded_order);

  /* ROS2 of Verwer and others has order 2 for any W and any gamma; here gamma is 1. */
  check_w_orders(
      &(GarkWMethod){
          .gamma = 1, .a = {{0}, {1}}, .C = {{0}, {-2}}, .m = {1.5, 0.5}, .e = {0.5, 0.5}},
      2, 1);
  /* The linearly implicit midpoint rule has order 2 only if W is the Jacobian. */
  check_w_orders(&(GarkWMethod){.gamma = 0.5, .m = {2}, .e = {1}}, 1, 0);
}

static void names_without_a_table_point_to_the_stepper(void** state) {
  (void)state;
  const char* cases[][2] = {{"rosw4", "GARKStepSetMethod"},
                            {"Auto", "GARKStepSetMethod"},
                            {"rosw4:1", "rosw4 has no parameter"},
                            {"ros4", "nearest name is \"rosw4\""},
                            {"atuo", "nearest name is \"auto\""},
                            {"nothing", "auto, rosw4, imim2"},
                            {"nothing", "or the path of a table file"}};
  for (int k = 0; k < COUNT_OF(cases); k++) {
    char why[GARK_ERROR_SIZE];
    assert_null(GARKTableLoad(cases[k][0], 0, why, sizeof why));
    assert_contains(why, cases[k][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_solution_has_order_four_for_any_w),
      cmocka_unit_test(the_embedded_solution_has_order_three_and_no_more),
      cmocka_unit_test(the_solution_is_the_last_stage_plus_its_u),
      cmocka_unit_test(c_and_d_are_the_row_sums),
      cmocka_unit_test(orders_are_computed_from_the_coefficients),
      cmocka_unit_test(names_without_a_table_point_to_the_stepper),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
