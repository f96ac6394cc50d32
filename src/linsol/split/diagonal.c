/* A line's homes make its columns sum to zero, so that it conserves what f does; or its rows, where
 * those fit J better, as on a stretched grid. The rest should be reaction, and goes to the block.
 * But at a wall, or where neither sum vanishes, it holds a part of the lines. In the block that
 * would be stiff, and if positive unstable, so it is given back. */
#include "linsol/split/diagonal.h"

#include <math.h>

#include "linsol/split/couplings.h"

enum { FAMILIES = GARK_SPLIT_MAX_FAMILIES };

/* A family answers for a rest of up to this many times its own irregularity. */
static const double most_blame = 8;

typedef struct {
  double low, high;
} Range;

typedef struct {
  GarkSplitFactors* factors;
  bool by_rows;
  /* The rests of each species where the lines cannot have caused them, with a margin. */
  Range reaction[GARK_SPLIT_MAX_SPECIES];
} Rule;

/* One family's entries in a row that belong to one home. */
typedef struct {
  double sum, size, least;
} Stencil;

static const GarkHome* home_of(const GarkSplitFactors* factors, int i, int slot) {
  return factors->home + (size_t)i * factors->width + slot;
}

static const double* column_sums_of(const GarkSplitFactors* factors, int i, int slot) {
  return factors->column_sum + ((size_t)i * factors->width + slot) * factors->families;
}

static Stencil stencil_of(const GarkSplitFactors* factors, int family, int i, int slot) {
  const GarkRows* rows = factors->rows + family;
  Stencil stencil = {0};
  for (sunindextype p = rows->start[i] + factors->width; p < rows->start[i + 1]; p++) {
    const double size = fabs(rows->value[p]);
    if (gark_home_slot(factors, rows->column[p]) != slot || size == 0) continue;
    stencil.sum += rows->value[p];
    stencil.size += size;
    if (stencil.least == 0 || size < stencil.least) stencil.least = size;
  }
  return stencil;
}

static double noise_in(const GarkSplitFactors* factors, const GarkHome* home) {
  return 8 * factors->noise * home->weight;
}

static void widen(Range* range, double rest) {
  if (2 * rest < range->low) range->low = 2 * rest;
  if (2 * rest > range->high) range->high = 2 * rest;
}

/* A home votes for the sum that leaves it next to nothing. It abstains where the sums agree, or
 * where reaction hides their difference. */
static Rule choose_rule(GarkSplitFactors* factors) {
  Rule rule = {.factors = factors};
  long columns = 0, rows = 0, neither = 0;
  const GarkHome* home = factors->home;
  for (int i = 0; i < factors->n; i++)
    for (int slot = 0; slot < factors->width; slot++, home++) {
      const double gap = fabs(home->by_column - home->by_row);
      const double column = fabs(home->by_column), row = fabs(home->by_row);
      if (column > most_blame * gap) {
        if (!factors->ends[i]) widen(rule.reaction + factors->species_of[i], home->by_column);
      } else if (gap > noise_in(factors, home)) {
        if (16 * column < gap || column <= 2 * home->exchange)
          columns++;
        else
          *(16 * row < gap ? &rows : &neither) += 1;
      }
    }
  rule.by_rows = rows > columns;
  if (neither > columns && neither > rows && neither > factors->n / 8)
    for (int s = 0; s < GARK_SPLIT_MAX_SPECIES; s++) rule.reaction[s] = (Range){0};
  return rule;
}

/* Whether a rest may stay in the block. One that other species take up must, to be conserved. */
static inline bool is_reaction(const Rule* rule, int i, const GarkHome* home, double rest) {
  const Range* range = rule->reaction + rule->factors->species_of[i];
  const double noise = noise_in(rule->factors, home);
  return (rest <= range->high + noise && rest >= range->low - noise) ||
         fabs(rest) <= 2 * home->exchange;
}

static inline double rest_of(const GarkHome* home, bool by_rows) {
  return by_rows ? home->by_row : home->by_column;
}

static bool fits_other_sum(const Rule* rule, int i, int slot) {
  const GarkHome* home = home_of(rule->factors, i, slot);
  const double rest = rest_of(home, rule->by_rows), other = rest_of(home, !rule->by_rows);
  return 2 * fabs(other) < fabs(rest) && !is_reaction(rule, i, home, rest);
}

/* Near a corner the errors of two families can cancel, so that the wrong sum seems to fit as well.
 * The neighbours then decide. */
static bool follows_neighbours(const Rule* rule, int i, int slot) {
  const GarkSplitFactors* factors = rule->factors;
  const double* column_sum = column_sums_of(factors, i, slot);
  double gaps = 0;
  for (int k = 0; k < factors->families; k++)
    gaps += fabs(stencil_of(factors, k, i, slot).sum - column_sum[k]);
  if (2 * fabs(rest_of(home_of(factors, i, slot), !rule->by_rows)) >= gaps) return false;
  for (const GarkRows* rows = factors->rows; rows < factors->rows + factors->families; rows++)
    for (sunindextype p = rows->start[i] + factors->width; p < rows->start[i + 1]; p++)
      if (fits_other_sum(rule, (int)rows->column[p], slot)) return true;
  return false;
}

/* A row that is all zero, as in a mask, must be so in every factor. */
static bool goes_by_row(const Rule* rule, int i, int slot) {
  const GarkHome* home = home_of(rule->factors, i, slot);
  if (home->weight == 0 && home->by_row == 0) return true;
  return rule->by_rows != (fits_other_sum(rule, i, slot) ||
                           (rule->factors->ends[i] && follows_neighbours(rule, i, slot)));
}

/* How far the rest at the end of a line lies from that of a neighbour further in, which has the
 * same other walls and about the same reaction. Zero if there is no such neighbour. */
static double wall_term(const Rule* rule, int family, int i, int slot, double rest) {
  const GarkSplitFactors* factors = rule->factors;
  const GarkRows* rows = factors->rows + family;
  if (!(factors->ends[i] >> family & 1)) return 0;
  for (sunindextype p = rows->start[i] + factors->width; p < rows->start[i + 1]; p++) {
    const int j = (int)rows->column[p];
    if (factors->ends[j] != (factors->ends[i] ^ 1 << family)) continue;
    if (factors->width > 1 && factors->species_of[j] != factors->species_of[i]) continue;
    return rest - rest_of(home_of(factors, j, slot), goes_by_row(rule, j, slot));
  }
  return 0;
}

/* In a corner, a wall whose term varies makes it seem that the other wall has one. Such a term is
 * known by the rest that it leaves. Returns what the walls leave. */
static double find_walls(const Rule* rule, int i, int slot, double rest, double* wall) {
  const GarkHome* home = home_of(rule->factors, i, slot);
  const int families = rule->factors->families;
  double left = rest;
  for (int k = 0; k < families; k++) {
    wall[k] = wall_term(rule, k, i, slot, rest);
    const double size = fabs(wall[k]);
    if (size > most_blame * home->weight || size <= 2 * home->exchange) wall[k] = 0;
    left -= wall[k];
  }
  for (int turn = 0; turn < families && !is_reaction(rule, i, home, left); turn++) {
    int culprit = 0;
    for (int k = 1; k < families; k++)
      if (fabs(left + wall[k]) < fabs(left + wall[culprit])) culprit = k;
    if (2 * fabs(left + wall[culprit]) >= fabs(left)) break;
    left += wall[culprit];
    wall[culprit] = 0;
  }
  return left;
}

/* On an even grid a wall's term is a multiple of half an entry. Rounding to that keeps the
 * reaction, which varies, out of lines that are equal. Returns what is left of the rest. */
static double return_walls(const Rule* rule, int i, int slot, const Stencil* stencil, double rest,
                           double* share) {
  const int families = rule->factors->families;
  double wall[FAMILIES] = {0}, rounded[FAMILIES] = {0}, left_rounded = rest;
  const double left = find_walls(rule, i, slot, rest, wall);
  for (int k = 0; k < families; k++) {
    const double unit = stencil[k].least / 2;
    rounded[k] = wall[k] == 0 || unit == 0 ? wall[k] : unit * round(wall[k] / unit);
    left_rounded -= rounded[k];
  }
  const bool even = is_reaction(rule, i, home_of(rule->factors, i, slot), left_rounded);
  for (int k = 0; k < families; k++) share[k] += even ? rounded[k] : wall[k];
  return even ? left_rounded : left;
}

/* Gives a rest to the families that end in this row or whose two sums differ. */
static double return_excess(const GarkSplitFactors* factors, int i, const Stencil* stencil,
                            const double* column_sum, double rest, double* share) {
  double blame[FAMILIES], total = 0;
  for (int k = 0; k < factors->families; k++) {
    blame[k] = fabs(stencil[k].sum - column_sum[k]);
    if (factors->ends[i] >> k & 1)
      blame[k] += stencil[k].size > 0 ? stencil[k].size : fabs(rest) / most_blame;
    total += blame[k];
  }
  if (total == 0) return rest;
  const double given = copysign(fmin(fabs(rest), most_blame * total), rest);
  for (int k = 0; k < factors->families; k++) share[k] += given * (blame[k] / total);
  return rest - given;
}

/* Returns the factor's bit if it changes. */
static inline unsigned store(const GarkSplitFactors* factors, int factor, int i, int slot,
                             double value) {
  double* entry = factors->rows[factor].value + factors->rows[factor].start[i] + slot;
  const unsigned changed = *entry != value;
  *entry = value;
  return changed << factor;
}

static unsigned divide_irregular(const Rule* rule, int i, int slot) {
  GarkSplitFactors* factors = rule->factors;
  const GarkHome* home = home_of(factors, i, slot);
  const double* column_sum = column_sums_of(factors, i, slot);
  const bool by_row = goes_by_row(rule, i, slot);
  Stencil stencil[FAMILIES] = {{0}};
  double share[FAMILIES] = {0};
  for (int k = 0; k < factors->families; k++) stencil[k] = stencil_of(factors, k, i, slot);
  double rest = return_walls(rule, i, slot, stencil, rest_of(home, by_row), share);
  if (!is_reaction(rule, i, home, rest))
    rest = return_excess(factors, i, stencil, column_sum, rest, share);
  unsigned changed = store(factors, factors->families, i, slot, rest);
  for (int k = 0; k < factors->families; k++) {
    const double given = share[k] == 0 ? 0 : gark_split_known_value(factors, share[k]);
    changed |= store(factors, k, i, slot, given - (by_row ? stencil[k].sum : column_sum[k]));
  }
  return changed;
}

static inline double row_sum(const GarkSplitFactors* factors, int family, int i, int slot) {
  if (factors->width > 1) return stencil_of(factors, family, i, slot).sum;
  const GarkRows* rows = factors->rows + family;
  double sum = 0;
  for (sunindextype p = rows->start[i] + 1; p < rows->start[i + 1]; p++) sum += rows->value[p];
  return sum;
}

static inline unsigned divide_regular(const Rule* rule, int i, int slot, double rest) {
  const GarkSplitFactors* factors = rule->factors;
  const double* column_sum = column_sums_of(factors, i, slot);
  unsigned changed = store(factors, factors->families, i, slot, rest);
  for (int k = 0; k < factors->families; k++)
    changed |=
        store(factors, k, i, slot, rule->by_rows ? -row_sum(factors, k, i, slot) : -column_sum[k]);
  return changed;
}

void gark_split_divide_diagonal(GarkSplitFactors* factors) {
  const Rule rule = choose_rule(factors);
  const GarkHome* home = factors->home;
  unsigned changed = 0;
  for (int i = 0; i < factors->n; i++)
    for (int slot = 0; slot < factors->width; slot++, home++) {
      const double rest = rest_of(home, rule.by_rows);
      const bool regular = !factors->ends[i] && is_reaction(&rule, i, home, rest);
      changed |= regular ? divide_regular(&rule, i, slot, rest) : divide_irregular(&rule, i, slot);
    }
  factors->changed |= changed;
}
