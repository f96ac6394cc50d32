/* The couplings between cells, without their direction. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_GRAPH_H
#define GARK_LINSOL_SPLIT_LAYOUT_GRAPH_H

#include "linsol/split/layout/cells.h"

typedef struct {
  int cell;
  float strength;
} GarkEdge;

/* A hub, which has more neighbours than any stencil, is given no edges of its own. */
typedef struct {
  int cells;
  size_t* start;
  int* degree;
  GarkEdge* edge;
  bool* reads; /* another cell, as one that is held at a wall does not */
  int* mark;   /* work space, -1 between uses */
} GarkGraph;

/* False without memory; free the graph either way. */
bool gark_graph_build(GarkGraph* graph, const GarkRows* rows, const GarkCells* cells);
void gark_graph_free(GarkGraph* graph);

static inline const GarkEdge* gark_edges(const GarkGraph* graph, int cell) {
  return graph->edge + graph->start[cell];
}

static inline bool gark_adjacent(const GarkGraph* graph, int a, int b) {
  for (int k = 0; k < graph->degree[a]; k++)
    if (gark_edges(graph, a)[k].cell == b) return true;
  return false;
}

/* A cell with a whole stencil, or -1 if the graph is nothing like a grid. */
int gark_graph_inner_cell(const GarkGraph* graph);

#endif
