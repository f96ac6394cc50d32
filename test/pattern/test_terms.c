/* Terms that hide from a search, on a grid and on a mesh. */
#include <math.h>

#include "network.h"
#include "pattern/scan.h"

static const Grid grids[] = {{.nx = 40, .ny = 30, .species = 2},
                             {.nx = 30, .ny = 30, .species = 2, .shuffled = true},
                             {.nx = 4, .species = 2}};

static void expect_at(double value, double (*row)(const Network*, const double*, sunindextype),
                      long most_calls) {
  for (int k = 0; k < COUNT_OF(grids); k++) {
    Network network = network_on(grids[k]);
    network.row = row;
    network_fill(&network, value);
    assert_found(&network, most_calls);
  }
}

static double products(const Network* network, const double* y, sunindextype i) {
  const GarkView links = gark_view(network->links);
  double sum = 0;
  for (sunindextype p = links.starts[i]; p < links.starts[i + 1]; p++)
    sum += 2 * y[i] * y[links.indices[p]];
  return sum;
}

static double porous_medium(const Network* network, const double* y, sunindextype i) {
  const GarkView links = gark_view(network->links);
  double sum = 1;
  for (sunindextype p = links.starts[i]; p < links.starts[i + 1]; p++)
    sum += links.data[p] * pow(y[links.indices[p]], 4.5);
  return sum;
}

static void terms_that_vanish_at_zero_are_found(void** state) {
  (void)state;
  expect_at(0, products, 250);
  expect_at(0, porous_medium, 400);
}

static double with_huge_source(const Network* network, const double* y, sunindextype i) {
  return 1e12 + network_row(network, y, i);
}

static double with_faint_coupling(const Network* network, const double* y, sunindextype i) {
  const GarkView links = gark_view(network->links);
  double sum = 0;
  for (sunindextype p = links.starts[i]; p < links.starts[i + 1]; p++)
    sum += (links.indices[p] == (i ^ 1) ? 1e-11 : links.data[p]) * y[links.indices[p]];
  return sum;
}

static void entries_far_below_their_rows_are_found(void** state) {
  (void)state;
  expect_at(1, with_huge_source, 250);
  expect_at(1, with_faint_coupling, 250);
}

static double scale_of(sunindextype j) {
  return j % 2 ? 1e-15 : 1e12;
}

static double in_units(const Network* network, const double* y, sunindextype i) {
  const GarkView links = gark_view(network->links);
  double sum = 0;
  for (sunindextype p = links.starts[i]; p < links.starts[i + 1]; p++)
    sum += links.data[p] * exp(y[links.indices[p]] / scale_of(links.indices[p]));
  return scale_of(i) * sum;
}

static void species_may_differ_in_scale(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(grids); k++) {
    Network network = network_on(grids[k]);
    network.row = in_units;
    for (sunindextype j = 0; j < network.n; j++)
      network_set(&network, j, j % 3 ? scale_of(j) : 0, 1e-8 * scale_of(j));
    assert_found(&network, 250);
  }
}

static double minmod(double a, double b) {
  if (a * b <= 0) return 0;
  return fabs(a) < fabs(b) ? a : b;
}

static double face_value(const double* y, sunindextype n, sunindextype i) {
  const double own = y[(i + n) % n];
  return own + minmod(own - y[(i + n - 1) % n], y[(i + n + 1) % n] - own) / 2;
}

static double limited_advection(const Network* network, const double* y, sunindextype i) {
  return face_value(y, network->n, i - 1) - face_value(y, network->n, i);
}

/* At any one state a row reads only some of the four columns. */
static void all_branches_of_a_limiter_are_found(void** state) {
  (void)state;
  Network network = network_on((Grid){.nx = 2000, .radius = 2, .shape = UPWIND, .periodic = true});
  for (sunindextype i = 0; i < network.n; i++) network_link(&network, i, (i + 1) % network.n, 1);
  network.row = limited_advection;
  assert_found(&network, 400);
}

static double with_integral(const Network* network, const double* y, sunindextype i) {
  double sum = network_row(network, y, i);
  for (sunindextype j = 0; j < network->n && i % 700 == 5; j++) sum += y[j] / (double)network->n;
  return sum;
}

static void a_few_dense_rows_are_left_out_and_named(void** state) {
  (void)state;
  for (int k = 0; k < 2; k++) {
    Network network = network_on(grids[k]);
    network.row = with_integral;
    Result result = network_search(&network);
    const GarkPatternOutcome* outcome = &result.outcome;
    assert_int_equal(outcome->verdict, GARK_PATTERN_FOUND);
    assert_between(outcome->calls, 1, 250);
    assert_int_equal(outcome->dense_row_count, (network.n - 6) / 700 + 1);
    const sunindextype* starts = SM_INDEXPTRS_S(network.links);
    sunindextype expected = starts[network.n];
    for (int r = 0; r < outcome->dense_row_count; r++) {
      assert_int_equal(outcome->dense_rows[r], 5 + 700 * r);
      expected -= starts[6 + 700 * r] - starts[5 + 700 * r] - 1;
    }
    assert_int_equal(outcome->added, expected);
    result_free(&result);
    network_free(&network);
  }
}

static double convolution(const Network* network, const double* y, sunindextype i) {
  double sum = 0;
  for (sunindextype j = 0; j < network->n; j++) sum += y[j] / (double)(1 + (i - j) * (i - j));
  return sum;
}

static double half_convolution(const Network* network, const double* y, sunindextype i) {
  return i % 2 ? convolution(network, y, i) : network_row(network, y, i);
}

static void a_dense_pattern_is_recognised_quickly(void** state) {
  (void)state;
  for (int k = 0; k < 4; k++) {
    Network network = network_on((Grid){.nx = k < 2 ? 100 : 1000});
    network.row = k % 2 ? half_convolution : convolution;
    Result result = network_search(&network);
    assert_int_equal(result.outcome.verdict, GARK_PATTERN_DENSE);
    assert_between(result.outcome.calls, 1, 48);
    assert_between(SM_NNZ_S(result.csr), 0, 4 * network.n);
    result_free(&result);
    network_free(&network);
  }
}

static void a_scan_finds_a_dense_pattern(void** state) {
  (void)state;
  Network network = network_on((Grid){.nx = 100});
  network.row = half_convolution;
  for (sunindextype i = 1; i < network.n; i += 2)
    for (sunindextype j = 0; j < network.n; j++) network_link(&network, i, j, 1);
  Result result = {.csr = gark_sparse_create(network.n, 0, true, test_context()),
                   .outcome.verdict = GARK_PATTERN_FOUND};
  const GarkProbe probe = network_probe(&network);
  GarkError error;
  assert_ok(gark_pattern_scan(&probe, result.csr, &error));
  assert_int_equal(network.calls, network.n + 1);
  assert_holds_pattern(&network, &result, 0);
  result_free(&result);
  network_free(&network);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(terms_that_vanish_at_zero_are_found),
                                     cmocka_unit_test(entries_far_below_their_rows_are_found),
                                     cmocka_unit_test(species_may_differ_in_scale),
                                     cmocka_unit_test(all_branches_of_a_limiter_are_found),
                                     cmocka_unit_test(a_few_dense_rows_are_left_out_and_named),
                                     cmocka_unit_test(a_dense_pattern_is_recognised_quickly),
                                     cmocka_unit_test(a_scan_finds_a_dense_pattern)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
