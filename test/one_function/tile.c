#include "one_function/tile.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_spgmr.h>

enum { MASS = 3 };

static int size_of(const Tile* tile) {
  return tile->side * tile->side;
}

static double phase(const Tile* tile, int i) {
  const int row = i / tile->side;
  return (i % tile->side + 2.0 * row) / tile->side;
}

double tile_exact(const Tile* tile, double t, int i) {
  return 1 + 0.5 * sin(2 * t + phase(tile, i));
}

double tile_exact_slope(const Tile* tile, double t, int i) {
  return cos(2 * t + phase(tile, i));
}

void tile_set_exact(Tile* tile, double t) {
  if (tile->y) N_VDestroy(tile->y);
  tile->y = N_VNew_Serial(size_of(tile), test_context());
  for (int i = 0; i < size_of(tile); i++) N_VGetArrayPointer(tile->y)[i] = tile_exact(tile, t, i);
  tile->t = t;
}

/* Row i of the diffusion's matrix, in the order of its columns. Returns its length. */
static int stencil(const TilePart* part, int i, int columns[5], double values[5]) {
  const int side = part->tile->side, x = i % side, y = i / side;
  const double k = part->tile->diffusion * (1 + 0.5 * (x + y) / side);
  const int offsets[] = {-side, -1, 0, 1, side};
  const bool present[] = {part->along[1] && y > 0, part->along[0] && x > 0, true,
                          part->along[0] && x < side - 1, part->along[1] && y < side - 1};
  int count = 0;
  for (int j = 0; j < 5; j++) {
    if (!present[j]) continue;
    columns[count] = i + offsets[j];
    values[count++] = offsets[j] == 0 ? -2 * k * (part->along[0] + part->along[1]) : k;
  }
  return count;
}

/* M is lower bidiagonal, and its two diagonals vary differently. */
static double mass_entry(const Tile* tile, double t, bool diagonal) {
  if (tile->mass == TILE_NO_MASS) return diagonal;
  if (tile->mass == TILE_CONSTANT_MASS) t = 1;
  return diagonal ? 2 + sin(t) : 0.4 * cos(t);
}

static int fill_mass(sunrealtype t, SUNMatrix mass, void* data, N_Vector work1, N_Vector work2,
                     N_Vector work3) {
  (void)work1, (void)work2, (void)work3;
  for (int i = 0; i < size_of(data); i++) {
    SM_ELEMENT_B(mass, i, i) = mass_entry(data, t, true);
    if (i > 0) SM_ELEMENT_B(mass, i, i - 1) = mass_entry(data, t, false);
  }
  return 0;
}

static int outcome(Tile* tile, double* value) {
  if (++tile->calls != tile->doomed_call) return 0;
  if (tile->doomed_flag == 0) *value = NAN;
  return tile->doomed_flag;
}

int tile_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const TilePart* part = data;
  Tile* tile = part->tile;
  const double* v = N_VGetArrayPointer(y);
  double *out = N_VGetArrayPointer(f), u[LARGE_SIDE * LARGE_SIDE * 2] = {0};
  const double diagonal = mass_entry(tile, t, true), below = mass_entry(tile, t, false);
  for (int i = 0; i < size_of(tile); i++) u[i] = tile_exact(tile, t, i);
  for (int i = 0; i < size_of(tile); i++) {
    int columns[5];
    double values[5];
    out[i] = 0;
    for (int j = stencil(part, i, columns, values) - 1; j >= 0; j--)
      out[i] += values[j] * (v[columns[j]] - u[columns[j]]);
    if (!part->reacts) continue;
    out[i] += diagonal * tile_exact_slope(tile, t, i) -
              tile->cubic * (v[i] * v[i] * v[i] - u[i] * u[i] * u[i]);
    if (i > 0 && below != 0) out[i] += below * tile_exact_slope(tile, t, i - 1);
  }
  return outcome(tile, out);
}

/* The place of the next entry, which for CSR must come in order. */
static double* entry_of(SUNMatrix matrix, int row, int column, int count) {
  if (SUNMatGetID(matrix) == SUNMATRIX_DENSE) return &SM_ELEMENT_D(matrix, row, column);
  if (SUNMatGetID(matrix) == SUNMATRIX_BAND) return &SM_ELEMENT_B(matrix, row, column);
  SM_INDEXVALS_S(matrix)[count] = column;
  SM_INDEXPTRS_S(matrix)[row + 1] = count + 1;
  return &SM_DATA_S(matrix)[count];
}

int tile_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* data,
                  N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)f, (void)work1, (void)work2, (void)work3;
  const TilePart* part = data;
  const double* v = N_VGetArrayPointer(y);
  double unused = 0, *entry = &unused;
  for (int i = 0, count = 0; i < size_of(part->tile); i++) {
    int columns[5];
    double values[5];
    const int length = stencil(part, i, columns, values);
    for (int j = 0; j < length; j++) {
      if (columns[j] == i && part->reacts) values[j] -= 3 * part->tile->cubic * v[i] * v[i];
      entry = entry_of(matrix, i, columns[j], count++);
      *entry = (1 + part->tile->jacobian_error) * values[j];
    }
  }
  return outcome(part->tile, entry);
}

int tile_precondition(sunrealtype t, N_Vector y, N_Vector f, N_Vector r, N_Vector z,
                      sunrealtype gamma, sunrealtype tolerance, int side, void* data) {
  (void)t, (void)y, (void)f, (void)tolerance, (void)side;
  N_VScale(1 / (1 + 4 * gamma * ((TilePart*)data)->tile->diffusion), r, z);
  return 0;
}

int set_options(GARKStep step, const char* options) {
  char text[256], *words[24] = {text};
  int count = 1;
  snprintf(text, sizeof text, "program %s", options);
  for (char* space = strchr(text, ' '); space; space = strchr(space, ' ')) {
    *space++ = '\0';
    words[count++] = space;
  }
  return GARKStepSetOptions(step, count, words);
}

bool statistics_say(GARKStep step, const char* text) {
  FILE* file = tmpfile();
  assert_non_null(file);
  assert_ok(GARKStepPrintAllStats(step, file, SUN_OUTPUTFORMAT_TABLE));
  assert_ok(fseek(file, 0, SEEK_SET));
  char all[8192] = " ";
  for (int c, length = 1; (c = fgetc(file)) != EOF && length + 1 < (int)sizeof all;)
    if (c != ' ' || all[length - 1] != ' ') all[length++] = (char)c;
  assert_ok(fclose(file));
  return strstr(all, text) != NULL;
}

static void read_layout(Tile* tile, const char* layout) {
  tile->count = 1;
  for (; *layout; layout++) {
    TilePart* part = &tile->parts[tile->count - 1];
    tile->count += *layout == ' ';
    if (*layout == ' ') continue;
    part->tile = tile;
    part->is_implicit = islower(*layout);
    if (tolower(*layout) == 'r')
      part->reacts = true;
    else
      part->along[tolower(*layout) - 'x'] = true;
  }
}

void tile_start(Tile* tile, const char* layout, const char* options) {
  read_layout(tile, layout);
  tile_set_exact(tile, 0);
  GARKPartition partitions[3];
  for (int part = 0; part < tile->count; part++)
    partitions[part] =
        (GARKPartition){tile_rhs, tile->parts[part].is_implicit ? GARK_IMPLICIT : GARK_EXPLICIT};
  GARKStep step = tile->step = GARKStepCreate(tile->count, partitions, 0, tile->y, test_context());
  assert_ok(GARKStepSetErrHandlerFn(step, ignore_errors, NULL));
  assert_ok(GARKStepSetUserData(step, tile));
  for (int part = 0; part < tile->count; part++)
    assert_ok(GARKStepSetPartitionUserData(step, part, &tile->parts[part]));
  assert_ok(GARKStepSStolerances(step, TILE_TOLERANCE, TILE_TOLERANCE));
  assert_ok(set_options(step, options));
  if (tile->mass == TILE_NO_MASS) return;
  tile_make_solver(tile, MASS, "band");
  assert_ok(GARKStepSetMassLinearSolver(step, tile->solvers[MASS], tile->matrices[MASS],
                                        tile->mass == TILE_VARYING_MASS));
  assert_ok(GARKStepSetMassFn(step, fill_mass));
}

void tile_free(Tile* tile) {
  GARKStepFree(&tile->step);
  for (int k = 0; k <= MASS; k++) {
    if (tile->solvers[k]) SUNLinSolFree(tile->solvers[k]);
    if (tile->matrices[k]) SUNMatDestroy(tile->matrices[k]);
  }
  N_VDestroy(tile->y);
}

static SUNMatrix sparse_matrix(const Tile* tile) {
  const sunindextype n = size_of(tile);
  return SUNSparseMatrix(n, n, 5 * n, CSR_MAT, test_context());
}

void tile_make_solver(Tile* tile, int part, const char* kind) {
  const int n = size_of(tile);
  SUNContext context = test_context();
  SUNMatrix* matrix = &tile->matrices[part];
  if (strcmp(kind, "dense") == 0) {
    *matrix = SUNDenseMatrix(n, n, context);
    tile->solvers[part] = SUNLinSol_Dense(tile->y, *matrix, context);
  } else if (strcmp(kind, "band") == 0) {
    *matrix = SUNBandMatrix(n, tile->side, tile->side, context);
    tile->solvers[part] = SUNLinSol_Band(tile->y, *matrix, context);
  } else if (strcmp(kind, "klu") == 0) {
    *matrix = sparse_matrix(tile);
    tile->solvers[part] = SUNLinSol_KLU(tile->y, *matrix, context);
  } else {
    tile->solvers[part] = SUNLinSol_SPGMR(tile->y, SUN_PREC_LEFT, 30, context);
  }
  assert_non_null(tile->solvers[part]);
}

void tile_attach(Tile* tile, const char* kind) {
  for (int part = 0; part < tile->count; part++) {
    if (!tile->parts[part].is_implicit) continue;
    tile_make_solver(tile, part, kind);
    assert_ok(GARKStepSetLinearSolver(tile->step, part, tile->solvers[part], tile->matrices[part]));
  }
}

void tile_give_jacobian(Tile* tile) {
  SUNMatrix format = sparse_matrix(tile);
  for (int part = 0; part < tile->count; part++) {
    if (!tile->parts[part].is_implicit) continue;
    if (!tile->matrices[part]) assert_ok(GARKStepSetJacSparsity(tile->step, part, format));
    assert_ok(GARKStepSetJacFn(tile->step, part, tile_jacobian));
  }
  SUNMatDestroy(format);
}

int tile_evolve(Tile* tile, double tout) {
  return GARKStepEvolve(tile->step, tout, tile->y, &tile->t, ARK_NORMAL);
}

double tile_error(const Tile* tile) {
  double largest = 0;
  for (int i = 0; i < size_of(tile) && !isnan(largest); i++) {
    const double error = fabs(N_VGetArrayPointer(tile->y)[i] - tile_exact(tile, tile->t, i));
    if (!(error <= largest)) largest = error;
  }
  return largest;
}

void tile_check_at(Tile* tile, double tout) {
  if (tile_evolve(tile, tout) < 0) fail_msg("%s", GARKStepGetLastErrorMessage(tile->step));
  assert_near(tile->t, tout, 0);
  assert_between(tile_error(tile), 0, 50 * TILE_TOLERANCE);
}
