#include "linsol/split/layout/grid.h"

#include <stdlib.h>

enum { SAMPLES = 64, TRIES = 16 * SAMPLES, SEAMS = 16 };

/* Axis k counts cells in steps of stride[k], up to stride[k + 1]. */
typedef struct {
  int axes;
  int stride[GARK_SPLIT_MAX_FAMILIES + 1];
} Box;

static int ascending(const void* a, const void* b) {
  return *(const int*)a - *(const int*)b;
}

/* Lists, in ascending order, the distances in the numbering at which many cells have a neighbour.
 */
static int common_distances(const GarkRows* rows, const GarkCells* cells, int* distance) {
  int listed = 0, sampled = 0, common = 0;
  for (int k = 0; k < TRIES && sampled < SAMPLES; k++) {
    const int cell = (int)(gark_scramble(k) % (uint32_t)cells->count);
    const int count = gark_cells_neighbours(cells, rows, cell, distance + listed);
    for (int m = 0; m < count; m++, listed++) distance[listed] = abs(distance[listed] - cell);
    sampled += count > 0;
  }
  qsort(distance, listed, sizeof *distance, ascending);
  for (int first = 0, end = 0; first < listed; first = end) {
    while (end < listed && distance[end] == distance[first]) end++;
    if (3 * (end - first) > sampled) distance[common++] = distance[first];
  }
  return common;
}

/* Whether one line runs on through both cells, with no wall or periodic end between them. */
static bool runs_on(const GarkRows* rows, const GarkCells* cells, int before, int cell) {
  for (int s = 0; s < cells->species; s++)
    if (!gark_rows_alike(rows, gark_unknown_of(cells, before, s), gark_unknown_of(cells, cell, s)))
      return false;
  int list[GARK_MOST_NEIGHBOURS];
  return gark_cells_neighbours(cells, rows, cell, list) > 0;
}

/* Whether the lines with this step end at every multiple of `stride`. */
static bool ends_lines(const GarkRows* rows, const GarkCells* cells, int step, int stride) {
  if (stride % step != 0 || cells->count % stride != 0) return false;
  const uint32_t seams = cells->count / stride - 1;
  for (int k = 0; k < SEAMS; k++) {
    const int line = (int)(gark_scramble(SEAMS + k) % (uint32_t)step);
    const int cell = stride * (int)(1 + gark_scramble(k) % seams) + line;
    if (runs_on(rows, cells, cell - step, cell)) return false;
  }
  return true;
}

static Box find_box(const GarkRows* rows, const GarkCells* cells) {
  int distance[SAMPLES * GARK_MOST_NEIGHBOURS];
  const int count = common_distances(rows, cells, distance);
  Box box = {0};
  for (int k = 0; k < count && box.axes < GARK_SPLIT_MAX_FAMILIES; k++)
    if (box.axes == 0 ? cells->count % distance[k] == 0
                      : ends_lines(rows, cells, box.stride[box.axes - 1], distance[k]))
      box.stride[box.axes++] = distance[k];
  box.stride[box.axes] = cells->count;
  return box;
}

/* The label of a coupling between two cells, or -1 for a stray. */
static int label_coupling(GarkLabels* labels, const Box* box, int a, int b) {
  if (a % box->stride[0] != b % box->stride[0]) return -1;
  int label = GARK_IN_BLOCK, reach = 0;
  for (int k = 0; k < box->axes; k++) {
    const int step = box->stride[k], slab = box->stride[k + 1];
    const int apart = abs(a % slab / step - b % slab / step), around = slab / step - apart;
    if (apart == 0) continue;
    const int steps = around < apart ? around : apart;
    labels->wraps |= around < apart;
    reach = steps > reach ? steps : reach;
    label = label == GARK_IN_BLOCK ? k : GARK_LEFT_OUT;
  }
  if (reach > (label == GARK_LEFT_OUT ? 2 : GARK_LONGEST_REACH)) return -1;
  if (label < GARK_IN_BLOCK && reach > labels->reach[label]) labels->reach[label] = reach;
  return label;
}

static long label_row(GarkLabels* labels, const GarkRows* rows, const GarkCells* cells,
                      const Box* box, int i) {
  const int cell = gark_cell_of(cells, i);
  long strays = 0;
  for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
    const sunindextype j = rows->column[p];
    const int label =
        j == i ? GARK_ON_DIAGONAL : label_coupling(labels, box, cell, gark_cell_of(cells, j));
    labels->label[p] = (unsigned char)(label < 0 ? GARK_LEFT_OUT : label);
    strays += label < 0;
  }
  return strays;
}

/* Most rows are the row of the cell before, moved on. Copying its labels spares the divisions. */
static bool copy_labels(unsigned char* label, const GarkRows* rows, int i, int shift) {
  const sunindextype first = rows->start[i], end = rows->start[i + 1];
  const sunindextype lag = first - rows->start[i - shift];
  if (end - rows->start[i - shift + 1] != lag) return false;
  const sunindextype* column = rows->column;
  sunindextype differs = 0;
  for (sunindextype p = first; p < end; p++) {
    differs |= column[p] - column[p - lag] - shift;
    label[p] = label[p - lag];
  }
  return differs == 0;
}

long gark_split_label_grid(GarkLabels* labels, const GarkRows* rows, const GarkCells* cells,
                           long most_strays) {
  const Box box = find_box(rows, cells);
  const int shift = gark_unknown_of(cells, 1, 0);
  *labels = (GarkLabels){.families = box.axes, .label = labels->label};
  for (int k = 0; k < box.axes; k++) labels->stride[k] = box.stride[k] * shift;
  long strays = 0;
  int first_model = 0; /* strays must be counted, so a row that has some is not copied */
  for (int i = 0; i < rows->n && strays <= most_strays; i++) {
    if (i - shift >= first_model && copy_labels(labels->label, rows, i, shift)) continue;
    const long found = label_row(labels, rows, cells, &box, i);
    if (found > 0) first_model = i + 1;
    strays += found;
  }
  return strays;
}
