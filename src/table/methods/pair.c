/* GARK tables made of an explicit and an implicit Runge-Kutta method. */
#include <string.h>

#include "table/builders.h"

/* Whether the block A[q][m] is the implicit matrix, if the first `explicit_roles` are explicit. */
typedef bool Coupling(int q, int m, int explicit_roles);

static bool nway_coupling(int q, int m, int explicit_roles) {
  return m >= explicit_roles && (q < explicit_roles || m <= q);
}

static bool transposed_coupling(int q, int m, int explicit_roles) {
  (void)m;
  return q >= explicit_roles;
}

static int check_part(ARKodeButcherTable part, const char* kind, GarkError* error) {
  if (!part) return gark_fail(error, ARK_ILL_INPUT, "the %s Butcher table is NULL", kind);
  if (!part->A || !part->b)
    return gark_fail(error, ARK_ILL_INPUT, "the %s Butcher table lacks A or b", kind);
  return 0;
}

static int check_pair(GarkPair pair, GarkError* error) {
  GARK_TRY(check_part(pair.explicit_part, "explicit", error));
  GARK_TRY(check_part(pair.implicit_part, "implicit", error));
  if (pair.explicit_part->stages == pair.implicit_part->stages) return 0;
  return gark_fail(error, ARK_ILL_INPUT,
                   "the explicit Butcher table has %d stages and the implicit one %d; for unequal "
                   "counts, give all blocks to GARKTableCreate",
                   pair.explicit_part->stages, pair.implicit_part->stages);
}

static void fill(GARKTable table, GarkPair pair, Coupling* coupling, int explicit_roles) {
  const int stages = pair.explicit_part->stages;
  const size_t bytes = (size_t)stages * sizeof(double);
  for (int m = 0; m < table->partitions; m++) {
    const int column = table->first[m];
    ARKodeButcherTable own = m < explicit_roles ? pair.explicit_part : pair.implicit_part;
    memcpy(table->b + column, own->b, bytes);
    if (table->embedded) memcpy(table->embedded + column, own->d, bytes);
    for (int q = 0; q < table->partitions; q++) {
      ARKodeButcherTable block =
          coupling(q, m, explicit_roles) ? pair.implicit_part : pair.explicit_part;
      for (int i = 0; i < stages; i++)
        memcpy(gark_table_row(table, table->first[q] + i) + column, block->A[i], bytes);
    }
  }
}

static int couple(GarkPair pair, Coupling* coupling, const GarkRequest* request, GARKTable* table,
                  GarkError* error) {
  GARK_TRY(check_pair(pair, error));
  const int partitions = request->explicit_roles + request->implicit_roles;
  int stages[GARK_MAX_PARTITIONS];
  for (int q = 0; q < GARK_MAX_PARTITIONS; q++) stages[q] = pair.explicit_part->stages;
  GARK_TRY(gark_table_check_counts(partitions, stages, error));
  const bool embedded = pair.explicit_part->d && pair.implicit_part->d;
  GARK_TRY(gark_table_alloc(partitions, stages, embedded, table, error));
  fill(*table, pair, coupling, request->explicit_roles);
  if (request->explicit_roles > 0 && gark_table_is_implicit(*table, 0)) {
    GARKTableFree(table);
    return gark_fail(error, ARK_ILL_INPUT,
                     "the explicit Butcher table has implicit stages; it is the first argument, "
                     "and the implicit table the second");
  }
  return gark_table_finish(table, request->name, error);
}

int gark_pair_nway(GarkPair pair, const GarkRequest* request, GARKTable* table, GarkError* error) {
  return couple(pair, nway_coupling, request, table, error);
}

int gark_pair_transposed(GarkPair pair, const char* name, GARKTable* table, GarkError* error) {
  const GarkRequest request = gark_request_all_roles(name, 1);
  return couple(pair, transposed_coupling, &request, table, error);
}

GARKTable GARKTableCreateClassical(ARKodeButcherTable explicit_part,
                                   ARKodeButcherTable implicit_part, char* why, size_t why_size) {
  /* A lone table stands in for the missing one, whose role is left out. */
  const GarkPair pair = {explicit_part ? explicit_part : implicit_part,
                         implicit_part ? implicit_part : explicit_part};
  const GarkRequest request = {"classical", explicit_part != NULL, implicit_part != NULL, 0};
  GARKTable table = NULL;
  GarkError error = {0};
  gark_pair_nway(pair, &request, &table, &error);
  return gark_table_deliver(table, &error, why, why_size);
}

GARKTable GARKTableCreateTransposed(ARKodeButcherTable explicit_part,
                                    ARKodeButcherTable implicit_part, char* why, size_t why_size) {
  GARKTable table = NULL;
  GarkError error = {0};
  gark_pair_transposed((GarkPair){explicit_part, implicit_part}, "transposed", &table, &error);
  return gark_table_deliver(table, &error, why, why_size);
}

GARKTable GARKTableCreateNWay(ARKodeButcherTable explicit_part, ARKodeButcherTable implicit_part,
                              int implicit_partitions, char* why, size_t why_size) {
  GARKTable table = NULL;
  GarkError error = {0};
  const GarkRequest request = gark_request_all_roles("n-way", implicit_partitions);
  if (implicit_partitions < 1 || implicit_partitions > GARK_MAX_PARTITIONS)
    gark_fail(&error, ARK_ILL_INPUT, "the N-way form has 1 to %d implicit partitions, not %d",
              GARK_MAX_PARTITIONS, implicit_partitions);
  else
    gark_pair_nway((GarkPair){explicit_part, implicit_part}, &request, &table, &error);
  return gark_table_deliver(table, &error, why, why_size);
}
