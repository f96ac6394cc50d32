/* Solutions that owe nothing to GARK. */
#ifndef GARK_TEST_PROPERTY_REFERENCE_H
#define GARK_TEST_PROPERTY_REFERENCE_H

#include "property/network.h"

/* For at most 8 species, and irreversible reactions of first order. */
void solve_by_exponential(const Network* network, Solution* solution);

/* With the network's tolerances scaled so that the relative one is `rtol`. False if CVODE fails. */
bool solve_by_cvode(const Network* network, double rtol, Solution* solution);

#endif
