/* The five methods of Sandu and Guenther, "A class of generalized additive Runge-Kutta methods".
 *
 * The paper has no embedded weights. Those here have one order less than the method in each
 * partition alone, on quadrature and on linear problems too, and their stability function stays
 * bounded as an implicit partition grows stiff. Below, e stands for b minus the embedded weights.
 */
#include <math.h>
#include <string.h>

#include "table/builders.h"

/* `rows` holds the matrix, then b, then the embedded weights. */
static int from_rows(const GarkRequest* request, const int stages[2], const void* rows,
                     GARKTable* table, GarkError* error) {
  GARK_TRY(gark_table_alloc(2, stages, true, table, error));
  const size_t size = (size_t)(*table)->size;
  const size_t row_bytes = size * sizeof(double);
  const char* weights = (const char*)rows + (size * row_bytes);
  memcpy((*table)->a, rows, size * row_bytes);
  memcpy((*table)->b, weights, row_bytes);
  memcpy((*table)->embedded, weights + row_bytes, row_bytes);
  return gark_table_finish(table, request->name, error);
}

/* The implicit embedded weights are the ones whose stability function is 0 at infinity, where the
 * method's is 1. They give e.c = 1/16; the explicit ones match that, so the estimate is a multiple
 * of y'' however the problem is split. */
int gark_build_imex2_decoupled(const GarkRequest* request, GARKTable* table, GarkError* error) {
  const double beta = request->parameter;
  /* clang-format off */
  const double rows[][5] = {
      {0,        0,    0,          0,     0},
      {0.5,      0,    0,          0.5,   0},
      {1 - beta, beta, 0,          0.5,   0.5},
      {0.25,     0,    0,          0.25,  0},
      {0.25,     0.5,  0,          0.5,   0.25},
      {0.25,     0.5,  0.25,       0.5,   0.5},
      {0.3125,   0.5,  0.1875,     0.625, 0.375}};
  /* clang-format on */
  return from_rows(request, (const int[]){3, 2}, rows, table, error);
}

/* The paper prints gamma as (1 - sqrt(2))/2, with which the order is 1. Here too e.c = 1/16 in both
 * partitions, which leaves the embedded stability function at -0.73 at infinity. */
int gark_build_imex2_monotone(const GarkRequest* request, GARKTable* table, GarkError* error) {
  const double alpha = request->parameter;
  const double gamma = 1 - (sqrt(2) / 2);
  const double shift = 1 / (16 * (1 - gamma));
  /* clang-format off */
  const double rows[][4] = {
      {0,      0,             0,                 0},
      {1,      0,             1,                 0},
      {gamma,  0,             gamma,             0},
      {alpha,  1 - alpha,     1 - gamma,         gamma},
      {0.5,    0.5,           1 - gamma,         gamma},
      {0.5625, 0.4375,        1 - gamma + shift, gamma - shift}};
  /* clang-format on */
  return from_rows(request, (const int[]){2, 2}, rows, table, error);
}

/* Each partition's embedded weights make its own stability function 0 at infinity. */
int gark_build_imim2_decoupled(const GarkRequest* request, GARKTable* table, GarkError* error) {
  /* clang-format off */
  const double rows[][4] = {
      {1.0 / 8,   0,             0,       0},
      {1.0 / 4,   3.0 / 8,       2.0 / 3, 0},
      {1.0 / 4,   0,             1.0 / 3, 0},
      {1.0 / 4,   3.0 / 4,       2.0 / 3, 1.0 / 6},
      {1.0 / 4,   3.0 / 4,       2.0 / 3, 1.0 / 3},
      {11.0 / 32, 21.0 / 32,     7.0 / 9, 2.0 / 9}};
  /* clang-format on */
  return from_rows(request, (const int[]){2, 2}, rows, table, error);
}

/* Both parts take the last implicit row as b. The row before it is the implicit embedding. */
static int transposed(const GarkRequest* request, int stages, double** explicit_rows,
                      double** implicit_rows, double* explicit_embedded, GARKTable* table,
                      GarkError* error) {
  double* b = implicit_rows[stages - 1];
  struct ARKodeButcherTableMem explicit_part = {
      .stages = stages, .A = explicit_rows, .b = b, .d = explicit_embedded};
  struct ARKodeButcherTableMem implicit_part = {
      .stages = stages, .A = implicit_rows, .b = b, .d = implicit_rows[stages - 2]};
  return gark_pair_transposed((GarkPair){&explicit_part, &implicit_part}, request->name, table,
                              error);
}

/* The third implicit stage is itself a solution of order 2, so its row serves both partitions. */
int gark_build_imex3_transposed(const GarkRequest* request, GARKTable* table, GarkError* error) {
  const double gamma = 0.435866521508459;
  double* explicit_rows[] = {
      (double[4]){0},
      (double[4]){0.871733043016918},
      (double[4]){1},
      (double[4]){0.5, 0.916993298352020, -0.416993298352020},
  };
  double* implicit_rows[] = {
      (double[4]){0},
      (double[4]){gamma, gamma},
      (double[4]){0.490563388421781, 0.073570090069760, gamma},
      (double[4]){0.308809969976747, 1.490563388421781, -1.235239879906987, gamma},
  };
  return transposed(request, 4, explicit_rows, implicit_rows, implicit_rows[2], table, error);
}

/* Order 3 puts four conditions on the five explicit embedded weights: eE is orthogonal to 1, c, c^2
 * and AE c. The fifth keeps the estimate bounded. In the stiff limit the slopes grow along the null
 * vector v of AI and the explicit stages along AE v, so (eE - eI).(AE v) must be 0. */
int gark_build_imex4_transposed(const GarkRequest* request, GARKTable* table, GarkError* error) {
  const double gamma = 0.572816062482134;
  double* explicit_rows[] = {
      (double[5]){0},
      (double[5]){1.145632124964268},
      (double[5]){0.486402211775915, 0.110702775876395},
      (double[5]){0.527357281908146, -0.234882275336215, 0.707524993428070},
      (double[5]){0, -0.515140880433405, 1.515140880433405},
  };
  double* implicit_rows[] = {
      (double[5]){0},
      (double[5]){gamma, gamma},
      (double[5]){0.167235462027210, -0.142946536857034, gamma},
      (double[5]){0.262603290252694, -0.311904327420564, 0.476484974685735, gamma},
      (double[5]){0.197216548312835, 0.176843783906372, 0.815442181350836, -0.762318576052177,
                  gamma},
  };
  double embedded[] = {0.20204054578712338, 0.14078571487499386, 0.7904351438332272,
                       -0.6722309689317304, 0.538969564436386};
  return transposed(request, 5, explicit_rows, implicit_rows, embedded, table, error);
}
