/* Starting over: what each kind of change makes the run forget. */
#ifndef GARK_DRIVE_RESTART_H
#define GARK_DRIVE_RESTART_H

#include "drive/run.h"

/* Continues from (t, y) as GARKStepReset does, but keeps the Jacobians: f itself is unchanged. */
void gark_run_restart(GarkRun* run, sunrealtype t, N_Vector y);

/* Drops cached slopes, because f or the state may have changed. */
void gark_run_forget_slopes(GarkRun* run);

/* The equations have changed, by a new mass matrix for one: drops cached slopes and factors. */
void gark_run_invalidate(GarkRun* run);

/* Adds an outer integrator's forcing to f, or with a count of 0 removes it. */
void gark_run_set_forcing(GarkRun* run, GarkForcing forcing);

/* Turns time forwards (1) or backwards (-1). */
void gark_run_turn(GarkRun* run, int direction);

/* After a restart: zeroes the statistics too. */
void gark_run_clear_counters(GarkRun* run);

#endif
