/* A round of the search reads the pending rows at one site: as a stencil where that fits, and by
 * decoding where not. Then a Jacobian on the pattern so far is checked at a new site, and the rows
 * that fail are pending in the next round. */
#include "pattern/search.h"

#include <stdlib.h>
#include <string.h>

#include "linsol/pattern.h"
#include "pattern/decode.h"
#include "pattern/quotients.h"
#include "pattern/stencil.h"

/* Up to this size, a call for each column is the cheapest search, and no pattern is too dense. */
enum { TINY = 40 };

enum { MOST_ROUNDS = 6, MOST_DECODINGS = 3 };

/* The check's increments, as a share of the moves. */
static const double increment_share = 1e-5;

/* The share of the rows that may still fail the check after the last round. */
static const double doubtful_share = 0.02;

typedef struct {
  const GarkProbe* given;
  GarkProbe counted;
  GarkSite site;
  GarkStencil stencil;
  SUNMatrix csr;
  GarkPatternOutcome* outcome;
  bool *pending, *scratch; /* a mark for each row */
  int round;
  bool finished;
} Search;

static int counted_f(void* data, const double* y, double* out) {
  const Search* search = data;
  search->outcome->calls++;
  return search->given->f(search->given->data, y, out);
}

static sunindextype entry_count(SUNMatrix csr) {
  return SM_INDEXPTRS_S(csr)[SM_NP_S(csr)];
}

static void conclude(Search* search, GarkPatternVerdict verdict) {
  search->outcome->verdict = verdict;
  search->finished = true;
}

static int add_pattern(Search* search, GarkView pattern) {
  const GarkView sources[] = {gark_view(search->csr), pattern};
  return gark_pattern_union(search->csr, sources, 2, search->site.error);
}

static int add_stencil(Search* search) {
  SUNMatrix csr = search->csr;
  SUNMatrix found = gark_stencil_pattern(&search->stencil, search->given->n, csr->sunctx);
  if (!found) return gark_out_of_memory(search->site.error);
  int status = 0;
  if (entry_count(csr) > 0) {
    status = add_pattern(search, gark_view(found));
  } else {
    /* The contents point into themselves, so they are exchanged whole. */
    void* empty = csr->content;
    csr->content = found->content;
    found->content = empty;
  }
  gark_matrix_free(&found);
  return status;
}

/* Takes the rows that are known to be dense from the pending ones, and counts the rest. */
static sunindextype count_pending(Search* search) {
  for (int k = 0; k < search->outcome->dense_row_count; k++)
    search->pending[search->outcome->dense_rows[k]] = false;
  sunindextype count = 0;
  for (sunindextype i = 0; i < search->given->n; i++) count += search->pending[i];
  return count;
}

static void leave_out(Search* search, const bool* marked, sunindextype count) {
  GarkPatternOutcome* outcome = search->outcome;
  if (outcome->dense_row_count + count > GARK_MOST_DENSE_ROWS) {
    conclude(search, GARK_PATTERN_DENSE);
    return;
  }
  for (sunindextype i = 0; count > 0; i++) {
    if (!marked[i]) continue;
    int k = outcome->dense_row_count++;
    for (; k > 0 && outcome->dense_rows[k - 1] > i; k--)
      outcome->dense_rows[k] = outcome->dense_rows[k - 1];
    outcome->dense_rows[k] = i;
    count--;
  }
}

static int leave_out_dense_rows(Search* search) {
  if (search->given->n <= TINY || count_pending(search) == 0) return 0;
  sunindextype count = 0;
  memcpy(search->scratch, search->pending, (size_t)search->given->n * sizeof(bool));
  GARK_TRY(gark_screen_rows(&search->site, search->stencil.offsets.column_length,
                            GARK_MOST_DENSE_ROWS, search->scratch, &count));
  leave_out(search, search->scratch, count);
  return 0;
}

static int decode_pending(Search* search) {
  GARK_TRY(leave_out_dense_rows(search));
  if (search->finished) return 0;
  const GarkOffsets* offsets = &search->stencil.offsets;
  /* What a stencil leaves over, or a first round, may lie anywhere. */
  const bool banded = search->round == 0 && !search->stencil.present && offsets->reach > 0;
  for (int k = 0; k < MOST_DECODINGS && count_pending(search) > 0; k++) {
    const int64_t reach = banded && k == 0 ? 2 * (int64_t)offsets->reach : search->given->n;
    GARK_TRY(gark_decode_rows(&search->site, offsets->column_length, reach, search->pending,
                              search->csr));
  }
  leave_out(search, search->pending, count_pending(search));
  return 0;
}

static int read_pending(Search* search) {
  GarkStencil* stencil = &search->stencil;
  const sunindextype n = search->given->n, known = entry_count(search->csr);
  GARK_TRY(gark_site_listen(&search->site));
  if (search->site.drowned) {
    conclude(search, GARK_PATTERN_UNKNOWABLE);
    return add_pattern(search, gark_identity_view(n));
  }
  if (n > TINY) GARK_TRY(gark_stencil_read(stencil, &search->site));
  GARK_TRY(stencil->present ? add_stencil(search) : add_pattern(search, gark_identity_view(n)));
  /* If the stencil brings nothing new, what the check missed has slipped through its sweeps. */
  const bool fruitful =
      stencil->present && (search->round == 0 || entry_count(search->csr) > known);
  for (sunindextype i = 0; fruitful && i < n; i++) search->pending[i] &= stencil->irregular[i];
  GARK_TRY(decode_pending(search));
  if (search->finished || !fruitful || search->round == 0) return 0;
  GARK_TRY(gark_stencil_explore(stencil, &search->site));
  return add_stencil(search);
}

static int colour_pattern(Search* search) {
  GarkPatternOutcome* outcome = search->outcome;
  GARK_TRY(gark_colouring_make(&outcome->colouring, search->csr, search->site.error));
  for (int k = 0; k < outcome->dense_row_count; k++)
    outcome->colouring.colours[outcome->dense_rows[k]] = outcome->colouring.count++;
  return 0;
}

/* Leaves the rows that fail pending. */
static int check_at_site(Search* search) {
  GarkSite* site = &search->site;
  GarkPatternOutcome* outcome = search->outcome;
  const sunindextype n = search->given->n;
  /* Shorter moves would drown in round-off, so the increments do not shrink with them at first. */
  const double share = fmin(increment_share / gark_manner_length(site->manner), 0.5);
  double* increments = site->trial_f;
  for (sunindextype j = 0; j < n; j++) increments[j] = share * site->moves[j];
  GarkProbe here = search->counted;
  here.y = site->y;
  const GarkQuotients quotients = {&here, site->f, increments, site->work, GARK_SITE_WORK, false};
  GARK_TRY(gark_quotients_fill(&quotients, &outcome->colouring, search->csr, site->error));
  return gark_quotients_check(&quotients, search->csr, outcome->dense_rows,
                              outcome->dense_row_count, search->pending, &outcome->doubtful_rows,
                              site->error);
}

/* The first check is far from the state, where terms wake that are too small near it. */
static int check_elsewhere(Search* search) {
  int status = GARK_RETRY;
  for (int far = search->round == 0; far >= 0 && status == GARK_RETRY; far--) {
    status = gark_site_settle(&search->site, far ? GARK_FAR_FROM_STATE : GARK_NEAR_STATE);
    if (status == 0) status = check_at_site(search);
  }
  return status;
}

static int run_round(Search* search) {
  GarkPatternOutcome* outcome = search->outcome;
  const sunindextype known = entry_count(search->csr) + outcome->dense_row_count;
  GARK_TRY(read_pending(search));
  if (search->finished) return 0;
  GARK_TRY(colour_pattern(search));
  if (search->round > 0 && entry_count(search->csr) + outcome->dense_row_count == known) {
    outcome->doubtful_rows = 0; /* they were rough, and lacked nothing */
  } else {
    GARK_TRY(check_elsewhere(search));
  }
  const bool last = ++search->round == MOST_ROUNDS;
  const double allowed = last ? doubtful_share * (double)search->given->n + 1 : 0;
  if ((double)outcome->doubtful_rows <= allowed)
    conclude(search, GARK_PATTERN_FOUND);
  else if (last)
    conclude(search, GARK_PATTERN_UNKNOWABLE);
  return 0;
}

/* What was found before a refusal stays, and the rest is read with other moves. */
static int run_rounds(Search* search, GarkDistance start) {
  for (; search->site.manner < GARK_MANNERS; search->site.manner++) {
    memset(search->pending, true, (size_t)search->given->n * sizeof(bool));
    search->round = 0;
    int status = gark_site_settle(&search->site, start);
    while (status == 0 && !search->finished) status = run_round(search);
    if (status != GARK_RETRY) return status;
  }
  conclude(search, GARK_PATTERN_UNKNOWABLE);
  return add_pattern(search, gark_identity_view(search->given->n));
}

static int search_from(GarkDistance start, const GarkProbe* probe, SUNMatrix csr,
                       GarkPatternOutcome* outcome, GarkError* error) {
  if (!gark_is_sparse(csr) || !gark_has_size(csr, probe->n) || !gark_view(csr).by_rows)
    return gark_fail(error, ARK_ILL_INPUT,
                     "a pattern search needs a CSR matrix of the state's size");
  gark_colouring_free(&outcome->colouring);
  outcome->verdict = GARK_PATTERN_UNKNOWABLE;
  outcome->calls = outcome->added = outcome->doubtful_rows = 0;
  if (probe->n > INT32_MAX / 2) return 0;
  const sunindextype known = entry_count(csr);
  Search search = {.given = probe, .counted = *probe, .csr = csr, .outcome = outcome};
  search.counted.f = counted_f;
  search.counted.data = &search;
  /* A later search draws other numbers than the one whose work it completes. */
  int status = gark_site_init(&search.site, &search.counted, (uint32_t)known, error);
  search.pending = malloc(2 * (size_t)probe->n * sizeof(bool));
  if (!search.pending) status = gark_out_of_memory(error);
  if (status == 0) {
    search.scratch = search.pending + probe->n;
    status = run_rounds(&search, start);
  }
  outcome->added = entry_count(csr) - known;
  if (outcome->verdict != GARK_PATTERN_FOUND) gark_colouring_free(&outcome->colouring);
  free(search.pending);
  gark_stencil_free(&search.stencil);
  gark_site_free(&search.site);
  return status;
}

int gark_pattern_find(const GarkProbe* probe, SUNMatrix csr, GarkPatternOutcome* outcome,
                      GarkError* error) {
  outcome->dense_row_count = 0;
  return search_from(GARK_NEAR_STATE, probe, csr, outcome, error);
}

int gark_pattern_extend(const GarkProbe* probe, SUNMatrix csr, GarkPatternOutcome* outcome,
                        GarkError* error) {
  return search_from(GARK_AT_STATE, probe, csr, outcome, error);
}
