/* A problem is a list of terms, each assigned to a partition. GARK sums the terms of each
 * partition; a peer sums all of them, or the explicit and the implicit ones. */
#ifndef BENCH_SYSTEM_PROBLEM_H
#define BENCH_SYSTEM_PROBLEM_H

#include <stdbool.h>

#include <gark/types.h>

#include "base/simd.h"
#include "system/support.h"

/* For a problem's loops: they get the processor's full width, as -march=native would give them.
 * No two may share a name, since Clang 14 gives each a global symbol. */
#define VECTORISED GARK_SIMD_CLONES static

enum { MAX_TERMS = 12, MAX_PARTS = 4, MAX_SPECIES = 8, MAX_ROW = 32 };

/* The unknowns first <= i < last. They are whole cells, and few enough to stay in the L1 cache. */
typedef struct {
  Index first, last;
} Span;

typedef struct {
  Index column;
  double value;
} Entry;

/* A linear term has `row`, a reaction has `blocks`, and a source has neither. */
typedef struct {
  int part;
  const void* data;
  /* Adds the term to f. */
  void (*add)(const void* data, double t, const double* restrict y, double* restrict f, Span span);
  /* Writes the entries of one row of the constant matrix, and returns their number. */
  int (*row)(const void* data, Index i, Entry* entries);
  /* Writes the Jacobians of `cells` cells, row by row. */
  void (*blocks)(const double* restrict y, Index cells, double* restrict blocks);
  bool symmetric;
} Term;

typedef enum {
  PRECONDITION_NONE,
  PRECONDITION_JACOBI,
  PRECONDITION_ILU,
  PRECONDITION_SPLIT
} Preconditioning;

typedef struct Problem Problem;

/* The whole of an autonomous f, for a problem that has no terms. */
typedef struct {
  void (*rhs)(const Problem* problem, const double* restrict y, double* restrict f);
  /* For the peers: lists the other unknowns that f[i] reads, and returns their number, which is
   * below MAX_ROW. Repeats, and i itself, do no harm. */
  int (*reads)(const Problem* problem, Index i, Index* columns);
} Plain;

typedef struct {
  const char *name, *summary;
  const char* split;               /* E or I for each partition */
  int default_n, small_n;          /* 0 for a problem without a grid */
  int cases;                       /* sets of parameters, if there are several */
  double atol_scale;               /* atol / rtol */
  Preconditioning preconditioning; /* the Krylov peers' default */
  bool direct_reference;           /* KLU finds the reference sooner than GMRES */
  void (*build)(Problem* problem);
} ProblemType;

struct Problem {
  const ProblemType* type;
  int n, case_number;
  int species;    /* unknowns per cell, stored side by side */
  Index cells[3]; /* x runs fastest; a single cell in x if there is no grid */
  Index size;
  double end_time;
  double switch_time; /* where f jumps, or 0 */
  double* initial;
  int term_count;
  Term terms[MAX_TERMS];
  Plain plain;
  const void* data;
  const double* coordinates[2]; /* of a stretched grid */
  /* Optional: the solution of the discrete system, and an option's price with its true value. */
  void (*exact)(const Problem* problem, double t, double* y);
  double (*price)(const Problem* problem, const double* y);
  double true_price;
  struct Owned* owned;
};

/* n = 0 selects the default. Dies on a size or a case that the problem does not have. */
Problem* problem_create(const ProblemType* type, int n, int case_number);
void problem_free(Problem* problem);

/* For `build`: sets the shape, and allocates the initial values. */
void problem_set_grid(Problem* problem, int species, Index nx, Index ny, Index nz);
void problem_add_term(Problem* problem, Term term);

/* Zeroed memory that lives as long as the problem. */
void* problem_allocate(Problem* problem, Index count, size_t size);

/* The centre, in the unit cube, of the cell that holds unknown i. */
void problem_position(const Problem* problem, Index i, double position[3]);

#endif
