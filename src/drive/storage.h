/* The run's vectors, which live as long as the state keeps its length. */
#ifndef GARK_DRIVE_STORAGE_H
#define GARK_DRIVE_STORAGE_H

#include "drive/run.h"

/* Refuses a time or a state that is not finite. */
int gark_check_start(const GarkSpace* space, sunrealtype t, N_Vector y, GarkError* error);

/* Moves the stepper into the space of y, and restarts from (t, y). A failure changes nothing. */
int gark_storage_adopt(GarkRun* run, sunrealtype t, N_Vector y);

/* Frees the vectors, apart from the copies of the user's tolerances and constraints. */
void gark_storage_free(GarkRun* run);

#endif
