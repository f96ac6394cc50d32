/* When to take steps merged, and when split: whichever costs less work per unit of time.
 *
 * Only a step of the other kind tells how long those can be. Such a trial is paid for with a share
 * of the work done since the last one, and that share halves with every trial. */
#ifndef GARK_MERGE_LEDGER_H
#define GARK_MERGE_LEDGER_H

#include <stdbool.h>

#include <gark/types.h>

typedef enum { GARK_SPLIT, GARK_MERGED_AS_WRONG, GARK_MERGED_AS_SLOW, GARK_WAYS } GarkWay;

/* How much speaks for the other way. */
typedef enum { GARK_NO_SIGN, GARK_WEAK_SIGN, GARK_STRONG_SIGN } GarkSuspicion;

/* Start from zeros. */
typedef struct {
  GarkWay way;
  int stay;            /* steps since it was chosen */
  double step_work[2]; /* of the latest split and merged steps; 0 before the first */
  double booked_work;  /* the problem's count at the last step */
  double credit;
  int thrift; /* the share's halvings */

  bool on_trial;
  GarkWay left_way; /* and the size of the step that the trial replaces */
  sunrealtype left_h;

  long steps[GARK_WAYS], trials;
} GarkLedger;

static inline bool gark_is_merged(const GarkLedger* ledger) {
  return ledger->way != GARK_SPLIT;
}

/* Books an accepted step. */
void gark_ledger_book(GarkLedger* ledger, double work, GarkSuspicion suspicion);

/* Whether the credit, with the work that failed attempts have just wasted, covers this price. */
bool gark_ledger_affords_rescue(const GarkLedger* ledger, double work, double price);

/* The size at which a step of the other way, at this price, would clearly be cheaper than one of
 * size h now. */
sunrealtype gark_ledger_break_even(const GarkLedger* ledger, double price, sunrealtype h);

/* Whether a split that has lately passed its trial is now, at steps of size h, clearly dearer than
 * the merged steps that it replaced. */
bool gark_ledger_regrets_split(const GarkLedger* ledger, sunrealtype h);

void gark_ledger_switch(GarkLedger* ledger, GarkWay way);

/* Switches for one attempt, in place of a step of size h. */
void gark_ledger_begin_trial(GarkLedger* ledger, sunrealtype h);

/* The trial has shown that steps of size h would do; 0 if none would. Returns whether it stays. */
bool gark_ledger_end_trial(GarkLedger* ledger, double work, sunrealtype h);

#endif
