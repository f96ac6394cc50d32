#include "jacobian/jacobian.h"

static GarkProblem* problem_of(const GarkJacobian* jacobian) {
  return jacobian->differences.term->problem;
}

static void replace_matrix(GarkJacobian* jacobian, SUNMatrix matrix, GarkFormatOrigin origin) {
  gark_matrix_free(&jacobian->matrix);
  gark_differences_forget(&jacobian->differences);
  jacobian->differences.searches = false;
  jacobian->differences.found.outcome = (GarkPatternOutcome){0};
  jacobian->matrix = matrix;
  jacobian->origin = origin;
}

static void replace_offer(GarkJacobian* jacobian, SUNMatrix matrix, GarkFormatOrigin origin) {
  gark_matrix_free(&jacobian->offer);
  jacobian->offer = matrix;
  jacobian->offer_origin = origin;
}

void gark_jacobian_set_callbacks(GarkJacobian* jacobian, ARKLsJacFn callback,
                                 ARKLsLinSysFn system_callback) {
  if (callback == jacobian->callback && system_callback == jacobian->system_callback) return;
  jacobian->callback = callback;
  jacobian->system_callback = system_callback;
  jacobian->new_callback = true;
  jacobian->searched = false;
  gark_differences_forget(&jacobian->differences);
  if (jacobian->origin == GARK_FORMAT_OWN) replace_matrix(jacobian, NULL, GARK_FORMAT_NONE);
}

static int copy_locally(GarkProblem* problem, SUNMatrix matrix, SUNMatrix* copy) {
  GarkError* error = &problem->error;
  if (!gark_is_viewable(matrix))
    return gark_fail(error, ARK_ILL_INPUT, "the pattern must be a sparse, band or dense matrix");
  GARK_TRY(gark_check_order(matrix, &problem->space, error));
  GARK_TRY(gark_check_pattern(matrix, "the matrix", error));
  *copy = gark_copy_format(matrix);
  return *copy ? 0 : gark_out_of_memory(error);
}

static int copy_format(GarkProblem* problem, SUNMatrix matrix, SUNMatrix* copy) {
  const int status =
      gark_agree(&problem->space, copy_locally(problem, matrix, copy), &problem->error);
  if (status != 0) gark_matrix_free(copy);
  return status;
}

int gark_jacobian_set_pattern(GarkJacobian* jacobian, SUNMatrix pattern) {
  SUNMatrix copy = NULL;
  GARK_TRY(copy_format(problem_of(jacobian), pattern, &copy));
  replace_matrix(jacobian, copy, GARK_FORMAT_PATTERN);
  jacobian->new_pattern = true;
  return 0;
}

int gark_jacobian_offer(GarkJacobian* jacobian, SUNMatrix attached) {
  if (!attached) return 0;
  SUNMatrix copy = NULL;
  if (gark_is_viewable(attached)) GARK_TRY(copy_format(problem_of(jacobian), attached, &copy));
  replace_offer(jacobian, copy, copy ? GARK_FORMAT_ATTACHED : GARK_FORMAT_OPAQUE);
  return 0;
}

static void consider_offer(GarkJacobian* jacobian) {
  if (jacobian->new_pattern) replace_offer(jacobian, NULL, GARK_FORMAT_NONE);
  jacobian->new_pattern = false;
  if (jacobian->offer_origin == GARK_FORMAT_NONE) return;
  /* A format without entries says less than a search has found. */
  const bool informs = !jacobian->differences.searches || !gark_is_empty(jacobian->offer);
  /* A callback that is in use goes on writing the format that it knows. */
  const bool adopts = gark_jacobian_has_callback(jacobian)
                          ? jacobian->new_callback
                          : jacobian->origin != GARK_FORMAT_PATTERN && informs;
  if (!adopts) return;
  replace_matrix(jacobian, jacobian->offer, jacobian->offer_origin);
  jacobian->offer = NULL;
  jacobian->offer_origin = GARK_FORMAT_NONE;
}

void gark_jacobian_settle(GarkJacobian* jacobian) {
  consider_offer(jacobian);
  /* A term may vanish on some ranks, and all must still choose the same solver. */
  sunrealtype filled_ranks = !gark_is_empty(jacobian->matrix);
  gark_sum_over_ranks(&problem_of(jacobian)->space, 1, &filled_ranks);
  jacobian->has_entries = filled_ranks > 0;
}

bool gark_jacobian_is_given(const GarkJacobian* jacobian) {
  if (jacobian->origin == GARK_FORMAT_OPAQUE) return false;
  if (gark_jacobian_has_callback(jacobian)) return true;
  return jacobian->matrix && jacobian->origin != GARK_FORMAT_OWN && jacobian->has_entries;
}

static int require_opaque(GarkJacobian* jacobian, SUNMatrix attached, GarkError* error) {
  if (jacobian->origin != GARK_FORMAT_OPAQUE || !attached || gark_is_viewable(attached) ||
      !gark_jacobian_has_callback(jacobian))
    return gark_fail(error, ARK_ILL_INPUT,
                     "a matrix that is not dense, band or sparse can be neither converted nor "
                     "found by differences; attach it and set a callback for it with "
                     "GARKStepSetJacFn");
  if (jacobian->system_callback) return 0;
  if (!attached->ops->clone)
    return gark_fail(error, ARK_ILL_INPUT, "the attached matrix lacks SUNMatClone");
  replace_matrix(jacobian, SUNMatClone(attached), GARK_FORMAT_OPAQUE);
  return jacobian->matrix ? 0 : gark_out_of_memory(error);
}

static int make_dense(GarkJacobian* jacobian) {
  GarkProblem* problem = problem_of(jacobian);
  const sunindextype n = gark_matrix_order(&problem->space);
  if (jacobian->matrix && !gark_is_sparse(jacobian->matrix)) return 0;
  replace_matrix(jacobian, SUNDenseMatrix(n, n, problem->context), GARK_FORMAT_OWN);
  return jacobian->matrix ? 0 : gark_out_of_memory(&problem->error);
}

static int make_searchable(GarkJacobian* jacobian) {
  GarkProblem* problem = problem_of(jacobian);
  if (jacobian->differences.searches) return 0;
  if (jacobian->matrix && jacobian->origin != GARK_FORMAT_OWN) {
    /* A format that was given without entries waits for a callback. */
    replace_offer(jacobian, jacobian->matrix, jacobian->origin);
    jacobian->matrix = NULL;
  }
  replace_matrix(jacobian, gark_sparse_create(problem->space.length, 0, true, problem->context),
                 GARK_FORMAT_OWN);
  jacobian->differences.searches = jacobian->matrix != NULL;
  return jacobian->matrix ? 0 : gark_out_of_memory(&problem->error);
}

static int require_for_callback(GarkJacobian* jacobian, GarkSolverKind kind) {
  GarkProblem* problem = problem_of(jacobian);
  if (jacobian->matrix) return 0;
  const bool small = gark_matrix_order(&problem->space) <= GARK_LARGEST_ASSUMED_DENSE &&
                     !problem->space.distributed;
  if (jacobian->origin != GARK_FORMAT_LOST && (small || kind == GARK_SOLVER_DENSE))
    return make_dense(jacobian);
  return gark_fail(&problem->error, ARK_ILL_INPUT,
                   "the Jacobian callback has no matrix format%s; pass a sparse, band or dense "
                   "matrix to GARKStepSetJacSparsity or GARKStepSetLinearSolver",
                   jacobian->origin == GARK_FORMAT_LOST ? " since the resize" : "");
}

static int require_for_differences(GarkJacobian* jacobian, GarkSolverKind kind) {
  GarkProblem* problem = problem_of(jacobian);
  const GarkSpace* space = &problem->space;
  if (!space->model->ops->nvgetarraypointer)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "a Jacobian by differences needs N_VGetArrayPointer; call GARKStepSetJacFn");
  if (gark_jacobian_is_given(jacobian)) return 0;
  if (kind == GARK_SOLVER_DENSE) return make_dense(jacobian);
  if (!gark_can_search(space))
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "the Jacobian's pattern is unknown, and is searched for only in a vector with "
                     "host data that is not an MPI one; give it with GARKStepSetJacSparsity, call "
                     "GARKStepSetJacFn with a format, or choose spgmr");
  return make_searchable(jacobian);
}

bool gark_jacobian_is_found(const GarkJacobian* jacobian) {
  return jacobian->differences.searches && !gark_is_empty(jacobian->matrix) &&
         jacobian->differences.found.outcome.verdict == GARK_PATTERN_FOUND;
}

int gark_jacobian_search(GarkJacobian* jacobian, sunrealtype t, N_Vector y) {
  if (jacobian->searched || gark_jacobian_is_found(jacobian)) return 0;
  GARK_TRY(make_searchable(jacobian));
  const int status = gark_differences_search(&jacobian->differences, t, y, jacobian->matrix);
  jacobian->searched = status == 0;
  if (status != 0 || !gark_jacobian_is_found(jacobian))
    replace_matrix(jacobian, NULL, GARK_FORMAT_NONE);
  return status;
}

int gark_jacobian_require(GarkJacobian* jacobian, GarkSolverKind kind, SUNMatrix attached) {
  const bool has_callback = gark_jacobian_has_callback(jacobian);
  const bool opaque = attached && !gark_is_viewable(attached);
  if (jacobian->origin == GARK_FORMAT_OPAQUE && !has_callback && !opaque)
    replace_matrix(jacobian, NULL, GARK_FORMAT_NONE);
  if (jacobian->origin == GARK_FORMAT_OPAQUE || opaque)
    GARK_TRY(require_opaque(jacobian, attached, &problem_of(jacobian)->error));
  else
    GARK_TRY((has_callback ? require_for_callback : require_for_differences)(jacobian, kind));
  jacobian->new_callback = false;
  return 0;
}

/* Checks what a callback returned and wrote. */
static int judge(const GarkJacobian* jacobian, int flag, SUNMatrix matrix, const char* name) {
  GarkProblem* problem = problem_of(jacobian);
  GarkError* error = &problem->error;
  int status =
      gark_classify(error, flag, ARK_LSETUP_FAIL, "the callback for %s returned %d", name, flag);
  if (status == 0) status = gark_check_filled(matrix, name, error);
  /* Leave no broken pattern for others to walk. */
  if (status != 0 && gark_is_sparse(matrix)) SUNMatZero(matrix);
  return gark_agree(&problem->space, status, error);
}

int gark_jacobian_evaluate(GarkJacobian* jacobian, const GarkPoint* at) {
  SUNMatrix matrix = jacobian->matrix;
  if (!jacobian->callback) return gark_differences_fill(&jacobian->differences, at, matrix);
  N_Vector* scratch = problem_of(jacobian)->scratch;
  if (matrix->ops->zero) SUNMatZero(matrix);
  const int flag =
      jacobian->callback(at->t, at->y, at->fy, matrix, gark_term_data(jacobian->differences.term),
                         scratch[0], scratch[1], scratch[2]);
  if (gark_term_is_sum(jacobian->differences.term)) return flag;
  return judge(jacobian, flag, matrix, "the Jacobian");
}

int gark_jacobian_evaluate_system(GarkJacobian* jacobian, const GarkPoint* at, SUNMatrix mass,
                                  SUNMatrix target, bool* updated) {
  N_Vector* scratch = problem_of(jacobian)->scratch;
  sunbooleantype evaluated = SUNFALSE;
  const int flag = jacobian->system_callback(
      at->t, at->y, at->fy, target, mass, !*updated, &evaluated, at->gamma,
      gark_term_data(jacobian->differences.term), scratch[0], scratch[1], scratch[2]);
  if (evaluated && !problem_of(jacobian)->space.distributed) *updated = true;
  return judge(jacobian, flag, target, "the iteration matrix");
}

void gark_jacobian_clear(GarkJacobian* jacobian) {
  const bool was_given =
      jacobian->offer_origin != GARK_FORMAT_NONE ||
      (jacobian->origin != GARK_FORMAT_NONE && jacobian->origin != GARK_FORMAT_OWN);
  replace_matrix(jacobian, NULL, was_given ? GARK_FORMAT_LOST : GARK_FORMAT_NONE);
  replace_offer(jacobian, NULL, GARK_FORMAT_NONE);
  jacobian->new_callback = true;
  jacobian->new_pattern = jacobian->searched = false;
}
