/* Forms M - gamma J in time proportional to the entries, from and into any format. */
#ifndef GARK_LINSOL_ASSEMBLE_H
#define GARK_LINSOL_ASSEMBLE_H

#include "linsol/matrix.h"

typedef struct {
  SUNMatrix mass;     /* NULL for the identity */
  SUNMatrix jacobian; /* NULL for zero */
  sunrealtype gamma;
  long version; /* of the Jacobian's values, from 1 */
} GarkSystem;

/* Where each entry of M and J last went in a sparse target. Zero-initialise it. */
typedef struct {
  sunindextype* places;
  size_t capacity;
  bool has_pattern;
} GarkAssembly;

/* Overwrites `target`. A sparse one gets a sorted pattern that includes the diagonal, and keeps it
 * while the entries fit; *new_pattern is set to true when they do not. Matrices that cannot be
 * viewed go through SUNMatrix operations, and must then be of one format. */
int gark_assemble(GarkAssembly* assembly, const GarkSystem* system, SUNMatrix target,
                  bool* new_pattern, GarkError* error);

/* Writes the sum of up to GARK_MAX_PARTITIONS matrices into a dense matrix of zeros, or into a
 * sparse one, which gets their patterns and the diagonal. */
int gark_add_matrices(GarkAssembly* assembly, const GarkView* views, int count, SUNMatrix target,
                      GarkError* error);

void gark_assembly_free(GarkAssembly* assembly);

/* The band that holds a system of viewable matrices. */
GarkBandwidth gark_system_bandwidth(const GarkSystem* system);

#endif
