/* The lines solver beside SUNDIALS' own KLU, vectors and integrator. */
#include <math.h>

#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>
#ifdef HAVE_OPENMP_VECTOR
#include <nvector/nvector_openmp.h>
#endif

#include <gark/lines.h>

#include "base/simd.h"
#include "linsol/lines.h"
#include "systems.h"

/* Destroys our answer. */
static void assert_agrees(N_Vector ours, N_Vector theirs) {
  N_VLinearSum(1, ours, -1, theirs, ours);
  assert_between(N_VL1Norm(ours), 0, 1e-13 * N_VL1Norm(theirs));
  N_VDestroy(ours);
}

static N_Vector solve_in_lanes(int lanes, SUNMatrix matrix, N_Vector b) {
  N_Vector x = N_VClone(b);
  GarkEngine* engine = loaded_engine(matrix, lanes, 1);
  assert_true(gark_engine_factor(engine, (GarkLinesShift){.scale = 1}));
  gark_engine_solve(engine, N_VGetArrayPointer(b), N_VGetArrayPointer(x));
  gark_engine_free(engine);
  return x;
}

static void compare_with_klu(SUNMatrix matrix, N_Vector b, bool needs_klu) {
  SUNLinearSolver lines = GARKLinSol_Lines(b, matrix, test_context());
  SUNLinearSolver klu = SUNLinSol_KLU(b, matrix, test_context());
  assert_int_equal(SUNLinSolGetType(lines), SUNLINEARSOLVER_DIRECT);
  assert_int_equal(SUNLinSolGetID(lines), SUNLINEARSOLVER_CUSTOM);
  assert_true(gark_is_lines(lines) && !gark_is_lines(klu));
  /* With its default threshold KLU loses up to five digits on these matrices. */
  SUNLinSol_KLUGetCommon(klu)->tol = 1;
  N_Vector theirs = solve_with(klu, matrix, b);
  assert_agrees(solve_with(lines, matrix, b), theirs);
  assert_int_equal(gark_lines_uses_klu(lines), needs_klu);
  for (int lanes = 2; !needs_klu && lanes <= gark_simd_lanes(); lanes *= 2)
    assert_agrees(solve_in_lanes(lanes, matrix, b), theirs);
  N_VDestroy(theirs);
  N_VDestroy(b);
  SUNLinSolFree(lines);
  SUNLinSolFree(klu);
  SUNMatDestroy(matrix);
}

/* The bits of k choose: periodic, shuffled, CSC, a wider band, and a small pivot. */
static void agrees_with_klu(void** state) {
  (void)state;
  const Grid grids[] = {{1, 40, 21, 2}, {19, 23, 2, 1}, {1, 5, 45, 1}};
  for (int k = 0; k < 32 * COUNT_OF(grids); k++) {
    System system = {.random = k};
    system_add_lines(&system, grids[k / 32], (Stencil){1, k & 8 ? 2 : 1, k & 1, false});
    const int last = system.n;
    for (int e = 0; k & 16 && e < 4; e++)
      system_add(&system, last + e / 2, last + e % 2, e % 3 ? 1 : 1e-12);
    if (k & 2) system_shuffle(&system);
    compare_with_klu(system_matrix(&system, k & 4 ? CSC_MAT : CSR_MAT), system_rhs(&system, 1, 0),
                     k & 16);
    system_free(&system);
  }
}

static void solves_with_an_openmp_vector(void** state) {
  (void)state;
#ifdef HAVE_OPENMP_VECTOR
  System system = {0};
  system_add_lines(&system, (Grid){130, 70, 1, 2}, (Stencil){1, 1, false, false});
  N_Vector b = system_rhs(&system, 1, 0);
  compare_with_klu(system_matrix(&system, CSR_MAT),
                   N_VMake_OpenMP(system.n, N_VGetArrayPointer(b), 2, test_context()), false);
  N_VDestroy(b);
  system_free(&system);
#else
  skip();
#endif
}

/* u_i' = k (u_(i-1) - 2 u_i + u_(i+1)) on rings that lie side by side, each with its own k. */
enum { RINGS = 12, POINTS = 16, UNKNOWNS = RINGS * POINTS };

static double conductivity(int unknown) {
  return 1 + unknown % RINGS;
}

static int neighbour(int unknown, int step) {
  return (unknown + step * RINGS + UNKNOWNS) % UNKNOWNS;
}

static int diffuse(sunrealtype t, N_Vector y, N_Vector slope, void* data) {
  (void)t, (void)data;
  const double* u = N_VGetArrayPointer(y);
  for (int i = 0; i < UNKNOWNS; i++)
    NV_Ith_S(slope, i) = conductivity(i) * (u[neighbour(i, -1)] - 2 * u[i] + u[neighbour(i, 1)]);
  return 0;
}

static int differentiate(sunrealtype t, N_Vector y, N_Vector slope, SUNMatrix matrix, void* data,
                         N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)y, (void)slope, (void)data, (void)work1, (void)work2, (void)work3;
  for (int i = 0; i <= UNKNOWNS; i++) SM_INDEXPTRS_S(matrix)[i] = 3 * i;
  for (int p = 0; p < 3 * UNKNOWNS; p++) {
    SM_INDEXVALS_S(matrix)[p] = neighbour(p / 3, p % 3 - 1);
    SM_DATA_S(matrix)[p] = conductivity(p / 3) * (p % 3 == 1 ? -2 : 1);
  }
  return 0;
}

/* The longest wave decays at the rate of its eigenvalue. */
static double wave(int unknown, double t) {
  const double angle = 2 * M_PI / POINTS;
  const int point = unknown / RINGS;
  return cos(angle * point) * exp(conductivity(unknown) * (2 * cos(angle) - 2) * t);
}

#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 701
#define ARK(name) ARKode##name
#else
#define ARK(name) ARKStep##name
#endif

static void serves_arkstep(void** state) {
  (void)state;
  SUNContext context = test_context();
  N_Vector y = N_VNew_Serial(UNKNOWNS, context);
  for (int i = 0; i < UNKNOWNS; i++) NV_Ith_S(y, i) = wave(i, 0);
  SUNMatrix matrix = SUNSparseMatrix(UNKNOWNS, UNKNOWNS, 3 * UNKNOWNS, CSR_MAT, context);
  SUNLinearSolver solver = GARKLinSol_Lines(y, matrix, context);
  void* arkstep = ARKStepCreate(NULL, diffuse, 0, y, context);
  assert_ok(ARK(SStolerances)(arkstep, 1e-8, 1e-8));
  assert_ok(ARK(SetLinearSolver)(arkstep, solver, matrix));
  assert_ok(ARK(SetJacFn)(arkstep, differentiate));
  /* With no iteration, the answer rests on the linear solver. */
  assert_ok(ARK(SetLinear)(arkstep, 0));
  sunrealtype t = 0;
  assert_ok(ARK(Evolve)(arkstep, 1, y, &t, ARK_NORMAL));
  for (int i = 0; i < UNKNOWNS; i++) assert_near(NV_Ith_S(y, i), wave(i, 1), 1e-6);
  assert_false(gark_lines_uses_klu(solver));
  ARK(Free)(&arkstep);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_klu),
                                     cmocka_unit_test(solves_with_an_openmp_vector),
                                     cmocka_unit_test(serves_arkstep)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
