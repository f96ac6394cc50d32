#include "driver/reference.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/trial.h"

enum { PATH_LENGTH = 4096 };

/* FNV-1a. */
static uint64_t hash(uint64_t state, const double* values, Index count) {
  for (Index k = 0; k < count; k++) {
    uint64_t bits = 0;
    memcpy(&bits, &values[k], sizeof bits);
    for (int shift = 0; shift < 64; shift += 8)
      state = (state ^ (bits >> shift & 0xff)) * UINT64_C(0x100000001b3);
  }
  return state;
}

/* The key covers what f computes, on rough data and at several times, so that a problem whose code
 * has changed never meets its old reference. */
static uint64_t fingerprint(const Trial* trial) {
  enum { PROBES = 4 };
  const Problem* problem = trial->problem;
  const double settings[] = {problem->end_time, problem->switch_time, problem->type->atol_scale,
                             trial->rtol, trial->outputs};
  uint64_t key = hash(UINT64_C(0xcbf29ce484222325), settings, LENGTH_OF(settings));
  key = hash(key, problem->initial, problem->size);
  double *y = allocate(problem->size, sizeof *y), *f = allocate(problem->size, sizeof *f);
  for (Index i = 0; i < problem->size; i++) y[i] = 1 + (double)(i * 7 % 13) / 17;
  Operator whole;
  operator_init(&whole, problem, ALL_PARTS, 1);
  for (int k = 0; k < PROBES; k++) {
    operator_apply(&whole, problem->end_time * k / PROBES, y, f);
    key = hash(key, f, problem->size);
  }
  free(y);
  free(f);
  return key;
}

/* Makes the cache's directory. The path is "" if there is no place for one. */
static void cache_path(const Trial* trial, char path[PATH_LENGTH]) {
  const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  bool chosen = cache && *cache;
  const char* root = chosen ? cache : home;
  path[0] = '\0';
  if (!root || strlen(root) > PATH_LENGTH / 2) return;
  int length = snprintf(path, PATH_LENGTH, "%s%s", root, chosen ? "" : "/.cache");
  mkdir(path, 0700);
  length += snprintf(path + length, (size_t)(PATH_LENGTH - length), "/gark-bench");
  mkdir(path, 0700);
  snprintf(path + length, (size_t)(PATH_LENGTH - length), "/%s-%d-%016" PRIx64,
           trial->problem->type->name, trial->problem->n, fingerprint(trial));
}

/* A file holds the values and their hash. */
static bool load(const char* path, double* values, Index count) {
  FILE* file = fopen(path, "rb");
  if (!file) return false;
  uint64_t sum = 0;
  bool whole = fread(values, sizeof *values, (size_t)count, file) == (size_t)count &&
               fread(&sum, sizeof sum, 1, file) == 1;
  fclose(file);
  return whole && sum == hash(1, values, count);
}

/* A failure costs only time: the hash rejects whatever part was written. */
static void store(const char* path, const double* values, Index count) {
  FILE* file = fopen(path, "wb");
  if (!file) return;
  uint64_t sum = hash(1, values, count);
  fwrite(values, sizeof *values, (size_t)count, file);
  fwrite(&sum, sizeof sum, 1, file);
  fclose(file);
}

const double* reference_solution(Problem* problem, int outputs, double smallest_error) {
  Index count = outputs * problem->size;
  double* values = problem_allocate(problem, count, sizeof *values);
  if (problem->exact) {
    for (int k = 0; k < outputs; k++)
      problem->exact(problem, problem->end_time * (k + 1) / outputs, values + k * problem->size);
    return values;
  }
  const char* wide = problem->type->direct_reference ? "cvode-klu" : "cvode-gmres";
  Contestant cvode = contestant_named(problem->cells[1] == 1 ? "cvode-band" : wide);
  snprintf(cvode.name, NAME_LENGTH, "reference (computed once)");
  Trial trial = {.problem = problem,
                 .contestant = &cvode,
                 .rtol = smallest_error < 1e-6 ? 1e-13 : 1e-10,
                 .threads = 1,
                 .outputs = outputs};
  char path[PATH_LENGTH];
  cache_path(&trial, path);
  if (load(path, values, count)) return values;
  Outcome outcome = trial_run(&trial, values);
  if (outcome.status != TRIAL_DONE)
    die("CVODE found no reference for %s: %s", problem->type->name, outcome.message);
  store(path, values, count);
  return values;
}
