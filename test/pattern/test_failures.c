/* An f that refuses, fails or does not repeat itself, and memory that runs out. */
#include <math.h>

#include "network.h"
#include "support/allocations.h"

static const Grid grids[] = {{.nx = 30, .ny = 30},
                             {.nx = 30, .ny = 30, .shape = TRIANGLES, .shuffled = true}};

static bool never_crosses_zero(const Network* network, const double* y) {
  for (sunindextype j = 0; j < network->n; j++) {
    const double sign = network->y[j] != 0 ? network->y[j] : network->signs[j];
    assert_true(sign * y[j] > 0);
  }
  return false;
}

static void probes_keep_signs_and_constraints(void** state) {
  (void)state;
  const double values[] = {0, 0, 1e-30, -1e-30, 1e-3, -0.3, 1};
  for (int k = 0; k < COUNT_OF(grids); k++) {
    Network network = network_on(grids[k]);
    for (sunindextype j = 0; j < network.n; j++) {
      network_set(&network, j, values[j % 7], 1e-10);
      if (j % 7 < 2) network.signs[j] = j % 7 ? 1 : -1;
    }
    network.refuses = never_crosses_zero;
    assert_found(&network, 250);
  }
}

static bool leaves_range(const Network* network, const double* y) {
  for (sunindextype j = 0; j < network->n; j++)
    if (y[j] < 1 || y[j] > 2) return true;
  return false;
}

static bool strays(const Network* network, const double* y) {
  for (sunindextype j = 0; j < network->n; j++)
    if (fabs(y[j] - network->y[j]) > 1e-5) return true;
  return false;
}

static bool refuses_now_and_then(const Network* network, const double* y) {
  (void)y;
  return network->calls == 7 || network->calls == 30;
}

static double undefined_below_one(const Network* network, const double* y, sunindextype i) {
  return network_row(network, y, i) + sqrt(y[i] - 1);
}

static void a_refusal_leads_to_other_moves(void** state) {
  (void)state;
  bool (*const refusals[])(const Network*, const double*) = {leaves_range, strays,
                                                             refuses_now_and_then, NULL};
  for (int k = 0; k < 2 * COUNT_OF(refusals); k++) {
    Network network = network_on(grids[k % 2]);
    for (sunindextype j = 0; j < network.n; j++) network_set(&network, j, j % 3 ? 1 : 2, 1e-10);
    network.refuses = refusals[k / 2];
    if (!network.refuses) network.row = undefined_below_one;
    assert_found(&network, k % 2 ? 300 : 100);
  }
}

static double not_a_number(const Network* network, const double* y, sunindextype i) {
  return i == 3 ? NAN : network_row(network, y, i);
}

static void an_f_that_always_fails_is_unknowable(void** state) {
  (void)state;
  Network network = network_on(grids[0]);
  network.row = not_a_number;
  Result result = network_search(&network);
  assert_int_equal(result.outcome.verdict, GARK_PATTERN_UNKNOWABLE);
  assert_between(result.outcome.calls, 1, 24);
  result_free(&result);
  network_free(&network);
}

/* As threads would, in an order that differs between calls. */
static double summed_in_any_order(const Network* network, const double* y, sunindextype i) {
  const GarkView links = gark_view(network->links);
  const uint32_t count = (uint32_t)(links.starts[i + 1] - links.starts[i]);
  const uint32_t first = gark_random_below(count, (uint32_t)i, (uint32_t)network->calls);
  double sum = 0;
  for (uint32_t k = 0; k < count; k++) {
    const sunindextype p = links.starts[i] + (sunindextype)((first + k) % count);
    sum += links.data[p] * y[links.indices[p]];
  }
  return sum;
}

static double with_loud_noise(const Network* network, const double* y, sunindextype i) {
  return network_row(network, y, i) + gark_random_share(i, (uint32_t)network->calls);
}

static void round_off_noise_is_ignored(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(grids); k++) {
    Network network = network_on(grids[k]);
    network.row = summed_in_any_order;
    assert_found(&network, k ? 350 : 60);
  }
}

static void loud_noise_is_unknowable(void** state) {
  (void)state;
  Network network = network_on(grids[0]);
  network.row = with_loud_noise;
  Result result = network_search(&network);
  assert_int_equal(result.outcome.verdict, GARK_PATTERN_UNKNOWABLE);
  assert_between(result.outcome.calls, 1, 100);
  result_free(&result);
  network_free(&network);
}

static int fails_fatally(void* data, const double* y, double* out) {
  (void)data;
  out[0] = y[0];
  return ARK_RHSFUNC_FAIL;
}

static void fatal_failures_and_bad_matrices_end_the_search(void** state) {
  (void)state;
  Network network = network_on(grids[0]);
  GarkProbe probe = network_probe(&network);
  probe.f = fails_fatally;
  GarkError error;
  for (int by_rows = 0; by_rows < 2; by_rows++) {
    Result result = {.csr = gark_sparse_create(network.n, 0, by_rows, test_context())};
    assert_int_equal(gark_pattern_find(&probe, result.csr, &result.outcome, &error),
                     by_rows ? ARK_RHSFUNC_FAIL : ARK_ILL_INPUT);
    assert_int_equal(result.outcome.calls, by_rows);
    result_free(&result);
  }
  network_free(&network);
}

static void each_failed_allocation_is_reported(void** state) {
  (void)state;
  Network network = network_on((Grid){.nx = 20, .ny = 20});
  network_link(&network, 17, 333, 1);
  const GarkProbe probe = network_probe(&network);
  long doomed = 0;
  for (bool failed = true; failed;) {
    Result result = {.csr = gark_sparse_create(network.n, 0, true, test_context())};
    GarkError error;
    allocations_watch(++doomed);
    const int status = gark_pattern_find(&probe, result.csr, &result.outcome, &error);
    failed = allocations_count() >= doomed;
    allocations_watch(0);
    assert_int_equal(status, failed ? ARK_MEM_FAIL : 0);
    result_free(&result);
  }
  assert_true(doomed > 20);
  network_free(&network);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(probes_keep_signs_and_constraints),
      cmocka_unit_test(a_refusal_leads_to_other_moves),
      cmocka_unit_test(an_f_that_always_fails_is_unknowable),
      cmocka_unit_test(round_off_noise_is_ignored),
      cmocka_unit_test(loud_noise_is_unknowable),
      cmocka_unit_test(fatal_failures_and_bad_matrices_end_the_search),
      cmocka_unit_test(each_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
