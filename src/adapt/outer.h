/* What every outer integrator asks of a stepper. Each function reports its own failure under the
 * name `function`, and returns an ARK_* code. */
#ifndef GARK_ADAPT_OUTER_H
#define GARK_ADAPT_OUTER_H

#include "api/stepper.h"

/* Continues from (t, y). The Jacobians stay, because this happens several times per outer step. */
int gark_outer_restart(GARKStep step, const char* function, sunrealtype t, N_Vector y);

/* Refuses a forcing that the stepper cannot apply. */
int gark_outer_check_forcing(GARKStep step, const char* function, GarkForcing forcing);

/* GARKStepEvolve under a forcing, which may be empty. In normal mode it goes on past roots, since
 * no outer integrator looks at the time that was reached. */
int gark_outer_evolve(GARKStep step, GarkForcing forcing, sunrealtype tout, N_Vector y,
                      sunrealtype* t, int itask);

/* out = y' at any (t, y) under a forcing, which may be empty. No cached slope is read. */
int gark_outer_slope(GARKStep step, const char* function, GarkForcing forcing, sunrealtype t,
                     N_Vector y, N_Vector out);

#endif
