/* Going from split steps to merged ones and back. */
#ifndef GARK_MERGE_MERGING_H
#define GARK_MERGE_MERGING_H

#include "control/step_size.h"
#include "merge/ledger.h"
#include "merge/merged_scheme.h"

typedef struct {
  /* Set once. */
  GarkScheme* split;
  GarkStepSize* size;

  bool forbidden; /* by the user */
  bool possible;  /* for this problem, method and kind of step */
  GarkLedger ledger;
  GarkMergedScheme merged;
  unsigned heavy;   /* the explicit partitions that had much of the last step's error */
  sunrealtype gain; /* how many times longer the solution's smoothness would let steps be */
} GarkMerging;

/* Before each call that takes steps. `built_in` says that the split method is not the user's, and
 * `for_output` that the merged scheme may have to take side steps. */
int gark_merging_prepare(GarkMerging* merging, bool built_in, bool for_output);

/* Frees the merged scheme, and forgets what steps cost. */
void gark_merging_release(GarkMerging* merging);

/* The same, and forgets the run so far, counters included. */
void gark_merging_clear(GarkMerging* merging);

/* Whether the split is on trial, and so must show no drift at all. */
static inline bool gark_merging_is_wary(const GarkMerging* merging) {
  return merging->ledger.on_trial && merging->ledger.left_way == GARK_MERGED_AS_WRONG;
}

/* Before a step: may begin a trial, and then sets the next size, to `longest` at most. */
int gark_merging_plan(GarkMerging* merging, sunrealtype direction, sunrealtype longest);

/* A trial of size h has failed with this error, which is infinite if it gave none. Sets the way and
 * the size of the next attempt. */
void gark_merging_end_trial(GarkMerging* merging, sunrealtype h, sunrealtype error);

/* A split attempt has failed. Merges if that is affordable, or with `urgent` possible at all. */
int gark_merging_rescue(GarkMerging* merging, const GarkLeg* leg, bool urgent, bool* merges);

/* After a step has entered the history. `hindered` says that a failed audit or solve set its size.
 */
int gark_merging_observe(GarkMerging* merging, const GarkErrorNorms* norms, bool hindered);

#endif
