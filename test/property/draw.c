/* No expression here holds two draws, since C leaves their order to the compiler. */
#include "property/draw.h"

#include <math.h>

#include "property/random.h"

enum { MAX_SPECIES = 8 };

static Reaction* add_reaction(Network* network, int from, int to, int part) {
  assert_true(network->reaction_count < MAX_REACTIONS);
  Reaction* reaction = &network->reactions[network->reaction_count++];
  *reaction = (Reaction){.from = {from, NOBODY}, .to = {to, NOBODY}, .part = part};
  return reaction;
}

/* A rate that an explicit method follows in a few steps. */
static double slow_rate(uint64_t* random, const Network* network) {
  return log_uniform(random, 0.03, 3) / network->times[network->output_count - 1];
}

static void draw_settings(uint64_t* random, Network* network) {
  network->implicit_parts = whole(random, 2, 3);
  network->has_explicit_part = chance(random, 0.25);
  network->declares_linearity = chance(random, 0.5);
  network->gives = chance(random, 0.5) ? GIVES_JACOBIAN : GIVES_NOTHING;
  network->rtol = log_uniform(random, 1e-8, 1e-3);
  network->atol = network->rtol * log_uniform(random, 1e-4, 1e-1);
  network->output_count = whole(random, 2, MAX_OUTPUTS);
  /* Over a longer time, the rounding of a flux of 1e8 would itself be many tolerances of 1e-8. */
  double t = log_uniform(random, 1e-2, 10);
  for (int k = network->output_count - 1; k >= 0; k--) {
    network->times[k] = t;
    t *= log_uniform(random, 0.03, 0.9);
  }
}

static void draw_species(uint64_t* random, Network* network) {
  network->size = whole(random, 3, MAX_SPECIES);
  for (int i = 0; i < network->size; i++)
    network->initial[i] = i == 0 || chance(random, 0.7) ? test_random(random, 0.05, 1) : 0;
}

/* Adds a reaction between two different species. The first few go one to each partition, so that
 * none is empty. */
static Reaction* add_conversion(uint64_t* random, Network* network, double fastest) {
  int part = network->reaction_count;
  if (part >= network->implicit_parts + network->has_explicit_part)
    part = whole(random, 0, network->implicit_parts - 1);
  int from = whole(random, 0, network->size - 1);
  int to = (from + whole(random, 1, network->size - 1)) % network->size;
  Reaction* reaction = add_reaction(network, from, to, part);
  reaction->forward = part == network->implicit_parts ? slow_rate(random, network)
                                                      : log_uniform(random, 1e-2, fastest);
  return reaction;
}

static void draw_first_order(uint64_t* random, Network* network) {
  draw_species(random, network);
  for (int left = whole(random, network->size + 1, 3 * network->size); left > 0; left--) {
    Reaction* reaction = add_conversion(random, network, 1e8);
    if (chance(random, 0.05)) reaction->to[0] = NOBODY;
  }
}

/* No reaction makes more molecules than it takes, and only those that keep their number are
 * reversible, so the solution is bounded. */
static void draw_mass_action(uint64_t* random, Network* network) {
  draw_species(random, network);
  for (int left = whole(random, network->size + 1, 2 * network->size); left > 0; left--) {
    Reaction* reaction = add_conversion(random, network, 1e6);
    if (chance(random, 0.6)) {
      reaction->from[1] = whole(random, 0, network->size - 1);
      if (chance(random, 0.5)) reaction->to[1] = whole(random, 0, network->size - 1);
    }
    bool keeps_number = (reaction->from[1] == NOBODY) == (reaction->to[1] == NOBODY);
    if (keeps_number && reaction->part < network->implicit_parts && chance(random, 0.4))
      reaction->backward = reaction->forward * log_uniform(random, 1e-2, 1);
  }
}

/* The unit square. A cell's species lie side by side, and x runs fastest. */
typedef struct {
  int cells[2], species;
  double conductivity[MAX_UNKNOWNS]; /* of each unknown */
} Grid;

/* Two materials in tilted layers, or a value of its own for each unknown. */
static void draw_conductivity(uint64_t* random, const Network* network, Grid* grid) {
  double low = log_uniform(random, 1e-3, 1), high = low * log_uniform(random, 10, 1e5);
  double tilt = test_random(random, -1, 1), thickness = test_random(random, 1, 3);
  bool layered = chance(random, 0.5);
  for (int i = 0; i < network->size; i++) {
    int x = i / grid->species % grid->cells[0], y = i / grid->species / grid->cells[0];
    double of_layer = (int)floor((x + tilt * y) / thickness) % 2 ? high : low;
    grid->conductivity[i] = layered ? of_layer : log_uniform(random, low, high);
  }
}

/* The ends of the axis are closed, or held at 1 and at 0. */
static void add_faces(Network* network, const Grid* grid, int axis, int part, bool held) {
  const int count = grid->cells[axis], stride = grid->species * (axis ? grid->cells[0] : 1);
  const double* k = grid->conductivity;
  for (int i = 0; i < network->size; i++) {
    int place = i / stride % count;
    if (place + 1 < count) {
      Reaction* face = add_reaction(network, i, i + stride, part);
      face->forward = face->backward = 2 * count * count / (1 / k[i] + 1 / k[i + stride]);
    }
    if (!held || (place > 0 && place + 1 < count)) continue;
    Reaction* wall = add_reaction(network, i, NOBODY, part);
    wall->forward = 2 * count * count * k[i];
    wall->backward = place == 0 ? wall->forward : 0;
  }
}

/* u <-> v or 2 u <-> v in every cell, in the last implicit partition. */
static void add_stiff_exchange(uint64_t* random, Network* network) {
  double forward = log_uniform(random, 1e2, 1e7), ratio = log_uniform(random, 1e-2, 1e1);
  bool pairs = chance(random, 0.5);
  for (int u = 0; u < network->size; u += 2) {
    Reaction* reaction = add_reaction(network, u, u + 1, network->implicit_parts - 1);
    if (pairs) reaction->from[1] = u;
    reaction->forward = forward;
    reaction->backward = forward * ratio;
  }
}

/* The splits are x | y, x | y | reaction and diffusion | reaction, with or without a slow explicit
 * relaxation towards rough values. */
static void draw_diffusion(uint64_t* random, Network* network) {
  bool reacts = network->implicit_parts == 3 || chance(random, 0.3);
  Grid grid = {.species = reacts ? 2 : 1};
  for (int axis = 0; axis < 2; axis++) grid.cells[axis] = whole(random, 3, reacts ? 6 : 9);
  network->size = grid.species * grid.cells[0] * grid.cells[1];
  if (network->gives == GIVES_NOTHING || chance(random, 0.5)) network->gives = GIVES_PATTERN;
  draw_conductivity(random, network, &grid);
  add_faces(network, &grid, 0, 0, chance(random, 0.5));
  add_faces(network, &grid, 1, network->implicit_parts - 1 - reacts, chance(random, 0.2));
  if (reacts) add_stiff_exchange(random, network);
  bool rough = chance(random, 0.5);
  for (int i = 0; i < network->size; i++) {
    network->initial[i] = rough ? test_random(random, 0, 1) : (i + 1.0) / network->size;
    if (!network->has_explicit_part) continue;
    Reaction* relaxation = add_reaction(network, i, NOBODY, network->implicit_parts);
    relaxation->forward = slow_rate(random, network);
    relaxation->backward = relaxation->forward * test_random(random, 0, 1);
  }
}

void draw_network(Family family, long seed, Network* network) {
  uint64_t random = scrambled((uint64_t)seed * FAMILY_COUNT + family);
  *network = (Network){0};
  draw_settings(&random, network);
  switch (family) {
  case FIRST_ORDER: draw_first_order(&random, network); break;
  case MASS_ACTION: draw_mass_action(&random, network); break;
  default: draw_diffusion(&random, network);
  }
}
