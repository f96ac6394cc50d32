#include "cli/catalogue.h"

#include <errno.h>
#include <string.h>

#include "cli/json.h"
#include "cli/method.h"
#include "table/catalogue.h"
#include "table/text/number.h"
#include "table/w_table.h"

static void print_entry(const GarkMethod* method, int order) {
  char name[GARK_TABLE_NAME_SIZE];
  if (method->parameter) {
    snprintf(name, sizeof name, "%s[:%s]", method->name, method->parameter);
  } else {
    snprintf(name, sizeof name, "%s", method->name);
  }
  printf("%-28s %-5d %s", name, order, method->summary);
  if (method->parameter) printf("; %s = %.4g", method->parameter, method->preset);
  putchar('\n');
}

static json_t* describe_entry(const GarkMethod* method, int order) {
  return json_pack("{s:s, s:i, s:s, s:s?, s:o}", "name", method->name, "order", order, "summary",
                   method->summary, "parameter", method->parameter, "default",
                   method->parameter ? json_real(method->preset) : json_null());
}

static int list_entry(const GarkMethod* method, int order, bool as_json, json_t* entries,
                      GarkError* error) {
  if (as_json) return gark_json_append(entries, describe_entry(method, order), error);
  print_entry(method, order);
  return 0;
}

static int list_methods(bool as_json, json_t* entries, GarkError* error) {
  if (!as_json) printf("%-28s %-5s %s\n", "name", "order", "summary");
  for (int k = 0; gark_catalogue(k); k++) {
    const GarkMethod* method = gark_catalogue(k);
    GARKTable table = GARKTableLoad(method->name, 0, error->text, sizeof error->text);
    if (!table) return ARK_MEM_FAIL;
    const int order = table->order;
    GARKTableFree(&table);
    GARK_TRY(list_entry(method, order, as_json, entries, error));
  }
  GarkWOrders orders;
  GARK_TRY(gark_w_orders(&GARK_ROSW4, &orders, error));
  const GarkMethod w_method = {.name = GARK_ROSW4.name, .summary = GARK_ROSW4.summary};
  GARK_TRY(list_entry(&w_method, orders.order, as_json, entries, error));
  return as_json ? gark_json_print(entries, error) : 0;
}

int gark_list(const GarkOptions* options, GarkError* error) {
  json_t* entries = json_array();
  const int status = list_methods(options->json, entries, error);
  json_decref(entries);
  return status;
}

static int print_coefficients(const GarkSubject* subject, json_t* object, GarkError* error) {
  const struct GARKTable_* table = subject->table;
  const int n = table->size;
  GARK_TRY(gark_json_put(object, "name", json_string(subject->table->name), error));
  GARK_TRY(gark_subject_put_partitions(subject, object, error));
  GARK_TRY(gark_json_put(object, "a", gark_json_matrix(n, table->a), error));
  GARK_TRY(gark_json_put(object, "b", gark_json_vector(n, table->b), error));
  json_t* embedded = table->embedded ? gark_json_vector(n, table->embedded) : json_null();
  GARK_TRY(gark_json_put(object, "embedded", embedded, error));
  return gark_json_print(object, error);
}

static int write_table(GARKTable table, GarkError* error) {
  const int status = GARKTableWrite(table, stdout);
  return status == 0 ? 0 : gark_fail(error, status, "cannot write the table: %s", strerror(errno));
}

/* The coefficients of a W-method under one symbol. */
typedef struct {
  const char* symbol;
  const double* vector;                  /* or NULL */
  const double (*matrix)[GARK_W_STAGES]; /* or NULL */
} Coefficients;

static void print_numbers(const char* symbol, const double* numbers, int count) {
  printf("%-5s", symbol);
  for (int j = 0; j < count; j++) {
    char text[GARK_NUMBER_SIZE];
    gark_number_write(numbers[j], text);
    printf(" %s", text);
  }
  putchar('\n');
}

static void print_w_method(const GarkWMethod* method, const Coefficients* all) {
  printf("# %s is linearly implicit, so this is not a table file and cannot be read back.\n"
         "# (I - gamma h W) u_i = gamma h f(t + c_i h, y + sum_j a_ij u_j) + sum_j C_ij u_j\n"
         "#                       + gamma h^2 d_i df/dt\n"
         "# The solution is y + sum_i m_i u_i, and the error estimate sum_i e_i u_i.\n",
         method->name);
  print_numbers("gamma", &method->gamma, 1);
  for (const Coefficients* set = all; set->symbol; set++) {
    if (set->vector) print_numbers(set->symbol, set->vector, GARK_W_STAGES);
    for (int i = 0; set->matrix && i < GARK_W_STAGES; i++)
      print_numbers(i == 0 ? set->symbol : "", set->matrix[i], GARK_W_STAGES);
  }
}

static json_t* describe_coefficients(const Coefficients* set) {
  if (set->vector) return gark_json_vector(GARK_W_STAGES, set->vector);
  double entries[GARK_W_STAGES * GARK_W_STAGES];
  memcpy(entries, set->matrix, sizeof entries);
  return gark_json_matrix(GARK_W_STAGES, entries);
}

static int show_w_method(const GarkWMethod* method, bool as_json, json_t* object,
                         GarkError* error) {
  const Coefficients all[] = {{"c", method->c, NULL}, {"d", method->d, NULL},
                              {"a", NULL, method->a}, {"C", NULL, method->C},
                              {"m", method->m, NULL}, {"e", method->e, NULL},
                              {NULL, NULL, NULL}};
  if (!as_json) {
    print_w_method(method, all);
    return 0;
  }
  GARK_TRY(gark_json_put(object, "name", json_string(method->name), error));
  GARK_TRY(gark_json_put(object, "gamma", gark_json_number(method->gamma), error));
  for (const Coefficients* set = all; set->symbol; set++)
    GARK_TRY(gark_json_put(object, set->symbol, describe_coefficients(set), error));
  return gark_json_print(object, error);
}

static int show(const GarkSubject* subject, bool as_json, json_t* object, GarkError* error) {
  if (subject->w_method) return show_w_method(subject->w_method, as_json, object, error);
  return as_json ? print_coefficients(subject, object, error) : write_table(subject->table, error);
}

int gark_show(const GarkOptions* options, GarkError* error) {
  GarkSubject subject;
  json_t* object = json_object();
  int status = gark_subject_open(&subject, options->methods[0], options, error);
  if (status == 0) status = show(&subject, options->json, object, error);
  json_decref(object);
  gark_subject_close(&subject);
  return status;
}
