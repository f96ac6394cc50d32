/* One run of GARK on a network. */
#ifndef GARK_TEST_PROPERTY_TRIAL_H
#define GARK_TEST_PROPERTY_TRIAL_H

#include "property/network.h"

typedef struct {
  const char* method; /* NULL for the default */
  bool split;         /* or else all reactions are one implicit partition */
  long max_steps;     /* in the whole run */
} Trial;

typedef struct {
  int flag;
  long steps;
  double error; /* in tolerances, over the outputs that were returned with success */
  char message[256];
} Outcome;

Outcome trial_run(Trial trial, const Network* network, const Solution* right);

#endif
