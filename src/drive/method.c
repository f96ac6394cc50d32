#include "drive/method.h"

#include <string.h>

#include "table/catalogue.h"
#include "table/text/text.h"

GarkShape gark_shape_of(const GarkPartitions* partitions) {
  GarkShape shape = {.count = partitions->count};
  for (int part = 0; part < shape.count; part++)
    shape.implicit[part] = partitions->implicit[part] != NULL;
  return shape;
}

static bool same_numbers(const double* a, const double* b, int count) {
  if (!a || !b) return a == b;
  for (int i = 0; i < count; i++)
    if (a[i] != b[i]) return false;
  return true;
}

static bool same_method(GARKTable a, GARKTable b) {
  for (int part = 1; part <= a->partitions; part++)
    if (a->first[part] != b->first[part]) return false;
  return same_numbers(a->a, b->a, a->size * a->size) && same_numbers(a->b, b->b, a->size) &&
         same_numbers(a->embedded, b->embedded, a->size);
}

void gark_run_drop_former(GarkRun* run) {
  gark_scheme_release(&run->former);
  GARKTableFree(&run->former.table);
}

/* Output inside the last step needs the method that took it: another may be far less accurate. */
static void retire_method(GarkRun* run) {
  if (run->dense.scheme != &run->method) {
    gark_scheme_release(&run->method);
    return;
  }
  gark_run_drop_former(run);
  const GarkScheme empty = run->former;
  run->former = run->method;
  run->method = empty;
  run->dense.scheme = &run->former;
}

/* Takes over `bound`, which a binding with this status has made. */
static int install(GarkRun* run, int status, GARKTable bound, bool built_in,
                   GarkMethodChoice choice) {
  GarkProblem* problem = &run->problem;
  /* A file may be missing on one rank. */
  status = gark_agree(&problem->space, status, &problem->error);
  if (status != 0) {
    GARKTableFree(&bound);
    return status;
  }
  const bool keeps_kind =
      choice == run->choice || (!gark_is_w(&run->method) && choice != GARK_CHOOSE_ROSW4);
  if (run->method.table && !(keeps_kind && same_method(run->method.table, bound))) {
    retire_method(run);
    gark_controller_reset(&run->size.controller);
    run->jump.count = 0;
  }
  GARKTableFree(&run->method.table);
  run->method.table = bound;
  run->built_in = built_in;
  run->choice = choice;
  if (choice == GARK_CHOOSE_TABLE) gark_scheme_use(&run->method, NULL);
  if (choice == GARK_CHOOSE_ROSW4) gark_scheme_use(&run->method, &GARK_ROSW4);
  return 0;
}

static bool is_built_in(const char* name) {
  for (int i = 0; GARKTableBuiltinName(i); i++)
    if (gark_spells(name, strcspn(name, ":"), GARKTableBuiltinName(i))) return true;
  return false;
}

int gark_run_select(GarkRun* run, const char* name) {
  const GarkShape shape = gark_shape_of(&run->partitions);
  GARKTable bound = NULL;
  GarkMethodChoice choice = GARK_CHOOSE_TABLE;
  if (gark_spells(name, strlen(name), "auto")) choice = GARK_CHOOSE_AUTO;
  if (gark_w_method_named(name)) choice = GARK_CHOOSE_ROSW4;
  if (choice != GARK_CHOOSE_TABLE) name = "imim4";
  const int status = gark_method_bind(name, &shape, &bound, &run->problem.error);
  return install(run, status, bound, is_built_in(name), choice);
}

int gark_run_select_table(GarkRun* run, GARKTable table) {
  const GarkShape shape = gark_shape_of(&run->partitions);
  GARKTable bound = NULL;
  const int status = gark_table_bind(table, &shape, &bound, &run->problem.error);
  return install(run, status, bound, false, GARK_CHOOSE_TABLE);
}
