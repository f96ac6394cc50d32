#include "solve/linear/splitting.h"

#include "linsol/lines.h"
#include "linsol/split/split.h"
#include "solve/linear/plan.h"
#include "solve/linear/state.h"

bool gark_linear_may_look(GarkLinear* linear) {
  return gark_linear_wants_search(linear) ||
         (!linear->lines.seen && gark_linear_may_split(linear, true));
}

bool gark_linear_may_split(GarkLinear* linear, bool unasked) {
  if (!linear->prepared) gark_jacobian_settle(&linear->jacobian);
  return (unasked || linear->choice.solver == GARK_SOLVER_SPLIT) && gark_linear_splits(linear);
}

static int load_jacobian(GarkLinear* linear, sunrealtype t, N_Vector y) {
  GarkProblem* problem = linear->term->problem;
  GarkFactors* factors = &linear->slots[0].factors;
  const GarkPoint at = {t, problem->h, y, problem->spare[0]};
  GARK_TRY(gark_term_evaluate(linear->term, t, y, at.fy));
  GARK_TRY(gark_linear_renew_jacobian(linear, &at));
  const GarkSystem system = {.jacobian = linear->jacobian.matrix,
                             .version = linear->evaluation.version};
  factors->kind = GARK_SOLVER_SPLIT;
  return gark_factors_load_split(factors, &system, problem);
}

int gark_linear_look_for_lines(GarkLinear* linear, sunrealtype t, N_Vector y) {
  GARK_TRY(gark_linear_prepare(linear, 1));
  const bool ours = linear->choice.solver == GARK_SOLVER_DEFAULT;
  if (linear->lines.seen || linear->plan.solver != GARK_SOLVER_SPLIT || !ours) return 0;
  const int status = load_jacobian(linear, t, y);
  if (status < 0) return status;
  linear->lines.seen = true;
  linear->lines.absent = status != 0 || !gark_linear_split(linear)->has_lines;
  if (linear->lines.absent) gark_linear_release(linear);
  return 0;
}

const GarkSplitDescription* gark_linear_split(const GarkLinear* linear) {
  SUNLinearSolver solver = linear->slots[0].factors.solver;
  return gark_is_split(solver) ? gark_split_describe(solver) : NULL;
}

bool gark_linear_is_inexact(const GarkLinear* linear) {
  const GarkSplitDescription* split = gark_linear_split(linear);
  return linear->plan.solver == GARK_SOLVER_SPLIT && !(split && split->exact);
}

static void describe_split(const GarkSplitDescription* split, GarkError* words) {
  if (!split->has_lines) {
    gark_error_append(words, " (no lines: KLU)");
    return;
  }
  gark_error_append(words, " (%d %s of lines", split->families,
                    split->families == 1 ? "family" : "families");
  for (int k = 0; k < split->families; k++) {
    gark_error_append(words, "%s", k == 0 ? " at stride " : " and ");
    if (split->factor[k].stride > 0)
      gark_error_append(words, "%d", split->factor[k].stride);
    else
      gark_error_append(words, "varying");
  }
  const bool idle = split->renewable && !split->factor[split->families].active;
  gark_error_append(words, "; blocks of %d%s; %ld entries left out", split->block_size,
                    idle ? " that are not stiff" : "", split->left_out);
  if (split->left_out > 0)
    gark_error_append(words, " with %.2g%% of the coupling", 100 * split->left_out_weight);
  gark_error_append(words, ")");
}

void gark_linear_describe(const GarkLinear* linear, char* text, size_t size) {
  const GarkLinearPlan* plan = &linear->plan;
  SUNLinearSolver solver = linear->slots[0].factors.solver;
  GarkError words = {0};
  gark_error_append(&words, "%s", gark_linear_name(linear));
  if (linear->prepared && plan->type == SUNLINEARSOLVER_ITERATIVE &&
      plan->factors != GARK_SOLVER_NONE)
    gark_error_append(&words, " with the preconditioner %s", gark_solver_name(plan->factors));
  if (gark_linear_split(linear)) describe_split(gark_linear_split(linear), &words);
  if (gark_is_lines(solver) && gark_lines_uses_klu(solver))
    gark_error_append(&words, " (handed to KLU)");
  snprintf(text, size, "%s", words.text);
}
