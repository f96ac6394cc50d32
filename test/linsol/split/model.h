/* Reaction and transport on a box of cells, built term by term, so that the split that one would
 * make by hand is known. Transport is linear; the species of a cell turn into each other in a ring
 * at rates that go with their squares, and a lone species follows u - u^3. */
#ifndef GARK_TEST_SPLIT_MODEL_H
#define GARK_TEST_SPLIT_MODEL_H

#include <sunmatrix/sunmatrix_sparse.h>

#include "linsol/split/split.h"
#include "support/check.h"

typedef enum { INTERLEAVED, IN_BLOCKS, SHUFFLED } Numbering;

typedef enum {
  NO_FLUX,
  PERIODIC,
  ZERO_OUTSIDE,
  MIRRORED, /* the outermost cells lie on the wall */
  HELD,     /* their rows are zero */
} Walls;

/* A round hole, whose cells are kept with empty rows, or are not numbered. */
typedef enum { NO_HOLE, EMPTY_HOLE, DROPPED_HOLE } Hole;

typedef enum {
  UNIFORM,
  VARYING,   /* a conductivity for each face */
  STRETCHED, /* a factor for each row: rows sum to zero, and columns do not */
  DEGENERATE /* a factor for each column, as from a nonlinear diffusion: the reverse */
} Medium;

typedef struct {
  int size[3]; /* zero beyond its dimension */
  int species; /* zero means one */
  Numbering numbering;
  Walls walls;
  Hole hole;
  Medium medium;
  bool wide;     /* fourth-order differences */
  bool immobile; /* the last species does not move */
  bool inert;    /* no reaction */
  double wind;   /* upwind advection along each axis; this and the next are relative to diffusion */
  double mixed;  /* the mixed derivative of the first two axes */
  double corners; /* diffusion along the diagonals of the first two axes */
  double cross;   /* each species also diffuses with the next one's gradient */
} Recipe;

/* Terms 0 to 2 are the axes. */
enum { REACTION = 3, MIXED, TERMS, ALL_TERMS = (1 << TERMS) - 1 };

typedef struct {
  int row, column, term;
  double value;
} ModelEntry;

typedef struct {
  Recipe recipe;
  int axes, cells, n;
  int* unknown;               /* by cell, then by species; -1 if dropped */
  double* y;                  /* and after it the space of a probe */
  int count, transport_count; /* the reaction's entries are the last */
  ModelEntry* entry;
  long calls;
} Model;

Model model_create(Recipe recipe);
void model_free(Model* model);

/* The right-hand side, in the form that a probe takes. */
int model_f(void* model, const double* y, double* out);

/* A probe at model->y, which lasts as long as the model. */
GarkSplitProbe model_probe(Model* model);

/* The Jacobian at model->y of the terms whose bits are set: sorted CSR, without repeats. */
SUNMatrix model_jacobian(Model* model, unsigned terms);

/* A solver that has loaded the matrix, and keeps all its factors. */
SUNLinearSolver loaded_split(SUNMatrix jacobian);

/* A model whose whole Jacobian is loaded. */
typedef struct {
  Model model;
  SUNMatrix jacobian;
  SUNLinearSolver solver;
  const GarkSplitDescription* found;
} Case;

Case case_create(Recipe recipe);

/* Loads the Jacobian of the model as it is now. */
void case_reload(Case* self);
void case_free(Case* self);

/* The largest entry of A - B. */
double matrix_distance(SUNMatrix a, SUNMatrix b);

/* The largest distance from an axis or the reaction to the factor that is most like it. */
double distance_from_hand_split(Model* model, SUNLinearSolver solver);

#endif
