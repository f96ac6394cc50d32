#include "plate.h"

#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "base/bridge.h"

/* One axis' Jacobian at y, or its Aa if y is NULL, or M if the axis is MASS. */
enum { MASS = 2 };
typedef struct {
  const Plate* plate;
  int axis;
  double t;
  const double* y;
} Operator;

int plate_size(const Plate* plate) {
  return plate->nx * plate->ny;
}

static double solution(int i, double t) {
  return 2 + sin(3 * t + i / 7.0);
}

static double scale_of(const Plate* plate) {
  return plate->mass > 0 ? plate->mass : 1;
}

/* Lists the unknowns that may be coupled to i, in ascending order. The relation is symmetric. */
static int neighbours(const Operator* op, int i, int list[5]) {
  const int stride = op->axis == 1 ? op->plate->nx : 1;
  const int last = (op->axis == 1 ? op->plate->ny : op->plate->nx) - 1;
  const int place = i / stride % (last + 1);
  int count = 0;
  if (place == last && last > 1) list[count++] = i - last * stride;
  if (place > 0) list[count++] = i - stride;
  list[count++] = i;
  if (place < last) list[count++] = i + stride;
  if (place == 0 && last > 1) list[count++] = i + last * stride;
  return count;
}

static double mass_entry(const Plate* plate, double t, int distance) {
  if (plate->mass == 0) return distance == 0;
  const double shape = distance == 0 ? 4 : abs(distance) == 1;
  return plate->mass * (1 + plate->mass_growth * t) * shape / 6;
}

static double entry(const Operator* op, int i, int j) {
  const Plate* plate = op->plate;
  if (op->axis == MASS) return mass_entry(plate, op->t, j - i);
  const int distance = (j - i) / (op->axis == 1 ? plate->nx : 1);
  double value = plate->wrap * fmax(op->t - 0.5, 0) * (distance > 0 ? 1 : -1);
  if (abs(distance) == 1) value = plate->diffusion + plate->drift * distance;
  if (distance == 0)
    value = -2 * plate->diffusion - (op->y ? 3 * plate->cubic * op->y[i] * op->y[i] : 0);
  return scale_of(plate) * value;
}

static void multiply(const Operator* op, N_Vector v, N_Vector out) {
  for (int i = 0; i < plate_size(op->plate); i++) {
    int list[5];
    NV_Ith_S(out, i) = 0;
    for (int k = neighbours(op, i, list) - 1; k >= 0; k--)
      NV_Ith_S(out, i) += entry(op, i, list[k]) * NV_Ith_S(v, list[k]);
  }
}

static int rhs(sunrealtype t, N_Vector state, N_Vector out, void* data) {
  const Axis* axis = data;
  const Plate* plate = axis->plate;
  const Operator a = {plate, axis->axis, t, NULL};
  const Operator m = {plate, MASS, t, NULL};
  const double* y = NV_DATA_S(state);
  for (int i = 0; i < plate_size(plate); i++) {
    int list[5];
    double sum = -scale_of(plate) * plate->cubic * (pow(y[i], 3) - pow(solution(i, t), 3));
    for (int k = neighbours(&a, i, list) - 1; k >= 0; k--)
      sum += entry(&a, i, list[k]) * (y[list[k]] - solution(list[k], t));
    for (int k = neighbours(&m, i, list) - 1; k >= 0; k--)
      if (entry(&m, i, list[k]) != 0)
        sum += entry(&m, i, list[k]) * 1.5 * cos(3 * t + list[k] / 7.0);
    NV_Ith_S(out, i) = sum;
  }
  return 0;
}

static Format format_of(SUNMatrix matrix) {
  if (SUNMatGetID(matrix) == SUNMATRIX_DENSE) return FULL;
  if (SUNMatGetID(matrix) == SUNMATRIX_BAND) return BANDED;
  return SM_SPARSETYPE_S(matrix) == GARK_CSR ? BY_ROWS : BY_COLUMNS;
}

static void write_sparse(const Operator* op, SUNMatrix matrix) {
  const int n = plate_size(op->plate);
  const int parts = op->plate->messy ? 2 : 1;
  if (SM_NNZ_S(matrix) < 4 * parts * n)
    assert_ok(SUNSparseMatrix_Reallocate(matrix, 4 * parts * n));
  sunindextype count = 0;
  for (int k = 0; k < n; k++) {
    int list[5] = {0};
    const int length = neighbours(op, k, list);
    SM_INDEXPTRS_S(matrix)[k] = count;
    for (int p = 0; p < parts * length; p++) {
      const int other = list[op->plate->messy ? length - 1 - p % length : p];
      const double value = format_of(matrix) == BY_ROWS ? entry(op, k, other) : entry(op, other, k);
      if (value == 0) continue;
      SM_INDEXVALS_S(matrix)[count] = other;
      SM_DATA_S(matrix)[count++] = value / parts;
    }
  }
  SM_INDEXPTRS_S(matrix)[n] = count;
}

static void write_matrix(const Operator* op, SUNMatrix matrix) {
  const Format format = format_of(matrix);
  if (format == BY_ROWS || format == BY_COLUMNS) {
    write_sparse(op, matrix);
    return;
  }
  for (int i = 0; i < plate_size(op->plate); i++) {
    int list[5];
    for (int k = neighbours(op, i, list) - 1; k >= 0; k--) {
      const double value = entry(op, i, list[k]);
      if (format == FULL)
        SM_ELEMENT_D(matrix, i, list[k]) += value;
      else if (value != 0)
        SM_ELEMENT_B(matrix, i, list[k]) += value;
    }
  }
}

static Operator jacobian_of(const Axis* axis, double t, N_Vector y) {
  return (Operator){axis->plate, axis->axis, t, NV_DATA_S(y)};
}

/* The stepper must not keep anything in the vectors that it lends out. */
static void spoil(N_Vector work1, N_Vector work2, N_Vector work3) {
  N_Vector work[] = {work1, work2, work3};
  for (int k = 0; k < 3; k++)
    if (work[k]) N_VConst(NAN, work[k]);
}

int plate_jacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* axis,
                   N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)fy;
  const Operator op = jacobian_of(axis, t, y);
  if (op.plate->expected != ANY_FORMAT) assert_int_equal(format_of(jacobian), op.plate->expected);
  write_matrix(&op, jacobian);
  spoil(work1, work2, work3);
  return 0;
}

int plate_jacobian_times(N_Vector v, N_Vector out, sunrealtype t, N_Vector y, N_Vector fy,
                         void* axis, N_Vector work) {
  (void)fy;
  const Operator op = jacobian_of(axis, t, y);
  multiply(&op, v, out);
  spoil(work, NULL, NULL);
  return 0;
}

int plate_mass(sunrealtype t, SUNMatrix mass, void* plate, N_Vector work1, N_Vector work2,
               N_Vector work3) {
  write_matrix(&(Operator){plate, MASS, t, NULL}, mass);
  spoil(work1, work2, work3);
  return 0;
}

int plate_mass_times(N_Vector v, N_Vector out, sunrealtype t, void* plate) {
  multiply(&(Operator){plate, MASS, t, NULL}, v, out);
  return 0;
}

static void count_warnings(int code, const char* module, const char* function, char* message,
                           void* plate) {
  (void)module;
  (void)function;
  if (code != ARK_WARNING) return;
  print_message("%s\n", message);
  ((Plate*)plate)->warnings++;
}

static N_Vector_ID own_kind(N_Vector v) {
  (void)v;
  return SUNDIALS_NVEC_CUSTOM;
}

void plate_start(Plate* plate) {
  plate->y = N_VNew_Serial(plate_size(plate), test_context());
  for (int i = 0; i < plate_size(plate); i++) NV_Ith_S(plate->y, i) = solution(i, 0);
  if (plate->hidden_data) {
    plate->y->ops->nvgetvectorid = own_kind;
    plate->y->ops->nvgetarraypointer = NULL;
  }
  GARKPartition partitions[] = {{rhs, GARK_IMPLICIT}, {rhs, GARK_IMPLICIT}};
  for (int axis = 0; axis < plate->explicit_count; axis++) partitions[axis].kind = GARK_EXPLICIT;
  plate->t = 0;
  plate->step = GARKStepCreate(2, partitions, 0, plate->y, test_context());
  assert_non_null(plate->step);
  /* These tests watch the partitions' own solvers, which a merged step leaves idle. */
  assert_ok(GARKStepSetMerging(plate->step, SUNFALSE));
  assert_ok(GARKStepSetErrHandlerFn(plate->step, count_warnings, plate));
  assert_ok(GARKStepSetUserData(plate->step, plate));
  assert_ok(GARKStepSStolerances(plate->step, 1e-6, 1e-6));
  assert_ok(GARKStepSetMaxNumSteps(plate->step, 2000));
  for (int axis = 0; axis < 2; axis++) {
    plate->axes[axis] = (Axis){plate, axis};
    assert_ok(GARKStepSetPartitionUserData(plate->step, axis, &plate->axes[axis]));
    if (plate->cubic == 0 && axis >= plate->explicit_count)
      assert_ok(GARKStepSetLinearity(plate->step, axis,
                                     plate->wrap == 0 ? GARK_LINEAR_CONSTANT : GARK_LINEAR));
  }
}

void plate_stop(Plate* plate) {
  GARKStepFree(&plate->step);
  N_VDestroy(plate->y);
}

int plate_advance(Plate* plate, double t) {
  assert_ok(GARKStepSetStopTime(plate->step, t));
  const int flag = GARKStepEvolve(plate->step, t, plate->y, &plate->t, ARK_NORMAL);
  return flag < 0 ? flag : 0;
}

double plate_error(const Plate* plate) {
  double error = 0;
  for (int i = 0; i < plate_size(plate); i++) {
    const double difference = fabs(NV_Ith_S(plate->y, i) - solution(i, plate->t));
    if (isnan(difference) || difference > error) error = difference;
  }
  return error;
}

void plate_check(Plate* plate, double t) {
  if (plate_advance(plate, t) != 0) fail_msg("%s", GARKStepGetLastErrorMessage(plate->step));
  assert_near(plate->t, t, 0);
  assert_between(plate_error(plate), 0, 1e-4);
  assert_int_equal(plate->warnings, 0);
}

SUNMatrix plate_matrix(const Plate* plate, Format format) {
  const int n = plate_size(plate);
  if (format == FULL) return SUNDenseMatrix(n, n, test_context());
  const int width = plate->ny > 1 ? plate->nx : 1;
  if (format == BANDED) return SUNBandMatrix(n, width, width, test_context());
  return SUNSparseMatrix(n, n, 1, format == BY_ROWS ? GARK_CSR : GARK_CSC, test_context());
}

void plate_give_jacobian(Plate* plate, Format format) {
  SUNMatrix matrix = plate_matrix(plate, format);
  plate->expected = format;
  for (int axis = 0; axis < 2; axis++) {
    assert_ok(GARKStepSetJacFn(plate->step, axis, plate_jacobian));
    assert_ok(GARKStepSetJacSparsity(plate->step, axis, matrix));
  }
  SUNMatDestroy(matrix);
}

void plate_give_pattern(Plate* plate, Format format) {
  for (int axis = 0; axis < 2; axis++) {
    SUNMatrix matrix = plate_matrix(plate, format);
    write_matrix(&(Operator){plate, axis, 0, NULL}, matrix);
    assert_ok(GARKStepSetJacSparsity(plate->step, axis, matrix));
    SUNMatDestroy(matrix);
  }
}

void plate_select(Plate* plate, const char* name) {
  for (int axis = 0; axis < 2; axis++)
    assert_ok(GARKStepSetLinearSolverByName(plate->step, axis, name));
}

long plate_count(const Plate* plate, int (*getter)(GARKStep, int, long*), int part) {
  long count = -1;
  assert_ok(getter(plate->step, part, &count));
  return count;
}

SUNLinearSolver plate_direct_solver(const Plate* plate, SUNMatrix matrix) {
  if (format_of(matrix) == FULL) return SUNLinSol_Dense(plate->y, matrix, test_context());
  if (format_of(matrix) == BANDED) return SUNLinSol_Band(plate->y, matrix, test_context());
  return SUNLinSol_KLU(plate->y, matrix, test_context());
}
