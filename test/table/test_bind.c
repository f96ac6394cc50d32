/* Which method serves which partitions. */
#include "round_trip.h"
#include "tables.h"

static double entry(GARKTable table, int q, int i, int m, int j) {
  return gark_table_row(table, table->first[q] + i)[table->first[m] + j];
}

static void check_roles(GARKTable bound, GARKTable table, const int* role_of) {
  for (int q = 0; q < bound->partitions; q++) {
    const int stages = gark_table_stages(table, role_of[q]);
    assert_int_equal(gark_table_stages(bound, q), stages);
    assert_true(same_bits(bound->b + bound->first[q], table->b + table->first[role_of[q]], stages));
    for (int i = 0; i < stages; i++)
      for (int m = 0; m < bound->partitions; m++)
        for (int j = 0; j < gark_table_stages(bound, m); j++)
          assert_near(entry(bound, q, i, m, j), entry(table, role_of[q], i, role_of[m], j), 0);
  }
}

static void roles_follow_the_kinds_in_any_order(void** state) {
  (void)state;
  const struct {
    const char *name, *kinds;
    int role_of[4];
  } cases[] = {{"imex2-decoupled", "ie", {1, 0}}, {"imex2-decoupled", "eie", {0, 1, 0}},
               {"imex2-decoupled", "ee", {0, 0}}, {"imex2-decoupled", "i", {1}},
               {"imim3", "ieie", {1, 0, 2, 0}},   {"imim3", "ii", {1, 2}}};
  for (int k = 0; k < COUNT_OF(cases); k++) {
    GARKTable table = load(cases[k].name, 2);
    GARKTable bound = bound_to(cases[k].name, cases[k].kinds);
    check_roles(bound, table, cases[k].role_of);
    check_orders(bound, table->order, table->embedded_order);
    GARKTableFree(&table);
  }
}

static void explicit_partitions_share_the_last_implicit_ones_stages(void** state) {
  (void)state;
  GARKTable table = bound_to("imim4", "ieiie");
  const int block = 6 * table->size;
  const double* last = gark_table_row(table, table->first[3]);
  assert_true(same_bits(gark_table_row(table, table->first[1]), last, block));
  assert_true(same_bits(gark_table_row(table, table->first[4]), last, block));
  assert_false(same_bits(gark_table_row(table, table->first[2]), last, block));
  GARKTableFree(&table);
}

static void the_default_and_the_damping_method_fit_every_shape(void** state) {
  (void)state;
  for (int count = 1; count <= GARK_MAX_PARTITIONS; count++) {
    for (int implicit = 0; implicit <= count; implicit++) {
      char kinds[GARK_MAX_PARTITIONS + 1] = {0};
      for (int q = 0; q < count; q++) kinds[q] = q < implicit ? 'i' : 'e';
      check_orders(bound_to("imim4", kinds), 4, 3);
      check_orders(bound_to("lod-euler", kinds), 1, 0);
    }
  }
}

static void refusals_name_the_cause_and_the_way_out(void** state) {
  (void)state;
  const char* cases[][3] = {
      {"ark4", "eii", "1 explicit and 1 implicit partitions, but the problem has 1 explicit and 2"},
      {"ark4", "eii", "fit: imim2, imim3, imim4, douglas, craig"},
      {"imim2-decoupled", "e", "fit: imim2, imim3, imim4, ark3"},
      {"peaceman-rachford", "eii", "has 0 explicit"},
      {"imex4-transpose", "ei", "the nearest name is \"imex4-transposed\". The choices are: auto"},
      {"duglas:0.5", "i", "the nearest name is \"douglas\""},
      {"douglas:0", "i", "theta must be positive"},
      {"douglas:0,5", "i", "give theta as in \"douglas:0.5\""},
      {"ark3:1", "i", "has no parameter"},
      {"missing/table.gark", "i", "cannot open the table file \"missing/table.gark\""},
      {".", "i", "cannot read the table file"},
      {NULL, "i", "NULL"},
  };
  for (int k = 0; k < COUNT_OF(cases); k++) {
    const GarkShape shape = shape_of(cases[k][1]);
    GARKTable table = NULL;
    GarkError error;
    assert_int_equal(gark_method_bind(cases[k][0], &shape, &table, &error), ARK_ILL_INPUT);
    assert_null(table);
    assert_contains(error.text, cases[k][2]);
  }
}

static GARKTable try_bind(GARKTable table, const char* kinds, GarkError* error) {
  const GarkShape shape = shape_of(kinds);
  GARKTable bound = NULL;
  gark_table_bind(table, &shape, &bound, error);
  return bound;
}

static void several_explicit_roles_need_as_many_partitions(void** state) {
  (void)state;
  GARKTable table = GARKTableCreate("lie", 2, (int[]){1, 1}, (double[]){0, 0, 1, 0},
                                    (double[]){1, 1}, NULL, NULL, 0);
  GarkError error;
  GARKTable bound = try_bind(table, "ee", &error);
  assert_true(same_coefficients(bound, table));
  assert_null(try_bind(table, "e", &error));
  assert_null(try_bind(table, "eee", &error));
  assert_contains(error.text, "\"lie\" has 2 explicit");
  GARKTableFree(&bound);
  GARKTableFree(&table);
}

static void order_zero_is_refused(void** state) {
  (void)state;
  GARKTable table =
      GARKTableCreate("half", 1, (int[]){1}, (double[]){0}, (double[]){0.5}, NULL, NULL, 0);
  GarkError error;
  assert_null(try_bind(table, "e", &error));
  assert_contains(error.text, "order 0");
  GARKTableFree(&table);
}

/* Heun's method with Euler's embedded, and implicit Euler with itself. */
static void an_embedding_that_equals_the_method_is_dropped(void** state) {
  (void)state;
  GARKTable table = GARKTableCreate(NULL, 2, (int[]){2, 1}, (double[]){0, 0, 0, 1, 0, 0, 0, 0, 1},
                                    (double[]){0.5, 0.5, 1}, (double[]){1, 0, 1}, NULL, 0);
  GarkError error;
  check_orders(try_bind(table, "e", &error), 2, 1);
  GARKTable bound = try_bind(table, "i", &error);
  assert_null(bound->embedded);
  check_orders(bound, 1, 0);
  GARKTableFree(&table);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(roles_follow_the_kinds_in_any_order),
      cmocka_unit_test(explicit_partitions_share_the_last_implicit_ones_stages),
      cmocka_unit_test(the_default_and_the_damping_method_fit_every_shape),
      cmocka_unit_test(refusals_name_the_cause_and_the_way_out),
      cmocka_unit_test(several_explicit_roles_need_as_many_partitions),
      cmocka_unit_test(order_zero_is_refused),
      cmocka_unit_test(an_embedding_that_equals_the_method_is_dropped),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
