#include "solve/slope.h"

#include <math.h>

#include "solve/mass/mass.h"
#include "vector/combine.h"

/* The error that a mass solve may add to a step, as a fraction of the tolerance. */
static const sunrealtype MASS_TOLERANCE = 0.1;

int gark_term_slope(GarkTerm* term, sunrealtype t, N_Vector y, N_Vector out) {
  const GarkProblem* problem = term->problem;
  GARK_TRY(gark_term_evaluate(term, t, y, out));
  if (!problem->mass) return 0;
  return gark_mass_solve(problem->mass, t, MASS_TOLERANCE / fabs(problem->h), out);
}

int gark_total_slope(GarkPartitions* partitions, sunrealtype t, N_Vector y, N_Vector out) {
  GarkProblem* problem = partitions->terms[0].problem;
  GARK_TRY(gark_term_slope(&partitions->terms[0], t, y, out));
  for (int part = 1; part < partitions->count; part++) {
    GARK_TRY(gark_term_slope(&partitions->terms[part], t, y, problem->spare[0]));
    gark_add(&problem->space, 1, out, 1, problem->spare[0], out);
  }
  return 0;
}
