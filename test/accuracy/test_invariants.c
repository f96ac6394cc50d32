/* Linear invariants of f under Jacobians by differences. */
#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "support/ode.h"

enum { SPECIES = 4, MOST_SPECIES = 8, NONE = -1 };

static const char* const solvers[] = {"dense", "band", "klu", "spgmr"};

static GARKStep start(ARKRhsFn f, void* data, N_Vector y, const char* solver) {
  GARKStep step =
      GARKStepCreate(1, &(GARKPartition){.f = f, .kind = GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetUserData(step, data));
  assert_ok(GARKStepSetMaxNumSteps(step, 10000));
  assert_ok(GARKStepSetLinearSolverByName(step, 0, solver));
  return step;
}

static void finish(GARKStep step, double end, N_Vector y) {
  sunrealtype t = 0;
  assert_ok(GARKStepEvolve(step, end, y, &t, ARK_NORMAL));
  GARKStepFree(&step);
}

/* Square blocks on the diagonal, by rows or by columns. */
static void give_blocks(GARKStep step, int blocks, int size, int format) {
  const sunindextype n = (sunindextype)blocks * size;
  SUNMatrix pattern = SUNSparseMatrix(n, n, n * size, format, test_context());
  for (sunindextype j = 0; j <= n; j++) SM_INDEXPTRS_S(pattern)[j] = j * size;
  for (sunindextype p = 0; p < n * size; p++)
    SM_INDEXVALS_S(pattern)[p] = p / size / size * size + p % size;
  assert_ok(GARKStepSetJacSparsity(step, 0, pattern));
  SUNMatDestroy(pattern);
}

/* Problem E5 of the IVP test set in each cell. It keeps y2 - y3 - y4 at 0, while y2 rises to 1e-10
 * and then falls by twelve decades. */
static int pyrolysis(sunrealtype t, N_Vector state, N_Vector out, void* data) {
  (void)t;
  (void)data;
  for (sunindextype first = 0; first < N_VGetLength(state); first += SPECIES) {
    const double* y = N_VGetArrayPointer(state) + first;
    double* f = N_VGetArrayPointer(out) + first;
    const double initiation = 7.89e-10 * y[0];
    const double addition = 1.1e7 * y[0] * y[2];
    f[0] = -initiation - addition;
    f[1] = initiation - 1.13e9 * y[1] * y[2];
    f[3] = addition - 1.13e3 * y[3];
    f[2] = f[1] - f[3];
  }
  return 0;
}

/* In the end y2 = y3 and y2' = -1.13e9 y2^2, so y2 = 1 / (1.13e9 t). */
static void check_pyrolysis(int cells, const char* solver, double rtol, int format) {
  const double end = 1e13;
  const double atol = 1.7e-24;
  N_Vector y = N_VNew_Serial((sunindextype)cells * SPECIES, test_context());
  double(*values)[SPECIES] = (double(*)[SPECIES])N_VGetArrayPointer(y);
  N_VConst(0, y);
  for (int cell = 0; cell < cells; cell++) values[cell][0] = 1.76e-3 * (1 + 0.01 * cell);
  GARKStep step = start(pyrolysis, NULL, y, solver);
  assert_ok(GARKStepSStolerances(step, rtol, atol));
  if (format != NONE) give_blocks(step, cells, SPECIES, format);
  finish(step, end, y);
  for (int cell = 0; cell < cells; cell++) {
    assert_near(values[cell][1] - values[cell][2] - values[cell][3], 0, 15 * atol);
    assert_near(values[cell][1], 1 / (1.13e9 * end), 15 * atol);
  }
  N_VDestroy(y);
}

static void pyrolysis_ends_right_with_every_solver(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(solvers); k++)
    for (int digits = 6; digits <= 8; digits++)
      check_pyrolysis(1, solvers[k], pow(10, -digits), NONE);
}

static void so_it_does_in_many_cells(void** state) {
  (void)state;
  check_pyrolysis(30, "lines", 1e-6, CSR_MAT);
  check_pyrolysis(30, "klu", 1e-6, CSC_MAT);
  check_pyrolysis(30, "band", 1e-6, NONE);
}

/* Each reaction turns one molecule into one, or two into two, so their total stays. */
typedef struct {
  int from[2], to[2], molecules;
  double rate;
} Reaction;

typedef struct {
  int count;
  Reaction reactions[2 * MOST_SPECIES];
} Network;

static int react(sunrealtype t, N_Vector state, N_Vector out, void* data) {
  (void)t;
  const Network* network = data;
  const double* y = N_VGetArrayPointer(state);
  N_VConst(0, out);
  for (const Reaction* r = network->reactions; r < network->reactions + network->count; r++) {
    /* A negative trace of a species that breeds itself would otherwise grow without bound. */
    double flux = r->rate;
    for (int m = 0; m < r->molecules; m++) flux *= fmax(y[r->from[m]], 0);
    for (int m = 0; m < r->molecules; m++) {
      N_VGetArrayPointer(out)[r->from[m]] -= flux;
      N_VGetArrayPointer(out)[r->to[m]] += flux;
    }
  }
  return 0;
}

static Network random_network(uint64_t* seed, int species) {
  Network network = {.count = (int)test_random(seed, species, 2 * species)};
  for (Reaction* r = network.reactions; r < network.reactions + network.count; r++) {
    r->molecules = (int)test_random(seed, 1, 3);
    r->rate = pow(10, test_random(seed, -2, 3));
    for (int m = 0; m < 2; m++) {
      r->from[m] = (int)test_random(seed, 0, species);
      r->to[m] = (int)test_random(seed, 0, species);
    }
  }
  return network;
}

/* Round-off in f itself can shift the total by epsilon times the flux times the time: 2e-12.
 * Newton's updates multiply that by their ratio to the increments, which should stay modest. */
static void check_total(GARKStep step, uint64_t* seed, N_Vector y) {
  const double rtol = pow(10, test_random(seed, -7, -3));
  assert_ok(GARKStepSStolerances(step, rtol, rtol * pow(10, test_random(seed, -12, -3))));
  finish(step, 10, y);
  double total = 0;
  for (sunindextype i = 0; i < N_VGetLength(y); i++) total += N_VGetArrayPointer(y)[i];
  assert_near(total, 1, 50 * 2e-12);
  N_VDestroy(y);
}

static void random_networks_keep_their_total(void** state) {
  (void)state;
  uint64_t seed = 5;
  for (int trial = 0; trial < 100; trial++) {
    const int species = (int)test_random(&seed, 3, MOST_SPECIES + 1);
    Network network = random_network(&seed, species);
    N_Vector y = vector_of(species, (double[MOST_SPECIES]){0.9, 0, 0.1});
    GARKStep step = start(react, &network, y, solvers[trial % 3]);
    if (trial % 3) give_blocks(step, 1, species, CSR_MAT);
    check_total(step, &seed, y);
  }
}

/* Such splits are often merged, and then the sum's Jacobian comes from its members' differences. */
static void so_do_split_ones(void** state) {
  (void)state;
  uint64_t seed = 6;
  for (int trial = 0; trial < 100; trial++) {
    const int species = (int)test_random(&seed, 3, MOST_SPECIES + 1);
    Network halves[] = {random_network(&seed, species), random_network(&seed, species)};
    N_Vector y = vector_of(species, (double[MOST_SPECIES]){0.9, 0, 0.1});
    const GARKPartition half = {.f = react, .kind = GARK_IMPLICIT};
    GARKStep step = GARKStepCreate(2, (GARKPartition[]){half, half}, 0, y, test_context());
    for (int part = 0; part < 2; part++)
      assert_ok(GARKStepSetPartitionUserData(step, part, &halves[part]));
    assert_ok(GARKStepSetMaxNumSteps(step, 10000));
    check_total(step, &seed, y);
  }
}

enum { CELLS = 400 };

static int flatten(sunrealtype t, N_Vector state, N_Vector out, void* data) {
  (void)t;
  (void)data;
  const double* y = N_VGetArrayPointer(state);
  N_VConst(0, out);
  for (int i = 0; i + 1 < CELLS; i++) {
    const double slope = (y[i + 1] - y[i]) * CELLS;
    const double flux = CELLS * slope / sqrt(1 + slope * slope);
    N_VGetArrayPointer(out)[i] += flux;
    N_VGetArrayPointer(out)[i + 1] -= flux;
  }
  return 0;
}

/* Here f bends within the difference of two neighbours, so large increments would stall Newton. */
static void a_flux_that_is_nonlinear_in_the_slope_keeps_its_mass(void** state) {
  (void)state;
  N_Vector y = N_VNew_Serial(CELLS, test_context());
  for (int i = 0; i < CELLS; i++)
    N_VGetArrayPointer(y)[i] = 10 + 0.3 * cos(acos(-1) * (i + 0.5) / CELLS);
  GARKStep step = start(flatten, NULL, y, "lines");
  assert_ok(GARKStepSStolerances(step, 1e-4, 1e-8));
  assert_ok(GARKStepSetMaxNumSteps(step, 40));
  finish(step, 5, y);
  assert_near(N_VL1Norm(y) / CELLS, 10, 1e-12);
  assert_near(N_VMaxNorm(y), 10, 1e-3);
  N_VDestroy(y);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(pyrolysis_ends_right_with_every_solver),
      cmocka_unit_test(so_it_does_in_many_cells),
      cmocka_unit_test(random_networks_keep_their_total), cmocka_unit_test(so_do_split_ones),
      cmocka_unit_test(a_flux_that_is_nonlinear_in_the_slope_keeps_its_mass)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
