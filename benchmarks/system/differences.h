/* The Jacobian of a plain function, from one difference for each colour of columns. */
#ifndef BENCH_SYSTEM_DIFFERENCES_H
#define BENCH_SYSTEM_DIFFERENCES_H

#include "system/problem.h"

typedef struct Differences Differences;

/* Takes the pattern by rows. */
Differences* differences_create(const Problem* problem, const Index* starts, const Index* columns);
void differences_free(Differences* differences);

/* Writes the values in the order of the pattern. */
void differences_evaluate(Differences* differences, const double* y, double* values);

#endif
