/* The run-time options of a stepper. */
#ifndef GARK_API_OPTION_LIST_H
#define GARK_API_OPTION_LIST_H

#include "options/option.h"

extern const GarkOption GARK_OPTION_LIST[];

#endif
