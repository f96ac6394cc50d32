/* What the `split` solver tells its caller, and what it is told in return. */
#ifndef GARK_LINSOL_SPLIT_DESCRIPTION_H
#define GARK_LINSOL_SPLIT_DESCRIPTION_H

#include <stdbool.h>

#include "linsol/split/layout/limits.h"

typedef struct {
  int stride;    /* in unknowns, between neighbours on a line; 0 if it varies, and for the blocks */
  int reach;     /* in cells along a line; 0 for the blocks */
  double rate;   /* the largest sum of magnitudes in a row */
  bool active;   /* in the last factorisation */
  bool uses_klu; /* it did, for want of narrow bands or of safe pivots */
  long factorisations;
} GarkSplitFactor;

typedef struct {
  /* If not, the one factor is J, which `lines` will most likely hand to KLU, and the work below is
   * only a lower bound. */
  bool has_lines;
  bool exact;     /* the one factor is J itself, so P is I - gamma J while that is active */
  bool renewable; /* the blocks are a factor of their own, the last */
  int families, factors;
  int block_size; /* the number of species */
  GarkSplitFactor factor[GARK_SPLIT_MAX_FAMILIES + 1];
  long left_out;          /* entries that fit no line or block */
  double left_out_weight; /* their share in the magnitudes of all couplings between cells */
  double left_out_rate;
  /* Multiply-adds for the active factors, or for all before the first factorisation. Equal lines
   * make a factorisation cheaper than this. */
  double factor_work, solve_work;
  long analyses;
} GarkSplitDescription;

/* A function and a state at which to take differences. */
typedef struct {
  int (*f)(void* data, const double* y, double* out);
  void* data;
  const double *y, *fy; /* the state, and f there */
  /* One for each species, of either sign. With the same increment in every cell, the response of
   * the lines is known without a pass through them. */
  const double* increments;
  double *moved, *response; /* work space for n numbers each */
} GarkSplitProbe;

#endif
