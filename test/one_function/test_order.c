/* rosw4 has order 4 whatever stands in for the Jacobian. */
#include <math.h>

#include "one_function/tile.h"

static const char* const LAYOUTS[] = {"xyr", "x y r", "xy R", "X yr", "XYR", "XY R"};

static double error_with(Tile tile, const char* layout, const char* options, bool gives,
                         int steps) {
  tile_start(&tile, layout, "gark.method rosw4 gark.rtol 1e-12 gark.atol 1e-12");
  if (gives) tile_give_jacobian(&tile);
  assert_ok(set_options(tile.step, options));
  assert_ok(GARKStepSetFixedStep(tile.step, 0.5 / steps));
  assert_ok(tile_evolve(&tile, 0.5));
  assert_true(statistics_say(tile.step, "Method = rosw4"));
  const double error = tile_error(&tile);
  tile_free(&tile);
  return error;
}

static void check_order(Tile tile, const char* layout, const char* options, bool gives) {
  tile.diffusion = tile.cubic = 0.3;
  const double order = log2(error_with(tile, layout, options, gives, 16) /
                            error_with(tile, layout, options, gives, 32));
  if (!(fabs(order - 4) < 0.4)) fail_msg("order %g for \"%s\" %s", order, layout, options);
}

static void with_any_partitions(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(LAYOUTS); k++)
    for (int gives = 0; gives < 2; gives++)
      check_order((Tile){.side = SMALL_SIDE}, LAYOUTS[k], "", gives);
}

static void with_a_wrong_jacobian_or_a_zero_one(void** state) {
  (void)state;
  const double errors[] = {-1, -0.5, 2};
  for (int k = 0; k < COUNT_OF(errors); k++) {
    check_order((Tile){.side = SMALL_SIDE, .jacobian_error = errors[k]}, "xyr", "", true);
    check_order((Tile){.side = SMALL_SIDE, .jacobian_error = errors[k]}, "x y r", "", true);
  }
}

static void with_the_first_steps_jacobian(void** state) {
  (void)state;
  check_order((Tile){.side = SMALL_SIDE}, "xyr", "gark.linearity constant", true);
}

static void with_a_split_jacobian(void** state) {
  (void)state;
  for (int gives = 0; gives < 2; gives++) {
    check_order((Tile){.side = LARGE_SIDE}, "xyr", "gark.linsol split", gives);
    check_order((Tile){.side = LARGE_SIDE}, "xy R", "gark.linsol split", gives);
  }
}

static void with_a_krylov_solver(void** state) {
  (void)state;
  for (int gives = 0; gives < 2; gives++)
    check_order((Tile){.side = SMALL_SIDE}, "xyr", "gark.linsol spgmr", gives);
}

static void with_a_mass_matrix(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(LAYOUTS); k++)
    for (int mass = TILE_CONSTANT_MASS; mass <= TILE_VARYING_MASS; mass++)
      check_order((Tile){.side = SMALL_SIDE, .mass = mass}, LAYOUTS[k], "", false);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(with_any_partitions),
                                     cmocka_unit_test(with_a_wrong_jacobian_or_a_zero_one),
                                     cmocka_unit_test(with_the_first_steps_jacobian),
                                     cmocka_unit_test(with_a_split_jacobian),
                                     cmocka_unit_test(with_a_krylov_solver),
                                     cmocka_unit_test(with_a_mass_matrix)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
