#include "linsol/lines/pieces/form.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "linsol/lines/pieces/order.h"

/* Up to this reach a search for a better order would cost more than it could save. */
enum { NARROW_REACH = 3 };

/* Records each unknown's position in the list, and returns the reach of that order. */
static int number_unknowns(const GarkLinesMatrix* matrix, int size, const int* unknown,
                           int* position) {
  for (int i = 0; i < size; i++) position[unknown[i]] = i;
  int reach = 0;
  for (int i = 0; i < size; i++)
    for (sunindextype p = matrix->start[unknown[i]]; p < matrix->start[unknown[i] + 1]; p++) {
      const int distance = abs(position[matrix->minor[p]] - i);
      if (distance > reach) reach = distance;
    }
  return reach;
}

/* Takes the breadth-first order if its band is narrower. Returns the reach, or -1 without
 * memory. */
static int choose_order(const GarkLinesMatrix* matrix, int size, int* unknown, int* position) {
  const int given = number_unknowns(matrix, size, unknown, position);
  if (given <= NARROW_REACH) return given;
  int* other = gark_breadth_first_order(matrix, size, unknown, position);
  if (!other) return -1;
  if (number_unknowns(matrix, size, other, position) < given)
    memcpy(unknown, other, (size_t)size * sizeof *unknown);
  free(other);
  return number_unknowns(matrix, size, unknown, position);
}

static int term_of(const GarkForm* form, int row, int column) {
  if (form->size <= GARK_MAX_BLOCK) return row * form->size + column;
  return row * (2 * form->reach + 1) + form->reach + column - row;
}

static void describe_entries(GarkForm* form, const GarkLinesMatrix* matrix, int base,
                             const int* position) {
  int count = 0;
  for (int i = 0; i < form->size; i++) {
    const int major = base + form->offset[i];
    form->start[i] = count;
    for (sunindextype p = matrix->start[major]; p < matrix->start[major + 1]; p++) {
      const int j = position[matrix->minor[p]];
      form->entry[count++] =
          (GarkFormEntry){.offset = (int)matrix->minor[p] - base,
                          .term = matrix->by_rows ? term_of(form, i, j) : term_of(form, j, i)};
    }
  }
  form->start[form->size] = count;
}

static int stride_of(const GarkForm* form) {
  const int stride = form->size > 1 ? form->offset[1] : 1;
  for (int i = 0; i < form->size; i++)
    if (form->offset[i] != (long long)i * stride) return 0;
  return stride;
}

GarkLinesOutcome gark_form_create(const GarkLinesMatrix* matrix, int size, int* unknown,
                                  int* position, GarkForm** created) {
  const int base = unknown[0], span = unknown[size - 1] - base;
  const int reach = choose_order(matrix, size, unknown, position);
  if (reach < 0) return GARK_LINES_NO_MEMORY;
  if (reach > GARK_MAX_REACH || size > INT_MAX / (2 * reach + 1)) return GARK_LINES_UNFIT;

  size_t entries = 0;
  for (int i = 0; i < size; i++)
    entries += matrix->start[unknown[i] + 1] - matrix->start[unknown[i]];
  GarkForm* form =
      malloc(sizeof *form + entries * sizeof(GarkFormEntry) + (2 * (size_t)size + 1) * sizeof(int));
  if (!form) return GARK_LINES_NO_MEMORY;
  *form = (GarkForm){.size = size, .reach = reach, .span = span, .offset = (int*)(form + 1)};
  form->start = form->offset + size;
  form->entry = (GarkFormEntry*)(form->start + size + 1);
  for (int i = 0; i < size; i++) form->offset[i] = unknown[i] - base;
  form->stride = stride_of(form);
  describe_entries(form, matrix, base, position);
  *created = form;
  return GARK_LINES_DONE;
}

/* A form is connected, so a piece that has its entries and its size has no other unknowns. */
bool gark_form_describes(const GarkForm* form, const GarkLinesMatrix* matrix, int size, int base) {
  if (form->size != size || form->span >= matrix->n - base) return false;
  for (int i = 0; i < size; i++) {
    const sunindextype* start = matrix->start + base + form->offset[i];
    const GarkFormEntry* entry = form->entry + form->start[i];
    const int count = form->start[i + 1] - form->start[i];
    if (start[1] - start[0] != count) return false;
    for (int k = 0; k < count; k++)
      if (matrix->minor[start[0] + k] != base + entry[k].offset) return false;
  }
  return true;
}

bool gark_forms_have_one_shape(const GarkForm* a, const GarkForm* b) {
  return a->size == b->size && (a->reach == b->reach || a->size <= GARK_MAX_BLOCK) &&
         memcmp(a->offset, b->offset, (size_t)a->size * sizeof *a->offset) == 0;
}
