/* No expression here holds two draws, since C leaves their order to the compiler. */
#include <math.h>

#include "property/field.h"
#include "property/random.h"

static void draw_box(uint64_t* random, Field* field) {
  const int dimensions = chance(random, 0.7) ? 2 : whole(random, 1, 3);
  const int wanted = 240 / field->species;
  field->cells[0] = field->cells[1] = field->cells[2] = 1;
  int count = 1;
  for (int axis = 0; axis + 1 < dimensions; axis++)
    count *= field->cells[axis] = dimensions == 2 ? whole(random, 6, 12) : whole(random, 4, 5);
  field->cells[dimensions - 1] = wanted / count + 1;
  field->size = field->species * count * field->cells[dimensions - 1];
}

/* Smooth, in two materials, or with a value of its own for each unknown. */
static void draw_conductivity(uint64_t* random, Field* field) {
  const double low = log_uniform(random, 1e-3, 1), contrast = log_uniform(random, 1, 1e5);
  const double tilt = test_random(random, -1, 1), thickness = test_random(random, 1, 4);
  const int kind = whole(random, 0, 2);
  for (int i = 0; i < field->size; i++) {
    const int x = i / field->species % field->cells[0], y = i / field->species / field->cells[0];
    const double layer = sin((x + tilt * y) * 3 / thickness + i % field->species);
    const double height = kind == 0   ? 0.1 * layer
                          : kind == 1 ? layer > 0
                                      : test_random(random, 0, 1);
    field->conductivity[i] = low * pow(contrast, height);
  }
}

static void draw_transport(uint64_t* random, Field* field) {
  draw_conductivity(random, field);
  field->is_porous = chance(random, 0.2);
  for (int axis = 0; axis < 3; axis++) {
    field->anisotropy[axis] = chance(random, 0.3) ? log_uniform(random, 1e-4, 1e3) : 1;
    field->held[axis] = chance(random, 0.25);
    if (chance(random, 0.25)) field->wind[axis] = log_uniform(random, 0.1, 100);
    if (chance(random, 0.5)) field->wind[axis] *= -1;
  }
}

static void draw_times(uint64_t* random, Field* field) {
  double t = log_uniform(random, 1e-2, 10);
  field->switch_time = t * test_random(random, 0.1, 0.9);
  if (chance(random, 0.3)) field->source = log_uniform(random, 0.1, 3) / t;
  for (int k = FIELD_OUTPUTS - 1; k >= 0; k--) {
    field->times[k] = t;
    t *= log_uniform(random, 0.1, 0.9);
  }
  field->depth = log_uniform(random, 1e-7, 0.5);
  if (chance(random, 0.4)) field->diffusion_schedule = whole(random, WAVES, SCHEDULES - 1);
  if (chance(random, 0.4)) field->reaction_schedule = whole(random, WAVES, SCHEDULES - 1);
}

void field_draw(long seed, Field* field) {
  static const int SPECIES[CHEMISTRIES] = {1, 2, 2, 3, 1, 1};
  uint64_t random = scrambled((uint64_t)seed);
  *field = (Field){.chemistry = whole(&random, INERT, CHEMISTRIES - 1)};
  field->species = SPECIES[field->chemistry];
  field->rates[0] = log_uniform(&random, 1e1, 1e7);
  field->rates[1] = field->rates[0] * log_uniform(&random, 1e-2, 1e1);
  field->rtol = log_uniform(&random, 1e-7, 1e-3);
  field->atol = field->rtol * log_uniform(&random, 1e-3, 1e-1);
  draw_box(&random, field);
  draw_transport(&random, field);
  draw_times(&random, field);
  const bool rough = chance(&random, 0.5);
  for (int i = 0; i < field->size; i++)
    field->initial[i] = rough ? test_random(&random, 0, 1) : (i + 1.0) / field->size;
}
