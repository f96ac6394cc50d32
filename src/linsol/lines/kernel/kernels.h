/* The arithmetic of the lines solver, compiled once for each width of vector register.
 *
 * A pack is one piece per lane, all of one size and reach. Its values or factors are stored term by
 * term, with the lanes of a term side by side. A batch is a run of packs that lie alike in memory.
 */
#ifndef GARK_LINSOL_LINES_KERNEL_KERNELS_H
#define GARK_LINSOL_LINES_KERNEL_KERNELS_H

#include "linsol/lines/pieces/form.h"

enum {
  GARK_MAX_LANES = 8,
  GARK_STRIPS_AT_ONCE = 2,
};

/* Where the unknowns of a batch's pieces are. */
typedef enum {
  GARK_ADJACENT,    /* each piece starts one unknown after the last */
  GARK_CONSECUTIVE, /* blocks that follow each other without gaps */
  GARK_STRIPS,      /* `weave` pieces alternate to fill a stretch of memory; a strip is one such
                       stretch per lane, and so `weave` packs */
  GARK_SCATTERED,   /* anywhere */
} GarkLayout;

/* The right-hand side and the solution, which are one array or do not overlap. */
typedef struct {
  const double* b;
  double* x;
} GarkSides;

/* The positions of a band from `first` up to but without `end`; at least as many as its reach. */
typedef struct {
  int first, end;
} GarkLeg;

typedef struct GarkKernels GarkKernels;

typedef struct {
  const GarkKernels* kernels;
  GarkLayout layout;
  int weave;
  int packs;
  const GarkPiece* piece; /* by pack, then by lane */
  const double** factors; /* of each pack; equal packs have the same */
  int fresh;              /* packs that equal no earlier one, and so must be factored */
  size_t fresh_at;        /* where these are stored */
} GarkBatch;

struct GarkKernels {
  int lanes;
  /* Copies a pack's values out of a matrix. False if the matrix, which may be malformed, does not
   * have the pack's pattern; `checked` promises that it does. */
  bool (*load)(const GarkPiece* piece, const GarkLinesMatrix* matrix, bool checked, double* values);
  /* Factors packs that are stored in a row. False if one needs row exchanges or is singular. */
  bool (*factor)(const GarkForm* form, int packs, GarkLinesShift shift, const double* values,
                 double* factors);
  /* Solves with gark_batch_work(batch) numbers of work space. */
  void (*solve)(const GarkBatch* batch, GarkSides sides, double* work);
  /* One leg of the forward (direction 1) or backward (-1) substitution, for adjacent bands. */
  void (*sweep)(const GarkBatch* batch, GarkSides sides, int direction, GarkLeg leg);
};

/* The numbers between one stored pack and the next, which keep every pack aligned. */
static inline size_t gark_pack_length(const GarkForm* form, int lanes) {
  return (gark_form_terms(form) * lanes + GARK_MAX_LANES - 1) / GARK_MAX_LANES * GARK_MAX_LANES;
}

static inline size_t gark_batch_work(const GarkBatch* batch) {
  const size_t pack = (size_t)batch->piece->form->size * GARK_MAX_LANES;
  if (batch->layout == GARK_STRIPS) return GARK_STRIPS_AT_ONCE * pack * batch->weave;
  return batch->layout == GARK_SCATTERED ? pack : 0;
}

/* Call those with 4 or 8 lanes only if gark_simd_lanes() allows. */
extern const GarkKernels gark_kernels_1, gark_kernels_2, gark_kernels_4, gark_kernels_8;

#endif
