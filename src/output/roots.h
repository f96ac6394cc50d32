/* The search for sign changes of the user's functions g(t, y(t)). */
#ifndef GARK_OUTPUT_ROOTS_H
#define GARK_OUTPUT_ROOTS_H

#include "output/dense.h"

/* What a function's last root says about a restart there. Rounding leaves g on either side of zero,
 * so the sign that counts is the one with which g leaves. */
typedef struct {
  sunrealtype band;   /* up to this size g still stands at that root; 0 once it has left */
  sunrealtype change; /* of g across the bracket, before that was narrowed */
  bool jumps;         /* g is discontinuous there, so that its size tells nothing */
  bool rests;         /* the search began within the band, and g has yet to leave it */
} GarkLastRoot;

typedef struct {
  int count;
  ARKRootFn g;
  int *directions, *found;
  /* g where the search stands, at the far end of a bracket, and at a trial time. */
  sunrealtype *near, *far, *trial;
  sunrealtype* storage;
  GarkLastRoot* last;
  sunrealtype origin; /* where the search began */
  sunrealtype time;   /* searched up to here */
  bool started;       /* `time` and `near` are set */
  long evaluations;
} GarkRoots;

/* Returns false, with nothing changed, if there is no memory. */
bool gark_roots_init(GarkRoots* roots, int count, ARKRootFn g);
void gark_roots_free(GarkRoots* roots);

/* Searches on to `end`, within the last step. At a root it stops there, at the roots' `time`, and
 * writes the solution to `state`. Needs the dense output's probe. */
int gark_roots_search(GarkRoots* roots, GarkDense* dense, sunrealtype end, N_Vector state,
                      bool* found);

#endif
