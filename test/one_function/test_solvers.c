/* rosw4 runs with every solver, and auto keeps what the user chose. */
#include <string.h>

#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "one_function/tile.h"
#include "vectors/sealed.h"
#include "vectors/sheet.h"

static const Tile STIFF = {.side = LARGE_SIDE, .diffusion = 100, .cubic = 10};

/* Also frees the tile. */
static void check_run(Tile* tile, const char* method, const char* solver) {
  tile_check_at(tile, 0.3);
  assert_between(count_of(GARKStepGetNumStepAttempts, tile->step), 1, 200);
  if (!statistics_say(tile->step, method)) fail_msg("no %s with %s", method, solver);
  if (!statistics_say(tile->step, solver)) fail_msg("no %s with %s", solver, method);
  tile_free(tile);
}

static void rosw4_takes_every_named_solver(void** state) {
  (void)state;
  const char* names[] = {"split", "klu",    "lines",  "band",   "dense",
                         "spgmr", "spfgmr", "spbcgs", "sptfqmr"};
  for (int k = 0; k < COUNT_OF(names); k++)
    for (int variant = 0; variant < 4; variant++) {
      Tile tile = STIFF;
      tile.side = k == 0 ? LARGE_SIDE : 6;
      tile_start(&tile, variant < 2 ? "xyr" : "x yr", "gark.method rosw4");
      if (variant % 2) tile_give_jacobian(&tile);
      for (int part = 0; part < tile.count; part++)
        assert_ok(GARKStepSetLinearSolverByName(tile.step, part, names[k]));
      check_run(&tile, "rosw4", names[k]);
    }
}

static void attached_solvers_stay(void** state) {
  (void)state;
  const char* kinds[] = {"band", "klu", "gmres"};
  for (int k = 0; k < COUNT_OF(kinds); k++)
    for (int names_rosw4 = 0; names_rosw4 < 2; names_rosw4++) {
      Tile tile = STIFF;
      tile_start(&tile, "xyr", names_rosw4 ? "gark.method rosw4" : "");
      tile_attach(&tile, kinds[k]);
      if (k == 1) tile_give_jacobian(&tile);
      if (k == 2) assert_ok(GARKStepSetPreconditioner(tile.step, 0, NULL, tile_precondition));
      check_run(&tile, names_rosw4 ? "rosw4" : "imim4", "linear solver = attached");
    }
}

static void one_f_is_split_and_any_choice_stays(void** state) {
  (void)state;
  const char* cases[][3] = {
      {"", "rosw4", "split (2 families of lines at stride 1 and 15"},
      {"gark.merge off", "rosw4", "solver = split"},
      {"gark.linsol split", "rosw4", "solver = split"},
      {"gark.linsol klu", "imim4", "solver = klu"},
      {"gark.linsol spgmr", "imim4", "solver = spgmr"},
      {"gark.precond ilu", "imim4", "preconditioner ilu"},
      {"gark.precond split", "imim4", "preconditioner split"},
      {"gark.method imim3", "imim3", "solver = lines"},
      {"gark.order 4", "imim4", "solver = lines"},
      {"gark.fixed_step 0.005", "imim4", "solver = lines"},
      {"gark.method imim4 gark.linsol split", "imim4", "preconditioner split"},
      {"gark.method rosw4 gark.precond split", "rosw4", "preconditioner split"},
      {"gark.method rosw4 gark.linsol spbcgs gark.precond split", "rosw4", "preconditioner split"}};
  for (int k = 0; k < COUNT_OF(cases); k++) {
    Tile tile = STIFF;
    tile_start(&tile, "xyr", cases[k][0]);
    check_run(&tile, cases[k][1], cases[k][2]);
  }
}

static void a_users_jacobian_replaces_all_differences(void** state) {
  (void)state;
  Tile tile = STIFF;
  tile_start(&tile, "xyr", "");
  tile_give_jacobian(&tile);
  tile_check_at(&tile, 0.1);
  assert_between(part_count_of(GARKStepGetNumJacEvals, tile.step, 0), 1, 200);
  check_run(&tile, "rosw4", "solver = split");
}

static void an_attached_nonlinear_solver_is_used(void** state) {
  (void)state;
  Tile tile = STIFF;
  tile_start(&tile, "xyr", "");
  SUNNonlinearSolver newton = SUNNonlinSol_Newton(tile.y, test_context());
  assert_ok(GARKStepSetNonlinearSolver(tile.step, 0, newton));
  tile_check_at(&tile, 0.1);
  assert_true(part_count_of(GARKStepGetNumNonlinSolvIters, tile.step, 0) > 0);
  check_run(&tile, "imim4", "solver = lines");
  SUNNonlinSolFree(newton);
}

static void stiff_problems_with_a_mass_matrix(void** state) {
  (void)state;
  const char* options[] = {"gark.method rosw4", "gark.method rosw4 gark.linsol spgmr",
                           "gark.method rosw4 gark.linsol band", "gark.linsol split"};
  for (int k = 0; k < COUNT_OF(options); k++)
    for (int variant = 0; variant < 4; variant++) {
      Tile tile = STIFF;
      tile.side = 6;
      tile.mass = variant % 2 ? TILE_VARYING_MASS : TILE_CONSTANT_MASS;
      tile_start(&tile, variant < 2 ? "xyr" : "x yr", options[k]);
      check_run(&tile, k < 3 ? "rosw4" : "imim4", "Mass solves");
    }
}

static void a_wrong_jacobian_costs_only_steps(void** state) {
  (void)state;
  const double errors[] = {-1, -0.5, 1, 30};
  for (int k = 0; k < COUNT_OF(errors); k++) {
    Tile tile = STIFF;
    tile.jacobian_error = errors[k];
    tile_start(&tile, "xyr", "gark.max_num_steps 5000");
    tile_give_jacobian(&tile);
    tile_check_at(&tile, 0.1);
    tile_free(&tile);
  }
}

/* A difference over one tolerance would be mostly round-off, which no iteration corrects here. */
static void krylov_products_hold_at_a_tight_tolerance(void** state) {
  (void)state;
  Tile tile = {.side = SMALL_SIDE, .diffusion = 1, .cubic = 10};
  tile_start(&tile, "xyr", "gark.method rosw4 gark.linsol spgmr gark.rtol 1e-12 gark.atol 1e-12");
  assert_ok(tile_evolve(&tile, 0.1));
  assert_between(tile_error(&tile), 0, 1e-11);
  tile_free(&tile);
}

static void a_vector_may_keep_its_data_to_itself(void** state) {
  (void)state;
  const char* methods[] = {"rosw4", "auto"};
  for (int k = 0; k < COUNT_OF(methods); k++) {
    Sheet sheet = {.nx = 15, .ny = 15, .rows = 15, .diffusion = 50, .cubic = 2};
    sheet_start(&sheet, sealed_create(225));
    assert_ok(GARKStepSetMethod(sheet.step, methods[k]));
    N_Vector reference = sheet_reference(&sheet, 0.1);
    sheet_check(&sheet, 0.1, reference);
    N_VDestroy(reference);
    sheet_stop(&sheet);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(rosw4_takes_every_named_solver),
                                     cmocka_unit_test(attached_solvers_stay),
                                     cmocka_unit_test(one_f_is_split_and_any_choice_stays),
                                     cmocka_unit_test(a_users_jacobian_replaces_all_differences),
                                     cmocka_unit_test(an_attached_nonlinear_solver_is_used),
                                     cmocka_unit_test(stiff_problems_with_a_mass_matrix),
                                     cmocka_unit_test(a_wrong_jacobian_costs_only_steps),
                                     cmocka_unit_test(krylov_products_hold_at_a_tight_tolerance),
                                     cmocka_unit_test(a_vector_may_keep_its_data_to_itself)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
