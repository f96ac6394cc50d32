#include "support/chain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <nvector/nvector_serial.h>

static const double RTOL = 1e-5, ATOL = 1e-9;

/* The split without its audit is off by more than 10,000. */
static const double ALLOWANCE = 100;

double* chain_data(const Chain* chain, N_Vector v) {
  return N_VGetArrayPointer(chain->inside ? chain->inside(v) : v);
}

static double return_rate(const Chain* chain, int cell) {
  return chain->stiffness / (1 + cell % 3);
}

static double loss_rate(const Chain* chain, int cell) {
  return chain->stiffness / (1 + cell % 2);
}

void chain_mass(const Chain* chain, double t, double mass[2][2]) {
  const double factor = chain->mass == VARYING_MASS ? 1 + t : 1;
  mass[0][0] = chain->mass ? 3 * factor : 1;
  mass[0][1] = mass[1][0] = chain->mass ? factor / 2 : 0;
  mass[1][1] = factor;
}

void chain_jacobian(const ChainPart* part, int cell, double jacobian[2][2]) {
  const Chain* chain = part->chain;
  const double k = return_rate(chain, cell);
  const double rates[CHAIN_PARTS][2][2] = {{{0, 0}, {0, -loss_rate(chain, cell)}},
                                           {{-1, k}, {1, -k}}};
  double mass[2][2];
  chain_mass(chain, 0, mass);
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      jacobian[i][j] = chain->speed * (mass[i][0] * rates[part->part][0][j] +
                                       mass[i][1] * rates[part->part][1][j]);
}

static int react(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  const ChainPart* part = data;
  Chain* chain = part->chain;
  const long since_first = ++chain->calls - chain->fails_from;
  if (since_first >= 0 && since_first < chain->failures) return chain->flag;
  const double* u = chain_data(chain, y);
  double* f = chain_data(chain, out);
  for (int cell = 0; cell < chain->cells; cell++, u += 2, f += 2) {
    double jacobian[2][2];
    chain_jacobian(part, cell, jacobian);
    for (int i = 0; i < 2; i++) f[i] = jacobian[i][0] * u[0] + jacobian[i][1] * u[1];
  }
  return 0;
}

void chain_refill(Chain* chain, double t) {
  chain->since = chain->t = t;
  for (int i = 0; i < 2 * chain->cells; i++) chain_data(chain, chain->y)[i] = i % 2 == 0;
}

void chain_start(Chain* chain, N_Vector y) {
  if (chain->cells == 0) chain->cells = 1;
  if (chain->stiffness == 0) chain->stiffness = 1e8;
  if (chain->speed == 0) chain->speed = 1;
  chain->y = y ? y : N_VNew_Serial(2 * (sunindextype)chain->cells, test_context());
  chain_refill(chain, 0);
  const GARKPartition partitions[] = {{react, GARK_IMPLICIT}, {react, GARK_IMPLICIT}};
  chain->step = GARKStepCreate(CHAIN_PARTS, partitions, 0, chain->y, test_context());
  assert_non_null(chain->step);
  chain->mass_part.chain = chain;
  assert_ok(GARKStepSetUserData(chain->step, &chain->mass_part));
  for (int part = 0; part < CHAIN_PARTS; part++) {
    chain->parts[part] = (ChainPart){.chain = chain, .part = part};
    assert_ok(GARKStepSetPartitionUserData(chain->step, part, &chain->parts[part]));
  }
  assert_ok(GARKStepSetErrHandlerFn(chain->step, ignore_errors, NULL));
  assert_ok(GARKStepSStolerances(chain->step, RTOL, ATOL));
  assert_ok(GARKStepSetMaxNumSteps(chain->step, 5000));
}

void chain_free(Chain* chain) {
  GARKStepFree(&chain->step);
  for (int part = 0; part < CHAIN_PARTS; part++) chain_free_solvers(&chain->parts[part]);
  chain_free_solvers(&chain->mass_part);
  N_VDestroy(chain->y);
}

int chain_evolve(Chain* chain, double tout) {
  return GARKStepEvolve(chain->step, tout, chain->y, &chain->t, ARK_NORMAL);
}

/* The steady state, and the two modes that lead to it. B / A is (1 + rate) / k in each. */
static void solve_cell(const Chain* chain, int cell, double exact[2]) {
  const double k = return_rate(chain, cell), m = loss_rate(chain, cell), sum = 1 + k + m;
  const double slow = -2 * m / (sum + sqrt(sum * sum - 4 * m)), fast = -sum - slow;
  const double elapsed = chain->mass == VARYING_MASS ? log((1 + chain->t) / (1 + chain->since))
                                                     : chain->t - chain->since;
  const double steady[] = {chain->source * (k + m) / m, chain->source / m};
  const double a = 1 - steady[0], b = -steady[1];
  const double fast_start = (k * b - (1 + slow) * a) / (fast - slow);
  const double slow_part = (a - fast_start) * exp(slow * chain->speed * elapsed);
  const double fast_part = fast_start * exp(fast * chain->speed * elapsed);
  exact[0] = steady[0] + slow_part + fast_part;
  exact[1] = steady[1] + ((1 + slow) * slow_part + (1 + fast) * fast_part) / k;
}

double chain_error(const Chain* chain) {
  double worst = 0;
  for (int i = 0; i < 2 * chain->cells; i++) {
    double exact[2];
    solve_cell(chain, i / 2, exact);
    const double right = exact[i % 2];
    const double error = fabs(chain_data(chain, chain->y)[i] - right) / (RTOL * fabs(right) + ATOL);
    if (isnan(error) || error > worst) worst = error;
  }
  return worst;
}

void chain_check_at(Chain* chain, double tout) {
  if (chain_evolve(chain, tout) < 0) fail_msg("%s", GARKStepGetLastErrorMessage(chain->step));
  assert_near(chain->t, tout, 0);
  assert_between(chain_error(chain), 0, ALLOWANCE);
}

void chain_check_merged_run(Chain* chain) {
  for (int output = 1; output <= 4; output++) chain_check_at(chain, output / 2.0 / chain->speed);
  assert_between(statistic_of(chain->step, "Merged steps"), 1, 2000);
  assert_between(count_of(GARKStepGetNumSteps, chain->step), 1, 2000);
}

double statistic_of(GARKStep step, const char* name) {
  FILE* file = tmpfile();
  assert_non_null(file);
  assert_ok(GARKStepPrintAllStats(step, file, SUN_OUTPUTFORMAT_TABLE));
  assert_ok(fseek(file, 0, SEEK_SET));
  char line[1024];
  double value = NAN;
  while (isnan(value) && fgets(line, sizeof line, file))
    if (strncmp(line, name, strlen(name)) == 0) value = strtod(strchr(line, '=') + 1, NULL);
  assert_ok(fclose(file));
  assert_false(isnan(value));
  return value;
}
