/* The product of the factors: one `lines` solver for each, loaded and factored only when needed. */
#ifndef GARK_LINSOL_SPLIT_PRODUCT_H
#define GARK_LINSOL_SPLIT_PRODUCT_H

#include <sundials/sundials_linearsolver.h>

#include "linsol/split/description.h"

typedef struct {
  SUNMatrix matrix; /* by rows, and not owned */
  SUNLinearSolver solver;
  bool loaded, factored;
  double gamma;
  int half_width; /* of its bands, for the estimate of work */
} GarkProductTerm;

typedef struct {
  int threads;
  GarkProductTerm term[GARK_SPLIT_MAX_FAMILIES + 1];
  GarkSplitDescription description;
} GarkProduct;

/* Notes that a factor has new values. Returns 1 if one is not finite. */
int gark_product_update(GarkProduct* product, int factor, SUNMatrix matrix);

/* Sums the work of the active factors, or of all. */
void gark_product_estimate(GarkProduct* product, bool all);

int gark_product_factor(GarkProduct* product, double gamma, double least_stiffness);
int gark_product_solve(const GarkProduct* product, double* b);
void gark_product_free(GarkProduct* product);

#endif
