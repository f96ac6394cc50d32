#include "linsol/split/layout/graph.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLES = 64 };

/* Counts the edge while there is no list, and else stores it. */
static void add_edge(GarkGraph* graph, int from, int to, double value) {
  const int k = graph->degree[from]++;
  if (graph->edge) graph->edge[graph->start[from] + k] = (GarkEdge){to, (float)fabs(value)};
}

static void add_edges(GarkGraph* graph, const GarkRows* rows, const GarkCells* cells) {
  for (int i = 0; i < rows->n; i++) {
    const int a = gark_cell_of(cells, i);
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
      const int b = gark_cell_of(cells, rows->column[p]);
      if (a == b) continue;
      graph->reads[a] = true;
      add_edge(graph, a, b, rows->value[p]);
      add_edge(graph, b, a, rows->value[p]);
    }
  }
}

/* Sums a cell's repeated edges, and moves them down to `first`. Returns where they end. */
static size_t merge_edges(GarkGraph* graph, int cell, size_t first) {
  GarkEdge* merged = graph->edge + first;
  int count = 0;
  for (int k = 0; k < graph->degree[cell]; k++) {
    const GarkEdge edge = gark_edges(graph, cell)[k];
    if (graph->mark[edge.cell] >= 0) {
      merged[graph->mark[edge.cell]].strength += edge.strength;
    } else {
      graph->mark[edge.cell] = count;
      merged[count++] = edge;
    }
  }
  for (int k = 0; k < count; k++) graph->mark[merged[k].cell] = -1;
  graph->start[cell] = first;
  graph->degree[cell] = count < GARK_MOST_NEIGHBOURS ? count : 0;
  return first + graph->degree[cell];
}

bool gark_graph_build(GarkGraph* graph, const GarkRows* rows, const GarkCells* cells) {
  const size_t count = cells->count;
  *graph = (GarkGraph){.cells = cells->count,
                       .start = malloc(count * sizeof *graph->start),
                       .degree = calloc(count, sizeof *graph->degree),
                       .reads = calloc(count, sizeof *graph->reads),
                       .mark = malloc(count * sizeof *graph->mark)};
  if (!graph->start || !graph->degree || !graph->reads || !graph->mark) return false;
  add_edges(graph, rows, cells);
  size_t edges = 0;
  for (size_t c = 0; c < count; c++) {
    graph->start[c] = edges;
    edges += graph->degree[c];
    graph->degree[c] = 0;
    graph->mark[c] = -1;
  }
  graph->edge = calloc(edges + 1, sizeof *graph->edge);
  if (!graph->edge) return false;
  add_edges(graph, rows, cells);
  edges = 0;
  for (int c = 0; c < cells->count; c++) edges = merge_edges(graph, c, edges);
  return true;
}

void gark_graph_free(GarkGraph* graph) {
  free(graph->start);
  free(graph->degree);
  free(graph->edge);
  free(graph->reads);
  free(graph->mark);
}

/* The largest degree that is not rare. Walls and masks only lower a grid's degrees, so many of its
 * cells have this one, while a mesh's degrees tail off upwards. Zero for such a mesh. */
static int full_degree(const GarkGraph* graph) {
  long having[GARK_MOST_NEIGHBOURS] = {0};
  for (int c = 0; c < graph->cells; c++) having[graph->degree[c]]++;
  const long coupled = graph->cells - having[0];
  int degree = GARK_MOST_NEIGHBOURS - 1;
  while (degree > 0 && 100 * having[degree] <= coupled) degree--;
  return 8 * having[degree] > coupled ? degree : 0;
}

/* The closed walks of four edges from a cell, each counted in both directions. */
static int rounds_of_four(const GarkGraph* graph, int cell) {
  const GarkEdge* edge = gark_edges(graph, cell);
  int rounds = 0;
  for (int a = 0; a < graph->degree[cell]; a++)
    for (int k = 0; k < graph->degree[edge[a].cell]; k++) {
      const int far = gark_edges(graph, edge[a].cell)[k].cell;
      for (int b = 0; b < graph->degree[cell] && far != cell; b++)
        rounds += b != a && gark_adjacent(graph, far, edge[b].cell);
    }
  return rounds;
}

int gark_graph_inner_cell(const GarkGraph* graph) {
  const int degree = full_degree(graph);
  int inner = -1, most = -1, sampled = 0, tiled = 0;
  for (int k = 0; k < 64 * SAMPLES && sampled < SAMPLES && degree > 0; k++) {
    const int cell = (int)(gark_scramble(k) % (uint32_t)graph->cells);
    if (graph->degree[cell] != degree) continue;
    const int rounds = rounds_of_four(graph, cell);
    sampled++;
    /* Each edge beyond those of one line makes squares with that line. */
    tiled += rounds >= 2 * (degree - 2);
    if (rounds > most) most = rounds, inner = cell;
  }
  return 2 * tiled > sampled ? inner : -1;
}
