#include "drive/prepare.h"

#include "drive/method.h"
#include "solve/implicit.h"
#include "solve/mass/mass.h"
#include "table/catalogue.h"

static int allocate(GarkRun* run, bool damps) {
  GarkProblem* problem = &run->problem;
  const GarkSpace* space = &problem->space;
  GarkError* error = &problem->error;
  if (run->timeline.history.capacity < gark_dense_nodes(&run->dense))
    run->timeline.history.capacity = gark_dense_nodes(&run->dense);
  if (run->roots.count > 0) GARK_TRY(gark_vector_ensure(space, &run->dense.probe, error));
  if (problem->mass && !problem->residual_weights) {
    N_Vector copy = NULL;
    GARK_TRY(gark_vector_ensure(space, &copy, error));
    gark_scale(space, 1, problem->weights, copy);
    problem->residual_weights = copy;
  }
  if (!damps || run->damping.table) return 0;
  const GarkShape shape = gark_shape_of(&run->partitions);
  return gark_method_bind("lod-euler", &shape, &run->damping.table, error);
}

static int choose_method(GarkRun* run, bool damps) {
  if (gark_choice_needs_weights(&run->partitions))
    GARK_TRY(gark_tolerances_weigh(&run->tolerances, &run->problem, gark_now(&run->timeline),
                                   gark_state(&run->timeline)));
  GARK_TRY(gark_choose_method(&run->method, run->choice, damps));
  /* The solvers no longer serve a table. */
  if (gark_is_w(&run->method) && !damps &&
      (run->dense.scheme == &run->former || run->dense.scheme == &run->damping))
    run->dense.scheme = &run->method;
  return 0;
}

static int prepare_solvers(GarkRun* run) {
  const bool doubles = !run->problem.fixed_step && !gark_scheme_has_estimate(&run->method);
  for (int part = 0; part < run->partitions.count; part++) {
    GarkImplicit* implicit = run->partitions.implicit[part];
    const int diagonals = run->method.plan.diagonals[part] * (doubles ? 2 : 1);
    if (implicit) GARK_TRY(gark_implicit_prepare(implicit, diagonals > 0 ? diagonals : 1));
  }
  return 0;
}

static int prepare_scheme(GarkScheme* scheme, GarkPlanOptions options) {
  options.with_estimate = !scheme->problem->fixed_step && gark_scheme_has_estimate(scheme);
  return gark_scheme_prepare(scheme, options);
}

static int prepare_audit_and_merging(GarkRun* run) {
  const bool audits =
      gark_audit_applies(&run->method) || (run->former.table && gark_audit_applies(&run->former));
  if (audits && !run->problem.fixed_step)
    GARK_TRY(gark_audit_prepare(&run->audit, &run->partitions));
  const GarkMergedScheme* merged = &run->merging.merged;
  const bool for_output = run->dense.scheme == &merged->scheme;
  const int status = gark_merging_prepare(&run->merging, run->built_in, for_output);
  run->audit.strict = !run->merging.possible && gark_scheme_is_split(&run->method);
  if (for_output && !merged->solver) run->dense.scheme = &run->method;
  return status;
}

int gark_run_notice_split(GarkRun* run) {
  const bool known = run->merging.possible || run->audit.strict;
  return !known && gark_scheme_is_split(&run->method) ? prepare_audit_and_merging(run) : 0;
}

int gark_run_prepare(GarkRun* run) {
  GarkProblem* problem = &run->problem;
  problem->fixed_step = run->size.options.fixed > 0;
  problem->constraints = run->constraints.signs;
  const bool damps = problem->fixed_step && run->damping_steps > 0;
  GARK_TRY(gark_agree(&problem->space, allocate(run, damps), &problem->error));

  if (problem->mass) GARK_TRY(gark_mass_prepare(problem->mass));
  GARK_TRY(choose_method(run, damps));
  const GarkPlanOptions options = {.stages_change = run->partitions.process_stage != NULL};
  if (run->damping.table) GARK_TRY(gark_scheme_prepare(&run->damping, options));
  if (run->dense.scheme != &run->former) gark_run_drop_former(run);
  if (run->former.table) GARK_TRY(prepare_scheme(&run->former, options));
  GARK_TRY(prepare_scheme(&run->method, options));
  GARK_TRY(prepare_solvers(run));
  return prepare_audit_and_merging(run);
}
