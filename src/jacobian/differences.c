#include "jacobian/differences.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "linsol/pattern.h"
#include "vector/combine.h"

/* The least increment of a nonlinear f, as a fraction of an unknown's error tolerance. */
static const sunrealtype least_increment = 1e-4;

/* One evaluation of the Jacobian. */
typedef struct {
  GarkDifferences* differences;
  const GarkPoint* at;
  SUNMatrix jacobian;
  GarkTermProbe f;
  GarkQuotients quotients;
} Fill;

static bool is_affine(const GarkDifferences* differences) {
  return differences->term->linearity != GARK_NONLINEAR;
}

static long clock_of(const GarkDifferences* differences) {
  return differences->term->evaluations + *differences->calls;
}

static void book_calls(const GarkDifferences* differences, GarkTermProbe* f, bool for_pattern) {
  *differences->calls += f->calls;
  if (for_pattern && differences->pattern_calls) *differences->pattern_calls += f->calls;
  f->calls = 0;
}

static void free_work(GarkDifferences* differences) {
  free(differences->work.block);
  differences->work = (GarkPages){0};
}

void gark_differences_forget(GarkDifferences* differences) {
  gark_colouring_free(&differences->colouring);
  gark_increments_free(&differences->increments);
  free_work(differences);
}

typedef int Search(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr, long clock);

static int run_search(GarkDifferences* differences, Search* search, sunrealtype t, N_Vector y,
                      SUNMatrix csr) {
  GarkTermProbe f;
  gark_term_probe_init(&f, differences->term, t, y);
  gark_differences_forget(differences);
  const int status = search(&differences->found, &f, csr, clock_of(differences));
  book_calls(differences, &f, true);
  differences->colouring = differences->found.outcome.colouring;
  differences->found.outcome.colouring = (GarkColouring){0};
  return status;
}

int gark_differences_search(GarkDifferences* differences, sunrealtype t, N_Vector y,
                            SUNMatrix csr) {
  return run_search(differences, gark_found_search, t, y, csr);
}

int gark_differences_test_affine(const GarkDifferences* differences, sunrealtype t, N_Vector y,
                                 bool* affine) {
  GarkError* error = &differences->term->problem->error;
  GarkTermProbe f;
  gark_term_probe_init(&f, differences->term, t, y);
  f.roams = true;
  *affine = false;
  GarkPages work;
  if (!gark_pages_allocate(&work, (size_t)(GARK_LEAST_WORK + 1) * (size_t)f.probe.n, 0))
    return gark_out_of_memory(error);
  const GarkQuotients quotients = {&f.probe,        work.data, NULL, work.data + f.probe.n,
                                   GARK_LEAST_WORK, false};
  int status = gark_probe_call(&f.probe, f.probe.y, work.data, error);
  if (status == 0) status = gark_quotients_affine(&quotients, affine, error);
  book_calls(differences, &f, true);
  free(work.block);
  return status < 0 ? status : 0;
}

static int colour_locally(GarkColouring* colouring, SUNMatrix jacobian, GarkError* error) {
  if (gark_is_sparse(jacobian)) {
    const GarkView sources[] = {gark_view(jacobian), gark_identity_view(SM_NP_S(jacobian))};
    GARK_TRY(gark_pattern_union(jacobian, sources, 2, error));
  }
  return gark_colouring_make(colouring, jacobian, error);
}

static int colour(GarkDifferences* differences, SUNMatrix jacobian) {
  GarkProblem* problem = differences->term->problem;
  GarkColouring* colouring = &differences->colouring;
  GARK_TRY(gark_agree(&problem->space, colour_locally(colouring, jacobian, &problem->error),
                      &problem->error));
  if (!problem->space.distributed) return 0;
  /* A rank that has run out of colours still calls f, which may communicate. */
  N_VConst(colouring->count, problem->scratch[0]);
  colouring->count = (int32_t)N_VMaxNorm(problem->scratch[0]);
  return 0;
}

/* The work holds the increments, and then the vectors of the quotients. */
static int make_ready(Fill* fill) {
  GarkDifferences* differences = fill->differences;
  GarkProblem* problem = differences->term->problem;
  if (!differences->colouring.colours) GARK_TRY(colour(differences, fill->jacobian));
  const int vectors = gark_quotients_work(&differences->colouring);
  const size_t n = (size_t)fill->f.probe.n;
  GarkPages* work = &differences->work;
  if (!work->block) {
    const bool allocated = gark_pages_allocate(work, (size_t)(vectors + 1) * n, 0);
    GARK_TRY(gark_agree(&problem->space, allocated ? 0 : gark_out_of_memory(&problem->error),
                        &problem->error));
  }
  fill->quotients = (GarkQuotients){.probe = &fill->f.probe,
                                    .fy = N_VGetArrayPointer(fill->at->fy),
                                    .increments = work->data,
                                    .work = work->data + n,
                                    .work_vectors = vectors};
  return 0;
}

/* `sizes` is NULL for one size in common. An increment leads away from zero, so that the sign that
 * f may rely on is kept. */
static int fill_with(Fill* fill, const sunrealtype* sizes, sunrealtype common_size) {
  const GarkDifferences* differences = fill->differences;
  GarkProblem* problem = differences->term->problem;
  const GarkProbe probe = fill->f.probe;
  const bool uniform = differences->uniform;
  double* increments = differences->work.data;
  for (sunindextype j = 0; j < probe.n; j++) {
    const sunrealtype size = sizes ? sizes[j] : common_size;
    increments[j] = !uniform && gark_is_negative(&probe, j) ? -size : size;
  }
  const int status = gark_quotients_fill(&fill->quotients, &differences->colouring, fill->jacobian,
                                         &problem->error);
  book_calls(differences, &fill->f, false);
  return gark_agree(&problem->space, status, &problem->error);
}

static int fill_values(Fill* fill) {
  GarkDifferences* differences = fill->differences;
  GarkProblem* problem = differences->term->problem;
  const GarkPoint* at = fill->at;
  const int readiness = make_ready(fill);
  if (readiness != 0) {
    gark_differences_forget(differences);
    return readiness;
  }
  if (is_affine(differences)) {
    /* There is no truncation error, so an increment as large as the state gives J to round-off. An
     * f that objects to it gets the small ones. */
    const int status = fill_with(
        fill, NULL, fmax(fmax(1, N_VMaxNorm(at->y)), fabs(at->gamma) * N_VMaxNorm(at->fy)));
    fill->quotients.affine = status == 0;
    if (status <= 0) return status;
  }
  /* The round-off in gamma f, divided by the increment, must stay well below 1. */
  const sunrealtype change = fabs(at->gamma) * gark_norm(&problem->space, at->fy, problem->weights);
  const sunrealtype floor = fmax(least_increment, 1000 * DBL_EPSILON * change);
  if (differences->uniform)
    return fill_with(fill, NULL,
                     fmax(GARK_ROOT_EPSILON * N_VMaxNorm(at->y), floor / N_VMin(problem->weights)));
  const GarkView matrix = gark_view(fill->jacobian);
  GARK_TRY(gark_increments_choose(&differences->increments, problem, &matrix, at->y, floor));
  return fill_with(fill, differences->increments.sizes, 0);
}

/* An entry that the search missed, because it vanished then, shows in the check. */
static int fill_and_check(Fill* fill, bool* holds) {
  GarkDifferences* differences = fill->differences;
  GARK_TRY(fill_values(fill));
  const long clock = clock_of(differences);
  *holds = !gark_found_is_due(&differences->found, differences->term, clock);
  if (*holds) return 0;
  const int status = gark_found_check(&differences->found, &fill->f, &fill->quotients,
                                      fill->jacobian, clock, holds);
  book_calls(differences, &fill->f, true);
  return status;
}

static int fill_found_pattern(Fill* fill) {
  bool holds = false;
  if (!gark_is_empty(fill->jacobian)) GARK_TRY(fill_and_check(fill, &holds));
  if (holds) return 0;
  GARK_TRY(
      run_search(fill->differences, gark_found_require, fill->at->t, fill->at->y, fill->jacobian));
  return fill_values(fill);
}

int gark_differences_fill(GarkDifferences* differences, const GarkPoint* at, SUNMatrix jacobian) {
  Fill fill = {.differences = differences, .at = at, .jacobian = jacobian};
  gark_term_probe_init(&fill.f, differences->term, at->t, at->y);
  const int status = differences->searches ? fill_found_pattern(&fill) : fill_values(&fill);
  if (differences->term->linearity == GARK_LINEAR_CONSTANT) free_work(differences);
  return status;
}

static int difference_along(const GarkDifferences* differences, const GarkPoint* at,
                            sunrealtype step, N_Vector v, N_Vector out) {
  GarkProblem* problem = differences->term->problem;
  gark_add(&problem->space, 1, at->y, step, v, problem->scratch[0]);
  ++*differences->calls;
  GARK_TRY(gark_term_call(differences->term, at->t, problem->scratch[0], out));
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
  /* A nonlinear f moves by the tolerance, unless round-off would then swamp the difference. An
   * affine one moves by the size of the state. */
  sunrealtype step =
      fmax(1, is_affine(differences) ? N_VMaxNorm(at->y)
                                     : sqrt(SUN_UNIT_ROUNDOFF) * problem->state_norm) /
      size;
  int status = difference_along(differences, at, step, v, out);
  if (status <= 0) return status;
  step = 0.1 / gark_norm(&problem->space, v, problem->weights);
  return difference_along(differences, at, step, v, out);
}
