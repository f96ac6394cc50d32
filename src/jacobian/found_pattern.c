#include "jacobian/found_pattern.h"

#include "pattern/scan.h"

/* The most unknowns that are moved one by one when the pattern is dense: for a solver that the
 * user has named, and for one that we have chosen. */
enum { LONGEST_SCAN = 20000, LONGEST_OPTIONAL_SCAN = 1000 };

/* Where Newton's method makes up for missing entries, checks and searches are kept to a small share
 * of the calls of f. A check takes as long as about this many calls. An iteration that fails for
 * lack of entries makes many calls, and so brings the next check nearer. */
enum { CHECK_COST = 15, PATIENCE = 16 };

/* Whether one solve with this Jacobian is taken for the solution of a stage. */
static bool must_be_exact(const GarkFoundPattern* found, const GarkTerm* term) {
  return !found->approximate && term->linearity != GARK_NONLINEAR;
}

/* A fixed step cannot shrink until the next check is due. */
static long wait_after_check(const GarkTerm* term) {
  return term->problem->fixed_step ? 0 : (long)PATIENCE * CHECK_COST;
}

int gark_found_search(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr, long clock) {
  const bool first = gark_is_empty(csr);
  f->roams = true;
  GARK_TRY((first ? gark_pattern_find : gark_pattern_extend)(&f->probe, csr, &found->outcome,
                                                             &f->term->problem->error));
  const bool fruitful = found->outcome.added > 0 && (first || f->term->problem->fixed_step);
  found->last_check = clock;
  found->next_check =
      clock + f->calls + (fruitful ? wait_after_check(f->term) : PATIENCE * f->calls);
  return 0;
}

static int scan(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr) {
  GarkError* error = &f->term->problem->error;
  gark_colouring_free(&found->outcome.colouring);
  found->outcome.dense_row_count = 0;
  const int status = gark_pattern_scan(&f->probe, csr, error);
  if (status == GARK_RETRY)
    gark_error_append(error, ", so the Jacobian's pattern cannot be found; give it with "
                             "GARKStepSetJacSparsity");
  return status;
}

static int make_serve(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr, bool had_pattern) {
  const GarkPatternOutcome* outcome = &found->outcome;
  const bool exact = must_be_exact(found, f->term);
  const bool is_found = outcome->verdict == GARK_PATTERN_FOUND;
  const bool whole =
      is_found && outcome->dense_row_count == 0 && !(exact && outcome->doubtful_rows);
  const bool has_most = is_found || had_pattern;
  if (whole || (has_most && found->approximate)) return 0;
  if (f->probe.n <= (found->optional ? LONGEST_OPTIONAL_SCAN : LONGEST_SCAN))
    return scan(found, f, csr);
  if (has_most && !exact) return 0;
  return gark_fail(&f->term->problem->error, ARK_ILL_INPUT,
                   "%s; choose spgmr, or give the pattern with GARKStepSetJacSparsity",
                   outcome->verdict == GARK_PATTERN_UNKNOWABLE
                       ? "the Jacobian's pattern cannot be found from f"
                       : "the Jacobian has dense rows");
}

int gark_found_require(GarkFoundPattern* found, GarkTermProbe* f, SUNMatrix csr, long clock) {
  const bool had_pattern = !gark_is_empty(csr);
  int status = gark_found_search(found, f, csr, clock);
  if (status == 0) status = make_serve(found, f, csr, had_pattern);
  if (status == 0) return 0;
  /* Nobody may take what is left for a pattern. */
  SUNMatZero(csr);
  gark_colouring_free(&found->outcome.colouring);
  return status;
}

bool gark_found_is_due(const GarkFoundPattern* found, const GarkTerm* term, long clock) {
  /* The clock goes back when the counters are cleared. */
  return must_be_exact(found, term) || clock >= found->next_check || clock < found->last_check;
}

int gark_found_check(GarkFoundPattern* found, const GarkTermProbe* f,
                     const GarkQuotients* quotients, SUNMatrix csr, long clock, bool* holds) {
  const GarkPatternOutcome* outcome = &found->outcome;
  const int ignored = must_be_exact(found, f->term) ? 0 : outcome->dense_row_count;
  sunindextype failures = 0;
  const int status = gark_quotients_check(quotients, csr, outcome->dense_rows, ignored, NULL,
                                          &failures, &f->term->problem->error);
  *holds = status == 0 && failures == 0;
  found->last_check = clock;
  found->next_check = clock + wait_after_check(f->term);
  return status < 0 ? status : 0;
}
