/* ARKStep's fe and fi as partitions, and its orders and Butcher tables as methods. */
#include <math.h>
#include <string.h>

#include "adapt/arkstep.h"
#include "api/options.h"

enum { DEFAULT_ORDER = 4 };

/* Tables are often typed in with fewer digits than a double holds. */
static const sunrealtype ABSCISSA_TOLERANCE = 1e-6;

static int list_partitions(ARKRhsFn fe, ARKRhsFn fi, GARKPartition partitions[2]) {
  int count = 0;
  if (fe) partitions[count++] = (GARKPartition){fe, GARK_EXPLICIT};
  if (fi) partitions[count++] = (GARKPartition){fi, GARK_IMPLICIT};
  return count;
}

void* GARKCompat_ARKStepCreate(ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                               SUNContext context) {
  GarkError error = {0};
  bool wants_arkstep = false;
  int status = gark_options_want_arkstep(&wants_arkstep, &error);
  if (status == 0 && wants_arkstep) return ARKStepCreate(fe, fi, t0, y0, context);
  if (status == 0 && !fe && !fi) status = gark_fail(&error, ARK_ILL_INPUT, "fe and fi are NULL");
  if (status != 0) {
    gark_print_error(status, "ARKStepCreate", error.text);
    return NULL;
  }
  GARKPartition partitions[2];
  GARKStep step = GARKStepCreate(list_partitions(fe, fi, partitions), partitions, t0, y0, context);
  if (step && gark_compat_SetOrder(step, DEFAULT_ORDER) != 0) GARKStepFree(&step);
  /* Such a program's tolerances and step limits were chosen under ARKODE's bolder steps. */
  if (step) GARKStepSetSafetyFactor(step, 0.9);
  return step;
}

static const char* terms_of(bool fe, bool fi) {
  static const char* const NAMES[2][2] = {{"neither fe nor fi", "fi alone"},
                                          {"fe alone", "fe and fi"}};
  return NAMES[fe][fi];
}

/* ARKStep can switch a term off and on, but a stepper keeps its partitions. */
static int check_terms(GARKStep step, const char* function, bool fe, bool fi) {
  const bool has_fe = gark_compat_has_fe(step), has_fi = gark_compat_has_fi(step);
  if (fe == has_fe && fi == has_fi && step->run.partitions.count == fe + fi) return 0;
  return gark_step_refuse(step, function,
                          "%s asks for %s, but GARK keeps the terms that it was created with, %s; "
                          "create another integrator",
                          function, terms_of(fe, fi), terms_of(has_fe, has_fi));
}

int gark_compat_ReInit(GARKStep step, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0) {
  GARK_TRY(check_terms(step, "ARKStepReInit", fe != NULL, fi != NULL));
  GARKPartition partitions[2];
  list_partitions(fe, fi, partitions);
  return GARKStepReInit(step, partitions, t0, y0);
}

int gark_compat_SetExplicit(GARKStep step) {
  return check_terms(step, "ARKStepSetExplicit", true, false);
}

int gark_compat_SetImplicit(GARKStep step) {
  return check_terms(step, "ARKStepSetImplicit", false, true);
}

int gark_compat_SetImEx(GARKStep step) {
  return check_terms(step, "ARKStepSetImEx", true, true);
}

/* GARK takes a stage's time from its row, so other abscissae would silently be another method. */
static int check_abscissae(GARKStep step, const char* function, ARKodeButcherTable part) {
  for (int i = 0; part && part->c && i < part->stages; i++) {
    sunrealtype sum = 0;
    for (int j = 0; j < part->stages; j++) sum += part->A[i][j];
    if (!(fabs(sum - part->c[i]) <= ABSCISSA_TOLERANCE))
      return gark_step_refuse(step, function, "c[%d] is %g, but GARK needs the sum of its row, %g",
                              i, part->c[i], sum);
  }
  return 0;
}

static int set_tables(GARKStep step, const char* function, ARKodeButcherTable implicit_part,
                      ARKodeButcherTable explicit_part) {
  GARK_TRY(check_terms(step, function, explicit_part != NULL, implicit_part != NULL));
  char why[GARK_ERROR_SIZE];
  GARKTable table = GARKTableCreateClassical(explicit_part, implicit_part, why, sizeof why);
  if (!table) return gark_step_refuse(step, function, "%s", why);
  int status = check_abscissae(step, function, explicit_part);
  if (status == 0) status = check_abscissae(step, function, implicit_part);
  if (status == 0) status = GARKStepSetTable(step, table);
  GARKTableFree(&table);
  return status;
}

int gark_compat_SetTables(GARKStep step, int order, int embedded_order,
                          ARKodeButcherTable implicit_part, ARKodeButcherTable explicit_part) {
  /* The orders are computed from the coefficients. */
  (void)order;
  (void)embedded_order;
  return set_tables(step, "ARKStepSetTables", implicit_part, explicit_part);
}

/* Takes over the tables; `expected` of them were asked for. */
static int set_loaded(GARKStep step, const char* function, int expected,
                      ARKodeButcherTable implicit_part, ARKodeButcherTable explicit_part) {
  const int status = (implicit_part != NULL) + (explicit_part != NULL) == expected
                         ? set_tables(step, function, implicit_part, explicit_part)
                         : gark_step_refuse(step, function, "ARKODE has no such table");
  ARKodeButcherTable_Free(implicit_part);
  ARKodeButcherTable_Free(explicit_part);
  return status;
}

int gark_compat_SetTableNum(GARKStep step, ARKODE_DIRKTableID implicit_id,
                            ARKODE_ERKTableID explicit_id) {
  const bool fi = implicit_id >= 0, fe = explicit_id >= 0;
  return set_loaded(step, "ARKStepSetTableNum", fe + fi,
                    fi ? ARKodeButcherTable_LoadDIRK(implicit_id) : NULL,
                    fe ? ARKodeButcherTable_LoadERK(explicit_id) : NULL);
}

int gark_compat_SetTableName(GARKStep step, const char* implicit_name, const char* explicit_name) {
  const bool fi = implicit_name && strcmp(implicit_name, "ARKODE_DIRK_NONE") != 0;
  const bool fe = explicit_name && strcmp(explicit_name, "ARKODE_ERK_NONE") != 0;
  return set_loaded(step, "ARKStepSetTableName", fe + fi,
                    fi ? ARKodeButcherTable_LoadDIRKByName(implicit_name) : NULL,
                    fe ? ARKodeButcherTable_LoadERKByName(explicit_name) : NULL);
}

typedef struct {
  int order, fe_alone, fe_of_pair, fi_of_pair;
} Tables;

#define UNPAIRED(q)                                                                                \
  { q, ARKSTEP_DEFAULT_ERK_##q, ARKODE_ERK_NONE, ARKODE_DIRK_NONE }
#define PAIRED(q)                                                                                  \
  { q, ARKSTEP_DEFAULT_ERK_##q, ARKSTEP_DEFAULT_ARK_ETABLE_##q, ARKSTEP_DEFAULT_ARK_ITABLE_##q }

/* The tables that this release of ARKStep takes, of the next higher order if it must. */
static int set_arksteps_tables(GARKStep step, int order) {
#if GARK_SUNDIALS_AT_LEAST(7, 1)
  const Tables all[] = {UNPAIRED(1), PAIRED(2),   PAIRED(3),   PAIRED(4),  PAIRED(5),
                        UNPAIRED(6), UNPAIRED(7), UNPAIRED(8), UNPAIRED(9)};
#else
  const Tables all[] = {UNPAIRED(2), PAIRED(3), PAIRED(4), PAIRED(5), UNPAIRED(6), UNPAIRED(8)};
#endif
  const bool fi = gark_compat_has_fi(step);
  for (const Tables* row = all; row < all + sizeof all / sizeof *all; row++) {
    const int explicit_id = fi ? row->fe_of_pair : row->fe_alone;
    const int implicit_id = fi ? row->fi_of_pair : ARKODE_DIRK_NONE;
    if (row->order >= order && explicit_id != ARKODE_ERK_NONE)
      return gark_compat_SetTableNum(step, (ARKODE_DIRKTableID)implicit_id,
                                     (ARKODE_ERKTableID)explicit_id);
  }
  return gark_step_refuse(step, "ARKStepSetOrder", "ARKStep has no table of order %d for %s", order,
                          terms_of(true, fi));
}

/* The explicit table decides which steps are stable, so a program with fe keeps the one that it was
 * tuned with. For fi alone, ours take far fewer steps than the default of SUNDIALS 6. */
int gark_compat_SetOrder(GARKStep step, int order) {
  if (order <= 0) order = DEFAULT_ORDER;
  if (gark_compat_has_fe(step))
    GARK_TRY(set_arksteps_tables(step, order));
  else
    GARK_TRY(order == 1 ? GARKStepSetMethod(step, "lod-euler") : GARKStepSetOrder(step, order));
  /* The program has named no table, so rosw4, of the same order, may step in for `split`. */
  if (order == DEFAULT_ORDER) step->run.choice = GARK_CHOOSE_FOR_SPLIT;
  step->run.built_in = true;
  return 0;
}
