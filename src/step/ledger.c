#include "step/ledger.h"

#include <math.h>

/* The shares of a step's work that go to trials. */
static const double IDLE_SHARE = 1.0 / 32, SUSPECT_SHARE = 0.5;

/* The other way must be this much cheaper, since the counts are rough. */
static const double MARGIN = 1.3;

/* A merged step that costs no more than this many split ones is the quickest cure for a failure. */
static const double CHEAP = 4;

/* The weight of the latest step in the running mean of the work. */
static const double RECENCY = 0.25;

/* A way that has lasted this many steps, doubled for each halving, was no mistake. */
enum { LASTING_STAY = 32 };

static void note_work(GarkLedger* ledger, double work) {
  double* mean = &ledger->step_work[gark_is_merged(ledger)];
  *mean += (*mean > 0 ? RECENCY : 1) * (work - ledger->booked_work - *mean);
  ledger->booked_work = work;
}

void gark_ledger_book(GarkLedger* ledger, double work, bool suspect) {
  const double share = ldexp(suspect ? SUSPECT_SHARE : IDLE_SHARE, -ledger->thrift);
  ledger->credit += share * (work - ledger->booked_work);
  note_work(ledger, work);
  ledger->steps[ledger->way]++;
  ledger->stay++;
  ledger->on_trial = false;
}

bool gark_ledger_affords_rescue(const GarkLedger* ledger, double work, double price) {
  const double attempts = work - ledger->booked_work;
  return price <= ledger->credit + CHEAP * fmax(ledger->step_work[0], attempts);
}

sunrealtype gark_ledger_break_even(const GarkLedger* ledger, double price, sunrealtype h) {
  return MARGIN * h * price / ledger->step_work[gark_is_merged(ledger)];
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
  note_work(ledger, work);
  ledger->on_trial = false;
  const bool merged = gark_is_merged(ledger);
  const bool stays =
      MARGIN * ledger->step_work[merged] * ledger->left_h < ledger->step_work[!merged] * h;
  if (!stays) ledger->way = ledger->left_way;
  return stays;
}
