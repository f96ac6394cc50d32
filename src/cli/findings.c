#include "cli/findings.h"

#include <math.h>
#include <stdlib.h>

#include "cli/json.h"

static int property(const GarkSubject* subject, int which, int part, double* value) {
  return GARKAnalysisGet(subject->analysis, (GARKProperty)which, part, value);
}

static int order_property(const GarkSubject* subject, int which, int part, double* value) {
  if (!subject->w_method) return property(subject, which, part, value);
  const GarkWOrders* orders = &subject->w_orders;
  if (which == GARK_PROPERTY_ORDER_RESIDUAL)
    *value = orders->residual;
  else
    *value = which == GARK_PROPERTY_ORDER ? orders->order : orders->embedded_order;
  return 0;
}

static int limit_with_others_at(const GarkSubject* subject, int others, int part, double* value) {
  double z[GARK_MAX_PARTITIONS], imaginary = 0;
  bool any_stiff = false;
  for (int q = 0; q < subject->table->partitions; q++) {
    const bool stiff =
        part == GARK_WHOLE_METHOD ? gark_table_is_implicit(subject->table, q) : q == part;
    z[q] = stiff ? -HUGE_VAL : others;
    any_stiff |= stiff;
  }
  if (!any_stiff) return property(subject, GARK_PROPERTY_STIFF_LIMIT, part, value); /* says why */
  return GARKAnalysisStabilityFunction(subject->analysis, z, NULL, value, &imaginary);
}

static int wedge_maximum(const GarkSubject* subject, int degrees, int part, double* value) {
  (void)part;
  return GARKAnalysisWedgeMaximum(subject->analysis, degrees, value);
}

static int radius_with_others_at(const GarkSubject* subject, int others, int part, double* value) {
  double direction[GARK_MAX_PARTITIONS];
  for (int q = 0; q < GARK_MAX_PARTITIONS; q++) direction[q] = q == part ? 1 : others;
  return GARKAnalysisMonotonicityRadius(subject->analysis, direction, value);
}

#define PROPERTY(name) GARK_BOTH, property, GARK_PROPERTY_##name
#define ORDER_PROPERTY(name) GARK_BOTH, order_property, GARK_PROPERTY_##name

const GarkQuestion gark_questions[] = {
    {"Order", "order", "order", GARK_INTEGER, ORDER_PROPERTY(ORDER)},
    {NULL, "order_residual", "largest residual", GARK_REAL, ORDER_PROPERTY(ORDER_RESIDUAL)},
    {NULL, "error_norm", "leading error norm", GARK_REAL, PROPERTY(ERROR_NORM)},
    {NULL, "embedded_order", "embedded order", GARK_INTEGER, ORDER_PROPERTY(EMBEDDED_ORDER)},
    {NULL, "internally_consistent", "internally consistent", GARK_YES_NO,
     PROPERTY(INTERNALLY_CONSISTENT)},

    {"Order in the stiff limit", "stiffly_accurate", "stiffly accurate", GARK_YES_NO,
     PROPERTY(STIFFLY_ACCURATE)},
    {NULL, "prothero_robinson_explicit_time", "Prothero-Robinson, explicit time", GARK_INTEGER,
     PROPERTY(PR_ORDER_EXPLICIT_TIME)},
    {NULL, "prothero_robinson_implicit_time", "Prothero-Robinson, implicit time", GARK_INTEGER,
     PROPERTY(PR_ORDER_IMPLICIT_TIME)},
    {NULL, "prothero_robinson_own_time", "Prothero-Robinson, stepper's time", GARK_INTEGER,
     PROPERTY(PR_ORDER_OWN_TIME)},
    {NULL, "semilinear_order", "semi-linear", GARK_INTEGER, PROPERTY(SEMILINEAR_ORDER)},

    {"Linear stability", "stiff_limit", "R at -inf, other z at 0", GARK_REAL,
     PROPERTY(STIFF_LIMIT)},
    {NULL, "stiff_limit_others_at_minus_1", "R at -inf, other z at -1", GARK_REAL, GARK_BOTH,
     limit_with_others_at, -1},
    {NULL, "wedge_angle", "sampled wedge angle, degrees", GARK_REAL, PROPERTY(WEDGE_ANGLE)},
    {NULL, "wedge_maximum_0", "largest |R| within 0 degrees", GARK_REAL, GARK_METHOD_ONLY,
     wedge_maximum, 0},
    {NULL, "wedge_maximum_45", "largest |R| within 45 degrees", GARK_REAL, GARK_METHOD_ONLY,
     wedge_maximum, 45},
    {NULL, "wedge_maximum_60", "largest |R| within 60 degrees", GARK_REAL, GARK_METHOD_ONLY,
     wedge_maximum, 60},
    {NULL, "wedge_maximum_90", "largest |R| within 90 degrees", GARK_REAL, GARK_METHOD_ONLY,
     wedge_maximum, 90},

    {"Nonlinear stability", "algebraically_stable", "algebraically stable", GARK_YES_NO,
     PROPERTY(ALGEBRAICALLY_STABLE)},
    {NULL, "stability_decoupled", "stability-decoupled", GARK_YES_NO,
     PROPERTY(STABILITY_DECOUPLED)},
    {NULL, "smallest_p_eigenvalue", "smallest eigenvalue of P", GARK_REAL,
     PROPERTY(SMALLEST_P_EIGENVALUE)},
    {NULL, "conditional_stability_r", "smallest r with P + r B >= 0", GARK_REAL,
     PROPERTY(CONDITIONAL_STABILITY_R)},

    {"Absolute monotonicity", "monotonicity_radius", "radius", GARK_REAL,
     PROPERTY(MONOTONICITY_RADIUS)},
    {NULL, "monotonicity_axis", "method's region along this axis", GARK_REAL, GARK_PARTITIONS_ONLY,
     radius_with_others_at, 0},
    {NULL, NULL, NULL, GARK_REAL, GARK_BOTH, NULL, 0},
};

/* Records a question without an answer as null, with the reason under "why". */
static int put_no_answer(json_t* object, const char* key, int status, const char* reason,
                         GarkError* error) {
  GARK_TRY(gark_json_put(object, key, json_null(), error));
  const char* verdict = status == GARK_NOT_COMPUTED ? "not computed" : "not applicable";
  return gark_json_put(json_object_get(object, "why"), key, json_sprintf("%s: %s", verdict, reason),
                       error);
}

static int put_refusal(const GarkSubject* subject, int status, json_t* object, const char* key,
                       GarkError* error) {
  if (status != GARK_NOT_APPLICABLE && status != GARK_NOT_COMPUTED)
    return gark_subject_check(subject, status, error);
  return put_no_answer(object, key, status, GARKAnalysisGetLastError(subject->analysis), error);
}

/* A W-method has its orders as a whole, and what follows from its steps on a linear problem. */
static bool holds_for_w_method(const GarkQuestion* question, int part) {
  if (question->ask == order_property) return part == GARK_WHOLE_METHOD;
  if (question->ask != property)
    return question->ask == limit_with_others_at || question->ask == wedge_maximum;
  return question->argument == GARK_PROPERTY_STIFFLY_ACCURATE ||
         question->argument == GARK_PROPERTY_STIFF_LIMIT ||
         question->argument == GARK_PROPERTY_WEDGE_ANGLE;
}

static int put_needs_table(json_t* object, const char* key, GarkError* error) {
  return put_no_answer(object, key, GARK_NOT_APPLICABLE,
                       "it needs a table, and the method is linearly implicit", error);
}

static json_t* answer(GarkAnswerKind kind, double value) {
  if (kind == GARK_YES_NO) return json_boolean(value != 0);
  return kind == GARK_INTEGER ? json_integer((json_int_t)value) : gark_json_number(value);
}

static int ask_all(const GarkSubject* subject, int part, json_t* object, GarkError* error) {
  const GarkScope foreign = part == GARK_WHOLE_METHOD ? GARK_PARTITIONS_ONLY : GARK_METHOD_ONLY;
  GARK_TRY(gark_json_put(object, "why", json_object(), error));
  for (const GarkQuestion* question = gark_questions; question->key; question++) {
    if (question->scope == foreign) continue;
    if (subject->w_method && !holds_for_w_method(question, part)) {
      GARK_TRY(put_needs_table(object, question->key, error));
      continue;
    }
    double value = 0;
    const int status = question->ask(subject, question->argument, part, &value);
    GARK_TRY(status == 0
                 ? gark_json_put(object, question->key, answer(question->kind, value), error)
                 : put_refusal(subject, status, object, question->key, error));
  }
  return 0;
}

static int add_partitions(const GarkSubject* subject, json_t* findings, GarkError* error) {
  GARK_TRY(gark_subject_put_partitions(subject, findings, error));
  const json_t* partitions = json_object_get(findings, "partitions");
  for (int q = 0; q < subject->table->partitions; q++)
    GARK_TRY(ask_all(subject, q, json_array_get(partitions, q), error));
  return 0;
}

typedef struct {
  json_t* listed;
  int count, wanted;
  int status;
  GarkError* error;
} Failures;

static int note_failure(const char* condition, double residual, void* data) {
  Failures* failures = data;
  if (failures->count++ < failures->wanted)
    failures->status = gark_json_append(
        failures->listed,
        json_pack("{s:s, s:o}", "condition", condition, "residual", gark_json_number(residual)),
        failures->error);
  return failures->status;
}

static int add_failed_conditions(const GarkSubject* subject, int wanted, json_t* findings,
                                 GarkError* error) {
  Failures failures = {.listed = json_array(), .wanted = wanted, .error = error};
  GARK_TRY(gark_json_put(findings, "failed_conditions", failures.listed, error));
  const int status = GARKAnalysisVisitFailedConditions(subject->analysis, note_failure, &failures);
  GARK_TRY(failures.status);
  if (status != 0) return put_refusal(subject, status, findings, "failed_conditions", error);
  return gark_json_put(findings, "failed_condition_count", json_integer(failures.count), error);
}

static int add_p_matrix(const GarkSubject* subject, json_t* findings, GarkError* error) {
  const int n = subject->table->size;
  const size_t length = (size_t)n * n;
  double* p = calloc(length, sizeof *p);
  if (!p) return gark_out_of_memory(error);
  int status =
      gark_subject_check(subject, GARKAnalysisPMatrix(subject->analysis, length, p), error);
  if (status == 0) status = gark_json_put(findings, "p_matrix", gark_json_matrix(n, p), error);
  free(p);
  return status;
}

static int add_value(const GarkSubject* subject, const GarkPoint* at, json_t* findings,
                     GarkError* error) {
  if (at->count != subject->table->partitions)
    return gark_fail(error, ARK_ILL_INPUT, "%s has %d partitions, and --at gives a z for %d",
                     subject->table->name, subject->table->partitions, at->count);
  double re = 0, im = 0;
  const int status = GARKAnalysisStabilityFunction(subject->analysis, at->re, at->im, &re, &im);
  GARK_TRY(gark_subject_check(subject, status, error));
  return gark_json_put(findings, "stability_function",
                       json_pack("{s:o, s:o, s:o}", "re", gark_json_number(re), "im",
                                 gark_json_number(im), "abs", gark_json_number(hypot(re, im))),
                       error);
}

int gark_gather_findings(const GarkSubject* subject, const GarkOptions* options, json_t* findings,
                         GarkError* error) {
  GARK_TRY(gark_json_put(findings, "name", json_string(subject->table->name), error));
  if (options->at.count > 0) GARK_TRY(add_value(subject, &options->at, findings, error));
  GARK_TRY(ask_all(subject, GARK_WHOLE_METHOD, findings, error));
  GARK_TRY(add_partitions(subject, findings, error));
  if (subject->w_method) {
    GARK_TRY(put_needs_table(findings, "failed_conditions", error));
    return put_needs_table(findings, "p_matrix", error);
  }
  GARK_TRY(add_failed_conditions(subject, options->conditions, findings, error));
  return add_p_matrix(subject, findings, error);
}
