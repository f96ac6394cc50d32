#include "solve/mass/product.h"

#include "solve/mass/state.h"
#include "vector/combine.h"

/* The least size that a row of a matrix-free M is taken to have, as a fraction of the typical. */
static const sunrealtype least_row_size = 1e-3;

static int evaluate_matrix(GarkMass* mass, sunrealtype t) {
  GarkProblem* problem = mass->problem;
  SUNMatrix matrix = mass->matrix;
  if (mass->callback) {
    N_Vector* scratch = problem->scratch;
    mass->counters.evaluations++;
    if (matrix->ops->zero) SUNMatZero(matrix);
    const int flag =
        mass->callback(t, matrix, problem->user_data, scratch[0], scratch[1], scratch[2]);
    GARK_TRY(gark_callback_status(mass->problem, flag, ARK_MASSSETUP_FAIL,
                                  "the callback for the mass matrix", t));
  }
  GARK_TRY(gark_problem_agree(mass->problem,
                              gark_check_filled(matrix, "the mass matrix", &problem->error)));
  if (!matrix->ops->matvecsetup) return 0;
  return gark_callback_status(mass->problem, SUNMatMatvecSetup(matrix), ARK_MASSSETUP_FAIL,
                              "SUNMatMatvecSetup", t);
}

int gark_mass_update(GarkMass* mass, sunrealtype t) {
  if (gark_mass_holds_at(mass, mass->evaluated, t)) return 0;
  mass->evaluated.valid = false;
  if (mass->matrix) GARK_TRY(evaluate_matrix(mass, t));
  if (mass->times_setup) {
    mass->counters.product_setups++;
    GARK_TRY(gark_callback_status(mass->problem, mass->times_setup(t, mass->times_data),
                                  ARK_MASSMULT_FAIL, "the setup for products with the mass matrix",
                                  t));
  }
  mass->evaluated = (GarkStamp){true, t};
  return 0;
}

int gark_mass_times(GarkMass* mass, sunrealtype t, N_Vector x, N_Vector out) {
  GARK_TRY(gark_mass_update(mass, t));
  mass->counters.products++;
  if (gark_mass_is_viewable(mass)) {
    const GarkView matrix = gark_view(mass->matrix);
    gark_matrix_times(&matrix, N_VGetArrayPointer(x), N_VGetArrayPointer(out));
    return 0;
  }
  const int flag =
      mass->times ? mass->times(x, out, t, mass->times_data) : SUNMatMatvec(mass->matrix, x, out);
  return gark_callback_status(mass->problem, flag, ARK_MASSMULT_FAIL,
                              "the product with the mass matrix", t);
}

/* Rows of a product may cancel, as those of quadratic elements do, so each gets a share of the
 * typical size. */
static int estimate_row_sizes(GarkMass* mass, sunrealtype t, N_Vector x, N_Vector out) {
  const GarkProblem* problem = mass->problem;
  GARK_TRY(gark_mass_times(mass, t, x, out));
  N_VAbs(out, out);
  const sunrealtype typical = gark_norm(&problem->space, out, problem->weights);
  gark_add(&problem->space, 1, out, least_row_size * typical, x, out);
  return 0;
}

int gark_mass_weigh_residuals(GarkMass* mass, sunrealtype t) {
  GarkProblem* problem = mass->problem;
  N_Vector tolerances = problem->scratch[0];
  N_Vector sizes = problem->residual_weights;
  GARK_TRY(gark_mass_update(mass, t));
  N_VInv(problem->weights, tolerances);
  if (gark_mass_is_viewable(mass)) {
    const GarkView matrix = gark_view(mass->matrix);
    gark_magnitudes_times(&matrix, N_VGetArrayPointer(tolerances), N_VGetArrayPointer(sizes));
  } else {
    GARK_TRY(estimate_row_sizes(mass, t, tolerances, sizes));
  }
  if (N_VMin(sizes) > 0) {
    N_VInv(sizes, problem->residual_weights);
    return 0;
  }
  return gark_fail(&problem->error, ARK_MASSSETUP_FAIL,
                   "the mass matrix is singular at t = %g, as a row is zero; give a regular M", t);
}
