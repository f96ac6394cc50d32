#include "scheme/history.h"

#include "vector/combine.h"

enum { CUBIC_NODES = 4 };

GarkHistory gark_history_in(const GarkSpace* space, const N_Vector* vectors, int capacity) {
  GarkHistory history = {.space = space, .capacity = capacity};
  for (int i = 0; i < capacity; i++) history.states[i] = vectors[i];
  return history;
}

void gark_history_restart(GarkHistory* history, sunrealtype t, N_Vector y) {
  gark_scale(history->space, 1, y, history->states[0]);
  history->times[0] = t;
  history->count = 1;
}

N_Vector gark_history_vacancy(GarkHistory* history) {
  if (history->count == history->capacity) history->count--;
  return history->states[history->count];
}

void gark_history_insert(GarkHistory* history, int position, sunrealtype t) {
  N_Vector state = history->states[history->count];
  for (int i = history->count++; i > position; i--) {
    history->states[i] = history->states[i - 1];
    history->times[i] = history->times[i - 1];
  }
  history->states[position] = state;
  history->times[position] = t;
}

void gark_history_remove(GarkHistory* history, int position) {
  N_Vector state = history->states[position];
  history->count--;
  for (int i = position; i < history->count; i++) {
    history->states[i] = history->states[i + 1];
    history->times[i] = history->times[i + 1];
  }
  history->states[history->count] = state;
}

/* The Lagrange polynomial that is 1 at `node`. Times count in spans, so that no product underflows.
 */
static inline sunrealtype basis_value(const sunrealtype* times, int nodes, int node,
                                      sunrealtype t) {
  const sunrealtype unit = nodes > 1 ? 1 / (times[0] - times[1]) : 1;
  sunrealtype above = 1, below = 1;
  for (int other = 0; other < nodes; other++) {
    if (other == node) continue;
    above *= unit * (t - times[other]);
    below *= unit * (times[node] - times[other]);
  }
  return above / below;
}

/* Its k-th derivative at t. */
static inline sunrealtype basis(const sunrealtype* times, int nodes, int node, sunrealtype t,
                                int k) {
  if (k == 0) return basis_value(times, nodes, node, t);
  sunrealtype derivatives[GARK_HISTORY_NODES] = {1};
  for (int other = 0; other < nodes; other++) {
    if (other == node) continue;
    const sunrealtype span = times[node] - times[other];
    for (int d = k; d > 0; d--)
      derivatives[d] = (derivatives[d] * (t - times[other]) + d * derivatives[d - 1]) / span;
    derivatives[0] *= (t - times[other]) / span;
  }
  return derivatives[k];
}

sunrealtype gark_lagrange(const sunrealtype* times, int nodes, int node, sunrealtype t, int k) {
  return basis(times, nodes, node, t, k);
}

sunrealtype gark_last_term_weight(const sunrealtype* times, int nodes, int node, sunrealtype t) {
  const sunrealtype without_last = node < nodes - 1 ? basis_value(times, nodes - 1, node, t) : 0;
  return basis_value(times, nodes, node, t) - without_last;
}

static void combine_nodes(const GarkHistory* history, int nodes, sunrealtype* weights,
                          N_Vector out) {
  gark_combine(history->space, &(GarkSum){nodes, weights, (N_Vector*)history->states}, out);
}

void gark_history_evaluate(const GarkHistory* history, int nodes, sunrealtype t, int k,
                           N_Vector out) {
  sunrealtype weights[GARK_HISTORY_NODES] = {0};
  /* The usual first guess of a stage. With constant bounds its loops unroll. */
  if (k == 0 && nodes == CUBIC_NODES)
#pragma GCC unroll 4
    for (int i = 0; i < CUBIC_NODES; i++)
      weights[i] = basis_value(history->times, CUBIC_NODES, i, t);
  else
    for (int i = 0; i < nodes; i++) weights[i] = basis(history->times, nodes, i, t, k);
  combine_nodes(history, nodes, weights, out);
}

void gark_history_last_term(const GarkHistory* history, int nodes, sunrealtype t, N_Vector out) {
  sunrealtype weights[GARK_HISTORY_NODES] = {0};
  for (int i = 0; i < nodes; i++) weights[i] = gark_last_term_weight(history->times, nodes, i, t);
  combine_nodes(history, nodes, weights, out);
}
