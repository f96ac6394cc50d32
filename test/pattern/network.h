/* Functions whose patterns are known, because they are computed from them. */
#ifndef GARK_TEST_NETWORK_H
#define GARK_TEST_NETWORK_H

#include "pattern/search.h"
#include "support/check.h"

typedef enum { STAR, BOX, UPWIND, TRIANGLES } Shape;
typedef enum { WHOLE, HOLE_KEPT, HOLE_DROPPED } Mask;

/* Each species reads itself over the stencil, and the others in its cell. Zeros mean 1. */
typedef struct {
  int nx, ny, nz, species, radius;
  Shape shape;
  Mask mask;
  bool periodic, blocks, shuffled;
} Grid;

typedef struct Network Network;

struct Network {
  sunindextype n;
  SUNMatrix links; /* sorted CSR, with coefficients */
  double *y, *weights, *signs;
  /* Row i of f. At first the sum over its links of coefficient * (y + y^2 / 4). */
  double (*row)(const Network* network, const double* y, sunindextype i);
  bool (*refuses)(const Network* network, const double* y);
  long calls;
};

/* The state is smooth, in [1, 2]. The weights are for rtol 1e-6 and atol 1e-10. */
Network network_on(Grid grid);
void network_free(Network* network);

/* Sets unknown j, and its weight for rtol 1e-6. */
void network_set(Network* network, sunindextype j, double value, double atol);
void network_fill(Network* network, double value);

/* Adds an entry, or changes its coefficient. */
void network_link(Network* network, sunindextype i, sunindextype j, double coefficient);

double network_row(const Network* network, const double* y, sunindextype i);
GarkProbe network_probe(Network* network);

typedef struct {
  SUNMatrix csr;
  GarkPatternOutcome outcome;
} Result;

/* Also checks the count of calls, and the colouring of a pattern that is found. */
Result network_search(Network* network);
void result_free(Result* result);

/* The result has the links and the diagonal, sorted, and at most `most_idle` other entries. */
void assert_holds_pattern(const Network* network, const Result* result, int most_idle);

/* Searches, expects the exact pattern within `most_calls`, and frees the network. */
void assert_found(Network* network, long most_calls);

void assert_colours_differ(SUNMatrix csr, const GarkColouring* colouring);

#endif
