#include "drive/evolve.h"

#include <math.h>

#include "control/rounding.h"
#include "drive/advance.h"
#include "drive/prepare.h"
#include "drive/restart.h"

/* Not one of ARKODE's codes: nothing ends the loop yet. */
enum { GO_ON = 1000 };

/* How far `t` lies ahead of the current time. */
static sunrealtype lead_of(GarkRun* run, sunrealtype t) {
  return (t - gark_now(&run->timeline)) * run->timeline.direction;
}

static int check_times(GarkRun* run, const GarkCall* call) {
  GarkError* error = &run->problem.error;
  const bool needs_tout = !call->one_step || run->timeline.steps == 0;
  if (needs_tout && lead_of(run, call->tout) < 0 && !gark_dense_covers(&run->dense, call->tout))
    return gark_fail(error, ARK_ILL_INPUT,
                     "tout = %g lies behind the last step, which ended at t = %g; call "
                     "GARKStepReset to go the other way",
                     call->tout, gark_now(&run->timeline));
  if (run->timeline.has_stop_time &&
      lead_of(run, run->timeline.stop_time) < -gark_time_fuzz(&run->timeline, &run->size))
    return gark_fail(error, ARK_ILL_INPUT, "the stop time %g lies behind t = %g",
                     run->timeline.stop_time, gark_now(&run->timeline));
  return 0;
}

static int arrive_at_stop_time(GarkRun* run) {
  run->timeline.has_stop_time = false;
  /* This is where users switch a source or change a parameter. */
  gark_run_forget_slopes(run);
  return ARK_TSTOP_RETURN;
}

static int write_output(GarkRun* run, const GarkCall* call) {
  GARK_TRY(gark_dense_state(&run->dense, call->t, call->yout));
  gark_constraints_mend_output(&run->constraints, &run->problem, call->yout);
  return 0;
}

/* The code of the earliest event up to the current time, or GO_ON. */
static int next_event(GarkRun* run, GarkCall* call) {
  const sunrealtype fuzz = gark_time_fuzz(&run->timeline, &run->size);
  const bool at_tout = !call->one_step && lead_of(run, call->tout) <= fuzz;
  call->t = at_tout ? call->tout : gark_now(&run->timeline);
  /* A callback can set a stop time that lies inside the step. */
  const bool stops = run->timeline.has_stop_time &&
                     (run->timeline.stop_time - call->t) * run->timeline.direction <= fuzz;
  if (stops) call->t = run->timeline.stop_time;

  if (run->roots.count > 0) {
    const sunrealtype end = lead_of(run, call->t) < -fuzz ? call->t : gark_now(&run->timeline);
    bool found = false;
    GARK_TRY(gark_roots_search(&run->roots, &run->dense, end, call->yout, &found));
    if (found) {
      call->t = run->roots.time;
      gark_constraints_mend_output(&run->constraints, &run->problem, call->yout);
      return ARK_ROOT_RETURN;
    }
  }
  const bool step_is_unseen = call->one_step && lead_of(run, run->timeline.returned_time) < -fuzz;
  if (!stops && !at_tout && !step_is_unseen) return GO_ON;
  GARK_TRY(write_output(run, call));
  return stops ? arrive_at_stop_time(run) : ARK_SUCCESS;
}

static int take_step(GarkRun* run, const GarkCall* call, long taken) {
  run->timeline.returned_time = gark_now(&run->timeline);
  if (run->size.options.max_steps >= 0 && taken >= run->size.options.max_steps)
    return gark_fail(&run->problem.error, ARK_TOO_MUCH_WORK,
                     "%ld steps reached only t = %g, with h = %g; call again, or allow more with "
                     "GARKStepSetMaxNumSteps",
                     taken, gark_now(&run->timeline), run->timeline.last_h);
  const int status = gark_advance(run, call->tout);
  if (status != 0) gark_run_invalidate(run);
  return status;
}

static void explain(GarkRun* run, int code) {
  if (run->problem.fixed_step || (code != ARK_TOO_MUCH_WORK && code != ARK_ERR_FAILURE)) return;
  if (gark_is_merged(&run->merging.ledger)) return;
  const sunrealtype h = fabs(code == ARK_TOO_MUCH_WORK ? run->timeline.last_h : run->problem.h);
  gark_diagnosis_explain(&run->diagnosis, &run->method, run->error, h, run->merging.possible);
}

static int step_to_event(GarkRun* run, GarkCall* call) {
  int status = next_event(run, call);
  for (long taken = 0; status == GO_ON; taken++) {
    run->problem.busy = true;
    status = take_step(run, call, taken);
    if (status != 0) explain(run, status);
    run->problem.busy = false;
    GARK_TRY(status);
    status = next_event(run, call);
    /* A step may be too short to show in the time's last digits. */
    if (status == GO_ON && call->one_step) return write_output(run, call);
  }
  return status;
}

int gark_evolve(GarkRun* run, GarkCall* call) {
  const sunrealtype span = call->tout - gark_now(&run->timeline);
  if (run->timeline.steps == 0 && fabs(span) <= gark_time_fuzz(&run->timeline, &run->size))
    call->one_step = false;
  else if (!run->timeline.direction_is_set)
    gark_run_turn(run, span > 0 ? 1 : -1);
  if (!run->timeline.direction_is_set && fabs(span) <= gark_time_fuzz(&run->timeline, &run->size)) {
    call->t = call->tout;
    gark_scale(&run->problem.space, 1, gark_state(&run->timeline), call->yout);
    const bool stops = run->timeline.has_stop_time && run->timeline.stop_time == call->tout;
    return stops ? arrive_at_stop_time(run) : ARK_SUCCESS;
  }
  GARK_TRY(check_times(run, call));
  GARK_TRY(gark_run_prepare(run));
  GARK_TRY(gark_constraints_check_state(&run->constraints, &run->problem, gark_now(&run->timeline),
                                        gark_state(&run->timeline)));
  return step_to_event(run, call);
}

void gark_fall_back(GarkRun* run, GarkCall* call, int status) {
  const bool holds_output = !call->one_step && lead_of(run, call->tout) < 0;
  const bool unsearched = run->roots.started && lead_of(run, run->roots.time) < 0;
  const int node = status != ARK_ILL_INPUT && (holds_output || unsearched) ? run->dense.start : 0;
  call->t = run->timeline.history.times[node];
  gark_scale(&run->problem.space, 1, run->timeline.history.states[node], call->yout);
}
