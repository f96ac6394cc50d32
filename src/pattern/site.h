/* A point near the state, from which the search moves groups of unknowns.
 *
 * An unknown always moves to the same value. So a row of f changes only if it reads a moved
 * unknown, and changes alike whenever the same ones of those that it reads are moved. Neither fact
 * needs f to be smooth, so the moves can be long enough to show very small entries. */
#ifndef GARK_PATTERN_SITE_H
#define GARK_PATTERN_SITE_H

#include <math.h>

#include "base/pages.h"
#include "pattern/moves.h"

enum { GARK_SITE_WORK = 8 };

typedef struct {
  const GarkProbe* probe;
  GarkError* error;
  GarkExtent extent;
  int manner;
  uint32_t seed;
  GarkPages pages;
  double *y, *f;
  double* moves;
  double *trial_y, *trial_f; /* trial_y equals y between trials */
  double* work;              /* GARK_SITE_WORK vectors, for the callers */
  double* noise;             /* changes of a row that mean nothing; NULL while f repeats itself */
  bool drowned;              /* the noise hides the moves */
} GarkSite;

typedef enum { GARK_AT_STATE, GARK_NEAR_STATE, GARK_FAR_FROM_STATE } GarkDistance;

/* Call gark_site_free even if it fails. */
int gark_site_init(GarkSite* site, const GarkProbe* probe, uint32_t seed, GarkError* error);
void gark_site_free(GarkSite* site);

/* Goes to a new random point, and calls f there. */
int gark_site_settle(GarkSite* site, GarkDistance distance);

/* Calls f at the point again, and sets `noise` if it differs. */
int gark_site_listen(GarkSite* site);

/* These write f into trial_f, with some unknowns moved: those listed; those from `first` on at
 * intervals of `stride`; those of one class. */
int gark_site_try_list(GarkSite* site, const sunindextype* columns, sunindextype count);
int gark_site_try_stride(GarkSite* site, sunindextype first, sunindextype stride);
int gark_site_try_class(GarkSite* site, const int32_t* classes, int32_t chosen);

static inline bool gark_site_changed(const GarkSite* site, sunindextype i) {
  return fabs(site->trial_f[i] - site->f[i]) > (site->noise ? site->noise[i] : 0);
}

static inline uint32_t gark_site_new_seed(GarkSite* site) {
  return ++site->seed;
}

#endif
