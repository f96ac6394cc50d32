/* The short way to load a J that differs from the last one only within cells, as it does where the
 * transport is linear: the lines stay, and the blocks take the change. */
#ifndef GARK_LINSOL_SPLIT_RELOAD_H
#define GARK_LINSOL_SPLIT_RELOAD_H

#include "linsol/split/factors.h"

/* How an entry of the blocks follows one of J. */
typedef struct {
  int source;   /* -1 for none */
  float slack;  /* how far J's entry may move before the lines' part of it is in doubt */
  double value; /* J's entry at the last full load */
  double rest;  /* the blocks' entry then */
} GarkFollower;

typedef struct {
  bool used, ready;
  double* reference; /* J's entries at the last full load; NaN for those that are followed */
  GarkFollower* follower;
} GarkReload;

/* Prepares for a pattern. False without memory; free it either way. */
bool gark_reload_init(GarkReload* reload, const GarkSplitFactors* factors, const GarkRows* rows);
void gark_reload_free(GarkReload* reload);

/* Notes a full load, whose changes are still marked. Lines that have changed are expected to do so
 * again, unless they are the first. */
void gark_reload_remember(GarkReload* reload, const GarkSplitFactors* factors,
                          const GarkRows* rows);

/* False if a full load is needed. Marks the blocks if they change. */
bool gark_reload_blocks(const GarkReload* reload, GarkSplitFactors* factors, const GarkRows* rows);

#endif
