/* The loop of steps, and the order in which roots, output times and the stop time end it. */
#include <math.h>

#include "api/options.h"
#include "control/constraints.h"
#include "drive/advance.h"

/* Not one of ARKODE's codes: nothing ends the loop yet. */
enum { GO_ON = 1000 };

typedef struct {
  sunrealtype tout;
  bool one_step;
  N_Vector yout;
  sunrealtype t; /* the result: where the call returns */
} Call;

/* How far `t` lies ahead of the current time. */
static sunrealtype lead_of(GARKStep step, sunrealtype t) {
  return (t - gark_now(step)) * step->direction;
}

static int check_times(GARKStep step, const Call* call) {
  GarkError* error = &step->problem.error;
  const bool needs_tout = !call->one_step || gark_steps_since_restart(step) == 0;
  if (needs_tout && lead_of(step, call->tout) < 0 && !gark_dense_covers(step, call->tout))
    return gark_fail(error, ARK_ILL_INPUT,
                     "tout = %g lies behind the last step, which ended at t = %g; call "
                     "GARKStepReset to go the other way",
                     call->tout, gark_now(step));
  if (step->has_stop_time && lead_of(step, step->stop_time) < -gark_time_fuzz(step))
    return gark_fail(error, ARK_ILL_INPUT, "the stop time %g lies behind t = %g", step->stop_time,
                     gark_now(step));
  return 0;
}

static int arrive_at_stop_time(GARKStep step) {
  step->has_stop_time = false;
  /* This is where users switch a source or change a parameter. */
  gark_step_forget_slopes(step);
  return ARK_TSTOP_RETURN;
}

/* The code of the earliest event up to the current time, or GO_ON. */
static int next_event(GARKStep step, Call* call) {
  const sunrealtype fuzz = gark_time_fuzz(step);
  const bool at_tout = !call->one_step && lead_of(step, call->tout) <= fuzz;
  call->t = at_tout ? call->tout : gark_now(step);
  /* A callback can set a stop time that lies inside the step. */
  const bool stops = step->has_stop_time && (step->stop_time - call->t) * step->direction <= fuzz;
  if (stops) call->t = step->stop_time;

  if (step->roots.count > 0) {
    const sunrealtype end = lead_of(step, call->t) < -fuzz ? call->t : gark_now(step);
    bool found = false;
    GARK_TRY(gark_roots_search(step, end, call->yout, &found));
    if (found) {
      call->t = step->roots.time;
      return ARK_ROOT_RETURN;
    }
  }
  const bool step_is_unseen = call->one_step && lead_of(step, step->returned_time) < -fuzz;
  if (!stops && !at_tout && !step_is_unseen) return GO_ON;
  GARK_TRY(gark_dense_state(step, call->t, call->yout));
  return stops ? arrive_at_stop_time(step) : ARK_SUCCESS;
}

static int take_step(GARKStep step, const Call* call, long taken) {
  step->returned_time = gark_now(step);
  if (step->max_steps >= 0 && taken >= step->max_steps)
    return gark_fail(&step->problem.error, ARK_TOO_MUCH_WORK,
                     "%ld steps reached only t = %g, with h = %g; call again, or allow more with "
                     "GARKStepSetMaxNumSteps",
                     taken, gark_now(step), step->last_h);
  const int status = gark_advance(step, call->tout);
  if (status != 0) gark_step_invalidate(step);
  return status;
}

static int run(GARKStep step, Call* call) {
  int status = next_event(step, call);
  for (long taken = 0; status == GO_ON; taken++) {
    step->busy = true;
    status = take_step(step, call, taken);
    if (status != 0) gark_diagnosis_explain(step, status);
    step->busy = false;
    GARK_TRY(status);
    status = next_event(step, call);
    /* A step may be too short to show in the time's last digits. */
    if (status == GO_ON && call->one_step) return gark_dense_state(step, call->t, call->yout);
  }
  return status;
}

static int evolve(GARKStep step, Call* call) {
  const sunrealtype span = call->tout - gark_now(step);
  if (gark_steps_since_restart(step) == 0 && fabs(span) <= gark_time_fuzz(step))
    call->one_step = false;
  else if (!step->direction_is_set)
    gark_step_turn(step, span > 0 ? 1 : -1);
  if (!step->direction_is_set && fabs(span) <= gark_time_fuzz(step)) {
    call->t = call->tout;
    gark_scale(&step->problem.space, 1, gark_state(step), call->yout);
    const bool stops = step->has_stop_time && step->stop_time == call->tout;
    return stops ? arrive_at_stop_time(step) : ARK_SUCCESS;
  }
  GARK_TRY(check_times(step, call));
  GARK_TRY(gark_step_prepare(step));
  GARK_TRY(gark_constraints_check_state(step));
  return run(step, call);
}

/* After a failure, gives the state to go on from. That is the start of the last step if the step
 * holds the output time or perhaps a root, which a reset at its end would skip. */
static void fall_back(GARKStep step, Call* call, int status) {
  const bool holds_output = !call->one_step && lead_of(step, call->tout) < 0;
  const bool unsearched = step->roots.started && lead_of(step, step->roots.time) < 0;
  const int node = status != ARK_ILL_INPUT && (holds_output || unsearched) ? step->dense.start : 0;
  call->t = step->history.times[node];
  gark_scale(&step->problem.space, 1, step->history.states[node], call->yout);
}

static int check_arguments(GARKStep step, sunrealtype tout, const sunrealtype* tret, int itask) {
  GarkError* error = &step->problem.error;
  if (!tret) return gark_fail(error, ARK_ILL_INPUT, "tret is NULL");
  if (!isfinite(tout)) return gark_fail(error, ARK_ILL_INPUT, "tout is %g", tout);
  if (itask != ARK_NORMAL && itask != ARK_ONE_STEP)
    return gark_fail(error, ARK_ILL_INPUT, "itask is %d, not ARK_NORMAL or ARK_ONE_STEP", itask);
  return 0;
}

int GARKStepEvolve(GARKStep step, sunrealtype tout, N_Vector yout, sunrealtype* tret, int itask) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  if (tret) *tret = gark_now(step);
  GARK_TRY(gark_step_check_vector(step, __func__, "yout", yout));
  Call call = {tout, itask == ARK_ONE_STEP, yout, gark_now(step)};
  int status = check_arguments(step, tout, tret, itask);
  if (status == 0) status = gark_options_apply_environment(step);
  if (status == 0) status = evolve(step, &call);
  if (status < 0)
    fall_back(step, &call, status);
  else
    step->returned_time = call.t;
  if (tret) *tret = call.t;
  return gark_step_report(step, __func__, status);
}
