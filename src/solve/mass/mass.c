#include "solve/mass/mass.h"

#include <math.h>
#include <stdlib.h>

#include "solve/mass/rank.h"
#include "vector/combine.h"

/* An M that varies may turn singular. That makes the step collapse, so its rank is tested again
 * whenever h has fallen by this factor, and as the count of steps grows by it. */
enum { RETEST_FACTOR = 8 };

/* A shorter step may keep clear of the times at which M is singular, but not for ever. */
enum { RANK_RETRIES = 3 };

int gark_mass_ensure(GarkProblem* problem) {
  if (problem->mass) return 0;
  problem->mass = calloc(1, sizeof *problem->mass);
  if (!problem->mass) return gark_out_of_memory(&problem->error);
  problem->mass->problem = problem;
  return 0;
}

void gark_mass_invalidate(GarkMass* mass) {
  mass->evaluated.valid = false;
  mass->set_up.valid = false;
  mass->rank.passed = false;
}

void gark_mass_release(GarkMass* mass) {
  gark_mass_invalidate(mass);
  gark_factors_free(&mass->factors);
  gark_driver_free(&mass->driver);
  gark_block_free(&mass->rank.work);
  mass->rank = (GarkRankRecord){0};
  mass->prepared = false;
}

void gark_mass_resize(GarkMass* mass) {
  gark_mass_release(mass);
  mass->solver = NULL;
  mass->matrix = NULL;
}

void gark_mass_free(GarkMass* mass) {
  if (!mass) return;
  gark_mass_release(mass);
  free(mass);
}

/* The solver's three callbacks run at the time of the solve, which is in `set_up`. */

static int solver_times(void* data, N_Vector v, N_Vector out) {
  GarkMass* mass = data;
  return gark_mass_times(mass, mass->set_up.t, v, out);
}

static int solver_setup(void* data) {
  GarkMass* mass = data;
  mass->counters.preconditioner_setups++;
  const int flag = mass->preconditioner_setup(mass->set_up.t, mass->problem->user_data);
  return gark_classify(&mass->problem->error, flag, ARK_MASSSETUP_FAIL,
                       "the preconditioner's setup returned %d", flag);
}

static int solver_precondition(void* data, N_Vector r, N_Vector z, sunrealtype tolerance,
                               int side) {
  GarkMass* mass = data;
  mass->counters.preconditioner_solves++;
  const int flag =
      mass->preconditioner_solve(mass->set_up.t, r, z, tolerance, side, mass->problem->user_data);
  return gark_classify(&mass->problem->error, flag, ARK_MASSSOLVE_FAIL,
                       "the preconditioner returned %d", flag);
}

static bool is_factored(const GarkMass* mass) {
  return gark_needs_matrix(SUNLinSolGetType(mass->solver));
}

static const char* missing_piece(const GarkMass* mass) {
  if (!mass->solver) return "a linear solver; call GARKStepSetMassLinearSolver";
  if (!mass->times && !gark_mass_is_viewable(mass) && !(mass->matrix && mass->matrix->ops->matvec))
    return "a product; call GARKStepSetMassTimes";
  if (mass->matrix && mass->varies && !mass->callback)
    return "a callback, as it depends on time; call GARKStepSetMassFn";
  if (mass->matrix && is_factored(mass) && !mass->matrix->ops->clone) return "SUNMatClone";
  return NULL;
}

static int prepare_locally(GarkMass* mass) {
  GarkError* error = &mass->problem->error;
  const char* missing = missing_piece(mass);
  if (missing) return gark_fail(error, ARK_ILL_INPUT, "the mass matrix needs %s", missing);
  if (is_factored(mass)) {
    mass->factors = (GarkFactors){.kind = GARK_SOLVER_ATTACHED,
                                  .solver = mass->solver,
                                  .matrix = SUNMatClone(mass->matrix),
                                  .owns_matrix = true};
    if (!mass->factors.matrix) return gark_out_of_memory(error);
  }
  GARK_TRY(gark_block_create(&mass->rank.work, &mass->problem->space, GARK_RANK_VECTORS, error));
  GarkOperator callbacks = {.data = mass, .times = solver_times};
  if (mass->preconditioner_solve) {
    callbacks.precondition = solver_precondition;
    if (mass->preconditioner_setup) callbacks.setup = solver_setup;
  }
  return gark_driver_bind(&mass->driver, mass->problem, mass->solver, &callbacks);
}

/* Rewords a failure of the layers that the mass matrix shares with the partitions. */
static int blame(const GarkMass* mass, int status) {
  GarkError* error = &mass->problem->error;
  if (error->code == ARK_LINIT_FAIL) error->code = ARK_MASSINIT_FAIL;
  if (error->code == ARK_LSETUP_FAIL) error->code = ARK_MASSSETUP_FAIL;
  if (error->code == ARK_LSOLVE_FAIL || error->code == ARK_CONV_FAILURE)
    error->code = ARK_MASSSOLVE_FAIL;
  gark_error_append(error, " (solver of the mass matrix)");
  return status > 0 ? status : error->code;
}

int gark_mass_prepare(GarkMass* mass) {
  if (mass->prepared) return 0;
  const int status = gark_problem_agree(mass->problem, prepare_locally(mass));
  mass->prepared = status == 0;
  if (status == 0) return 0;
  gark_mass_release(mass);
  return blame(mass, status);
}

static int set_up(GarkMass* mass, sunrealtype t) {
  const bool holds = gark_mass_holds_at(mass, mass->set_up, t);
  mass->set_up = (GarkStamp){holds, t};
  GARK_TRY(gark_mass_update(mass, t));
  if (holds) return 0;
  mass->counters.setups++;
  if (is_factored(mass)) {
    const int status =
        gark_factors_compute(&mass->factors, &(GarkSystem){.mass = mass->matrix}, mass->problem);
    mass->counters.last_flag = mass->factors.flag;
    /* No smaller step changes a constant matrix. */
    if (status > 0 && !mass->varies) {
      gark_error_append(&mass->problem->error, "; fill in a regular M with GARKStepSetMassFn");
      return mass->problem->error.code;
    }
    GARK_TRY(status);
  } else if (mass->driver.callbacks.setup) {
    GARK_TRY(gark_driver_setup(&mass->driver));
  }
  mass->set_up.valid = true;
  return 0;
}

static bool rank_test_is_due(const GarkMass* mass) {
  const GarkRankRecord* rank = &mass->rank;
  if (!rank->passed || !mass->varies) return !rank->passed;
  return RETEST_FACTOR * fabs(mass->problem->h) < rank->longest_h ||
         mass->problem->steps > RETEST_FACTOR * rank->step;
}

static int test_rank(GarkMass* mass, sunrealtype t) {
  GarkProblem* problem = mass->problem;
  GarkRankRecord* rank = &mass->rank;
  bool singular = false;
  rank->passed = false;
  GARK_TRY(set_up(mass, t));
  GARK_TRY(gark_mass_test_rank(mass, t, &singular));
  if (singular)
    return gark_retry(&problem->error, ARK_MASSSETUP_FAIL,
                      "the mass matrix is singular to round-off at t = %g; give a regular M", t);
  if (problem->steps > RETEST_FACTOR * rank->step) rank->failures = 0;
  rank->passed = true;
  rank->step = problem->steps;
  rank->longest_h = fabs(problem->h);
  return 0;
}

int gark_mass_require_regular(GarkMass* mass, sunrealtype t) {
  mass->rank.longest_h = fmax(mass->rank.longest_h, fabs(mass->problem->h));
  if (!rank_test_is_due(mass)) return 0;
  const int status = test_rank(mass, t);
  if (status == 0) return 0;
  const bool gives_up = !mass->varies || ++mass->rank.failures > RANK_RETRIES;
  return blame(mass, gives_up ? mass->problem->error.code : status);
}

static int solve(GarkMass* mass, sunrealtype t, sunrealtype tolerance, N_Vector b) {
  GARK_TRY(set_up(mass, t));
  mass->counters.solves++;
  if (gark_factors_can_solve(&mass->factors))
    return gark_factors_solve(&mass->factors, mass->problem, b);

  GarkDriverRequest iteration = {.tolerance =
                                     gark_tolerance_factor(mass->tolerance_factor) * tolerance,
                                 .norm_factor = mass->norm_factor};
  const int status = gark_driver_solve(&mass->driver, mass->factors.matrix, &iteration, b);
  mass->counters.last_flag = mass->driver.flag;
  mass->counters.iterations += iteration.iterations;
  mass->counters.failures += !iteration.converged;
  if (status != 0 || iteration.converged) return status;
  return gark_retry(&mass->problem->error, ARK_MASSSOLVE_FAIL,
                    "the iteration fell short of its tolerance at t = %g; allow it more "
                    "iterations, or call GARKStepSetMassPreconditioner",
                    t);
}

int gark_mass_solve(GarkMass* mass, sunrealtype t, sunrealtype tolerance, N_Vector b) {
  GARK_TRY(gark_mass_require_regular(mass, t));
  const int status = solve(mass, t, tolerance, b);
  return status == 0 ? 0 : blame(mass, status);
}

bool gark_mass_varies(const GarkMass* mass) {
  return mass->varies;
}
