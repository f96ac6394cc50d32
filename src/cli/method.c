#include "cli/method.h"

#include "cli/json.h"
#include "table/catalogue.h"

/* A count that is not given stays the method's own, as far as there is room. */
static int choose_shape(int own_explicit, int own_implicit, const GarkOptions* options,
                        GarkShape* shape, GarkError* error) {
  const int implicits =
      options->implicit_count == GARK_NOT_GIVEN ? own_implicit : options->implicit_count;
  int explicits = options->explicit_count;
  if (explicits == GARK_NOT_GIVEN) explicits = implicits < GARK_MAX_PARTITIONS ? own_explicit : 0;

  shape->count = explicits + implicits;
  if (shape->count < 1 || shape->count > GARK_MAX_PARTITIONS)
    return gark_fail(error, ARK_ILL_INPUT,
                     "%d explicit and %d implicit partitions make %d; there must be 1 to %d",
                     explicits, implicits, shape->count, GARK_MAX_PARTITIONS);
  for (int q = 0; q < shape->count; q++) shape->implicit[q] = q >= explicits;
  return 0;
}

/* The table, laid out for the partitions that the options ask for, the explicit ones first. */
static int load_table(const char* name, const GarkOptions* options, GARKTable* table,
                      GarkError* error) {
  *table = GARKTableLoad(name, 0, error->text, sizeof error->text);
  if (!*table) return ARK_ILL_INPUT;
  if (options->explicit_count == GARK_NOT_GIVEN && options->implicit_count == GARK_NOT_GIVEN)
    return 0;
  GarkShape shape = {0};
  int implicits = 0;
  for (int q = 0; q < (*table)->partitions; q++) implicits += gark_table_is_implicit(*table, q);
  const int status =
      choose_shape((*table)->partitions - implicits, implicits, options, &shape, error);
  GARKTableFree(table);
  return status != 0 ? status : gark_method_bind(name, &shape, table, error);
}

/* By default it has the partitions of the other methods that serve any number. */
static int lay_out_w_method(GarkSubject* subject, const GarkOptions* options, GarkError* error) {
  GarkShape shape = {0};
  GARK_TRY(choose_shape(1, 2, options, &shape, error));
  GARK_TRY(gark_w_orders(subject->w_method, &subject->w_orders, error));
  return gark_w_linear_table(subject->w_method, &shape, &subject->table, error);
}

int gark_subject_open(GarkSubject* subject, const char* name, const GarkOptions* options,
                      GarkError* error) {
  *subject = (GarkSubject){.w_method = gark_w_method_named(name)};
  GARK_TRY(subject->w_method ? lay_out_w_method(subject, options, error)
                             : load_table(name, options, &subject->table, error));
  if (subject->table->size > GARK_MAX_STAGES)
    return gark_fail(error, ARK_ILL_INPUT,
                     "with so many partitions %s has %d stages, and a table has at most %d",
                     subject->table->name, subject->table->size, GARK_MAX_STAGES);
  if (GARKAnalysisCreate(subject->table, &subject->analysis) != 0) return gark_out_of_memory(error);
  return 0;
}

void gark_subject_close(GarkSubject* subject) {
  GARKAnalysisFree(&subject->analysis);
  GARKTableFree(&subject->table);
}

int gark_subject_check(const GarkSubject* subject, int status, GarkError* error) {
  if (status == 0) return 0;
  return gark_fail(error, status, "%s: %s", subject->table->name,
                   GARKAnalysisGetLastError(subject->analysis));
}

int gark_subject_put_partitions(const GarkSubject* subject, json_t* object, GarkError* error) {
  json_t* partitions = json_array();
  GARK_TRY(gark_json_put(object, "partitions", partitions, error));
  for (int q = 0; q < subject->table->partitions; q++) {
    const int stages = subject->w_method ? GARK_W_STAGES : gark_table_stages(subject->table, q);
    json_t* partition =
        json_pack("{s:s, s:i}", "kind", gark_kind_name(subject->table, q), "stages", stages);
    GARK_TRY(gark_json_append(partitions, partition, error));
  }
  return 0;
}

const char* gark_kind_name(GARKTable table, int part) {
  return gark_table_is_implicit(table, part) ? "implicit" : "explicit";
}
