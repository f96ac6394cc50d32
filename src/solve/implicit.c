#include "solve/implicit.h"

#include <math.h>
#include <stdlib.h>

#include "solve/linear/state.h"
#include "solve/linearity.h"
#include "solve/mass/mass.h"

/* A false claim of linearity does more harm as h grows and as the state moves on. */
enum { CHECK_GROWTH = 8, CHECK_STEPS = 100 };

GarkImplicit* gark_implicit_create(GarkTerm* term) {
  GarkImplicit* implicit = calloc(1, sizeof *implicit);
  if (!implicit) return NULL;
  implicit->term = term;
  implicit->linear = gark_linear_create(term);
  implicit->nonlinear = gark_nonlinear_defaults();
  if (implicit->linear) return implicit;
  free(implicit);
  return NULL;
}

void gark_implicit_free(GarkImplicit* implicit) {
  if (!implicit) return;
  gark_nonlinear_release(&implicit->nonlinear);
  gark_linear_free(implicit->linear);
  free(implicit);
}

int gark_implicit_prepare(GarkImplicit* implicit, int diagonals) {
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  const bool uses_linear = gark_nonlinear_uses_linear_solver(nonlinear);
  if (uses_linear) GARK_TRY(gark_linear_prepare(implicit->linear, diagonals));
  nonlinear->strict = uses_linear && implicit->linear->plan.solver == GARK_SOLVER_DENSE &&
                      !nonlinear->attached && nonlinear->max_iterations == 0 &&
                      !implicit->term->problem->fixed_step;
  implicit->by_one_solve = uses_linear && !nonlinear->attached &&
                           implicit->term->linearity != GARK_NONLINEAR &&
                           gark_linear_is_direct(implicit->linear);
  return implicit->by_one_solve ? 0 : gark_nonlinear_prepare(nonlinear, implicit->term->problem);
}

void gark_implicit_invalidate(GarkImplicit* implicit) {
  gark_linear_invalidate(implicit->linear);
  implicit->checked_gamma = 0;
  implicit->nonlinear.rate = 1;
}

void gark_implicit_resize(GarkImplicit* implicit) {
  gark_nonlinear_release(&implicit->nonlinear);
  implicit->nonlinear.attached = NULL;
  gark_linear_resize(implicit->linear);
  gark_implicit_invalidate(implicit);
}

/* For affine f the equation is (M - gamma J) k = f(t, known), so the stage value is never formed.
 */
static int solve_at_once(GarkImplicit* implicit) {
  const GarkStageEquation* equation = &implicit->equation;
  const GarkPoint at = {equation->t, equation->gamma, equation->known, equation->slope};
  GARK_TRY(gark_term_evaluate(implicit->term, at.t, at.y, at.fy));
  if (gark_linear_needs_setup(implicit->linear, at.t, at.gamma)) {
    bool fresh = false;
    GARK_TRY(gark_linear_setup(implicit->linear, &at, false, &fresh));
  }
  return gark_linear_solve(implicit->linear, &at, &(GarkSolveRequest){0}, equation->slope);
}

static int solve(GarkImplicit* implicit) {
  return implicit->by_one_solve ? solve_at_once(implicit) : gark_nonlinear_solve(implicit);
}

static bool linearity_check_is_due(const GarkImplicit* implicit) {
  if (implicit->term->linearity == GARK_NONLINEAR) return false;
  if (fabs(implicit->equation.gamma) <= CHECK_GROWTH * implicit->checked_gamma &&
      implicit->term->problem->steps < implicit->checked_step + CHECK_STEPS)
    return false;
  return gark_nonlinear_uses_linear_solver(&implicit->nonlinear);
}

static int give_up_linearity(GarkImplicit* implicit) {
  GarkTerm* term = implicit->term;
  GARK_TRY(gark_nonlinear_prepare(&implicit->nonlinear, term->problem));
  gark_fail(&term->problem->warning, ARK_WARNING,
            "%s is declared linear, but at t = %g one linear solve does not satisfy its "
            "stage equation, so Newton's method takes over. Check that f is linear and that the "
            "Jacobian is complete",
            term->name, implicit->equation.t);
  term->linearity = GARK_NONLINEAR;
  implicit->by_one_solve = false;
  gark_implicit_invalidate(implicit);
  return solve(implicit);
}

/* A wrong claim would give a wrong answer that no error estimate sees. */
static int enforce_linearity(GarkImplicit* implicit) {
  bool holds = true;
  GARK_TRY(gark_linearity_test(implicit, &holds));
  if (holds) return 0;

  /* The Jacobian may only be out of date, if the user changed a parameter. */
  gark_linear_invalidate(implicit->linear);
  GARK_TRY(solve(implicit));
  GARK_TRY(gark_linearity_test(implicit, &holds));
  return holds ? 0 : give_up_linearity(implicit);
}

static void drop_outgrown_jacobian(GarkImplicit* implicit) {
  GarkLinear* linear = implicit->linear;
  if (implicit->term->linearity != GARK_NONLINEAR || linear->tuning.jacobian_frequency != 0) return;
  /* A preconditioner that has aged costs iterations, but no accuracy. */
  if (linear->plan.type == SUNLINEARSOLVER_ITERATIVE && !linear->plan.multiplies_by_jacobian)
    return;
  if (gark_increments_are_outgrown(&linear->jacobian.differences.increments,
                                   implicit->term->problem, implicit->equation.guess))
    gark_linear_invalidate(linear);
}

int gark_implicit_solve(GarkImplicit* implicit, const GarkStageEquation* equation) {
  implicit->term->problem->active = implicit;
  implicit->equation = *equation;
  GarkMass* mass = implicit->term->problem->mass;
  if (mass) GARK_TRY(gark_mass_require_regular(mass, equation->t));
  drop_outgrown_jacobian(implicit);
  GARK_TRY(solve(implicit));
  return linearity_check_is_due(implicit) ? enforce_linearity(implicit) : 0;
}
