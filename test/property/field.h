/* A random PDE on a box of cells, as one function of several hundred unknowns: diffusion, advection
 * and reactions, whose strengths may change with time or with the state. */
#ifndef GARK_TEST_PROPERTY_FIELD_H
#define GARK_TEST_PROPERTY_FIELD_H

#include <stdbool.h>

#include <sundials/sundials_nvector.h>

enum { FIELD_MAX_SIZE = 420, FIELD_MAX_SPECIES = 3, FIELD_OUTPUTS = 3 };

/* How a strength goes from 1 to `depth`, or back, over the run. */
typedef enum { STEADY, WAVES, RISES, FADES, SWITCHES_ON, SWITCHES_OFF, SCHEDULES } Schedule;

typedef enum { INERT, EXCHANGE, PAIRING, CHAIN, BISTABLE, THRESHOLD, CHEMISTRIES } Chemistry;

typedef struct {
  int cells[3], species, size; /* a cell's species lie side by side, and x runs fastest */
  double conductivity[FIELD_MAX_SIZE], anisotropy[3], wind[3];
  bool held[3], is_porous;
  Chemistry chemistry;
  double rates[3], source;
  Schedule diffusion_schedule, reaction_schedule;
  double depth, switch_time;
  double initial[FIELD_MAX_SIZE], times[FIELD_OUTPUTS], rtol, atol;
} Field;

typedef struct {
  double at[FIELD_OUTPUTS][FIELD_MAX_SIZE];
} FieldSolution;

void field_draw(long seed, Field* field);

/* Its user data is the Field. */
int field_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data);

/* By CVODE, with the field's tolerances times `tightening`. False if it fails. */
bool field_reference(const Field* field, double tightening, FieldSolution* solution);

/* The root mean square of error / (rtol |y| + atol). */
double field_error(const Field* field, const double* found, const double* right);

#endif
