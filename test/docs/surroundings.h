/* What the manual's fragments of C take for granted. */
#ifndef GARK_TEST_SURROUNDINGS_H
#define GARK_TEST_SURROUNDINGS_H

#include <stdio.h>

#include <arkode/arkode_arkstep.h>
#include <gark/gark.h>
#include <sunmatrix/sunmatrix_sparse.h>

#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR < 701
#define ARKodeSetLinearSolver ARKStepSetLinearSolver
#endif
#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 702
#include <arkode/arkode_splittingstep.h>
#endif

enum { N = 99 }; /* the tutorial's grid */

extern int argc;
extern char** argv;
extern sunindextype n, entries;
extern sunrealtype t, t0, tout;
extern SUNContext ctx;
extern N_Vector y;
extern SUNMatrix M;
extern SUNLinearSolver solver;
extern GARKStep step;
extern void* arkode;
extern ARKodeButcherTable erk, dirk;
extern ARKRhsFn f, reaction, along_x, along_y;
extern ARKLsJacFn jacobian;
extern ARKLsMassFn mass;
extern ARKRootFn height;

#endif
