/* The environment variable GARK_OPTIONS. */
#ifndef GARK_API_OPTIONS_H
#define GARK_API_OPTIONS_H

#include <stdbool.h>

#include <gark/types.h>

#include "base/error.h"

/* Applies it if a setter has been called since the last time, so that it has the last word. */
int gark_options_apply_environment(GARKStep step);

/* Whether it says "gark.stepper arkstep". */
int gark_options_want_arkstep(bool* wanted, GarkError* error);

#endif
