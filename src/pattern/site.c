#include "pattern/site.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/simd.h"

/* Round-off in a row stays below this share of the change that moving all unknowns makes. */
static const double noise_share = 1e-9;

/* One sample may be small by chance, so there are several, and a margin. */
enum { NOISE_SAMPLES = 3, NOISE_MARGIN = 64 };

int gark_site_init(GarkSite* site, const GarkProbe* probe, uint32_t seed, GarkError* error) {
  const size_t n = (size_t)probe->n;
  *site = (GarkSite){.probe = probe, .error = error, .extent = gark_extent(probe), .seed = seed};
  if (!gark_pages_allocate(&site->pages, (5 + GARK_SITE_WORK) * n, 0))
    return gark_out_of_memory(error);
  site->y = site->pages.data;
  site->f = site->y + n;
  site->moves = site->y + 2 * n;
  site->trial_y = site->y + 3 * n;
  site->trial_f = site->y + 4 * n;
  site->work = site->y + 5 * n;
  return 0;
}

void gark_site_free(GarkSite* site) {
  free(site->pages.block);
  free(site->noise);
}

static int call_trial(GarkSite* site) {
  return gark_probe_call(site->probe, site->trial_y, site->trial_f, site->error);
}

static void undo_moves(GarkSite* site) {
  memcpy(site->trial_y, site->y, (size_t)site->probe->n * sizeof(double));
}

/* Raises each row's noise to a multiple of its change, with all unknowns moved by `length`. */
static int sample_noise(GarkSite* site, double length, double multiple) {
  const uint32_t seed = gark_site_new_seed(site);
  for (sunindextype j = 0; j < site->probe->n; j++)
    site->trial_y[j] += length * gark_random_share(j, seed) * site->moves[j];
  const int status = call_trial(site);
  undo_moves(site);
  for (sunindextype i = 0; status == 0 && i < site->probe->n; i++)
    site->noise[i] = fmax(site->noise[i], multiple * fabs(site->trial_f[i] - site->f[i]));
  return status;
}

/* Whether most rows that differ after the last trial do so by no more than their noise. */
static bool is_drowned(const GarkSite* site) {
  int64_t balance = 0;
  for (sunindextype i = 0; i < site->probe->n; i++)
    if (site->trial_f[i] != site->f[i]) balance += gark_site_changed(site, i) ? -1 : 1;
  return balance > 0;
}

static int measure_noise(GarkSite* site) {
  for (sunindextype i = 0; i < site->probe->n; i++)
    site->noise[i] = NOISE_MARGIN * DBL_EPSILON * fabs(site->f[i]);
  for (int k = 0; k < NOISE_SAMPLES; k++) {
    GARK_TRY(sample_noise(site, 0, NOISE_MARGIN));
    GARK_TRY(sample_noise(site, 1, noise_share / gark_manner_length(site->manner)));
  }
  site->drowned = is_drowned(site);
  return 0;
}

GARK_SIMD_CLONES static void scatter(sunindextype n, const double* state, double length,
                                     uint32_t seed, double* restrict y, double* restrict moves) {
  for (sunindextype j = 0; j < n; j++) {
    y[j] = state[j] + length * (2 * gark_random_share(j, seed) - 0.9) / 1.1 * moves[j];
    moves[j] *= gark_random_share(j, ~seed);
  }
}

int gark_site_settle(GarkSite* site, GarkDistance distance) {
  const GarkProbe* probe = site->probe;
  gark_choose_moves(probe, &site->extent, site->manner, distance == GARK_FAR_FROM_STATE,
                    site->moves);
  scatter(probe->n, probe->y, distance != GARK_AT_STATE, gark_site_new_seed(site), site->y,
          site->moves);
  undo_moves(site);
  GARK_TRY(gark_probe_call(probe, site->y, site->f, site->error));
  return site->noise ? measure_noise(site) : 0;
}

int gark_site_listen(GarkSite* site) {
  if (site->noise) return 0;
  GARK_TRY(call_trial(site));
  const size_t bytes = (size_t)site->probe->n * sizeof(double);
  if (memcmp(site->f, site->trial_f, bytes) == 0) return 0;
  site->noise = calloc(bytes, 1);
  return site->noise ? measure_noise(site) : gark_out_of_memory(site->error);
}

int gark_site_try_list(GarkSite* site, const sunindextype* columns, sunindextype count) {
  for (sunindextype k = 0; k < count; k++)
    site->trial_y[columns[k]] = site->y[columns[k]] + site->moves[columns[k]];
  const int status = call_trial(site);
  for (sunindextype k = 0; k < count; k++) site->trial_y[columns[k]] = site->y[columns[k]];
  return status;
}

int gark_site_try_stride(GarkSite* site, sunindextype first, sunindextype stride) {
  const int64_t n = site->probe->n;
  for (int64_t j = first; j < n; j += stride) site->trial_y[j] += site->moves[j];
  const int status = call_trial(site);
  for (int64_t j = first; j < n; j += stride) site->trial_y[j] = site->y[j];
  return status;
}

int gark_site_try_class(GarkSite* site, const int32_t* classes, int32_t chosen) {
  gark_move_class(site->probe->n, site->y, site->moves, classes, chosen, site->trial_y);
  const int status = call_trial(site);
  undo_moves(site);
  return status;
}
