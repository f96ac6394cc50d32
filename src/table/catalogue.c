#include "table/catalogue.h"

#include <errno.h>
#include <string.h>

#include "base/suggest.h"
#include "table/file.h"
#include "table/text/expression.h"

static const GarkMethod METHODS[] = {
    {"imim2", "N-way form of Giraldo's ARK2", gark_build_imim2, true, NULL, 0},
    {"imim3", "N-way form of ARK3(2)4L[2]SA", gark_build_imim3, true, NULL, 0},
    {"imim4", "N-way form of ARK4(3)6L[2]SA", gark_build_imim4, true, NULL, 0},
    {"ark3", "Kennedy and Carpenter's ARK3(2)4L[2]SA", gark_build_ark3, false, NULL, 0},
    {"ark4", "Kennedy and Carpenter's ARK4(3)6L[2]SA", gark_build_ark4, false, NULL, 0},
    {"ark5", "Kennedy and Carpenter's ARK5(4)8L[2]SA", gark_build_ark5, false, NULL, 0},
    {"imex2-decoupled", "stability-decoupled IMEX method", gark_build_imex2_decoupled, false,
     "beta", -0.25},
    {"imex2-monotone", "monotonic, stiffly accurate IMEX method", gark_build_imex2_monotone, false,
     "alpha", 0.5},
    {"imex3-transposed", "classical-transposed IMEX method on Kvaerno's ESDIRK 3/2",
     gark_build_imex3_transposed, false, NULL, 0},
    {"imex4-transposed", "classical-transposed IMEX method on Kvaerno's ESDIRK 4/3",
     gark_build_imex4_transposed, false, NULL, 0},
    {"imim2-decoupled", "algebraically stable, stability-decoupled DIRK-DIRK method",
     gark_build_imim2_decoupled, false, NULL, 0},
    {"douglas", "Douglas splitting", gark_build_douglas, true, "theta", 0.5},
    {"craig-sneyd", "Craig-Sneyd splitting", gark_build_craig_sneyd, true, "theta", 0.5},
    {"modified-craig-sneyd", "modified Craig-Sneyd splitting", gark_build_modified_craig_sneyd,
     true, "theta", 1.0 / 3},
    {"hundsdorfer-verwer", "Hundsdorfer-Verwer splitting", gark_build_hundsdorfer_verwer, true,
     "theta", 0.78867513459481288 /* 1/2 + sqrt(3)/6 */},
    {"peaceman-rachford", "Peaceman-Rachford splitting", gark_build_peaceman_rachford, false, NULL,
     0},
    {"lod-euler", "locally one-dimensional Euler steps", gark_build_lod_euler, true, NULL, 0},
    {"strang-midpoint", "Strang splitting with midpoint steps", gark_build_strang_midpoint, true,
     NULL, 0},
};

enum { METHOD_COUNT = sizeof METHODS / sizeof METHODS[0] };

/* The names that only the stepper takes. */
typedef struct {
  const char *name, *reason;
} Tableless;

static const Tableless TABLELESS[] = {{"auto", "picks a method for the problem at hand"},
                                      {"rosw4", "is linearly implicit"}};

enum { TABLELESS_COUNT = sizeof TABLELESS / sizeof TABLELESS[0] };

const GarkMethod* gark_catalogue(int index) {
  return index >= 0 && index < METHOD_COUNT ? &METHODS[index] : NULL;
}

const char* GARKTableBuiltinName(int index) {
  const GarkMethod* method = gark_catalogue(index);
  return method ? method->name : NULL;
}

const GarkWMethod* gark_w_method_named(const char* name) {
  return gark_spells(name, strlen(name), GARK_ROSW4.name) ? &GARK_ROSW4 : NULL;
}

static int refuse_tableless(const Tableless* method, bool has_parameter, GarkError* error) {
  if (has_parameter) return gark_fail(error, ARK_ILL_INPUT, "%s has no parameter", method->name);
  return gark_fail(error, ARK_ILL_INPUT,
                   "\"%s\" %s, so it has no table; select it with GARKStepSetMethod", method->name,
                   method->reason);
}

static int refuse_name(const char* name, GarkError* error) {
  const char* names[TABLELESS_COUNT + METHOD_COUNT];
  for (int i = 0; i < TABLELESS_COUNT; i++) names[i] = TABLELESS[i].name;
  for (int i = 0; i < METHOD_COUNT; i++) names[TABLELESS_COUNT + i] = METHODS[i].name;
  gark_unknown_name(error, "method", name, names, TABLELESS_COUNT + METHOD_COUNT);
  gark_error_append(error, ", or the path of a table file");
  return ARK_ILL_INPUT;
}

static int load_file(const char* path, GARKTable* table, GarkError* error) {
  FILE* file = fopen(path, "rb");
  if (!file) {
    const int cause = errno;
    /* What follows a colon may be a parameter, whose "." or "/" is no sign of a path. */
    const bool path_like = strcspn(path, "./") < strcspn(path, ":");
    if (cause == ENOENT && !path_like) return refuse_name(path, error);
    return gark_fail(error, ARK_ILL_INPUT, "cannot open the table file \"%.500s\": %s", path,
                     strerror(cause));
  }
  const int status = gark_table_read(file, path, table, error);
  (void)fclose(file);
  return status;
}

/* `text` is what follows the colon in `name`. */
static int read_parameter(const GarkMethod* method, const char* name, const char* text,
                          double* value, GarkError* error) {
  GarkCursor cursor = {.origin = name, .start = text, .at = text, .one_line = true, .error = error};
  if (!method->parameter) return gark_fail_at(&cursor, text, "%s has no parameter", method->name);
  int status = gark_expression_read(&cursor, NULL, false, value);
  gark_skip_blanks(&cursor);
  if (status == 0 && *cursor.at) status = gark_expected(&cursor, "the end of the name");
  if (status != 0)
    gark_error_append(error, "; give %s as in \"%s:0.5\"", method->parameter, method->name);
  return status;
}

int gark_method_load(const char* name, int explicit_roles, int implicit_roles, GARKTable* table,
                     GarkError* error) {
  if (!name) return gark_fail(error, ARK_ILL_INPUT, "the name of the method is NULL");
  const size_t length = strcspn(name, ":");
  for (const GarkMethod* method = METHODS; method < METHODS + METHOD_COUNT; method++) {
    if (!gark_spells(name, length, method->name)) continue;
    char full_name[GARK_TABLE_NAME_SIZE];
    (void)snprintf(full_name, sizeof full_name, "%s%s", method->name, name + length);
    GarkRequest request = {full_name, explicit_roles, implicit_roles, method->preset};
    if (name[length])
      GARK_TRY(read_parameter(method, name, name + length + 1, &request.parameter, error));
    return method->build(&request, table, error);
  }
  for (int i = 0; i < TABLELESS_COUNT; i++)
    if (gark_spells(name, length, TABLELESS[i].name))
      return refuse_tableless(&TABLELESS[i], name[length] != '\0', error);
  return load_file(name, table, error);
}

GARKTable GARKTableLoad(const char* method, int implicit_partitions, char* why, size_t why_size) {
  GARKTable table = NULL;
  GarkError error = {0};
  const GarkRequest all =
      gark_request_all_roles(method, implicit_partitions == 0 ? 2 : implicit_partitions);
  if (implicit_partitions < 0 || implicit_partitions > GARK_MAX_PARTITIONS)
    gark_fail(&error, ARK_ILL_INPUT, "a method has 1 to %d implicit partitions, not %d",
              GARK_MAX_PARTITIONS, implicit_partitions);
  else
    gark_method_load(method, all.explicit_roles, all.implicit_roles, &table, &error);
  return gark_table_deliver(table, &error, why, why_size);
}
