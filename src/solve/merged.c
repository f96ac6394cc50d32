#include "solve/merged.h"

#include <stdlib.h>

#include "problem/work.h"
#include "solve/linear/choice.h"
#include "solve/linear/state.h"
#include "solve/mass/state.h"

/* Up to this order the sum is a dense matrix, and up to the second a member's differences are. */
enum { LARGEST_DENSE_SUM = 24, LARGEST_DENSE_MEMBER = 200 };

/* Guesses: the passes that an ordering takes, and the steps that share a factorisation. */
enum { SURVEY_PASSES = 4000, STEPS_PER_SETUP = 3 };

struct GarkMerged {
  GarkTermSum* sum;
  GarkImplicit* implicit;
  GarkJacobian own[GARK_MAX_PARTITIONS]; /* for the members that keep no Jacobian */
  GarkAssembly assembly;

  GarkFactorWork direct; /* zeros if the sum cannot be factored */
  double iteration_work;
  bool iterates;
};

static GarkProblem* problem_of(const GarkMerged* merged) {
  return merged->sum->term.problem;
}

static GarkLinear* linear_of(const GarkMember* member) {
  GarkImplicit* implicit = member->implicit;
  return implicit && gark_nonlinear_uses_linear_solver(&implicit->nonlinear) ? implicit->linear
                                                                             : NULL;
}

static SUNMatrix kept_jacobian(const GarkMember* member) {
  return linear_of(member) ? gark_linear_jacobian(linear_of(member)) : NULL;
}

static int renew_member(GarkMerged* merged, int index, GarkPoint at, GarkView* view) {
  const GarkMember* member = &merged->sum->members[index];
  GarkJacobian* own = &merged->own[index];
  SUNMatrix kept = kept_jacobian(member);
  at.fy = merged->sum->addend;
  if (!kept || !gark_linear_jacobian_holds(linear_of(member))) {
    GARK_TRY(gark_term_evaluate(member->term, at.t, at.y, at.fy));
    GARK_TRY(kept ? gark_linear_renew_jacobian(linear_of(member), &at)
                  : gark_jacobian_evaluate(own, &at));
  }
  *view = gark_view(kept ? kept : own->matrix);
  return 0;
}

static int add_jacobians(GarkMerged* merged, const GarkPoint* at, SUNMatrix target) {
  GarkView views[GARK_MAX_PARTITIONS];
  for (int i = 0; i < merged->sum->count; i++) GARK_TRY(renew_member(merged, i, *at, &views[i]));
  return gark_add_matrices(&merged->assembly, views, merged->sum->count, target,
                           &problem_of(merged)->error);
}

static int jacobian_of_sum(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix target, void* data,
                           N_Vector scratch0, N_Vector scratch1, N_Vector scratch2) {
  (void)fy, (void)scratch0, (void)scratch1, (void)scratch2;
  GarkMerged* merged = ((GarkTermSum*)data)->owner;
  const GarkPoint at = {t, merged->implicit->equation.gamma, y, NULL};
  return add_jacobians(merged, &at, target);
}

static int set_up_members(sunrealtype t, N_Vector y, N_Vector fy, sunbooleantype jacobian_holds,
                          sunbooleantype* evaluated, sunrealtype gamma, void* data) {
  GarkTermSum* sum = data;
  for (int i = 0; i < sum->count && !jacobian_holds; i++) {
    GarkLinear* linear = linear_of(&sum->members[i]);
    if (linear && !gark_linear_jacobian_holds(linear)) gark_linear_invalidate(linear);
  }
  *evaluated = !jacobian_holds;
  return gark_sum_anchor(sum, &(GarkPoint){t, gamma, y, fy}, true);
}

static int solve_members(sunrealtype t, N_Vector y, N_Vector fy, N_Vector r, N_Vector z,
                         sunrealtype gamma, sunrealtype tolerance, int side, void* data) {
  (void)t, (void)y, (void)fy, (void)gamma, (void)tolerance, (void)side;
  N_VScale(1, r, z);
  return gark_sum_precondition(data, z);
}

static int create_locally(GarkTermSum* sum, GarkMerged** created) {
  GarkMerged* merged = *created = calloc(1, sizeof *merged);
  if (merged) merged->implicit = gark_implicit_create(&sum->term);
  if (!merged || !merged->implicit) return gark_out_of_memory(&sum->term.problem->error);
  merged->sum = sum;
  sum->owner = merged;
  sum->skips_bare_krylov = true;
  for (int i = 0; i < sum->count; i++)
    merged->own[i].differences = (GarkDifferences){.term = sum->members[i].term,
                                                   .calls = &sum->members[i].term->evaluations};
  return 0;
}

int gark_merged_create(GarkTermSum* sum, GarkMerged** merged) {
  GarkProblem* problem = sum->term.problem;
  GARK_TRY(gark_agree(&problem->space, create_locally(sum, merged), &problem->error));
  return gark_sum_prepare(sum);
}

void gark_merged_free(GarkMerged* merged) {
  if (!merged) return;
  if (merged->implicit && problem_of(merged)->active == merged->implicit)
    problem_of(merged)->active = NULL;
  gark_implicit_free(merged->implicit);
  for (int i = 0; i < GARK_MAX_PARTITIONS; i++) gark_jacobian_clear(&merged->own[i]);
  gark_assembly_free(&merged->assembly);
  free(merged);
}

GarkImplicit* gark_merged_implicit(GarkMerged* merged) {
  return merged->implicit;
}

static bool can_assemble(const GarkProblem* problem) {
  return problem->space.contiguous && !problem->space.distributed &&
         (!problem->mass || gark_is_viewable(problem->mass->matrix));
}

bool gark_can_merge(const GarkProblem* problem) {
  GarkError ignored;
  return gark_check_kind(GARK_SOLVER_SPFGMR, &problem->space, &ignored) == 0;
}

double gark_merged_survey_work(const GarkProblem* problem) {
  const bool orders = can_assemble(problem) && problem->space.length > LARGEST_DENSE_SUM;
  return orders ? SURVEY_PASSES * gark_pass_work(&problem->space) : 0;
}

static bool has_sparse_pattern(GarkJacobian* own, const GarkPoint* at, int* status) {
  GarkFoundPattern* found = &own->differences.found;
  found->optional = true;
  *status = gark_jacobian_search(own, at->t, at->y);
  return gark_jacobian_is_found(own) && found->outcome.dense_row_count == 0;
}

/* Whoever solves a large partition without a matrix has a reason, so none is made for it. */
static bool can_add_jacobians(GarkMerged* merged, const GarkPoint* at, int* status) {
  const GarkProblem* problem = problem_of(merged);
  const bool small = problem->space.length <= LARGEST_DENSE_MEMBER;
  if (!can_assemble(problem)) return false;
  for (int i = 0; i < merged->sum->count; i++) {
    const GarkMember* member = &merged->sum->members[i];
    if (kept_jacobian(member)) continue;
    if (!small && (linear_of(member) || !has_sparse_pattern(&merged->own[i], at, status)))
      return false;
    *status =
        gark_jacobian_require(&merged->own[i], small ? GARK_SOLVER_DENSE : GARK_SOLVER_LINES, NULL);
    if (*status != 0) return false;
  }
  return true;
}

static int choose(GarkMerged* merged, const char* solver) {
  GARK_TRY(gark_linear_select(merged->implicit->linear, solver));
  return gark_implicit_prepare(merged->implicit, 1);
}

static double iterative_solve_work(const GarkMerged* merged) {
  return GARK_TYPICAL_ITERATIONS * merged->iteration_work;
}

static int survey_sparse(GarkMerged* merged, const GarkPoint* at, SUNMatrix jacobian) {
  GarkProblem* problem = problem_of(merged);
  GARK_TRY(add_jacobians(merged, at, jacobian));
  merged->direct = gark_klu_work(jacobian);
  if (merged->direct.solve < 0) return gark_out_of_memory(&problem->error);
  merged->iteration_work = gark_ilu_iteration_work(&problem->space, jacobian);
  merged->iterates = !gark_factoring_pays(merged->direct, iterative_solve_work(merged));
  return 0;
}

static int survey_matrices(GarkMerged* merged, const GarkPoint* at) {
  GarkProblem* problem = problem_of(merged);
  GarkJacobian* jacobian = &merged->implicit->linear->jacobian;
  const sunindextype n = problem->space.length;
  const bool dense = n <= LARGEST_DENSE_SUM;
  SUNMatrix format = dense ? SUNDenseMatrix(n, n, problem->context)
                           : gark_sparse_create(n, 0, true, problem->context);
  if (!format) return gark_out_of_memory(&problem->error);
  if (dense) merged->direct = gark_dense_factor_work((double)n);
  int status = dense ? 0 : survey_sparse(merged, at, format);
  if (status == 0) status = gark_jacobian_set_pattern(jacobian, format);
  SUNMatDestroy(format);
  GARK_TRY(status);
  gark_jacobian_set_callbacks(jacobian, jacobian_of_sum, NULL);
  if (dense) return choose(merged, "dense");
  return choose(merged, merged->iterates ? "spgmr" : "lines");
}

int gark_merged_survey(GarkMerged* merged, const GarkPoint* at) {
  GarkProblem* problem = problem_of(merged);
  const double pass = gark_pass_work(&problem->space);
  problem->work += gark_merged_survey_work(problem);
  merged->iteration_work = GARK_ITERATION_PASSES * pass;
  int status = 0;
  if (can_add_jacobians(merged, at, &status)) return survey_matrices(merged, at);
  if (status == ARK_MEM_FAIL) return status;

  merged->iterates = true;
  merged->iteration_work += merged->sum->count * (GARK_CALL_PASSES + GARK_SOLVE_PASSES) * pass;
  GarkLinearChoice* choice = &merged->implicit->linear->choice;
  choice->preconditioner_setup = set_up_members;
  choice->preconditioner_solve = solve_members;
  /* A member that iterates makes the preconditioner vary. */
  return choose(merged, "spfgmr");
}

double gark_merged_step_work(const GarkMerged* merged, int solves) {
  const double calls =
      merged->sum->count * GARK_CALL_PASSES * gark_pass_work(&problem_of(merged)->space);
  if (merged->iterates) return solves * (calls + iterative_solve_work(merged));
  return solves * (calls + merged->direct.solve) + merged->direct.setup / STEPS_PER_SETUP;
}

double gark_merged_first_step_work(const GarkMerged* merged) {
  return merged->iterates ? 0 : merged->direct.setup * (1 - 1.0 / STEPS_PER_SETUP);
}

int gark_merged_review(GarkMerged* merged) {
  const GarkLinearCounters* counters = gark_linear_counters(merged->implicit->linear);
  const double solve_work = (double)counters->iterations * merged->iteration_work /
                            (double)(counters->solves > 0 ? counters->solves : 1);
  if (!merged->iterates || !gark_factoring_pays(merged->direct, solve_work)) return 0;
  merged->iterates = false;
  return choose(merged, "lines");
}

void gark_merged_invalidate(GarkMerged* merged) {
  if (merged) gark_implicit_invalidate(merged->implicit);
}
