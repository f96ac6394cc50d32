#include "solve/term_sum.h"

#include <math.h>

#include "solve/mass/mass.h"
#include "vector/combine.h"

/* The tolerances that an iterative member is given reach down to round-off. */
static const sunrealtype TIGHTENING = 1e-4;
enum { MOST_ATTEMPTS = 5 };

static int add_members(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  GarkTermSum* sum = data;
  GARK_TRY(gark_term_evaluate(sum->members[0].term, t, y, out));
  for (int i = 1; i < sum->count; i++) {
    GARK_TRY(gark_term_evaluate(sum->members[i].term, t, y, sum->addend));
    gark_add(&sum->term.problem->space, 1, out, 1, sum->addend, out);
  }
  return 0;
}

void gark_sum_add(GarkTermSum* sum, GarkTerm* term, GarkImplicit* implicit) {
  if (sum->count == 0)
    sum->term = (GarkTerm){.problem = term->problem,
                           .index = GARK_SUM_INDEX,
                           .name = "the merged system",
                           .f = add_members,
                           .has_own_data = true,
                           .own_data = sum};
  sum->members[sum->count++] = (GarkMember){term, implicit, NULL};
}

static bool has_solver(const GarkTermSum* sum, const GarkMember* member) {
  const GarkImplicit* implicit = member->implicit;
  if (!implicit || !gark_nonlinear_uses_linear_solver(&implicit->nonlinear)) return false;
  return !sum->skips_bare_krylov || !gark_linear_is_bare_krylov(implicit->linear);
}

static bool needs_point(const GarkTermSum* sum, const GarkMember* member) {
  return has_solver(sum, member) && !gark_linear_is_direct(member->implicit->linear);
}

static int allocate(GarkTermSum* sum) {
  GarkProblem* problem = sum->term.problem;
  GARK_TRY(gark_vector_ensure(&problem->space, &sum->addend, &problem->error));
  for (GarkMember* member = sum->members; member < sum->members + sum->count; member++) {
    if (!needs_point(sum, member)) continue;
    GARK_TRY(gark_vector_ensure(&problem->space, &member->fy, &problem->error));
    GARK_TRY(gark_vector_ensure(&problem->space, &sum->state, &problem->error));
  }
  return 0;
}

int gark_sum_prepare(GarkTermSum* sum) {
  GarkProblem* problem = sum->term.problem;
  GARKLinearity claim = GARK_LINEAR_CONSTANT;
  for (int i = 0; i < sum->count; i++)
    if (sum->members[i].term->linearity < claim) claim = sum->members[i].term->linearity;
  /* A claim that the sum's solver has found false stays dropped. */
  if (claim != sum->claim) sum->term.linearity = sum->claim = claim;
  return gark_agree(&problem->space, allocate(sum), &problem->error);
}

int gark_sum_drop_false_claims(GarkTermSum* sum) {
  if (sum->term.linearity == sum->claim) return 0;
  sum->claim = GARK_NONLINEAR;
  for (GarkMember* member = sum->members; member < sum->members + sum->count; member++) {
    member->term->linearity = GARK_NONLINEAR;
    if (member->implicit) GARK_TRY(gark_implicit_prepare(member->implicit, 1));
  }
  return 0;
}

void gark_sum_free(GarkTermSum* sum) {
  for (int i = 0; i < sum->count; i++) gark_vector_free(&sum->members[i].fy);
  gark_vector_free(&sum->addend);
  gark_vector_free(&sum->state);
  *sum = (GarkTermSum){0};
}

/* A user's solver may ask the stepper for the equation that it is solving. */
static GarkPoint activate(const GarkTermSum* sum, const GarkMember* member) {
  GarkPoint at = sum->anchor;
  at.fy = member->fy ? member->fy : sum->addend;
  sum->term.problem->active = member->implicit;
  member->implicit->equation = (GarkStageEquation){at.t, at.gamma, at.y, at.y, at.fy, false};
  return at;
}

static int anchor_member(const GarkTermSum* sum, const GarkMember* member, bool renews) {
  GarkLinear* linear = member->implicit->linear;
  const GarkPoint at = activate(sum, member);
  const bool sets_up =
      renews ? gark_linear_needs_setup(linear, at.t, at.gamma) : !gark_linear_can_solve(linear);
  if (sets_up || needs_point(sum, member))
    GARK_TRY(gark_term_evaluate(member->term, at.t, at.y, at.fy));
  bool fresh = false;
  return sets_up ? gark_linear_setup(linear, &at, false, &fresh) : 0;
}

int gark_sum_anchor(GarkTermSum* sum, const GarkPoint* at, bool renews) {
  GarkProblem* problem = sum->term.problem;
  GarkImplicit* active = problem->active;
  sum->anchor = *at;
  if (sum->state) {
    gark_scale(&problem->space, 1, at->y, sum->state);
    sum->anchor.y = sum->state;
  }
  int status = 0;
  for (int i = 0; i < sum->count && status == 0; i++)
    if (has_solver(sum, &sum->members[i])) status = anchor_member(sum, &sum->members[i], renews);
  problem->active = active;
  return status;
}

/* A solver that preconditions on the left tests the preconditioned residual, which stiffness may
 * put within the tolerance from the start. Its answer of zero would give no direction to search. */
static int solve_iteratively(const GarkTermSum* sum, GarkLinear* linear, const GarkPoint* at,
                             N_Vector x) {
  const GarkProblem* problem = sum->term.problem;
  const GarkSpace* space = &problem->space;
  const sunrealtype size = gark_norm(space, x, gark_residual_weights(problem));
  gark_scale(space, 1, x, sum->addend);
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    GarkSolveRequest request = {.tolerance = size * pow(TIGHTENING, attempt)};
    GARK_TRY(gark_linear_solve(linear, at, &request, x));
    if (size == 0 || gark_norm(space, x, problem->weights) != 0) break;
    gark_scale(space, 1, sum->addend, x);
  }
  return 0;
}

static int solve_member(const GarkTermSum* sum, const GarkMember* member, bool first, N_Vector x) {
  GarkProblem* problem = sum->term.problem;
  const GarkPoint at = activate(sum, member);
  if (problem->mass && !first) {
    gark_scale(&problem->space, 1, x, sum->addend);
    GARK_TRY(gark_mass_times(problem->mass, at.t, sum->addend, x));
  }
  GarkLinear* linear = member->implicit->linear;
  if (needs_point(sum, member)) return solve_iteratively(sum, linear, &at, x);
  return gark_linear_solve(linear, &at, &(GarkSolveRequest){0}, x);
}

int gark_sum_precondition(GarkTermSum* sum, N_Vector x) {
  GarkProblem* problem = sum->term.problem;
  GarkImplicit* active = problem->active;
  int status = 0, solved = 0;
  for (int i = 0; i < sum->count && status == 0; i++)
    if (has_solver(sum, &sum->members[i]))
      status = solve_member(sum, &sum->members[i], solved++ == 0, x);
  problem->active = active;
  if (solved > 0 || !problem->mass) return status;
  const sunrealtype size = gark_norm(&problem->space, x, gark_residual_weights(problem));
  return gark_mass_solve(problem->mass, sum->anchor.t, size, x);
}
