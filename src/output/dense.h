/* The solution inside the last step.
 *
 * The polynomial through the latest solutions is nearly free, but a stiff problem lets steps grow
 * far beyond what it can follow. So its error is estimated, and where that is too large the output
 * is a side step from the start of the last step. */
#ifndef GARK_OUTPUT_DENSE_H
#define GARK_OUTPUT_DENSE_H

#include "control/step_size.h"
#include "control/timeline.h"
#include "scheme/scheme.h"

typedef enum { GARK_DENSE_UNCHECKED, GARK_DENSE_POLYNOMIAL, GARK_DENSE_SIDE_STEP } GarkDenseSource;

enum { GARK_DENSE_MAX_DEGREE = 5 };

/* The driver's means to take a step from the start of the last one to t, and to ready its schemes.
 */
typedef struct {
  void* data;
  int (*prepare)(void* data);
  int (*take)(void* data, sunrealtype t, N_Vector out);
} GarkSideStepper;

typedef struct {
  /* Set once. */
  GarkProblem* problem;
  GarkTimeline* timeline;
  const GarkStepSize* size;
  const GarkScheme* method;
  GarkSideStepper side;

  N_Vector probe;     /* scratch that survives a side step; NULL until it is needed */
  int degree;         /* the user's, or -1 for checked output */
  int start;          /* the node of the history at which the last step began */
  GarkScheme* scheme; /* that took the step */
  GarkDenseSource source;
  int side_steps; /* taken inside the step */
  bool resampled; /* all nodes lie inside the step */
} GarkDense;

/* There is a new last step, or with a start of 0 none. */
static inline void gark_dense_open(GarkDense* dense, int start, GarkScheme* scheme) {
  dense->start = start;
  dense->scheme = scheme;
  dense->source = GARK_DENSE_UNCHECKED;
  dense->side_steps = 0;
  dense->resampled = false;
}

/* How many solutions the history should keep. */
int gark_dense_nodes(const GarkDense* dense);

/* After a last step that is far shorter than h, forgets the nodes just before its end: so close
 * together they would magnify their errors. */
void gark_dense_drop_sliver(GarkDense* dense, sunrealtype h);

/* Whether t lies in the last step, up to rounding. */
bool gark_dense_covers(const GarkDense* dense, sunrealtype t);

/* The solution at such a time. Returns 0 or a negative code. */
int gark_dense_state(GarkDense* dense, sunrealtype t, N_Vector out);

/* The k-th derivative, after checks of t, k and `out`. */
int gark_dense_output(GarkDense* dense, sunrealtype t, int k, N_Vector out);

#endif
