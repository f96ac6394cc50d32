/* Colours, Jacobians by differences, the check of a pattern, and the test for an affine f. */
#include <math.h>
#include <stdlib.h>

#include "network.h"
#include "pattern/quotients.h"

static void expect_colours(Grid grid, int most) {
  Network network = network_on(grid);
  GarkColouring colouring = {0};
  GarkError error;
  assert_ok(gark_colouring_make(&colouring, network.links, &error));
  assert_colours_differ(network.links, &colouring);
  assert_between(colouring.count, 1, most);
  gark_colouring_free(&colouring);
  network_free(&network);
}

/* No colouring has fewer colours than a row has entries. */
static void stencils_get_the_fewest_colours(void** state) {
  (void)state;
  for (int nx = 10; nx < 20; nx++) {
    expect_colours((Grid){.nx = nx}, 3);
    expect_colours((Grid){.nx = nx, .ny = 23}, 5);
    expect_colours((Grid){.nx = nx, .ny = 23, .mask = HOLE_KEPT}, 5);
    expect_colours((Grid){.nx = nx, .ny = 23, .shape = BOX}, 9);
    expect_colours((Grid){.nx = nx, .ny = 11, .nz = 9}, 7);
  }
}

static void others_get_at_most_twice_as_many(void** state) {
  (void)state;
  expect_colours((Grid){.nx = 37, .ny = 31, .periodic = true}, 2 * 5);
  expect_colours((Grid){.nx = 10, .ny = 11, .nz = 9, .shape = BOX}, 2 * 27);
  expect_colours((Grid){.nx = 40, .ny = 40, .radius = 4}, 2 * 17);
  expect_colours((Grid){.nx = 20, .ny = 20, .species = 4}, 2 * 8);
  expect_colours((Grid){.nx = 20, .ny = 20, .species = 12, .blocks = true}, 2 * 16);
  expect_colours((Grid){.nx = 20, .ny = 20, .shape = TRIANGLES, .shuffled = true}, 2 * 7);
}

typedef struct {
  GarkProbe probe;
  GarkQuotients quotients;
  double* memory;
} Point;

static void point_init(Point* point, Network* network, int vectors) {
  const sunindextype n = network->n;
  point->probe = network_probe(network);
  point->memory = calloc((size_t)(vectors + 2) * (size_t)n, sizeof(double));
  double *fy = point->memory, *increments = fy + n;
  assert_ok(point->probe.f(network, network->y, fy));
  for (sunindextype j = 0; j < n; j++) increments[j] = (double)(j % 5 + 1) * (j % 2 ? 1e-8 : -1e-8);
  point->quotients = (GarkQuotients){&point->probe, fy, increments, increments + n, vectors, false};
  network->calls = 0;
}

static void the_fill_gives_the_derivatives(void** state) {
  (void)state;
  for (int vectors = GARK_LEAST_WORK; vectors < 20; vectors += 3) {
    Network network = network_on((Grid){.nx = 12, .ny = 9, .species = 4, .periodic = true});
    Result result = network_search(&network);
    Point point;
    GarkError error;
    point_init(&point, &network, vectors);
    assert_ok(gark_quotients_fill(&point.quotients, &result.outcome.colouring, result.csr, &error));
    assert_int_equal(network.calls, result.outcome.colouring.count);
    const GarkView links = gark_view(network.links);
    for (sunindextype p = 0; p < links.starts[links.n]; p++)
      assert_near(SM_DATA_S(result.csr)[p], links.data[p] * (1 + network.y[links.indices[p]] / 2),
                  1e-5);
    free(point.memory);
    result_free(&result);
    network_free(&network);
  }
}

static sunindextype rows_that_fail(Network* network, const Result* result) {
  Point point;
  GarkError error;
  sunindextype count = -1;
  point_init(&point, network, GARK_LEAST_WORK);
  assert_ok(gark_quotients_fill(&point.quotients, &result->outcome.colouring, result->csr, &error));
  network->calls = 0;
  assert_ok(gark_quotients_check(&point.quotients, result->csr, NULL, 0, NULL, &count, &error));
  assert_int_equal(network->calls, 3);
  free(point.memory);
  return count;
}

static void later_entries_are_noticed_and_added(void** state) {
  (void)state;
  for (int shuffled = 0; shuffled < 2; shuffled++) {
    Network network = network_on((Grid){.nx = 40, .ny = 40, .shuffled = shuffled});
    Result result = network_search(&network);
    assert_int_equal(rows_that_fail(&network, &result), 0);
    for (sunindextype i = 100; i < 120; i++) network_link(&network, i, 11 * i, 0.1);
    assert_int_equal(rows_that_fail(&network, &result), 20);
    const GarkProbe probe = network_probe(&network);
    GarkError error;
    assert_ok(gark_pattern_extend(&probe, result.csr, &result.outcome, &error));
    assert_int_equal(result.outcome.added, 20);
    assert_between(result.outcome.calls, 1, 300);
    assert_holds_pattern(&network, &result, 0);
    assert_int_equal(rows_that_fail(&network, &result), 0);
    result_free(&result);
    network_free(&network);
  }
}

static void entries_that_f_lacks_are_kept(void** state) {
  (void)state;
  Network network = network_on((Grid){.nx = 40, .ny = 40});
  network_link(&network, 3, 900, 0);
  Result result = {.csr = gark_copy_format(network.links)};
  const GarkProbe probe = network_probe(&network);
  GarkError error;
  assert_ok(gark_pattern_find(&probe, result.csr, &result.outcome, &error));
  assert_holds_pattern(&network, &result, 0);
  result_free(&result);
  network_free(&network);
}

static double stiff_and_forced(const Network* network, const double* y, sunindextype i) {
  const GarkView links = gark_view(network->links);
  double sum = 3;
  for (sunindextype p = links.starts[i]; p < links.starts[i + 1]; p++)
    sum += 1e5 * links.data[p] * y[links.indices[p]];
  return sum;
}

static double with_one_product(const Network* network, const double* y, sunindextype i) {
  return stiff_and_forced(network, y, i) + (i == 77 ? y[77] * y[78] : 0);
}

static bool is_affine(double (*row)(const Network*, const double*, sunindextype), double value) {
  Network network = network_on((Grid){.nx = 100, .ny = 100});
  network.row = row;
  network_fill(&network, value);
  Point point;
  GarkError error;
  bool affine = false;
  point_init(&point, &network, GARK_LEAST_WORK);
  assert_ok(gark_quotients_affine(&point.quotients, &affine, &error));
  assert_int_equal(network.calls, 3);
  free(point.memory);
  network_free(&network);
  return affine;
}

static void one_product_makes_f_nonlinear(void** state) {
  (void)state;
  const double values[] = {0, 1, -300};
  for (int k = 0; k < COUNT_OF(values); k++) {
    assert_true(is_affine(stiff_and_forced, values[k]));
    assert_false(is_affine(with_one_product, values[k]));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(stencils_get_the_fewest_colours),
                                     cmocka_unit_test(others_get_at_most_twice_as_many),
                                     cmocka_unit_test(the_fill_gives_the_derivatives),
                                     cmocka_unit_test(later_entries_are_noticed_and_added),
                                     cmocka_unit_test(entries_that_f_lacks_are_kept),
                                     cmocka_unit_test(one_product_makes_f_nonlinear)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
