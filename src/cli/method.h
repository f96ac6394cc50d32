/* A method named on the command line. */
#ifndef GARK_CLI_METHOD_H
#define GARK_CLI_METHOD_H

#include <gark/analysis.h>
#include <jansson.h>

#include "cli/options.h"
#include "table/table.h"
#include "table/w_table.h"

typedef struct {
  const GarkWMethod* w_method; /* or NULL; with one, `table` holds for linear problems only */
  GarkWOrders w_orders;
  GARKTable table;
  GARKAnalysis analysis;
} GarkSubject;

/* gark_subject_close must follow, whatever the outcome. */
int gark_subject_open(GarkSubject* subject, const char* name, const GarkOptions* options,
                      GarkError* error);
void gark_subject_close(GarkSubject* subject);

/* Passes on the status of a call to the analysis, and with a failure its cause. */
int gark_subject_check(const GarkSubject* subject, int status, GarkError* error);

/* Adds "partitions" to `object`: the kind and the number of stages of each. */
int gark_subject_put_partitions(const GarkSubject* subject, json_t* object, GarkError* error);

/* "explicit" or "implicit". */
const char* gark_kind_name(GARKTable table, int part);

#endif
