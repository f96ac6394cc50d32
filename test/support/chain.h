/* Cells in which A <-> B is one implicit partition, and B -> nothing another. B is stiff in both,
 * and A's slow decay needs both, so that a split step far longer than B's life gets it wrong. Each
 * cell is two linear equations, whose solution is known. */
#ifndef GARK_TEST_CHAIN_H
#define GARK_TEST_CHAIN_H

#include "support/ode.h"

enum { CHAIN_LOSS, CHAIN_PAIR, CHAIN_PARTS };

typedef enum { NO_MASS, CONSTANT_MASS, VARYING_MASS, MATRIX_FREE_MASS } ChainMass;

typedef struct Chain Chain;

typedef struct {
  Chain* chain;
  int part;
  SUNLinearSolver solver;
  SUNMatrix matrix;
  SUNNonlinearSolver nonlinear;
} ChainPart;

struct Chain {
  /* Set before the start; zeros give the defaults. */
  int cells;                    /* on this rank */
  double stiffness;             /* the largest rate at which B reacts */
  double speed;                 /* a factor on all rates; negative to run backwards */
  N_Vector (*inside)(N_Vector); /* the vector that holds the data */

  ChainMass mass;
  double source;          /* of A in each cell, which the caller adds to the equations */
  double since;           /* the time at which the exact solution starts */
  long calls, fails_from; /* calls of f, and the first of `failures` that return `flag` */
  int failures, flag;

  ChainPart parts[CHAIN_PARTS], mass_part;
  GARKStep step;
  N_Vector y;
  sunrealtype t;
};

/* Starts at t = 0 from A = 1 and B = 0. It takes over y, or makes a serial vector for NULL. */
void chain_start(Chain* chain, N_Vector y);
void chain_free(Chain* chain);

/* Writes A = 1 and B = 0 to chain->y, and starts the exact solution there at time t. */
void chain_refill(Chain* chain, double t);

/* Evolves in normal mode, and returns the flag. */
int chain_evolve(Chain* chain, double tout);

/* The largest error of chain->y at chain->t, in tolerances. */
double chain_error(const Chain* chain);

/* Evolves, and asserts success and the right answer. */
void chain_check_at(Chain* chain, double tout);

/* The same over several outputs, and asserts that few steps were needed, as some were merged. */
void chain_check_merged_run(Chain* chain);

/* For a callback: the data of a vector, and a partition's Jacobian in one cell. */
double* chain_data(const Chain* chain, N_Vector v);
void chain_jacobian(const ChainPart* part, int cell, double jacobian[2][2]);

/* M is a constant matrix times 1 + t if it varies, and f has that constant matrix as a factor. */
void chain_mass(const Chain* chain, double t, double mass[2][2]);

/* These are in chain_solvers.c. A choice is the name of a linear solver, or one of CHAIN_CHOICES.
 * What it replaces is freed. */
extern const char* const CHAIN_CHOICES[];
void chain_choose(Chain* chain, int index, const char* choice);
void chain_choose_both(Chain* chain, const char* choice);
void chain_set_mass(Chain* chain, ChainMass mass);
void chain_free_solvers(ChainPart* part);

/* A number that GARKStepPrintAllStats prints. */
double statistic_of(GARKStep step, const char* name);

#endif
