#include "solve/linearity.h"

#include <float.h>
#include <math.h>

#include "solve/mass/mass.h"
#include "vector/combine.h"
#include "vector/irregular.h"

/* A second update this small beside the first is round-off, whatever the tolerance. */
static const sunrealtype NEGLIGIBLE_UPDATE = 1e-7;

/* A second update this large beside the first shows that the first did nothing. */
static const sunrealtype REPEATED_UPDATE = 0.5;

/* Round-off in f is taken to be what this relative change of the state does, over a few probes. */
static const sunrealtype ROUNDING = 32 * DBL_EPSILON;
enum { ROUNDING_PROBES = 3 };

static GarkPoint stage_point(const GarkImplicit* implicit) {
  N_Vector* spare = implicit->term->problem->spare;
  return (GarkPoint){implicit->equation.t, implicit->equation.gamma, spare[0], spare[1]};
}

/* out = gamma (f(stage value) - M slope). Fills the stage point, whose state may be `out`. */
static int form_residual(GarkImplicit* implicit, N_Vector out) {
  GarkProblem* problem = implicit->term->problem;
  const GarkStageEquation* equation = &implicit->equation;
  const GarkPoint at = stage_point(implicit);
  gark_add(&problem->space, 1, equation->known, at.gamma, equation->slope, at.y);
  GARK_TRY(gark_term_evaluate(implicit->term, at.t, at.y, at.fy));
  if (problem->mass) GARK_TRY(gark_mass_times(problem->mass, at.t, equation->slope, out));
  gark_add(&problem->space, -at.gamma, problem->mass ? out : equation->slope, at.gamma, at.fy, out);
  return 0;
}

/* Each row's round-off in gamma f. It follows the size of the row's terms, which near a steady
 * state f itself does not show. */
static int measure_rounding(GarkImplicit* implicit, N_Vector residual, N_Vector out) {
  GarkProblem* problem = implicit->term->problem;
  const GarkSpace* space = &problem->space;
  const GarkStageEquation* equation = &implicit->equation;
  const GarkPoint at = stage_point(implicit);
  N_Vector moved = problem->scratch[0];
  N_Vector other = problem->scratch[1];
  N_VConst(0, out);
  for (int seed = 0; seed < ROUNDING_PROBES; seed++) {
    N_VAbs(equation->known, moved);
    N_VAbs(equation->slope, other);
    gark_add(space, ROUNDING, moved, ROUNDING * fabs(at.gamma), other, other);
    gark_scatter(space, other, residual, seed, moved);
    gark_add(space, 1, equation->known, at.gamma, equation->slope, other);
    gark_add(space, 1, moved, 1, other, moved);
    GARK_TRY(gark_term_evaluate(implicit->term, at.t, moved, other));
    gark_add(space, 1, other, -1, at.fy, other);
    N_VAbs(other, other);
    gark_add(space, 1, out, fabs(at.gamma), other, out);
  }
  return 0;
}

/* Moves each entry towards zero by its round-off: r - (|r + e| - |r - e|) / 2. */
static int discount_rounding(GarkImplicit* implicit, N_Vector residual) {
  GarkProblem* problem = implicit->term->problem;
  N_Vector* scratch = problem->scratch;
  GARK_TRY(measure_rounding(implicit, residual, scratch[2]));
  for (int side = 0; side < 2; side++) {
    gark_add(&problem->space, 1, residual, side ? -1 : 1, scratch[2], scratch[side]);
    N_VAbs(scratch[side], scratch[side]);
  }
  gark_add(&problem->space, 1, scratch[0], -1, scratch[1], scratch[0]);
  gark_add(&problem->space, 1, residual, -0.5, scratch[0], residual);
  return 0;
}

/* Judges by the update that a second Newton iteration would make to the stage value. */
static int judge(GarkImplicit* implicit, bool discounts_rounding, bool* holds) {
  GarkProblem* problem = implicit->term->problem;
  const GarkSpace* space = &problem->space;
  const GarkPoint at = stage_point(implicit);
  const sunrealtype tolerance = implicit->nonlinear.tolerance;
  N_Vector update = implicit->by_one_solve ? at.y : implicit->nonlinear.correction;
  GARK_TRY(form_residual(implicit, update));
  if (discounts_rounding) GARK_TRY(discount_rounding(implicit, update));
  const sunrealtype residual = gark_norm(space, update, gark_residual_weights(problem));
  GarkSolveRequest request = {.tolerance = tolerance};
  GARK_TRY(gark_linear_solve(implicit->linear, &at, &request, update));

  const sunrealtype first =
      fabs(at.gamma) * gark_norm(space, implicit->equation.slope, problem->weights);
  const sunrealtype second = gark_norm(space, update, problem->weights);
  /* A Jacobian that is far too stiff makes every update tiny, and leaves the residual as it was. */
  const bool stalls = residual > tolerance && second > REPEATED_UPDATE * first;
  /* A NaN says nothing about linearity, and is left to the error test. */
  *holds = !stalls && !(second > tolerance + NEGLIGIBLE_UPDATE * first);
  return 0;
}

int gark_linearity_test(GarkImplicit* implicit, bool* holds) {
  GARK_TRY(judge(implicit, false, holds));
  /* A huge step magnifies round-off past any tolerance, in the modes that f does not damp. */
  if (!*holds) GARK_TRY(judge(implicit, true, holds));
  implicit->checked_gamma = fabs(implicit->equation.gamma);
  implicit->checked_step = implicit->term->problem->steps;
  return 0;
}
