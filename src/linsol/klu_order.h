/* An order of elimination that makes KLU fast on a matrix of many independent pieces.
 *
 * In a grid line each row waits for the one before, so the processor idles. Taking rows from
 * several pieces in turn leaves the fill as it is, and lets their arithmetic overlap. */
#ifndef GARK_LINSOL_KLU_ORDER_H
#define GARK_LINSOL_KLU_ORDER_H

#include <sunlinsol/sunlinsol_klu.h>

/* SUNLinSolSetup for a SUNLinSol_KLU that was just initialised, with AMD's order in each piece. */
int gark_klu_first_setup(SUNLinearSolver klu, SUNMatrix matrix);

/* The entries that KLU's factors of a sparse matrix would have; infinite if it cannot tell,
 * and negative without memory. */
double gark_klu_fill(SUNMatrix matrix);

/* The entries of a SUNLinSol_KLU's present factors. */
double gark_klu_entries(SUNLinearSolver klu);

#endif
