#include "drive/restart.h"

#include "solve/implicit.h"
#include "solve/mass/mass.h"
#include "solve/mass/state.h"

void gark_run_forget_slopes(GarkRun* run) {
  gark_scheme_forget(&run->method);
  gark_scheme_forget(&run->damping);
  gark_scheme_forget(&run->former);
  gark_scheme_forget(&run->merging.merged.scheme);
}

void gark_run_invalidate(GarkRun* run) {
  gark_run_forget_slopes(run);
  gark_merged_invalidate(run->merging.merged.solver);
  if (run->problem.mass) gark_mass_invalidate(run->problem.mass);
  for (int part = 0; part < run->partitions.count; part++)
    if (run->partitions.implicit[part]) gark_implicit_invalidate(run->partitions.implicit[part]);
}

void gark_run_set_forcing(GarkRun* run, GarkForcing forcing) {
  run->problem.forcing = forcing;
  gark_run_forget_slopes(run);
  /* The last step cannot be taken again under another forcing. */
  run->dense.source = GARK_DENSE_POLYNOMIAL;
}

void gark_run_turn(GarkRun* run, int direction) {
  if (run->timeline.direction == -direction) gark_step_size_restart(&run->size);
  run->timeline.direction = direction;
}

void gark_run_restart(GarkRun* run, sunrealtype t, N_Vector y) {
  gark_history_restart(&run->timeline.history, t, y);
  gark_dense_open(&run->dense, 0, NULL);
  gark_run_forget_slopes(run);
  run->jump.count = 0;
  run->timeline.start_time = run->timeline.returned_time = t;
  run->timeline.carry = 0;
  run->timeline.steps = 0;
  run->timeline.direction_is_set = false;
  run->timeline.has_stop_time = false;
  run->roots.started = false;
}

void gark_run_clear_counters(GarkRun* run) {
  run->problem.steps = 0;
  run->counters = (GarkCounters){0};
  gark_audit_clear(&run->audit);
  gark_merging_clear(&run->merging);
  run->diagnosis = (GarkDiagnosis){0};
  run->roots.evaluations = 0;
  run->timeline.first_h = run->timeline.last_h = run->error_sum = 0;
  if (run->problem.mass) run->problem.mass->counters = (GarkMassCounters){0};
  for (int part = 0; part < run->partitions.count; part++) {
    run->partitions.terms[part].evaluations = 0;
    GarkImplicit* implicit = run->partitions.implicit[part];
    if (!implicit) continue;
    implicit->nonlinear.iterations = implicit->nonlinear.failures = 0;
    *gark_linear_counters(implicit->linear) = (GarkLinearCounters){0};
  }
}
