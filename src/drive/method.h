/* Choosing the method. */
#ifndef GARK_DRIVE_METHOD_H
#define GARK_DRIVE_METHOD_H

#include "drive/run.h"

#define GARK_DEFAULT_METHOD "auto"

GarkShape gark_shape_of(const GarkPartitions* partitions);

/* Selects the method of that name or path. */
int gark_run_select(GarkRun* run, const char* name);

int gark_run_select_table(GarkRun* run, GARKTable table);

/* Frees the method that was kept for output inside the last step. */
void gark_run_drop_former(GarkRun* run);

#endif
