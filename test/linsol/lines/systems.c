#include "systems.h"

#include <math.h>
#include <stdlib.h>

#include <nvector/nvector_serial.h>

#include "linsol/lines.h"

void system_add(System* system, int row, int column, double value) {
  if (system->count == system->room) {
    system->room = 2 * system->room + 64;
    Entry* grown = realloc(system->entry, system->room * sizeof *grown);
    if (!grown) abort();
    system->entry = grown;
  }
  system->entry[system->count++] = (Entry){row, column, value};
  if (row >= system->n) system->n = row + 1;
  if (column >= system->n) system->n = column + 1;
}

static void add_line(System* system, int base, int stride, int length, Stencil stencil,
                     uint64_t* random) {
  for (int i = 0; i < length; i++) {
    double diagonal = 0;
    for (int k = -stencil.below; k <= stencil.above; k++) {
      const int j = stencil.periodic ? (i + k + length) % length : i + k;
      if (k == 0 || j < 0 || j >= length) continue;
      const double value = test_random(random, -1, 4);
      system_add(system, base + i * stride, base + j * stride, value);
      diagonal -= fabs(value);
    }
    system_add(system, base + i * stride, base + i * stride, diagonal - test_random(random, 0, 1));
  }
}

void system_add_lines(System* system, Grid grid, Stencil stencil) {
  const int first = system->n, stride = grid.inner * grid.species;
  for (int outer = 0; outer < grid.outer; outer++)
    for (int k = 0; k < stride; k++) {
      uint64_t seed = 1 + k % grid.species;
      add_line(system, first + outer * stride * grid.length + k, stride, grid.length, stencil,
               stencil.constant ? &seed : &system->random);
    }
}

System system_plane(int side) {
  const Stencil tridiagonal = {1, 1, false, false};
  System system = {0};
  system_add_lines(&system, (Grid){1, side, side, 1}, tridiagonal);
  system.n = 0;
  system_add_lines(&system, (Grid){side, side, 1, 1}, tridiagonal);
  return system;
}

static int random_below(System* system, int end) {
  return (int)test_random(&system->random, 0, end);
}

void system_shuffle(System* system) {
  int* name = calloc(system->n, sizeof *name);
  if (!name) abort();
  for (int i = 0; i < system->n; i++) {
    const int j = random_below(system, i + 1);
    name[i] = name[j];
    name[j] = i;
  }
  for (int k = 0; k < system->count; k++) {
    const Entry entry = system->entry[k];
    const int j = random_below(system, k + 1);
    system->entry[k] = system->entry[j];
    system->entry[j] = (Entry){name[entry.row], name[entry.column], entry.value};
  }
  free(name);
}

SUNMatrix system_matrix(const System* system, int format) {
  SUNMatrix matrix =
      SUNSparseMatrix(system->n, system->n, system->count + 1, format, test_context());
  sunindextype* start = SM_INDEXPTRS_S(matrix);
  const bool by_rows = format == CSR_MAT;
  for (int k = 0; k < system->count; k++)
    start[by_rows ? system->entry[k].row : system->entry[k].column]++;
  for (int i = 0; i < system->n; i++) start[i + 1] += start[i];
  for (int k = system->count - 1; k >= 0; k--) {
    const Entry entry = system->entry[k];
    const sunindextype p = --start[by_rows ? entry.row : entry.column];
    SM_INDEXVALS_S(matrix)[p] = by_rows ? entry.column : entry.row;
    SM_DATA_S(matrix)[p] = entry.value;
  }
  return matrix;
}

void system_free(System* system) {
  free(system->entry);
  *system = (System){0};
}

N_Vector solve_with(SUNLinearSolver solver, SUNMatrix matrix, N_Vector b) {
  N_Vector x = N_VClone(b);
  assert_ok(SUNLinSolInitialize(solver));
  assert_ok(SUNLinSolSetup(solver, matrix));
  assert_ok(SUNLinSolSolve(solver, matrix, x, b, 0));
  return x;
}

GarkEngine* loaded_engine(SUNMatrix matrix, int lanes, int threads) {
  GarkLinesMatrix view;
  GarkEngine* engine = NULL;
  assert_true(gark_lines_view(matrix, SM_ROWS_S(matrix), &view));
  assert_int_equal(gark_engine_create(&view, lanes, threads, &engine), GARK_LINES_DONE);
  assert_true(gark_engine_load(engine, &view));
  return engine;
}

static double solution(sunindextype i) {
  return 1 + (double)(i * 61 % 1009) / 1009;
}

N_Vector system_rhs(const System* system, double shift, double scale) {
  N_Vector b = N_VNew_Serial(system->n, test_context());
  double* data = N_VGetArrayPointer(b);
  for (int i = 0; i < system->n; i++) data[i] = shift * solution(i);
  for (int k = 0; k < system->count; k++)
    data[system->entry[k].row] +=
        scale * system->entry[k].value * solution(system->entry[k].column);
  return b;
}

void assert_is_solution(N_Vector x, double tolerance) {
  const double* data = N_VGetArrayPointer(x);
  const sunindextype n = N_VGetLength(x);
  for (sunindextype i = 0; i < n; i++) assert_near(data[i], solution(i), tolerance);
}

void assert_solves(SUNLinearSolver solver, const System* system, int format, double gamma,
                   double tolerance) {
  SUNMatrix jacobian = system_matrix(system, format);
  N_Vector b = system_rhs(system, 1, -gamma);
  assert_ok(gark_lines_load(solver, jacobian));
  assert_ok(gark_lines_factor(solver, gamma));
  assert_ok(gark_lines_solve(solver, N_VGetArrayPointer(b)));
  assert_is_solution(b, tolerance);
  N_VDestroy(b);
  SUNMatDestroy(jacobian);
}
