/* The SUNLinearSolver: chooses between the batched pieces and KLU, and keeps track of what has
 * been loaded and factored. */
#include "linsol/lines.h"

#include <stdlib.h>
#include <string.h>

#include <gark/lines.h>

#include "base/bridge.h"
#include "base/simd.h"
#include "linsol/lines/engine.h"
#include "linsol/lines/fallback.h"
#include "vector/space.h"

typedef enum { EMPTY, LOADED, FACTORED } Progress;

typedef struct {
  sunindextype n;
  int threads;
  Progress progress;
  GarkLinesMatrix matrix;
  GarkEngine* engine;     /* NULL if the pattern does not fall apart into narrow bands */
  GarkFallback* fallback; /* made when first needed */
  bool uses_klu;
  int last_flag;
} Lines;

static int finish(Lines* self, int flag, Progress on_success, Progress on_failure) {
  self->progress = flag == 0 ? on_success : on_failure;
  return self->last_flag = flag;
}

static void forget_pattern(Lines* self) {
  gark_engine_free(self->engine);
  gark_fallback_free(self->fallback);
  self->engine = NULL;
  self->fallback = NULL;
}

static int load(Lines* self, SUNMatrix matrix) {
  if (!gark_lines_view(matrix, self->n, &self->matrix)) return GARK_LS_ILL_INPUT;
  if (self->engine ? gark_engine_load(self->engine, &self->matrix)
                   : self->fallback && gark_fallback_fits(self->fallback, &self->matrix))
    return 0;
  if (!gark_lines_well_formed(&self->matrix)) return GARK_LS_ILL_INPUT;
  forget_pattern(self);
  if (gark_engine_create(&self->matrix, gark_simd_lanes(), self->threads, &self->engine) ==
      GARK_LINES_NO_MEMORY)
    return GARK_LS_MEM_FAIL;
  if (self->engine) gark_engine_load(self->engine, &self->matrix);
  return 0;
}

static int factor(SUNLinearSolver solver, GarkLinesShift shift) {
  Lines* self = solver->content;
  if (self->progress == EMPTY) return self->last_flag = GARK_LS_ILL_INPUT;
  self->uses_klu = !self->engine || !gark_engine_factor(self->engine, shift);
  if (!self->uses_klu) return finish(self, 0, FACTORED, LOADED);
  if (!self->fallback) self->fallback = gark_fallback_create(&self->matrix, solver->sunctx);
  const int flag = self->fallback ? gark_fallback_factor(self->fallback, &self->matrix, shift)
                                  : GARK_LS_MEM_FAIL;
  return finish(self, flag, FACTORED, LOADED);
}

int gark_lines_load(SUNLinearSolver solver, SUNMatrix jacobian) {
  return finish(solver->content, load(solver->content, jacobian), LOADED, EMPTY);
}

int gark_lines_factor(SUNLinearSolver solver, sunrealtype gamma) {
  return factor(solver, (GarkLinesShift){.shift = 1, .scale = -gamma});
}

static int solve_arrays(Lines* self, const double* b, double* x) {
  if (self->progress != FACTORED || !b || !x) return self->last_flag = GARK_LS_ILL_INPUT;
  if (!self->uses_klu) {
    gark_engine_solve(self->engine, b, x);
    return self->last_flag = 0;
  }
  if (x != b) memcpy(x, b, (size_t)self->n * sizeof *x);
  return self->last_flag = gark_fallback_solve(self->fallback, x);
}

int gark_lines_solve(SUNLinearSolver solver, sunrealtype* b) {
  return solve_arrays(solver->content, b, b);
}

bool gark_lines_uses_klu(SUNLinearSolver solver) {
  return ((const Lines*)solver->content)->uses_klu;
}

SUNLinearSolver gark_lines_klu(SUNLinearSolver solver) {
  return gark_fallback_klu(((const Lines*)solver->content)->fallback);
}

static SUNLinearSolver_Type get_type(SUNLinearSolver solver) {
  (void)solver;
  return SUNLINEARSOLVER_DIRECT;
}

static SUNLinearSolver_ID get_id(SUNLinearSolver solver) {
  (void)solver;
  return SUNLINEARSOLVER_CUSTOM;
}

static int setup(SUNLinearSolver solver, SUNMatrix matrix) {
  GARK_TRY(gark_lines_load(solver, matrix));
  return factor(solver, (GarkLinesShift){.shift = 0, .scale = 1});
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                 sunrealtype tolerance) {
  (void)matrix;
  (void)tolerance;
  return solve_arrays(solver->content, b ? N_VGetArrayPointer(b) : NULL,
                      x ? N_VGetArrayPointer(x) : NULL);
}

static sunindextype last_flag(SUNLinearSolver solver) {
  return ((const Lines*)solver->content)->last_flag;
}

static int destroy(SUNLinearSolver solver) {
  forget_pattern(solver->content);
  free(solver->content);
  SUNLinSolFreeEmpty(solver);
  return 0;
}

bool gark_is_lines(SUNLinearSolver solver) {
  return solver && solver->ops && solver->ops->setup == setup;
}

SUNLinearSolver gark_lines_create(sunindextype n, int threads, SUNContext context) {
  Lines* self = malloc(sizeof *self);
  SUNLinearSolver solver = self ? SUNLinSolNewEmpty(context) : NULL;
  if (!solver) {
    free(self);
    return NULL;
  }
  *self = (Lines){.n = n, .threads = threads};
  solver->content = self;
  solver->ops->gettype = get_type;
  solver->ops->getid = get_id;
  solver->ops->setup = setup;
  solver->ops->solve = solve;
  solver->ops->lastflag = last_flag;
  solver->ops->free = destroy;
  return solver;
}

SUNLinearSolver GARKLinSol_Lines(N_Vector y, SUNMatrix A, SUNContext ctx) {
  GarkSpace space;
  GarkError error;
  if (!ctx || gark_space_init(&space, y, &error) != 0) return NULL;
  const bool fits = space.contiguous && gark_lines_is_sparse(A, space.local_length);
  SUNLinearSolver solver = fits ? gark_lines_create(space.local_length, space.threads, ctx) : NULL;
  gark_space_free(&space);
  return solver;
}
