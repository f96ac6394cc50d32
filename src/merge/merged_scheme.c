#include "merge/merged_scheme.h"

#include "problem/work.h"
#include "scheme/predictor.h"

void gark_merged_scheme_release(GarkMergedScheme* merged) {
  gark_scheme_release(&merged->scheme);
  GARKTableFree(&merged->scheme.table);
  gark_merged_free(merged->solver);
  merged->solver = NULL;
  gark_sum_free(&merged->implicit_sum);
  gark_sum_free(&merged->explicit_sum);
}

/* A new mass matrix shows in the count too, as it renews every partition's linear solver. */
static GarkSolverStamp stamp_of(const GarkPartitions* partitions) {
  GarkSolverStamp stamp = {0};
  for (int part = 0; part < partitions->count; part++) {
    const GarkImplicit* implicit = partitions->implicit[part];
    if (!implicit) continue;
    stamp.generation += gark_linear_generation(implicit->linear);
    if (gark_nonlinear_uses_linear_solver(&implicit->nonlinear)) stamp.in_use |= 1U << part;
  }
  return stamp;
}

static void sort_partitions(GarkMergedScheme* merged, GarkPartitions* partitions) {
  for (int part = 0; part < partitions->count; part++) {
    const bool solved = partitions->implicit[part] || (merged->recipe.joined >> part & 1U);
    gark_sum_add(solved ? &merged->implicit_sum : &merged->explicit_sum, &partitions->terms[part],
                 partitions->implicit[part]);
  }
}

/* With one implicit partition these are ARKStep's pairs, which damp every stiff mode. */
static int bind_method(GarkMergedScheme* merged) {
  static const char* const NAMES[] = {"imim2", "imim2", "imim2", "imim3", "imim4"};
  GarkProblem* problem = merged->scheme.problem;
  const GarkShape shape = {.count = merged->partitions.count, .implicit = {true}};
  const int order = merged->recipe.order < 4 ? merged->recipe.order : 4;
  const int status = gark_method_bind(NAMES[order], &shape, &merged->scheme.table, &problem->error);
  return gark_agree(&problem->space, status, &problem->error);
}

static int build(GarkMergedScheme* merged, GarkPartitions* partitions, const GarkLeg* leg) {
  GarkProblem* problem = merged->scheme.problem;
  sort_partitions(merged, partitions);
  GARK_TRY(gark_merged_create(&merged->implicit_sum, &merged->solver));
  merged->partitions =
      (GarkPartitions){.count = merged->explicit_sum.count > 0 ? 2 : 1,
                       .terms = {merged->implicit_sum.term, merged->explicit_sum.term},
                       .implicit = {gark_merged_implicit(merged->solver)},
                       .predictor = {GARK_PREDICT_DEFAULT}};
  merged->scheme.partitions = &merged->partitions;
  GARK_TRY(bind_method(merged));
  return gark_merged_survey(merged->solver,
                            &(GarkPoint){leg->t, leg->h, leg->y, problem->spare[0]});
}

static int ready(GarkMergedScheme* merged, const GarkPartitions* partitions) {
  merged->partitions.process_stage = partitions->process_stage;
  const GarkPlanOptions options = {true, partitions->process_stage != NULL};
  GARK_TRY(gark_scheme_prepare(&merged->scheme, options));
  if (merged->explicit_sum.count > 0) GARK_TRY(gark_sum_prepare(&merged->explicit_sum));
  GARK_TRY(gark_sum_prepare(&merged->implicit_sum));
  return gark_implicit_prepare(merged->partitions.implicit[0], 1);
}

int gark_merged_scheme_prepare(GarkMergedScheme* merged, GarkPartitions* partitions,
                               GarkRecipe recipe, const GarkLeg* leg) {
  const GarkSolverStamp stamp = stamp_of(partitions);
  if (stamp.generation != merged->stamp.generation || stamp.in_use != merged->stamp.in_use ||
      recipe.order != merged->recipe.order || recipe.joined != merged->recipe.joined)
    gark_merged_scheme_release(merged);
  merged->stamp = stamp;
  merged->recipe = recipe;
  int status = merged->solver ? 0 : build(merged, partitions, leg);
  if (status == 0) status = ready(merged, partitions);
  if (status != 0) gark_merged_scheme_release(merged);
  return status;
}

double gark_merged_scheme_work(const GarkMergedScheme* merged) {
  const int stages = gark_table_stages(merged->scheme.table, 0);
  const int iterations = merged->implicit_sum.term.linearity == GARK_NONLINEAR ? 2 : 1;
  const double explicit_work = stages * merged->explicit_sum.count * GARK_CALL_PASSES *
                               gark_pass_work(&merged->scheme.problem->space);
  return explicit_work + gark_merged_step_work(merged->solver, (stages - 1) * iterations);
}
