/* The pattern of one piece, relative to its first unknown. On a regular grid a few forms describe
 * the whole matrix; under a shuffled numbering each piece has its own. */
#ifndef GARK_LINSOL_LINES_PIECES_FORM_H
#define GARK_LINSOL_LINES_PIECES_FORM_H

#include "linsol/lines/pieces/matrix.h"

enum {
  GARK_MAX_BLOCK = 6,  /* pieces up to this size are stored as dense blocks, the rest as bands */
  GARK_MAX_REACH = 32, /* the widest half-band */
};

typedef struct {
  int offset; /* of its minor */
  int term;   /* where it goes in the piece's block or band */
} GarkFormEntry;

/* Position i of a piece is its i-th unknown in the order of elimination. Forms that differ only in
 * their entries have the same shape, and can be solved side by side. */
typedef struct {
  int size;
  int reach;  /* no entry is more positions than this from the diagonal */
  int span;   /* the largest offset */
  int stride; /* offset[i] is i times this; 0 if there is no such number */
  int shape;
  int* offset;          /* of each position's unknown */
  int* start;           /* of each position's entries */
  GarkFormEntry* entry; /* in the order that the matrix has them */
} GarkForm;

/* A set of unknowns that is coupled to no other. */
typedef struct {
  const GarkForm* form;
  int base; /* its lowest unknown */
} GarkPiece;

/* How many terms a piece's block or band has. A band's rows are padded with zeros. */
static inline size_t gark_form_terms(const GarkForm* form) {
  return (size_t)form->size * (form->size <= GARK_MAX_BLOCK ? form->size : 2 * form->reach + 1);
}

/* Makes the form, all but its shape, of the piece whose unknowns are listed in ascending order;
 * free() releases it. Reorders the list; `position` is work space for n numbers. Returns
 * GARK_LINES_UNFIT if no narrow band is found. */
GarkLinesOutcome gark_form_create(const GarkLinesMatrix* matrix, int size, int* unknown,
                                  int* position, GarkForm** created);

/* Whether the piece of this size and lowest unknown has this form. */
bool gark_form_describes(const GarkForm* form, const GarkLinesMatrix* matrix, int size, int base);

bool gark_forms_have_one_shape(const GarkForm* a, const GarkForm* b);

#endif
