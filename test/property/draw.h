/* Random stiff problems, split at random. A family and a seed always give the same one. */
#ifndef GARK_TEST_PROPERTY_DRAW_H
#define GARK_TEST_PROPERTY_DRAW_H

#include "property/network.h"

typedef enum { FIRST_ORDER, MASS_ACTION, DIFFUSION, FAMILY_COUNT } Family;

void draw_network(Family family, long seed, Network* network);

#endif
