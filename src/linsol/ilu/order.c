#include "linsol/ilu/order.h"

#include <stdlib.h>

enum { UNSEEN = -1 };

/* The pattern's columns. With its rows, they give all the neighbours of an unknown. */
typedef struct {
  sunindextype* starts;
  int32_t* rows;
} Columns;

static bool find_columns(const GarkView* matrix, Columns* columns) {
  const sunindextype n = matrix->n, entries = matrix->starts[n];
  sunindextype* starts = columns->starts = calloc((size_t)n + 1, sizeof *starts);
  columns->rows = calloc((size_t)entries, sizeof *columns->rows);
  if (!starts || !columns->rows) return false;
  for (sunindextype p = 0; p < entries; p++) starts[matrix->indices[p]]++;
  for (sunindextype j = 0; j < n; j++) starts[j + 1] += starts[j];
  for (sunindextype i = n - 1; i >= 0; i--)
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++)
      columns->rows[--starts[matrix->indices[p]]] = (int32_t)i;
  return true;
}

typedef struct {
  int32_t *order, *place;
  int32_t count;
} Queue;

static void enqueue(Queue* queue, int32_t i) {
  if (queue->place[i] != UNSEEN) return;
  queue->place[i] = queue->count;
  queue->order[queue->count++] = i;
}

/* Appends all that is connected with the root, nearest first. */
static void spread(const GarkView* matrix, const Columns* columns, int32_t root, Queue* queue) {
  int32_t next = queue->count;
  enqueue(queue, root);
  for (; next < queue->count; next++) {
    const int32_t i = queue->order[next];
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++)
      enqueue(queue, (int32_t)matrix->indices[p]);
    for (sunindextype p = columns->starts[i]; p < columns->starts[i + 1]; p++)
      enqueue(queue, columns->rows[p]);
  }
}

/* Each piece is walked twice: the first walk ends on its rim, where the second starts. */
static void walk_pieces(const GarkView* matrix, const Columns* columns, Queue queue) {
  const int32_t n = (int32_t)matrix->n;
  for (int32_t i = 0; i < n; i++) queue.place[i] = UNSEEN;
  for (int32_t i = 0; i < n; i++) {
    if (queue.place[i] != UNSEEN) continue;
    const int32_t first = queue.count;
    spread(matrix, columns, i, &queue);
    const int32_t rim = queue.order[queue.count - 1];
    while (queue.count > first) queue.place[queue.order[--queue.count]] = UNSEEN;
    spread(matrix, columns, rim, &queue);
  }
}

static bool improves(const GarkView* matrix, const int32_t* place) {
  double given = 0, found = 0;
  for (sunindextype i = 0; i < matrix->n; i++)
    for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++) {
      const sunindextype j = matrix->indices[p];
      if (j == i && matrix->data[p] == 0) return false;
      given += abs((int32_t)(j - i));
      found += abs(place[j] - place[i]);
    }
  return 2 * found < given;
}

bool gark_ilu_order(const GarkView* matrix, int32_t* order, int32_t* place, bool* reordered) {
  Columns columns;
  const bool enough_memory = find_columns(matrix, &columns);
  if (enough_memory) walk_pieces(matrix, &columns, (Queue){order, place, 0});
  free(columns.starts);
  free(columns.rows);
  if (!enough_memory) return false;
  *reordered = improves(matrix, place);
  const int32_t n = (int32_t)matrix->n;
  for (int32_t i = 0; i < n; i++) {
    place[i] = *reordered ? n - 1 - place[i] : i;
    order[place[i]] = i;
  }
  return true;
}
