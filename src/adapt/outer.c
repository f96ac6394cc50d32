#include "adapt/outer.h"

#include "drive/prepare.h"
#include "drive/restart.h"
#include "drive/storage.h"
#include "solve/slope.h"

int gark_outer_restart(GARKStep step, const char* function, sunrealtype t, N_Vector y) {
  GarkProblem* problem = &step->run.problem;
  GARK_TRY(gark_step_check_idle(step, function));
  GARK_TRY(gark_step_check_vector(step, function, "the state", y));
  const int status = gark_check_start(&problem->space, t, y, &problem->error);
  if (status == 0) gark_run_restart(&step->run, t, y);
  return gark_step_report(step, function, status);
}

int gark_outer_check_forcing(GARKStep step, const char* function, GarkForcing forcing) {
  if (forcing.count < 0 || (forcing.count > 0 && !forcing.vectors))
    return gark_step_refuse(step, function, "the forcing lacks its %d vectors", forcing.count);
  if (forcing.count > 1 && forcing.scale == 0)
    return gark_step_refuse(step, function, "the forcing varies in time, but its time scale is 0");
  if (forcing.count > 0 && step->run.problem.mass)
    return gark_step_refuse(step, function,
                            "a forcing cannot be combined with a mass matrix; apply the inverse of "
                            "M in the right-hand sides instead");
  for (int k = 0; k < forcing.count; k++)
    GARK_TRY(gark_step_check_vector(step, function, "a forcing vector", forcing.vectors[k]));
  return 0;
}

int gark_outer_evolve(GARKStep step, GarkForcing forcing, sunrealtype tout, N_Vector y,
                      sunrealtype* t, int itask) {
  if (forcing.count > 0) gark_run_set_forcing(&step->run, forcing);
  int status = GARKStepEvolve(step, tout, y, t, itask);
  while (status == ARK_ROOT_RETURN && itask == ARK_NORMAL)
    status = GARKStepEvolve(step, tout, y, t, itask);
  /* The vectors are the outer integrator's, which may be freed before the stepper's next use. */
  if (forcing.count > 0) gark_run_set_forcing(&step->run, (GarkForcing){0});
  return status;
}

/* An iterative mass solver takes its tolerance from the weights and from h, which only a step
 * sets. */
static int prepare_mass_tolerance(GARKStep step) {
  GarkProblem* problem = &step->run.problem;
  if (problem->h == 0) problem->h = 1;
  return gark_tolerances_weigh(&step->run.tolerances, problem, gark_now(&step->run.timeline),
                               gark_state(&step->run.timeline));
}

int gark_outer_slope(GARKStep step, const char* function, GarkForcing forcing, sunrealtype t,
                     N_Vector y, N_Vector out) {
  GarkProblem* problem = &step->run.problem;
  GARK_TRY(gark_step_check_idle(step, function));
  GARK_TRY(gark_step_check_vector(step, function, "the state", y));
  GARK_TRY(gark_step_check_vector(step, function, "the vector for the result", out));
  int status = gark_run_prepare(&step->run);
  if (status == 0 && problem->mass) status = prepare_mass_tolerance(step);
  problem->forcing = forcing;
  step->run.problem.busy = true;
  if (status == 0) status = gark_total_slope(&step->run.partitions, t, y, out);
  step->run.problem.busy = false;
  problem->forcing = (GarkForcing){0};
  return gark_step_report(step, function, status == GARK_RETRY ? problem->error.code : status);
}
