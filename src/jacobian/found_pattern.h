/* A pattern that was searched for: when to check it, and what to do if it is incomplete. */
#ifndef GARK_JACOBIAN_FOUND_PATTERN_H
#define GARK_JACOBIAN_FOUND_PATTERN_H

#include "jacobian/term_probe.h"
#include "pattern/quotients.h"
#include "pattern/search.h"

/* Start from zeros. The matrix is the same CSR one throughout, and at first empty. */
typedef struct {
  bool approximate; /* J only preconditions, so that entries may be missing */
  bool optional;    /* the user has asked for no matrix */
  GarkPatternOutcome outcome;
  long last_check, next_check; /* on a clock that counts all calls of the term's f */
} GarkFoundPattern;

/* Whether the space is one in which patterns are searched for. */
static inline bool gark_can_search(const GarkSpace* space) {
  return space->contiguous && !space->distributed;
}

/* Searches, or extends an earlier search, and leaves the verdict in `outcome`. */
int gark_found_search(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr, long clock);

/* The same, and then does what it takes for a pattern that serves, or fails with the reason. The
 * outcome has a colouring unless the verdict was bad. */
int gark_found_require(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr, long clock);

/* Whether the Jacobian that was just filled should be checked. */
bool gark_found_is_due(const GarkFoundPattern* found, const GarkTerm* term, long clock);

/* Whether the pattern still holds that Jacobian. `quotients` are those of the fill, and call `f`.
 */
int gark_found_check(GarkFoundPattern* found, const GarkTermProbe* f,
                     const GarkQuotients* quotients, SUNMatrix csr, long clock, bool* holds);

#endif
