/* Classical additive pairs, as they are and in their N-way form. */
#include <math.h>
#include <stdio.h> /* the headers of ARKODE 6.4 need it first */

#include <arkode/arkode_butcher_dirk.h>
#include <arkode/arkode_butcher_erk.h>

#include "table/builders.h"

/* The pair ARK2 of Giraldo, Kelly and Constantinescu, which ARKODE 6.4 lacks. */
int gark_build_imim2(const GarkRequest* request, GARKTable* table, GarkError* error) {
  const double root = sqrt(2);
  const double gamma = 1 - (root / 2);
  const double delta = root / 4;
  const double alpha = (3 + (2 * root)) / 6;
  double* explicit_rows[] = {(double[3]){0}, (double[3]){2 * gamma}, (double[3]){1 - alpha, alpha}};
  double* implicit_rows[] = {(double[3]){0}, (double[3]){gamma, gamma},
                             (double[3]){delta, delta, gamma}};
  double embedded[] = {(1 - delta) / 2, (1 - delta) / 2, delta};
  struct ARKodeButcherTableMem explicit_part = {
      .stages = 3, .A = explicit_rows, .b = implicit_rows[2], .d = embedded};
  struct ARKodeButcherTableMem implicit_part = explicit_part;
  implicit_part.A = implicit_rows;
  return gark_pair_nway((GarkPair){&explicit_part, &implicit_part}, request, table, error);
}

/* Kennedy and Carpenter's pair of order 3, 4 or 5. */
static int build_nway(int order, const GarkRequest* request, GARKTable* table, GarkError* error) {
  static const struct {
    ARKODE_ERKTableID explicit_id;
    ARKODE_DIRKTableID implicit_id;
  } ids[] = {
      [3] = {ARKODE_ARK324L2SA_ERK_4_2_3, ARKODE_ARK324L2SA_DIRK_4_2_3},
      [4] = {ARKODE_ARK436L2SA_ERK_6_3_4, ARKODE_ARK436L2SA_DIRK_6_3_4},
      [5] = {ARKODE_ARK548L2SA_ERK_8_4_5, ARKODE_ARK548L2SA_DIRK_8_4_5},
  };
  const GarkPair pair = {ARKodeButcherTable_LoadERK(ids[order].explicit_id),
                         ARKodeButcherTable_LoadDIRK(ids[order].implicit_id)};
  const int status = pair.explicit_part && pair.implicit_part
                         ? gark_pair_nway(pair, request, table, error)
                         : gark_out_of_memory(error);
  ARKodeButcherTable_Free(pair.explicit_part);
  ARKodeButcherTable_Free(pair.implicit_part);
  return status;
}

static int build_classical(int order, const char* name, GARKTable* table, GarkError* error) {
  const GarkRequest request = gark_request_all_roles(name, 1);
  return build_nway(order, &request, table, error);
}

int gark_build_imim3(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_nway(3, request, table, error);
}

int gark_build_imim4(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_nway(4, request, table, error);
}

int gark_build_ark3(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_classical(3, request->name, table, error);
}

int gark_build_ark4(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_classical(4, request->name, table, error);
}

int gark_build_ark5(const GarkRequest* request, GARKTable* table, GarkError* error) {
  return build_classical(5, request->name, table, error);
}
