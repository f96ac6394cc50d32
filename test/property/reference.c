#include "property/reference.h"

#include <math.h>
#include <string.h>

#include <cvode/cvode.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

#include "support/check.h"

/* With a last state for what has left the network, exp(t J) is a matrix of probabilities whose
 * columns sum to 1. It is computed from sums of positive numbers alone, and the columns are scaled
 * back to 1 after each squaring, so the rounding error does not grow with the stiffness. */
enum { STATES = 9, SINK = STATES - 1, TAYLOR_TERMS = 20 };

typedef struct {
  double at[STATES][STATES];
} Square;

static Square times(const Square* a, const Square* b) {
  Square product = {0};
  for (int i = 0; i < STATES; i++)
    for (int k = 0; k < STATES; k++)
      for (int j = 0; j < STATES; j++) product.at[i][j] += a->at[i][k] * b->at[k][j];
  return product;
}

static void normalise_columns(Square* a) {
  for (int j = 0; j < STATES; j++) {
    double sum = 0;
    for (int i = 0; i < STATES; i++) sum += a->at[i][j];
    for (int i = 0; i < STATES; i++) a->at[i][j] /= sum;
  }
}

/* h J + I, which has no negative entry if h times the sum of the rates is at most 1. */
static Square euler_step(const Network* network, double h) {
  Square step = {0};
  for (int i = 0; i < STATES; i++) step.at[i][i] = 1;
  for (int k = 0; k < network->reaction_count; k++) {
    const Reaction* r = &network->reactions[k];
    step.at[r->to[0] == NOBODY ? SINK : r->to[0]][r->from[0]] += h * r->forward;
    step.at[r->from[0]][r->from[0]] -= h * r->forward;
  }
  return step;
}

static Square exponential(const Network* network, double t) {
  double total_rate = 0;
  for (int k = 0; k < network->reaction_count; k++) total_rate += network->reactions[k].forward;
  int squarings = (int)fmax(0, ceil(log2(t * total_rate)));
  Square step = euler_step(network, ldexp(t, -squarings)), sum = {0};
  for (int term = TAYLOR_TERMS; term > 0; term--) {
    sum = times(&step, &sum);
    for (int i = 0; i < STATES; i++)
      for (int j = 0; j < STATES; j++) sum.at[i][j] = sum.at[i][j] / term + (i == j);
  }
  normalise_columns(&sum); /* which divides exp(h J + I) by e */
  for (; squarings > 0; squarings--) {
    sum = times(&sum, &sum);
    normalise_columns(&sum);
  }
  return sum;
}

void solve_by_exponential(const Network* network, Solution* solution) {
  assert_true(network->size <= SINK);
  *solution = (Solution){0};
  for (int k = 0; k < network->output_count; k++) {
    Square flow = exponential(network, network->times[k]);
    for (int i = 0; i < network->size; i++)
      for (int j = 0; j < network->size; j++)
        solution->at[k][i] += flow.at[i][j] * network->initial[j];
  }
}

bool solve_by_cvode(const Network* network, double rtol, Solution* solution) {
  Share all = {network, ALL_PARTS};
  int width = network_bandwidth(network);
  N_Vector y = network_start(network);
  SUNMatrix matrix = SUNBandMatrix(network->size, width, width, test_context());
  SUNLinearSolver solver = SUNLinSol_Band(y, matrix, test_context());
  void* cvode = CVodeCreate(CV_BDF, test_context());
  assert_ok(CVodeInit(cvode, share_rhs, 0, y));
  assert_ok(CVodeSetUserData(cvode, &all));
  assert_ok(CVodeSStolerances(cvode, rtol, network->atol * rtol / network->rtol));
  assert_ok(CVodeSetMaxNumSteps(cvode, 50000));
  assert_ok(CVodeSetLinearSolver(cvode, solver, matrix));
  assert_ok(CVodeSetJacFn(cvode, share_jacobian));
  bool solved = true;
  for (int k = 0; solved && k < network->output_count; k++) {
    sunrealtype t = 0;
    solved = CVode(cvode, network->times[k], y, &t, CV_NORMAL) == CV_SUCCESS;
    memcpy(solution->at[k], N_VGetArrayPointer(y), (size_t)network->size * sizeof(double));
  }
  CVodeFree(&cvode);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
  return solved;
}
