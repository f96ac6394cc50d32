/* One interface to GARK and to its peers. */
#ifndef BENCH_PEERS_CONTESTANT_H
#define BENCH_PEERS_CONTESTANT_H

#include <sundials/sundials_linearsolver.h>

#include "system/operator.h"

typedef struct Integration Integration;

/* A kind of integrator. The functions return a negative flag on failure. */
typedef struct {
  /* Makes the operators. This stands for writing the callbacks, so it is not timed. */
  void (*prepare)(Integration* run);
  int (*start)(Integration* run);
  /* Gives the solution at `tout` in run->y, and takes no step beyond `stop`. */
  int (*advance)(Integration* run, double tout, double stop);
  /* Goes on from (t, run->y), after a jump in f. */
  int (*restart)(Integration* run, double t);
  /* Records the steps, and frees the integrator. */
  void (*finish)(Integration* run);
} Family;

extern const Family gark_family, imex_family, dirk_family, cvode_family, erk_family, rkc_family;

enum { NAME_LENGTH = 256, MESSAGE_LENGTH = 512 };

typedef struct {
  char name[NAME_LENGTH];
  const Family* family;
  char method[NAME_LENGTH]; /* GARK's method or table file; "" for the default */
  char solver[NAME_LENGTH];
  bool unsplit; /* GARK gets all terms as one implicit partition */
  bool never_merges;
  bool one_function;   /* GARK gets the whole f as implicit, and is told nothing about it */
  int preconditioning; /* negative for the problem's choice */
  bool precondition_left;
  int order; /* for CVODE, the highest; 0 for the default */
} Contestant;

struct Integration {
  const Problem* problem;
  const Contestant* contestant;
  double rtol, atol;
  double fixed_step; /* 0 for adaptive steps */
  int threads;
  bool print_statistics;
  SUNContext context;
  N_Vector y;
  int operator_count;
  Operator operators[MAX_PARTS];
  SUNLinearSolver solvers[MAX_PARTS];
  SUNMatrix matrices[MAX_PARTS];
  struct Preconditioner* preconditioner;
  void* memory;
  long steps;
  char message[MESSAGE_LENGTH];
};

typedef struct {
  const char *name, *summary;
  const Family* family;
  const char* solver;
} Peer;

/* Ends with a NULL name. */
extern const Peer peers[];

/* False if this SUNDIALS is too old for it. */
bool family_is_available(const Family* family);

/* Reads PEER, METHOD or METHOD+SOLVER, with any +SETTINGs. Two more names stand for a method:
 * "gark" is the default one, and "one-f" leaves every choice to GARK. */
Contestant contestant_named(const char* name);

/* `solver` may be followed by +SETTINGs, or be NULL. */
Contestant gark_contestant(const char* method, const char* solver);

/* Makes the next operator, with its pattern if it is solved for. */
void integration_add_operator(Integration* run, unsigned parts, bool with_pattern);

/* Makes the contestant's SUNDIALS solver, and matrix if it takes one, for an operator. */
void integration_create_solver(Integration* run, int index);

/* Frees the operators, solvers, matrices and the preconditioner. */
void integration_release(Integration* run);

#endif
