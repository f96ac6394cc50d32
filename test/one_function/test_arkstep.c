/* "gark.linsol split" overrules the solver of a program that was written for ARKStep. */
#define _POSIX_C_SOURCE 200809L

#include <gark/arkstep_compat.h>

#include <stdlib.h>
#include <string.h>

#include <arkode/arkode_arkstep.h>

#include "one_function/tile.h"

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

typedef struct {
  const char* solver;
  bool has_jacobian, has_fe, is_linear, has_table;
  double fixed_step;
} Program;

static int reaction(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  return tile_rhs(t, y, f, &(TilePart){.tile = ((TilePart*)data)->tile, .reacts = true});
}

static void write_program(Tile* tile, Program program) {
  tile_set_exact(tile, 0);
  tile->parts[0] = (TilePart){tile, {true, true}, !program.has_fe, true};
  void* memory = tile->step =
      ARKStepCreate(program.has_fe ? reaction : NULL, tile_rhs, 0, tile->y, test_context());
  assert_ok(ARKStepSetUserData(memory, &tile->parts[0]));
  assert_ok(ARKStepSStolerances(memory, TILE_TOLERANCE, TILE_TOLERANCE));
  tile_make_solver(tile, 0, program.solver);
  assert_ok(ARKStepSetLinearSolver(memory, tile->solvers[0], tile->matrices[0]));
  if (program.has_jacobian) assert_ok(ARKStepSetJacFn(memory, tile_jacobian));
  if (!tile->matrices[0]) assert_ok(ARKStepSetPreconditioner(memory, NULL, tile_precondition));
  if (program.is_linear) assert_ok(ARKStepSetLinear(memory, 0));
  if (program.has_table) assert_ok(ARKStepSetOrder(memory, 3));
  if (program.fixed_step > 0) assert_ok(ARKStepSetFixedStep(memory, program.fixed_step));
}

static void check_program(Program program, const char* options, const char* solved_by) {
  Tile tile = {.side = LARGE_SIDE, .diffusion = 100, .cubic = 2};
  assert_ok(setenv("GARK_OPTIONS", options, 1));
  write_program(&tile, program);
  for (int k = 1; k <= 3; k++) {
    assert_ok(ARKStepEvolve(tile.step, 0.05 * k, tile.y, &tile.t, ARK_NORMAL));
    assert_between(tile_error(&tile), 0, 60 * TILE_TOLERANCE);
  }
  if (!statistics_say(tile.step, solved_by)) fail_msg("%s: no %s", program.solver, solved_by);
  assert_int_equal(statistics_say(tile.step, "rosw4"), strstr(solved_by, "= split") != NULL);
  tile_free(&tile);
  assert_ok(unsetenv("GARK_OPTIONS"));
}

static const Program PROGRAMS[] = {{.solver = "band"},
                                   {.solver = "band", .has_jacobian = true},
                                   {.solver = "dense"},
                                   {.solver = "dense", .has_jacobian = true},
                                   {.solver = "klu", .has_jacobian = true},
                                   {.solver = "gmres"}};

static void every_solver_is_overruled(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(PROGRAMS); k++)
    for (int variant = 0; variant < 3; variant++) {
      Program program = PROGRAMS[k];
      program.has_fe = variant > 0, program.is_linear = variant > 1;
      check_program(program, "gark.linsol split", "= split (2 families of lines");
    }
}

static void a_chosen_order_or_fixed_step_keeps_its_method(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(PROGRAMS); k++)
    for (int fixed = 0; fixed < 2; fixed++) {
      Program program = PROGRAMS[k];
      program.has_table = !fixed, program.fixed_step = fixed ? 0.01 : 0;
      check_program(program, "gark.linsol split", "preconditioner split (2 families of lines");
    }
}

static void without_the_option_the_programs_solver_stays(void** state) {
  (void)state;
  check_program((Program){.solver = "band"}, "", "solver = attached");
  check_program((Program){.solver = "gmres", .has_fe = true}, "", "solver = attached");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_solver_is_overruled),
      cmocka_unit_test(a_chosen_order_or_fixed_step_keeps_its_method),
      cmocka_unit_test(without_the_option_the_programs_solver_stays)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
