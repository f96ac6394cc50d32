#include "solve/differences.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "linsol/pattern.h"
#include "solve/pattern_search.h"
#include "vector/combine.h"

/* The least increment of a nonlinear f, as a fraction of an unknown's error tolerance. */
static const sunrealtype least_increment = 1e-4;

/* The relative error of J v beyond which a pattern that was searched for lacks entries. */
static const sunrealtype affine_mismatch = 1e-10;
static const sunrealtype nonlinear_mismatch = 1e-2;

/* One evaluation of the Jacobian. */
typedef struct {
  const GarkDifferences* differences;
  const GarkPoint* at;
  GarkView matrix;
  const sunrealtype *y, *fy;
  sunrealtype *moved_y, *moved_f;
  sunrealtype common_increment; /* 0 if each unknown has its own */
} Sweep;

static int call_f(const GarkDifferences* differences, sunrealtype t, N_Vector y, N_Vector out) {
  ++*differences->calls;
  return gark_term_call(differences->term, t, y, out);
}

static sunindextype colour_count(const Sweep* sweep) {
  const GarkView* matrix = &sweep->matrix;
  if (matrix->starts) return sweep->differences->colour_count;
  return matrix->upper < matrix->n - matrix->lower ? matrix->upper + matrix->lower + 1 : matrix->n;
}

/* Away from zero, so that the sign that f may rely on is kept. */
static sunrealtype increment(const Sweep* sweep, sunindextype j) {
  const sunrealtype y = sweep->y[j];
  if (sweep->differences->uniform) return sweep->common_increment;
  const sunrealtype size = sweep->common_increment > 0 ? sweep->common_increment
                                                       : sweep->differences->increments.sizes[j];
  return y < 0 ? -size : size;
}

/* The next column of a colour after j; start from j = -1. At least n if there is none. */
static sunindextype next_column(const Sweep* sweep, sunindextype colour, sunindextype j) {
  if (!sweep->matrix.starts) return j < 0 ? colour : j + colour_count(sweep);
  do j++;
  while (j < sweep->matrix.n && sweep->differences->colours[j] != colour);
  return j;
}

static sunrealtype quotient(const Sweep* sweep, sunindextype i, sunindextype j) {
  return (sweep->moved_f[i] - sweep->fy[i]) / (sweep->moved_y[j] - sweep->y[j]);
}

static void store_in_rows(const Sweep* sweep, sunindextype colour) {
  const GarkView* matrix = &sweep->matrix;
  for (sunindextype i = 0; i < matrix->n; i++)
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++)
      if (sweep->differences->colours[matrix->indices[p]] == colour)
        matrix->data[p] = quotient(sweep, i, matrix->indices[p]);
}

static void store_column(const Sweep* sweep, sunindextype j) {
  const GarkSlice column = gark_slice(&sweep->matrix, j);
  for (sunindextype p = 0; p < column.count; p++)
    column.values[p] = quotient(sweep, gark_slice_index(&column, p), j);
}

static int fill_colour(const Sweep* sweep, sunindextype colour) {
  N_Vector* scratch = sweep->differences->term->problem->scratch;
  const sunindextype n = sweep->matrix.n;
  /* A rank that has run out of colours still calls f, which may communicate. */
  const sunindextype first = colour < colour_count(sweep) ? next_column(sweep, colour, -1) : n;
  for (sunindextype j = first; j < n; j = next_column(sweep, colour, j))
    sweep->moved_y[j] += increment(sweep, j);
  GARK_TRY(call_f(sweep->differences, sweep->at->t, scratch[0], scratch[1]));
  if (sweep->matrix.by_rows) store_in_rows(sweep, colour);
  for (sunindextype j = first; j < n; j = next_column(sweep, colour, j)) {
    if (!sweep->matrix.by_rows) store_column(sweep, j);
    sweep->moved_y[j] = sweep->y[j];
  }
  return 0;
}

static int fill_colours(const Sweep* sweep) {
  GarkProblem* problem = sweep->differences->term->problem;
  gark_scale(&problem->space, 1, sweep->at->y, problem->scratch[0]);
  for (sunindextype colour = 0;; colour++) {
    sunrealtype busy_ranks = colour < colour_count(sweep);
    gark_sum_over_ranks(&problem->space, 1, &busy_ranks);
    if (busy_ranks == 0) break;
    GARK_TRY(fill_colour(sweep, colour));
  }
  const int status = gark_is_finite(&sweep->matrix)
                         ? 0
                         : gark_retry(&problem->error, ARK_LSETUP_FAIL,
                                      "a difference quotient of f is not finite");
  return gark_agree(&problem->space, status, &problem->error);
}

static bool is_affine(const GarkDifferences* differences) {
  return differences->term->linearity != GARK_NONLINEAR;
}

static int fill_values(GarkDifferences* differences, const GarkPoint* at, SUNMatrix jacobian) {
  GarkProblem* problem = differences->term->problem;
  Sweep sweep = {.differences = differences,
                 .at = at,
                 .matrix = gark_view(jacobian),
                 .y = N_VGetArrayPointer(at->y),
                 .fy = N_VGetArrayPointer(at->fy),
                 .moved_y = N_VGetArrayPointer(problem->scratch[0]),
                 .moved_f = N_VGetArrayPointer(problem->scratch[1])};
  if (is_affine(differences)) {
    /* There is no truncation error, so an increment as large as the state gives J to round-off. An
     * f that objects to it gets the small ones. */
    sweep.common_increment = fmax(fmax(1, N_VMaxNorm(at->y)), fabs(at->gamma) * N_VMaxNorm(at->fy));
    const int status = fill_colours(&sweep);
    if (status <= 0) return status;
  }
  /* The round-off in gamma f, divided by the increment, must stay well below 1. */
  const sunrealtype change = fabs(at->gamma) * gark_norm(&problem->space, at->fy, problem->weights);
  const sunrealtype floor = fmax(least_increment, 1000 * DBL_EPSILON * change);
  sweep.common_increment = differences->uniform ? fmax(GARK_ROOT_EPSILON * N_VMaxNorm(at->y),
                                                       floor / N_VMin(problem->weights))
                                                : 0;
  if (!differences->uniform)
    GARK_TRY(
        gark_increments_choose(&differences->increments, problem, &sweep.matrix, at->y, floor));
  return fill_colours(&sweep);
}

static int colour_locally(GarkDifferences* differences, SUNMatrix jacobian, GarkError* error) {
  const sunindextype n = SM_NP_S(jacobian);
  const GarkView sources[] = {gark_view(jacobian), gark_identity_view(n)};
  GARK_TRY(gark_pattern_union(jacobian, sources, 2, error));
  differences->colours = calloc((size_t)n, sizeof *differences->colours);
  if (!differences->colours) return gark_out_of_memory(error);
  return gark_colour_columns(jacobian, differences->colours, &differences->colour_count, error);
}

static int colour_and_fill(GarkDifferences* differences, const GarkPoint* at, SUNMatrix jacobian) {
  GarkProblem* problem = differences->term->problem;
  if (gark_is_sparse(jacobian) && !differences->colours) {
    int status = colour_locally(differences, jacobian, &problem->error);
    status = gark_agree(&problem->space, status, &problem->error);
    if (status != 0) {
      gark_differences_forget(differences);
      return status;
    }
  }
  return fill_values(differences, at, jacobian);
}

/* Compares J v with a difference along an irregular v. An entry that the search missed, because it
 * vanished then, shows in it. */
static int check_pattern(const GarkDifferences* differences, const GarkPoint* at,
                         SUNMatrix jacobian, bool* complete) {
  GarkProblem* problem = differences->term->problem;
  const GarkSpace* space = &problem->space;
  N_Vector* scratch = problem->scratch;
  const GarkView matrix = gark_view(jacobian);
  const sunrealtype* weights = N_VGetArrayPointer(problem->weights);
  const sunrealtype* y = N_VGetArrayPointer(at->y);
  sunrealtype* v = N_VGetArrayPointer(scratch[2]);
  for (sunindextype j = 0; j < matrix.n; j++)
    v[j] = copysign(gark_irregular(j), y[j]) * (is_affine(differences) ? 1 : 1 / weights[j]);
  GARK_TRY(gark_differences_times(differences, at, scratch[2], scratch[1]));
  gark_matrix_times(&matrix, v, N_VGetArrayPointer(scratch[0]));
  gark_add(space, 1, scratch[0], -1, scratch[1], scratch[0]);
  const sunrealtype allowed = is_affine(differences) ? affine_mismatch : nonlinear_mismatch;
  *complete = gark_norm(space, scratch[0], problem->weights) <=
              allowed * gark_norm(space, scratch[1], problem->weights);
  return 0;
}

int gark_differences_fill(GarkDifferences* differences, const GarkPoint* at, SUNMatrix jacobian) {
  if (!differences->searches) return colour_and_fill(differences, at, jacobian);
  const sunindextype known = SM_INDEXPTRS_S(jacobian)[SM_NP_S(jacobian)];
  if (known > 0) {
    bool complete = false;
    GARK_TRY(colour_and_fill(differences, at, jacobian));
    GARK_TRY(check_pattern(differences, at, jacobian, &complete));
    if (complete) return 0;
  }
  gark_differences_forget(differences);
  GARK_TRY(gark_search_pattern(differences->term, at, jacobian, differences->calls));
  /* If nothing was missing, a nonlinear f is too rough for the check. Newton's method does not
   * depend on it, and each false alarm costs a search. */
  if (SM_INDEXPTRS_S(jacobian)[SM_NP_S(jacobian)] == known && !is_affine(differences))
    differences->searches = false;
  return colour_and_fill(differences, at, jacobian);
}

void gark_differences_forget(GarkDifferences* differences) {
  free(differences->colours);
  differences->colours = NULL;
  gark_increments_free(&differences->increments);
}

static int difference_along(const GarkDifferences* differences, const GarkPoint* at,
                            sunrealtype step, N_Vector v, N_Vector out) {
  GarkProblem* problem = differences->term->problem;
  gark_add(&problem->space, 1, at->y, step, v, problem->scratch[0]);
  GARK_TRY(call_f(differences, at->t, problem->scratch[0], out));
  gark_add(&problem->space, 1 / step, out, -1 / step, at->fy, out);
  return 0;
}

int gark_differences_times(const GarkDifferences* differences, const GarkPoint* at, N_Vector v,
                           N_Vector out) {
  const GarkProblem* problem = differences->term->problem;
  const sunrealtype size =
      is_affine(differences) ? N_VMaxNorm(v) : gark_norm(&problem->space, v, problem->weights);
  if (size == 0) {
    N_VConst(0, out);
    return 0;
  }
  /* A nonlinear f moves by the tolerance, and an affine one by the size of the state. */
  sunrealtype step = (is_affine(differences) ? fmax(1, N_VMaxNorm(at->y)) : 1) / size;
  int status = difference_along(differences, at, step, v, out);
  if (status <= 0) return status;
  step = 0.1 / gark_norm(&problem->space, v, problem->weights);
  return difference_along(differences, at, step, v, out);
}
