/* The linear stability of rosw4. */
#include "ask.h"
#include "table/w_table.h"

static GARKAnalysis rosw4_for(const char* kinds) {
  const GarkShape shape = shape_of(kinds);
  GARKTable table = NULL;
  GarkError error = {0};
  assert_ok(gark_w_linear_table(&GARK_ROSW4, &shape, &table, &error));
  return analysis_of(table);
}

/* One step from y = 1, as the method is defined. */
static double complex step(const char* kinds, const double* re, const double* im) {
  const GarkWMethod* method = &GARK_ROSW4;
  double complex z = 0, product = 1, u[GARK_W_STAGES], solution = 1;
  for (int q = 0; kinds[q]; q++) {
    z += re[q] + I * im[q];
    if (kinds[q] == 'i') product *= 1 - method->gamma * (re[q] + I * im[q]);
  }
  for (int i = 0; i < GARK_W_STAGES; i++) {
    double complex stage = 1, carried = 0;
    for (int j = 0; j < i; j++) {
      stage += method->a[i][j] * u[j];
      carried += method->C[i][j] * u[j];
    }
    u[i] = (method->gamma * z * stage + carried) / product;
    solution += method->m[i] * u[i];
  }
  return solution;
}

static void r_is_what_a_step_multiplies_by(void** state) {
  (void)state;
  const char* shapes[] = {"e", "i", "ei", "ii", "ieie", "eiiii", "iiiiiiiiiiiiiiii"};
  uint64_t seed = 1;
  for (int k = 0; k < COUNT_OF(shapes); k++) {
    const char* kinds = shapes[k];
    GARKAnalysis analysis = rosw4_for(kinds);
    for (int sample = 0; sample < 100; sample++) {
      double re[GARK_MAX_PARTITIONS] = {0}, im[GARK_MAX_PARTITIONS] = {0};
      for (int q = 0; kinds[q]; q++) {
        const double size = pow(10, test_random(&seed, -2, kinds[q] == 'i' ? 6 : 0));
        re[q] = size * test_random(&seed, -1, 0);
        im[q] = size * test_random(&seed, -1, 1);
      }
      assert_near(cabs(stability(analysis, re, im) - step(kinds, re, im)), 0, 2e-8);
    }
    GARKAnalysisFree(&analysis);
  }
}

static double wedge_maximum(GARKAnalysis analysis, double degrees) {
  double maximum = NAN;
  assert_ok(GARKAnalysisWedgeMaximum(analysis, degrees, &maximum));
  return maximum;
}

/* |R| exceeds 1 a little on the imaginary axis, most of all at 2.74i. */
static void one_factor_is_all_but_l_stable(void** state) {
  (void)state;
  GARKAnalysis analysis = rosw4_for("i");
  assert_near(wedge_maximum(analysis, 89.9), 1, 1e-7);
  assert_near(wedge_maximum(analysis, 90), cabs(step("i", (double[]){0}, (double[]){2.74})), 1e-6);
  assert_between(wedge_maximum(analysis, 90), 1, 1.0005);
  assert_answer(analysis, STIFF_LIMIT, METHOD, 0);
  GARKAnalysisFree(&analysis);
}

/* The maxima are from another program's 200,000 samples. */
static void two_factors_are_stable_to_45_degrees(void** state) {
  (void)state;
  GARKAnalysis analysis = rosw4_for("ii");
  assert_near(wedge_maximum(analysis, 45), 1, 1e-7);
  assert_near(wedge_maximum(analysis, 60), 1.08, 0.02);
  assert_near(wedge_maximum(analysis, 90), 5.6, 0.1);
  assert_answer(analysis, STIFF_LIMIT, METHOD, 1);
  GARKAnalysisFree(&analysis);
}

static void three_and_four_factors_are_stable_to_30_degrees(void** state) {
  (void)state;
  const char* shapes[] = {"iii", "iiii"};
  for (int k = 0; k < COUNT_OF(shapes); k++) {
    GARKAnalysis analysis = rosw4_for(shapes[k]);
    assert_near(wedge_maximum(analysis, 30), 1, 1e-7);
    GARKAnalysisFree(&analysis);
  }
}

static void a_term_left_out_of_w_bounds_the_step(void** state) {
  (void)state;
  GARKAnalysis analysis = rosw4_for("e");
  assert_between(cabs(stability(analysis, (double[]){-4.36}, NULL)), 0, 1);
  assert_between(cabs(stability(analysis, (double[]){-4.39}, NULL)), 1, 2);
  assert_between(cabs(stability(analysis, (double[]){0}, (double[]){3.44})), 0, 1);
  assert_between(cabs(stability(analysis, (double[]){0}, (double[]){3.47})), 1, 2);
  GARKAnalysisFree(&analysis);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(r_is_what_a_step_multiplies_by),
      cmocka_unit_test(one_factor_is_all_but_l_stable),
      cmocka_unit_test(two_factors_are_stable_to_45_degrees),
      cmocka_unit_test(three_and_four_factors_are_stable_to_30_degrees),
      cmocka_unit_test(a_term_left_out_of_w_bounds_the_step),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
