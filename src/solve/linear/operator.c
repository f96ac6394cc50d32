#include "solve/linear/operator.h"

#include "solve/mass/product.h"
#include "vector/combine.h"

/* A user's callback may fail on one rank, while what follows it communicates. */
static int judge(const GarkLinear* linear, int flag, int code, const char* callback) {
  GarkProblem* problem = linear->term->problem;
  const int status = gark_classify(&problem->error, flag, code, "%s returned %d", callback, flag);
  return gark_agree(&problem->space, status, &problem->error);
}

int gark_linear_prepare_products(GarkLinear* linear) {
  const GarkPoint* at = linear->at;
  GarkMass* mass = linear->term->problem->mass;
  if (mass) GARK_TRY(gark_mass_update(mass, at->t));
  if (!linear->choice.times_setup) return 0;
  linear->counters.product_setups++;
  const int flag = linear->choice.times_setup(at->t, at->y, at->fy, gark_term_data(linear->term));
  return judge(linear, flag, ARK_LSOLVE_FAIL, "the setup for Jacobian products");
}

static int jacobian_times(GarkLinear* linear, N_Vector v, N_Vector out) {
  const GarkPoint* at = linear->at;
  linear->counters.products++;
  if (linear->choice.times) {
    const int flag =
        linear->choice.times(v, out, at->t, at->y, at->fy, gark_term_data(linear->term),
                             linear->term->problem->scratch[0]);
    return judge(linear, flag, ARK_LSOLVE_FAIL, "the Jacobian product");
  }
  if (!linear->plan.multiplies_by_jacobian)
    return gark_differences_times(&linear->jacobian.differences, at, v, out);
  const GarkView jacobian = gark_view(linear->jacobian.matrix);
  gark_matrix_times(&jacobian, N_VGetArrayPointer(v), N_VGetArrayPointer(out));
  return 0;
}

static int system_times(void* data, N_Vector v, N_Vector out) {
  GarkLinear* linear = data;
  GarkProblem* problem = linear->term->problem;
  GARK_TRY(jacobian_times(linear, v, out));
  if (problem->mass)
    GARK_TRY(gark_mass_times(problem->mass, linear->at->t, v, problem->scratch[0]));
  gark_add(&problem->space, -linear->at->gamma, out, 1, problem->mass ? problem->scratch[0] : v,
           out);
  return 0;
}

static int set_up_users_preconditioner(void* data) {
  GarkLinear* linear = data;
  const GarkPoint* at = linear->at;
  sunbooleantype evaluated = SUNFALSE;
  linear->counters.preconditioner_setups++;
  const int flag = linear->choice.preconditioner_setup(
      at->t, at->y, at->fy, !linear->updating, &evaluated, at->gamma, gark_term_data(linear->term));
  /* An update that was not asked for counts only where no other J, and no other rank, lags. */
  if (evaluated && !linear->plan.evaluates_jacobian && !linear->term->problem->space.distributed)
    linear->updating = true;
  if (gark_term_is_sum(linear->term)) return flag;
  return gark_classify(&linear->term->problem->error, flag, ARK_LSETUP_FAIL,
                       "the preconditioner's setup returned %d", flag);
}

static int apply_users_preconditioner(void* data, N_Vector r, N_Vector z, sunrealtype tolerance,
                                      int side) {
  GarkLinear* linear = data;
  const GarkPoint* at = linear->at;
  linear->counters.preconditioner_solves++;
  const int flag = linear->choice.preconditioner_solve(
      at->t, at->y, at->fy, r, z, at->gamma, tolerance, side, gark_term_data(linear->term));
  if (gark_term_is_sum(linear->term)) return flag;
  return gark_classify(&linear->term->problem->error, flag, ARK_LSOLVE_FAIL,
                       "the preconditioner returned %d", flag);
}

static int apply_factors(void* data, N_Vector r, N_Vector z, sunrealtype tolerance, int side) {
  (void)tolerance;
  (void)side;
  GarkLinear* linear = data;
  GarkProblem* problem = linear->term->problem;
  linear->counters.preconditioner_solves++;
  gark_scale(&problem->space, 1, r, z);
  return gark_factors_solve(&linear->slot->factors, problem, z);
}

GarkOperator gark_linear_operator(GarkLinear* linear) {
  GarkOperator callbacks = {.data = linear, .times = system_times};
  const GarkLinearChoice* choice = &linear->choice;
  if (linear->plan.factors > GARK_SOLVER_NONE) {
    callbacks.precondition = apply_factors;
  } else if (linear->plan.factors == GARK_SOLVER_ATTACHED && choice->preconditioner_solve) {
    callbacks.precondition = apply_users_preconditioner;
    if (choice->preconditioner_setup) callbacks.setup = set_up_users_preconditioner;
  }
  return callbacks;
}
