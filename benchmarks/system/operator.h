/* The sum of some of a problem's terms, with the callbacks that an integrator asks for. Each
 * callback takes the Operator as its user data. */
#ifndef BENCH_SYSTEM_OPERATOR_H
#define BENCH_SYSTEM_OPERATOR_H

#include <sundials/sundials_matrix.h>
#include <sundials/sundials_nvector.h>

#include "system/differences.h"
#include "system/problem.h"

/* The Jacobian's pattern by rows, with sorted columns and the whole diagonal. */
typedef struct {
  Index *starts, *columns;
  double* constants;   /* the linear terms' values */
  Index* block_starts; /* where each row meets its own cell */
  Index bandwidth;
  double radius;            /* Gershgorin's bound for the linear terms */
  Differences* differences; /* for a plain function */
} Pattern;

typedef struct {
  const Problem* problem;
  int threads;
  int term_count;
  const Term* terms[MAX_TERMS];
  const Term* reaction; /* NULL if the terms are linear */
  bool symmetric;
  Pattern pattern;
} Operator;

static inline bool operator_is_plain(const Operator* op) {
  return op->problem->plain.rhs != NULL;
}

static inline bool operator_is_linear(const Operator* op) {
  return !op->reaction && !operator_is_plain(op);
}

/* Sets of partitions, as bit masks. */
unsigned parts_of_kind(const Problem* problem, char kind);
#define ALL_PARTS (~0U)

void operator_init(Operator* op, const Problem* problem, unsigned parts, int threads);
void operator_free(Operator* op);

void operator_apply(const Operator* op, double t, const double* y, double* f);
int operator_rhs(sunrealtype t, N_Vector y, N_Vector f, void* op);

/* Not for a plain function. */
int operator_jacobian_times(N_Vector v, N_Vector product, sunrealtype t, N_Vector y, N_Vector f,
                            void* data, N_Vector work);

/* The functions below need the pattern. */
void operator_find_pattern(Operator* op);

/* Puts a plain function's Jacobian at y in the pattern's constants. Does nothing to terms. */
void operator_linearise(const Operator* op, const double* y);

/* An empty CSR matrix with room for the Jacobian. */
SUNMatrix operator_sparse_matrix(const Operator* op, SUNContext context);

/* The Jacobian's values, in the order of the pattern. */
void operator_values(const Operator* op, const double* y, double* values);

/* Fills a CSR, band or dense matrix. */
int operator_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* op,
                      N_Vector work1, N_Vector work2, N_Vector work3);

/* A bound on how far the Jacobian's eigenvalues reach along the negative axis. */
double operator_spectral_radius(const Operator* op, const double* y);

/* Work goes span by span. The length is a multiple of every problem's number of species. */
enum { SPAN_LENGTH = 1536 };

static inline Span span_from(const Operator* op, Index first) {
  return (Span){first, index_min(first + SPAN_LENGTH, op->problem->size)};
}

/* The reaction's Jacobian on a span: `species` values for each unknown. */
typedef double SpanBlocks[SPAN_LENGTH * MAX_SPECIES];
void operator_blocks(const Operator* op, const double* y, Span span, double* blocks);

/* Adds the product of a block-diagonal matrix and `count` values to `out`. */
void add_block_product(int species, const double* blocks, const double* v, double* out,
                       Index count);

#endif
