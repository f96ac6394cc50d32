/* Seeded random Jacobians J for the tests of the lines solver, and a check of its answers. */
#ifndef GARK_TEST_LINES_SYSTEMS_H
#define GARK_TEST_LINES_SYSTEMS_H

#include <stdbool.h>

#include <sundials/sundials_linearsolver.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "linsol/lines/engine.h"
#include "support/check.h"

typedef struct {
  int row, column;
  double value;
} Entry;

/* Start from {0}; n grows with the entries. */
typedef struct {
  int n, count, room;
  Entry* entry;
  uint64_t random;
} System;

typedef struct {
  int below, above; /* neighbours on either side */
  bool periodic;
  bool constant; /* the same coefficients on every line of a species */
} Stencil;

/* A grid of inner by length by outer points, with lines along the middle direction. */
typedef struct {
  int inner, length, outer, species;
} Grid;

void system_add(System* system, int row, int column, double value);

/* Appends a grid of lines, with interleaved species. I - gamma J is diagonally dominant. */
void system_add_lines(System* system, Grid grid, Stencil stencil);

/* Tridiagonal lines in both directions of a square grid, which is one piece with a wide band. */
System system_plane(int side);

/* Renumbers the unknowns, and reorders the entries, at random. */
void system_shuffle(System* system);

/* The entries as they are: unsorted, with any duplicates. */
SUNMatrix system_matrix(const System* system, int format);
void system_free(System* system);

/* Solves J x = b through the SUNLinearSolver interface. The caller destroys x. */
N_Vector solve_with(SUNLinearSolver solver, SUNMatrix matrix, N_Vector b);

/* An engine that has loaded the matrix. */
GarkEngine* loaded_engine(SUNMatrix matrix, int lanes, int threads);

/* A fixed solution x, and (shift I + scale J) x. The caller destroys the vector. */
N_Vector system_rhs(const System* system, double shift, double scale);
void assert_is_solution(N_Vector x, double tolerance);

/* Solves with I - gamma J through load, factor and solve, and checks the answer. */
void assert_solves(SUNLinearSolver solver, const System* system, int format, double gamma,
                   double tolerance);

#endif
