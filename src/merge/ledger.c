#include "merge/ledger.h"

#include <math.h>

/* The share of a step's work that goes to trials, by how much speaks for the other way. */
static const double SHARES[] = {1.0 / 64, 1.0 / 24, 0.5};

/* The other way must be this much cheaper, since the counts are rough. */
static const double MARGIN = 1.3;

/* A merged step that costs no more than this many split ones is the quickest cure for a failure. */
static const double CHEAP = 4;

/* The weight of the latest step in the running mean of the work. */
static const double RECENCY = 0.25;

/* A first merged step may fail on the ripples that the split has left, whatever its size. So every
 * so many trials go on for a few steps all the same. */
enum { STUBBORN_TRIALS = 3 };

/* A way that has lasted this many steps, doubled for each halving, was no mistake. */
enum { LASTING_STAY = 32 };

static void note_work(GarkLedger* ledger, double work) {
  double* mean = &ledger->step_work[gark_is_merged(ledger)];
  *mean += (*mean > 0 ? RECENCY : 1) * (fmax(work - ledger->booked_work, 0) - *mean);
  ledger->booked_work = work;
}

void gark_ledger_book(GarkLedger* ledger, double work, GarkSuspicion suspicion) {
  const double share = ldexp(SHARES[suspicion], -ledger->thrift);
  ledger->credit += share * (work - ledger->booked_work);
  note_work(ledger, work);
  ledger->steps[ledger->way]++;
  ledger->stay++;
  ledger->on_trial = false;
}

bool gark_ledger_affords_rescue(const GarkLedger* ledger, double work, double price) {
  const double attempts = work - ledger->booked_work;
  return price <= ledger->credit + attempts +
                      CHEAP * (ledger->step_work[0] > 0 ? ledger->step_work[0] : attempts);
}

sunrealtype gark_ledger_break_even(const GarkLedger* ledger, double price, sunrealtype h) {
  return MARGIN * h * price / ledger->step_work[gark_is_merged(ledger)];
}

/* One step from a smooth state does not show that a split is unstable. */
bool gark_ledger_regrets_split(const GarkLedger* ledger, sunrealtype h) {
  return ledger->left_way != GARK_SPLIT && ledger->stay <= 2 * LASTING_STAY &&
         2 * gark_ledger_break_even(ledger, ledger->step_work[1], h) < ledger->left_h;
}

static void switch_way(GarkLedger* ledger, GarkWay way) {
  ledger->way = way;
  ledger->stay = 0;
  ledger->credit = 0;
}

void gark_ledger_switch(GarkLedger* ledger, GarkWay way) {
  if (ledger->stay > ldexp(LASTING_STAY, ledger->thrift)) ledger->thrift = 0;
  ledger->on_trial = false;
  switch_way(ledger, way);
}

void gark_ledger_begin_trial(GarkLedger* ledger, sunrealtype h) {
  ledger->on_trial = true;
  ledger->left_way = ledger->way;
  ledger->left_h = h;
  ledger->trials++;
  ledger->thrift++;
  switch_way(ledger, gark_is_merged(ledger) ? GARK_SPLIT : GARK_MERGED_AS_SLOW);
}

bool gark_ledger_end_trial(GarkLedger* ledger, double work, sunrealtype h) {
  /* A trial that broke off tells only the least that a step costs. */
  if (h > 0 || work - ledger->booked_work > ledger->step_work[gark_is_merged(ledger)])
    note_work(ledger, work);
  ledger->booked_work = work;
  ledger->on_trial = false;
  const bool merged = gark_is_merged(ledger);
  const bool perseveres = merged && h > 0 && ledger->thrift % STUBBORN_TRIALS == 0;
  const bool stays = perseveres || MARGIN * ledger->step_work[merged] * ledger->left_h <
                                       ledger->step_work[!merged] * h;
  if (!stays) ledger->way = ledger->left_way;
  return stays;
}
