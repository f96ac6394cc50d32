/* The `split` solver. It turns one sparse J into factors J_1 ... J_N, families of lines and then
 * the cell blocks, and applies the inverse of P = (I - gamma J_1) ... (I - gamma J_N). Flags are
 * signed as a SUNLinearSolver's are; a singular factor or a value that is not finite gives a
 * positive one.
 *
 * Through the SUNLinearSolver interface it takes A as I - J, with a gamma of 1. */
#ifndef GARK_LINSOL_SPLIT_SPLIT_H
#define GARK_LINSOL_SPLIT_SPLIT_H

#include <sundials/sundials_linearsolver.h>

#include "linsol/split/description.h"

/* A solver for n unknowns that uses up to `threads` threads. NULL without memory. */
SUNLinearSolver gark_split_create(sunindextype n, int threads, SUNContext context);

bool gark_is_split(SUNLinearSolver solver);

/* The relative error of J's entries, which is round-off unless set; 1e-6 suits differences. Line
 * entries that agree so far are made equal, with each other and with those of the last load. */
void gark_split_set_noise(SUNLinearSolver solver, double noise);

/* Takes in a sparse J: CSR or, more slowly, CSC, in any order, with or without its diagonal. The
 * pattern is analysed only when it differs from the last one, and a load is several times quicker
 * when only entries within cells have changed. J must stay as it is until the next load. */
int gark_split_load(SUNLinearSolver solver, SUNMatrix jacobian);

/* Chooses the active factors, and factors those whose values or gamma have changed. A factor is
 * skipped while gamma times its rate is below 0.1. */
int gark_split_factor(SUNLinearSolver solver, sunrealtype gamma);

/* Overwrites the n values at b with the solution. */
int gark_split_solve(SUNLinearSolver solver, sunrealtype* b);

/* It lives as long as the solver, and follows each load, renewal and factorisation. */
const GarkSplitDescription* gark_split_describe(SUNLinearSolver solver);

/* The matrix J_k by rows, counted from 0, or NULL. It must not be changed. */
SUNMatrix gark_split_matrix(SUNLinearSolver solver, int factor);

/* The species of each unknown, or NULL unless the blocks are renewable. */
const unsigned char* gark_split_species(SUNLinearSolver solver);

/* Renews the cell blocks at the probe's state with one call of f per species, given that the rest
 * of the loaded J still holds. Factor afterwards. If f fails, its flag is returned, and the blocks
 * keep old values for the species that were not reached. */
int gark_split_renew_blocks(SUNLinearSolver solver, const GarkSplitProbe* probe);

/* Measures with one call of f how far the couplings between cells have moved from the loaded J:
 * the largest change in a row of I - gamma J, relative to that row. Each call tries another quarter
 * of the couplings. The blocks play no part, and need not be fresh. Returns a flag from f as it is.
 */
int gark_split_check_lines(SUNLinearSolver solver, const GarkSplitProbe* probe, sunrealtype gamma,
                           double* drift);

#endif
