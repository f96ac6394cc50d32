/* PDEs as a user writes them: one function, with no split and no Jacobian. */
#ifndef BENCH_PROBLEMS_PLAIN_PLAIN_H
#define BENCH_PROBLEMS_PLAIN_PLAIN_H

#include "system/problem.h"

extern const ProblemType porous_medium, curvilinear, plume, smog, ginzburg_landau, masked_fisher,
    finite_elements, cahn_hilliard;

#endif
