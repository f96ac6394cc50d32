/* Choosing the method, and readying all that it needs. */
#include <string.h>

#include "api/stepper.h"
#include "solve/implicit.h"
#include "solve/mass/mass.h"
#include "table/catalogue.h"
#include "table/text/text.h"

static GarkShape shape_of(GARKStep step) {
  GarkShape shape = {.count = step->partitions.count};
  for (int part = 0; part < shape.count; part++)
    shape.implicit[part] = step->partitions.implicit[part] != NULL;
  return shape;
}

static bool same_numbers(const double* a, const double* b, int count) {
  if (!a || !b) return a == b;
  for (int i = 0; i < count; i++)
    if (a[i] != b[i]) return false;
  return true;
}

static bool same_method(GARKTable a, GARKTable b) {
  for (int part = 1; part <= a->partitions; part++)
    if (a->first[part] != b->first[part]) return false;
  return same_numbers(a->a, b->a, a->size * a->size) && same_numbers(a->b, b->b, a->size) &&
         same_numbers(a->embedded, b->embedded, a->size);
}

static void drop_former_method(GARKStep step) {
  gark_scheme_release(&step->former);
  GARKTableFree(&step->former.table);
}

/* Output inside the last step needs the method that took it: another may be far less accurate. */
static void retire_method(GARKStep step) {
  if (step->dense.scheme != &step->method) {
    gark_scheme_release(&step->method);
    return;
  }
  drop_former_method(step);
  const GarkScheme empty = step->former;
  step->former = step->method;
  step->method = empty;
  step->dense.scheme = &step->former;
}

/* Takes over `bound`, which a binding with this status has made. */
static int install(GARKStep step, int status, GARKTable bound, bool built_in,
                   GarkMethodChoice choice) {
  GarkProblem* problem = &step->problem;
  /* A file may be missing on one rank. */
  status = gark_agree(&problem->space, status, &problem->error);
  if (status != 0) {
    GARKTableFree(&bound);
    return status;
  }
  const bool keeps_kind =
      choice == step->choice || (!gark_is_w(&step->method) && choice != GARK_CHOOSE_ROSW4);
  if (step->method.table && !(keeps_kind && same_method(step->method.table, bound))) {
    retire_method(step);
    gark_controller_reset(&step->size.controller);
    step->jump.count = 0;
  }
  GARKTableFree(&step->method.table);
  step->method.table = bound;
  step->built_in = built_in;
  step->choice = choice;
  if (choice == GARK_CHOOSE_TABLE) gark_scheme_use(&step->method, NULL);
  if (choice == GARK_CHOOSE_ROSW4) gark_scheme_use(&step->method, &GARK_ROSW4);
  return 0;
}

static bool is_built_in(const char* name) {
  for (int i = 0; GARKTableBuiltinName(i); i++)
    if (gark_spells(name, strcspn(name, ":"), GARKTableBuiltinName(i))) return true;
  return false;
}

int gark_step_select(GARKStep step, const char* name) {
  const GarkShape shape = shape_of(step);
  GARKTable bound = NULL;
  GarkMethodChoice choice = GARK_CHOOSE_TABLE;
  if (gark_spells(name, strlen(name), "auto")) choice = GARK_CHOOSE_AUTO;
  if (gark_w_method_named(name)) choice = GARK_CHOOSE_ROSW4;
  if (choice != GARK_CHOOSE_TABLE) name = "imim4";
  const int status = gark_method_bind(name, &shape, &bound, &step->problem.error);
  return install(step, status, bound, is_built_in(name), choice);
}

int GARKStepSetMethod(GARKStep step, const char* name) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!name) return gark_step_refuse(step, __func__, "the name of the method is NULL");
  return gark_step_report(step, __func__, gark_step_select(step, name));
}

int GARKStepSetTable(GARKStep step, GARKTable table) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!table) return gark_step_refuse(step, __func__, "the table is NULL");
  const GarkShape shape = shape_of(step);
  GARKTable bound = NULL;
  const int status = gark_table_bind(table, &shape, &bound, &step->problem.error);
  return gark_step_report(step, __func__, install(step, status, bound, false, GARK_CHOOSE_TABLE));
}

int GARKStepSetMerging(GARKStep step, sunbooleantype merges) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  step->merging.forbidden = !merges;
  return 0;
}

int GARKStepSetOrder(GARKStep step, int order) {
  static const char* const NAMES[] = {"imim2", "imim3", "imim4", "ark5"};
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (order == 1 || order > 5)
    return gark_step_refuse(step, __func__, "the order is %d, but must be 2 to 5", order);
  const char* name = order <= 0 ? GARK_DEFAULT_METHOD : NAMES[order - 2];
  return gark_step_report(step, __func__, gark_step_select(step, name));
}

static int allocate(GARKStep step, bool damps) {
  GarkProblem* problem = &step->problem;
  const GarkSpace* space = &problem->space;
  GarkError* error = &problem->error;
  if (step->history.capacity < gark_dense_nodes(step))
    step->history.capacity = gark_dense_nodes(step);
  if (step->roots.count > 0) GARK_TRY(gark_vector_ensure(space, &step->probe, error));
  if (problem->mass && !problem->residual_weights) {
    GARK_TRY(gark_vector_ensure(space, &problem->residual_weights, error));
    gark_scale(space, 1, problem->weights, problem->residual_weights);
  }
  if (!damps || step->damping.table) return 0;
  const GarkShape shape = shape_of(step);
  return gark_method_bind("lod-euler", &shape, &step->damping.table, error);
}

static int choose_method(GARKStep step, bool damps) {
  if (gark_choice_needs_weights(&step->partitions))
    GARK_TRY(
        gark_tolerances_weigh(&step->tolerances, &step->problem, gark_now(step), gark_state(step)));
  GARK_TRY(gark_choose_method(&step->method, step->choice, damps));
  /* The solvers no longer serve a table. */
  if (gark_is_w(&step->method) && !damps &&
      (step->dense.scheme == &step->former || step->dense.scheme == &step->damping))
    step->dense.scheme = &step->method;
  return 0;
}

static int prepare_solvers(GARKStep step) {
  const bool doubles = !step->problem.fixed_step && !gark_scheme_has_estimate(&step->method);
  for (int part = 0; part < step->partitions.count; part++) {
    GarkImplicit* implicit = step->partitions.implicit[part];
    const int diagonals = step->method.plan.diagonals[part] * (doubles ? 2 : 1);
    if (implicit) GARK_TRY(gark_implicit_prepare(implicit, diagonals > 0 ? diagonals : 1));
  }
  return 0;
}

static int prepare_scheme(GarkScheme* scheme, GarkPlanOptions options) {
  options.with_estimate = !scheme->problem->fixed_step && gark_scheme_has_estimate(scheme);
  return gark_scheme_prepare(scheme, options);
}

static int prepare_audit_and_merging(GARKStep step) {
  const bool audits = gark_audit_applies(&step->method) ||
                      (step->former.table && gark_audit_applies(&step->former));
  if (audits && !step->problem.fixed_step)
    GARK_TRY(gark_audit_prepare(&step->audit, &step->partitions));
  const GarkMergedScheme* merged = &step->merging.merged;
  const bool for_output = step->dense.scheme == &merged->scheme;
  const int status = gark_merging_prepare(&step->merging, step->built_in, for_output);
  step->audit.strict = !step->merging.possible && gark_scheme_is_split(&step->method);
  if (for_output && !merged->solver) step->dense.scheme = &step->method;
  return status;
}

int gark_step_prepare(GARKStep step) {
  GarkProblem* problem = &step->problem;
  problem->fixed_step = step->size.options.fixed > 0;
  problem->constraints = step->constraints;
  const bool damps = problem->fixed_step && step->damping_steps > 0;
  GARK_TRY(gark_agree(&problem->space, allocate(step, damps), &problem->error));

  if (problem->mass) GARK_TRY(gark_mass_prepare(problem->mass));
  GARK_TRY(choose_method(step, damps));
  const GarkPlanOptions options = {.stages_change = step->partitions.process_stage != NULL};
  if (step->damping.table) GARK_TRY(gark_scheme_prepare(&step->damping, options));
  if (step->dense.scheme != &step->former) drop_former_method(step);
  if (step->former.table) GARK_TRY(prepare_scheme(&step->former, options));
  GARK_TRY(prepare_scheme(&step->method, options));
  GARK_TRY(prepare_solvers(step));
  return prepare_audit_and_merging(step);
}

int gark_step_total_slope(GARKStep step, sunrealtype t, N_Vector y, N_Vector out) {
  GarkProblem* problem = &step->problem;
  GARK_TRY(gark_term_slope(&step->partitions.terms[0], t, y, out));
  for (int part = 1; part < step->partitions.count; part++) {
    GARK_TRY(gark_term_slope(&step->partitions.terms[part], t, y, problem->spare[0]));
    gark_add(&problem->space, 1, out, 1, problem->spare[0], out);
  }
  return 0;
}
