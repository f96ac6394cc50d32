/* The latest solutions, and the polynomial through them.
 *
 * Slopes are left out on purpose: on a stiff problem they carry the error times the stiffness. */
#ifndef GARK_SCHEME_HISTORY_H
#define GARK_SCHEME_HISTORY_H

#include "vector/space.h"

enum { GARK_HISTORY_NODES = 7 };

typedef struct {
  const GarkSpace* space;
  int capacity; /* vectors in use */
  int count;    /* of which this many hold solutions, the newest first */
  sunrealtype times[GARK_HISTORY_NODES];
  N_Vector states[GARK_HISTORY_NODES];
} GarkHistory;

/* An empty history that uses `capacity` vectors, which stay the caller's. */
GarkHistory gark_history_in(const GarkSpace* space, const N_Vector* vectors, int capacity);

/* Makes a copy of y the only node. y may be a node. */
void gark_history_restart(GarkHistory* history, sunrealtype t, N_Vector y);

/* Gives a vector for a new node, and gives up the oldest node if there is no other. */
N_Vector gark_history_vacancy(GarkHistory* history);

/* Makes that vector the node at `position`; 0 is the newest. */
void gark_history_insert(GarkHistory* history, int position, sunrealtype t);

/* Forgets the node at `position`. */
void gark_history_remove(GarkHistory* history, int position);

/* The k-th derivative at t of the Lagrange polynomial that is 1 at times[node]. */
sunrealtype gark_lagrange(const sunrealtype* times, int nodes, int node, sunrealtype t, int k);

/* That node's weight in what the last node adds to the polynomial's value at t. */
sunrealtype gark_last_term_weight(const sunrealtype* times, int nodes, int node, sunrealtype t);

/* The k-th derivative at t of the polynomial through the newest `nodes` nodes. */
void gark_history_evaluate(const GarkHistory* history, int nodes, sunrealtype t, int k,
                           N_Vector out);

/* What the oldest of those nodes adds to the value at t: an estimate of the polynomial's error. */
void gark_history_last_term(const GarkHistory* history, int nodes, sunrealtype t, N_Vector out);

#endif
