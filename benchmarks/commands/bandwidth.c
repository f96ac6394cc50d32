/* The kernels against memcpy. A kernel's bytes are those it cannot avoid: every vector that it
 * reads or writes, once, and three factors per unknown where the lines differ. The copy reads half
 * as many and writes the other half. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gark/gark.h>

#include "commands/commands.h"
#include "driver/trial.h"
#include "problems/problems.h"
#include "vector/combine.h"

enum { MAX_SUM = 8, ROUNDS = 7 };

typedef struct {
  SUNContext context;
  Index size;
  N_Vector vectors[MAX_SUM], out;
  GarkSpace space;
  int terms;
  SUNMatrix matrix;
  SUNLinearSolver solver;
  json_t* rows;
} Bench;

static void combine(Bench* bench) {
  sunrealtype coefficients[MAX_SUM] = {1, 0.5, 0.25, -0.5, 0.75, -0.25, 0.125, 2};
  GarkSum sum = {bench->terms, coefficients, bench->vectors};
  gark_combine(&bench->space, &sum, bench->out);
}

static void solve(Bench* bench) {
  if (SUNLinSolSolve(bench->solver, bench->matrix, bench->out, bench->vectors[0], 0))
    die("the line solver failed");
}

static void race_copy(Bench* bench, const char* name, void (*kernel)(Bench*), int streams) {
  void* (*volatile copy)(void*, const void*, size_t) = memcpy; /* not to be optimised away */
  size_t bytes = (size_t)streams * (size_t)bench->size * sizeof(double);
  char* buffer = created(malloc(bytes));
  memset(buffer, 1, bytes);
  int calls = 1 + (int)(1e8 / (double)bytes);
  double ours[ROUNDS], copies[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    progress("bandwidth: %s", name);
    double start = now();
    for (int call = 0; call < calls; call++) kernel(bench);
    double middle = now();
    for (int call = 0; call < calls; call++) copy(buffer + bytes / 2, buffer, bytes / 2);
    copies[round] = now() - middle;
    ours[round] = middle - start;
  }
  progress_clear();
  free(buffer);
  double gigabytes = 1e-9 * calls * (double)bytes;
  double speed = gigabytes / median(ours, ROUNDS), limit = gigabytes / median(copies, ROUNDS);
  report_add(bench->rows, "{ss sI si sf sf sf}", "kernel", name, "unknowns",
             (json_int_t)bench->size, "bytes_per_unknown", streams * (int)sizeof(double),
             "GB_per_s", speed, "copy_GB_per_s", limit, "percent", 100 * speed / limit);
}

static void race_lines(Bench* bench, const char* name, const Problem* problem, int part,
                       int streams) {
  Operator op;
  operator_init(&op, problem, 1U << part, 1);
  operator_find_pattern(&op);
  bench->matrix = operator_sparse_matrix(&op, bench->context);
  operator_jacobian(0, bench->vectors[0], NULL, bench->matrix, &op, NULL, NULL, NULL);
  SUNMatScaleAddI(-0.01, bench->matrix);
  bench->solver = created(GARKLinSol_Lines(bench->out, bench->matrix, bench->context));
  if (SUNLinSolInitialize(bench->solver) || SUNLinSolSetup(bench->solver, bench->matrix))
    die("the line solver refused the matrix");
  race_copy(bench, name, solve, streams);
  SUNLinSolFree(bench->solver);
  SUNMatDestroy(bench->matrix);
  operator_free(&op);
}

static void race_kernels(Bench* bench, int n) {
  bench->terms = 3;
  race_copy(bench, "sum of 3 vectors", combine, bench->terms + 1);
  bench->terms = MAX_SUM;
  race_copy(bench, "sum of 8 vectors", combine, bench->terms + 1);
  Problem* equal = problem_create(&allen_cahn3d, n, 1);
  race_lines(bench, "equal lines along x", equal, 1, 2);
  race_lines(bench, "equal lines along y", equal, 2, 2);
  problem_free(equal);
  Problem* varying = problem_create(&heat3d, n, 1);
  race_lines(bench, "varying lines along x", varying, 0, 5);
  race_lines(bench, "varying lines along y", varying, 1, 5);
  problem_free(varying);
}

int command_bandwidth(const Options* options) {
  int n = (int)lround(cbrt(options->unknowns));
  Bench bench = {.context = context_create(), .size = (Index)n * n * n, .rows = json_array()};
  bench.out = vector_create(bench.size, 1, bench.context);
  N_VConst(0, bench.out);
  for (int k = 0; k < MAX_SUM; k++) {
    bench.vectors[k] = created(N_VClone(bench.out));
    N_VConst(k + 1, bench.vectors[k]);
  }
  GarkError error;
  if (gark_space_init(&bench.space, bench.out, &error)) die("%s", error.text);
  race_kernels(&bench, n);
  report_print(bench.rows, options->format);
  gark_space_free(&bench.space);
  for (int k = 0; k < MAX_SUM; k++) N_VDestroy(bench.vectors[k]);
  N_VDestroy(bench.out);
  SUNContext_Free(&bench.context);
  return 0;
}
