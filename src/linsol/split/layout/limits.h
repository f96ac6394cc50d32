/* The most families of lines, and species in a cell, that a split can have. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_LIMITS_H
#define GARK_LINSOL_SPLIT_LAYOUT_LIMITS_H

enum { GARK_SPLIT_MAX_FAMILIES = 4, GARK_SPLIT_MAX_SPECIES = 64 };

#endif
