#include "linsol/lines/pieces/order.h"

#include <stdlib.h>
#include <string.h>

/* A piece's couplings between positions, each listed at both of its ends. */
typedef struct {
  int size;
  size_t* start;
  int* neighbour;
} Graph;

/* Counts the coupling in start[from] while there is no list, and else counts down to its place. */
static void add_neighbour(Graph* graph, int from, int to) {
  if (graph->neighbour)
    graph->neighbour[--graph->start[from]] = to;
  else
    graph->start[from]++;
}

static void add_couplings(Graph* graph, const GarkLinesMatrix* matrix, const int* unknown,
                          const int* position) {
  for (int i = graph->size - 1; i >= 0; i--)
    for (sunindextype p = matrix->start[unknown[i] + 1]; p-- > matrix->start[unknown[i]];) {
      const int j = position[matrix->minor[p]];
      add_neighbour(graph, i, j);
      add_neighbour(graph, j, i);
    }
}

static bool build_graph(Graph* graph, const GarkLinesMatrix* matrix, const int* unknown,
                        const int* position) {
  graph->start = calloc((size_t)graph->size + 1, sizeof *graph->start);
  if (!graph->start) return false;
  add_couplings(graph, matrix, unknown, position);
  for (int i = 0; i < graph->size; i++) graph->start[i + 1] += graph->start[i];
  graph->neighbour = calloc(graph->start[graph->size] + 1, sizeof *graph->neighbour);
  if (!graph->neighbour) return false;
  add_couplings(graph, matrix, unknown, position);
  return true;
}

static void search(const Graph* graph, int root, bool* seen, int* order) {
  memset(seen, 0, (size_t)graph->size * sizeof *seen);
  int count = 0;
  order[count++] = root;
  seen[root] = true;
  for (int head = 0; head < count; head++)
    for (size_t p = graph->start[order[head]]; p < graph->start[order[head] + 1]; p++) {
      const int next = graph->neighbour[p];
      if (!seen[next]) order[count++] = next;
      seen[next] = true;
    }
}

int* gark_breadth_first_order(const GarkLinesMatrix* matrix, int size, const int* unknown,
                              const int* position) {
  Graph graph = {.size = size};
  bool* seen = malloc((size_t)size * sizeof *seen);
  int* order = NULL;
  if (seen && build_graph(&graph, matrix, unknown, position))
    order = calloc((size_t)size, sizeof *order);
  if (order) {
    search(&graph, 0, seen, order);
    search(&graph, order[size - 1], seen, order);
    for (int i = 0; i < size; i++) order[i] = unknown[order[i]];
  }
  free(seen);
  free(graph.start);
  free(graph.neighbour);
  return order;
}
