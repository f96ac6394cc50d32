/* The beginning and the end of a run. */
#ifndef GARK_DRIVE_LIFETIME_H
#define GARK_DRIVE_LIFETIME_H

#include "drive/run.h"

/* Refuses a list that has a NULL function or an unknown kind. */
int gark_check_partitions(int count, const GARKPartition* partitions, GarkError* error);

/* Starts from zeros, and must not move afterwards. After a failure, too, it must be freed. */
int gark_run_init(GarkRun* run, int count, const GARKPartition* partitions, sunrealtype t0,
                  N_Vector y0, SUNContext context);
void gark_run_free(GarkRun* run);

#endif
