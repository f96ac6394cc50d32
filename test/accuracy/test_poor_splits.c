/* Splits that a user would choose, and that are wrong or slow unless the stepper merges them. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "support/chain.h"

static const double ALLOWANCE = 100;

static void a_chain_decays_at_its_slow_rate(void** state) {
  (void)state;
  const double rates[] = {1e4, 1e6, 1e8, 1e10};
  for (int i = 0; i < COUNT_OF(rates); i++) {
    Chain chain = {.cells = 6, .stiffness = rates[i]};
    chain_start(&chain, NULL);
    chain_check_merged_run(&chain);
    assert_near(NV_Ith_S(chain.y, 0), exp(-1), 1e-4);
    chain_free(&chain);
  }
}

static int robertson_pair(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t, (void)data;
  const double* u = NV_DATA_S(y);
  const double rate = 0.04 * u[0] - 1e4 * u[1] * u[2];
  NV_Ith_S(out, 0) = -rate, NV_Ith_S(out, 1) = rate, NV_Ith_S(out, 2) = 0;
  return 0;
}

static int robertson_square(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t, (void)data;
  const double rate = 3e7 * NV_Ith_S(y, 1) * NV_Ith_S(y, 1);
  NV_Ith_S(out, 0) = 0, NV_Ith_S(out, 1) = -rate, NV_Ith_S(out, 2) = rate;
  return 0;
}

static void count_warning(int code, const char* module, const char* function, char* message,
                          void* count) {
  (void)module, (void)function;
  print_message("%s\n", message);
  *(int*)count += code == ARK_WARNING;
}

enum { NEVER = 12 };

/* Late, y2 = 4e-6 y1 and y1' = -3e7 y2^2, so y1 = 1 / (4.8e-4 t). On the way to t = 10^claim_power
 * both partitions are declared linear. Returns the number of warnings. */
static int check_robertson(double rtol, double atol, int claim_power) {
  const GARKPartition partitions[] = {{robertson_square, GARK_IMPLICIT},
                                      {robertson_pair, GARK_IMPLICIT}};
  N_Vector y = vector_of(3, (double[]){1, 0, 0});
  GARKStep step = GARKStepCreate(2, partitions, 0, y, test_context());
  int warnings = 0;
  assert_ok(GARKStepSetErrHandlerFn(step, count_warning, &warnings));
  assert_ok(GARKStepSStolerances(step, rtol, atol));
  assert_ok(GARKStepSetMaxNumSteps(step, 2000));
  for (int power = -2; power < NEVER; power++) {
    for (int part = 0; part < 2 && power == claim_power; part++)
      assert_ok(GARKStepSetLinearity(step, part, GARK_LINEAR_CONSTANT));
    sunrealtype t = 0;
    assert_ok(GARKStepEvolve(step, pow(10, power), y, &t, ARK_NORMAL));
    const double right = 1 / (4.8e-4 * t);
    if (power >= 8) assert_near(NV_Ith_S(y, 0), right, 1e-3 * right + 10 * atol);
    assert_near(N_VL1Norm(y), 1, 1e-6);
  }
  GARKStepFree(&step);
  N_VDestroy(y);
  return warnings;
}

static void robertsons_reactions_reach_their_late_decay(void** state) {
  (void)state;
  assert_int_equal(check_robertson(1e-6, 1e-10, NEVER), 0);
  assert_int_equal(check_robertson(1e-4, 1e-9, NEVER), 0);
}

static void a_false_claim_of_linearity_is_dropped_once(void** state) {
  (void)state;
  /* At most once for each partition and for their sum: made before the merge, and during it. */
  assert_between(check_robertson(1e-6, 1e-10, -2), 1, 3);
  for (int power = 2; power <= 4; power++)
    assert_between(check_robertson(1e-6, 1e-10, power), 1, 3);
}

enum { SIDE = 12, CELLS = SIDE * SIDE };

/* Conduction on the unit square, split by direction. A mixed derivative is explicit. */
typedef struct {
  double (*conductivity)(double x, double y); /* NULL for 1 */
  double along[2], mixed;                     /* factors on it */
  bool closed;                                /* or else zero beyond the walls */
  double source;
} Slab;

static double coordinate(int index) {
  return (index + 1.0) / (SIDE + 1);
}

static bool is_inside(int i, int j) {
  return i >= 0 && i < SIDE && j >= 0 && j < SIDE;
}

static double value_at(N_Vector u, int i, int j) {
  return is_inside(i, j) ? NV_Ith_S(u, j * SIDE + i) : 0;
}

static double inflow(const Slab* slab, N_Vector u, int cell, int di, int dj) {
  const int i = cell % SIDE, j = cell / SIDE;
  if (slab->closed && !is_inside(i + di, j + dj)) return 0;
  const double x = (coordinate(i) + coordinate(i + di)) / 2;
  const double y = (coordinate(j) + coordinate(j + dj)) / 2;
  const double factor = slab->along[dj != 0] * (slab->conductivity ? slab->conductivity(x, y) : 1);
  return factor * (SIDE + 1) * (SIDE + 1) * (value_at(u, i + di, j + dj) - value_at(u, i, j));
}

static double slab_term(const Slab* slab, int part, N_Vector u, int cell) {
  const int i = cell % SIDE, j = cell / SIDE;
  if (part == 0)
    return inflow(slab, u, cell, -1, 0) + inflow(slab, u, cell, 1, 0) +
           slab->source * (i < 5 && j < 7);
  if (part == 1) return inflow(slab, u, cell, 0, -1) + inflow(slab, u, cell, 0, 1);
  return slab->mixed * (SIDE + 1) * (SIDE + 1) / 2 *
         (value_at(u, i + 1, j + 1) - value_at(u, i - 1, j + 1) - value_at(u, i + 1, j - 1) +
          value_at(u, i - 1, j - 1));
}

typedef struct {
  const Slab* slab;
  int part;
} SlabPart;

static int conduct(sunrealtype t, N_Vector u, N_Vector out, void* data) {
  (void)t;
  const SlabPart* own = data;
  for (int cell = 0; cell < CELLS; cell++)
    NV_Ith_S(out, cell) = slab_term(own->slab, own->part, u, cell);
  return 0;
}

static N_Vector hot_corner(void) {
  N_Vector u = N_VNew_Serial(CELLS, test_context());
  for (int cell = 0; cell < CELLS; cell++) NV_Ith_S(u, cell) = cell % SIDE < 6 && cell / SIDE < 4;
  return u;
}

static double whole_slope(const Slab* slab, N_Vector u, int cell) {
  return slab_term(slab, 0, u, cell) + slab_term(slab, 1, u, cell) + slab_term(slab, 2, u, cell);
}

typedef double Square[CELLS + 1][CELLS + 1];

/* out = a (b + shift I) / divisor */
static void multiply(Square a, Square b, double shift, double divisor, Square out) {
  static Square product;
  for (int i = 0; i <= CELLS; i++) {
    for (int j = 0; j <= CELLS; j++) product[i][j] = shift * a[i][j];
    for (int k = 0; k <= CELLS; k++)
      for (int j = 0; j <= CELLS; j++) product[i][j] += a[i][k] * b[k][j];
  }
  for (int i = 0; i <= CELLS; i++)
    for (int j = 0; j <= CELLS; j++) out[i][j] = product[i][j] / divisor;
}

/* h times the matrix of the system, with the source in a last column. */
static void tabulate(const Slab* slab, double h, Square matrix) {
  N_Vector unit = N_VNew_Serial(CELLS, test_context());
  for (int column = CELLS; column >= 0; column--) {
    for (int i = 0; i < CELLS; i++) NV_Ith_S(unit, i) = i == column;
    for (int i = 0; i < CELLS; i++)
      matrix[i][column] = h * whole_slope(slab, unit, i) - (column < CELLS ? matrix[i][CELLS] : 0);
  }
  N_VDestroy(unit);
}

/* The matrix exponential, less the identity, by scaling and squaring. */
static N_Vector exact_slab(const Slab* slab, double t) {
  static Square scaled, growth;
  const int squarings = ilogb(t * (slab->along[0] + slab->along[1])) + 26;
  tabulate(slab, ldexp(t, -squarings), scaled);
  multiply(scaled, scaled, 2, 2, growth);
  for (int i = 0; i < squarings; i++) multiply(growth, growth, 2, 1, growth);
  N_Vector start = hot_corner(), u = hot_corner();
  for (int i = 0; i < CELLS; i++)
    for (int j = 0; j <= CELLS; j++)
      NV_Ith_S(u, i) += growth[i][j] * (j < CELLS ? NV_Ith_S(start, j) : 1);
  N_VDestroy(start);
  return u;
}

/* Takes over `right`. */
static void check_slab(const Slab* slab, double end, N_Vector right) {
  const double rtol = 1e-5, atol = 1e-8;
  const GARKPartition partitions[] = {
      {conduct, GARK_IMPLICIT}, {conduct, GARK_IMPLICIT}, {conduct, GARK_EXPLICIT}};
  SlabPart parts[] = {{slab, 0}, {slab, 1}, {slab, 2}};
  const int count = slab->mixed != 0 ? 3 : 2;
  N_Vector u = hot_corner();
  GARKStep step = GARKStepCreate(count, partitions, 0, u, test_context());
  for (int part = 0; part < count; part++)
    assert_ok(GARKStepSetPartitionUserData(step, part, &parts[part]));
  for (int part = 0; part < 2; part++) {
    assert_ok(GARKStepSetLinearity(step, part, GARK_LINEAR_CONSTANT));
    assert_ok(GARKStepSetLinearSolverByName(step, part, "lines"));
  }
  assert_ok(GARKStepSStolerances(step, rtol, atol));
  assert_ok(GARKStepSetMaxNumSteps(step, 1000));
  sunrealtype t = 0;
  assert_ok(GARKStepEvolve(step, end, u, &t, ARK_NORMAL));
  print_message("%g steps, %g merged\n", statistic_of(step, "Steps"),
                statistic_of(step, "Merged steps"));
  for (int i = 0; i < CELLS; i++)
    assert_near(NV_Ith_S(u, i), NV_Ith_S(right, i),
                ALLOWANCE * (rtol * fabs(NV_Ith_S(right, i)) + atol));
  GARKStepFree(&step);
  N_VDestroy(u);
  N_VDestroy(right);
}

static double tilted_layers(double x, double y) {
  return (int)(4 * (x + 0.3 * y)) % 2 ? 100 : 0.01;
}

static double chequers(double x, double y) {
  return (x > 0.51) == (y > 0.51) ? 1 : 100;
}

static void heat_crosses_tilted_layers(void** state) {
  (void)state;
  const Slab slab = {.conductivity = tilted_layers, .along = {1, 1}, .source = 10};
  check_slab(&slab, 1, exact_slab(&slab, 1));
}

static void a_long_run_ends_in_the_steady_state(void** state) {
  (void)state;
  const Slab heated = {.conductivity = chequers, .along = {1, 1}, .source = 10};
  check_slab(&heated, 1e10, exact_slab(&heated, 10));
  const Slab closed = {.conductivity = chequers, .along = {1, 1}, .closed = true};
  N_Vector mean = hot_corner();
  N_VConst(N_VL1Norm(mean) / CELLS, mean);
  check_slab(&closed, 1e10, mean);
}

static void conduction_along_an_axis_may_be_far_stronger(void** state) {
  (void)state;
  const Slab slab = {.along = {1e6, 1}, .closed = true};
  check_slab(&slab, 0.1, exact_slab(&slab, 0.1));
}

/* Left explicit, the mixed derivative would hold the step near 1e-8. */
static void an_explicit_mixed_derivative_joins_the_merge(void** state) {
  (void)state;
  const double ratio = 1e6;
  const Slab slab = {
      .along = {1 + 0.75 * ratio, 1 + 0.25 * ratio}, .mixed = ratio * sqrt(3) / 4, .source = ratio};
  check_slab(&slab, 1, exact_slab(&slab, 1e-3));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_chain_decays_at_its_slow_rate),
      cmocka_unit_test(robertsons_reactions_reach_their_late_decay),
      cmocka_unit_test(a_false_claim_of_linearity_is_dropped_once),
      cmocka_unit_test(heat_crosses_tilted_layers),
      cmocka_unit_test(a_long_run_ends_in_the_steady_state),
      cmocka_unit_test(conduction_along_an_axis_may_be_far_stronger),
      cmocka_unit_test(an_explicit_mixed_derivative_joins_the_merge)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
