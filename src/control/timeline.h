/* Where a run stands in time, and where it has to stop. */
#ifndef GARK_CONTROL_TIMELINE_H
#define GARK_CONTROL_TIMELINE_H

#include <stdbool.h>

#include "scheme/history.h"

typedef struct {
  GarkHistory history; /* its newest node is the current state */
  sunrealtype carry;   /* what rounding has dropped from the current time */
  sunrealtype start_time;
  sunrealtype returned_time;   /* of the last output, or the start of a later step */
  long steps;                  /* since the last restart */
  sunrealtype first_h, last_h; /* signed */
  int direction;               /* 1 or -1; 0 before it is known */
  bool direction_is_set;       /* by a step or by the user, since the last restart */
  bool has_stop_time;
  sunrealtype stop_time;
} GarkTimeline;

static inline sunrealtype gark_now(const GarkTimeline* timeline) {
  return timeline->history.times[0];
}

static inline N_Vector gark_state(const GarkTimeline* timeline) {
  return timeline->history.states[0];
}

#endif
