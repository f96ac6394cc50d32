#include "property/network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "support/check.h"

static bool holds(const Share* share, const Reaction* reaction) {
  return share->part == ALL_PARTS || share->part == reaction->part;
}

static double amount(const double* y, int species) {
  return species == NOBODY ? 1 : y[species];
}

static double product(const double* y, const int side[2]) {
  return amount(y, side[0]) * amount(y, side[1]);
}

static void add_flux(const Reaction* reaction, double flux, double* f) {
  for (int k = 0; k < 2; k++) {
    if (reaction->from[k] != NOBODY) f[reaction->from[k]] -= flux;
    if (reaction->to[k] != NOBODY) f[reaction->to[k]] += flux;
  }
}

int share_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t;
  const Share* share = data;
  const double* state = N_VGetArrayPointer(y);
  double* out = N_VGetArrayPointer(f);
  N_VConst(0, f);
  for (int k = 0; k < share->network->reaction_count; k++) {
    const Reaction* r = &share->network->reactions[k];
    if (!holds(share, r)) continue;
    add_flux(r, r->forward * product(state, r->from) - r->backward * product(state, r->to), out);
  }
  return 0;
}

/* Column j, indexed by row. */
static double* column_of(SUNMatrix matrix, int j) {
  return SUNMatGetID(matrix) == SUNMATRIX_BAND ? SM_COLUMN_B(matrix, j) - j
                                               : SM_COLUMN_D(matrix, j);
}

static void add_derivatives(const Reaction* reaction, const int side[2], double rate,
                            const double* y, SUNMatrix matrix) {
  for (int k = 0; k < 2; k++)
    if (side[k] != NOBODY)
      add_flux(reaction, rate * amount(y, side[1 - k]), column_of(matrix, side[k]));
}

int share_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* data,
                   N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)f, (void)work1, (void)work2, (void)work3;
  const Share* share = data;
  for (int k = 0; k < share->network->reaction_count; k++) {
    const Reaction* r = &share->network->reactions[k];
    if (!holds(share, r)) continue;
    add_derivatives(r, r->from, r->forward, N_VGetArrayPointer(y), matrix);
    add_derivatives(r, r->to, -r->backward, N_VGetArrayPointer(y), matrix);
  }
  return 0;
}

/* A new dense matrix, with a one on the diagonal and wherever two species share a reaction. */
static SUNMatrix meetings(const Share* share) {
  const Network* network = share->network;
  SUNMatrix met = SUNDenseMatrix(network->size, network->size, test_context());
  assert_ok(SUNMatScaleAddI(0, met));
  for (int k = 0; k < network->reaction_count; k++) {
    const Reaction* r = &network->reactions[k];
    if (!holds(share, r)) continue;
    const int members[] = {r->from[0], r->from[1], r->to[0], r->to[1]};
    for (int pair = 0; pair < 16; pair++) {
      int i = members[pair / 4], j = members[pair % 4];
      if (i != NOBODY && j != NOBODY) SM_ELEMENT_D(met, i, j) = 1;
    }
  }
  return met;
}

SUNMatrix share_pattern(const Share* share) {
  SUNMatrix met = meetings(share), pattern = SUNSparseFromDenseMatrix(met, 0, CSR_MAT);
  SUNMatDestroy(met);
  return pattern;
}

bool share_is_linear(const Share* share) {
  for (int k = 0; k < share->network->reaction_count; k++) {
    const Reaction* r = &share->network->reactions[k];
    if (holds(share, r) && (r->from[1] != NOBODY || (r->backward > 0 && r->to[1] != NOBODY)))
      return false;
  }
  return true;
}

int network_bandwidth(const Network* network) {
  SUNMatrix met = meetings(&(Share){network, ALL_PARTS});
  int width = 0;
  for (int j = 0; j < network->size; j++)
    for (int i = j + width; i < network->size; i++)
      if (SM_ELEMENT_D(met, i, j) != 0) width = i - j;
  SUNMatDestroy(met);
  return width;
}

N_Vector network_start(const Network* network) {
  N_Vector y = N_VNew_Serial(network->size, test_context());
  memcpy(N_VGetArrayPointer(y), network->initial, (size_t)network->size * sizeof(double));
  return y;
}

double network_error(const Network* network, const Solution* found, const Solution* right,
                     int outputs) {
  double worst = 0;
  for (int k = 0; k < outputs; k++) {
    double sum = 0;
    for (int i = 0; i < network->size; i++) {
      double tolerance = network->rtol * fabs(right->at[k][i]) + network->atol;
      sum += pow((found->at[k][i] - right->at[k][i]) / tolerance, 2);
    }
    worst = isnan(sum) ? INFINITY : fmax(worst, sqrt(sum / network->size));
  }
  return worst;
}
