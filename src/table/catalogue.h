/* The built-in methods. */
#ifndef GARK_TABLE_CATALOGUE_H
#define GARK_TABLE_CATALOGUE_H

#include "table/builders.h"
#include "table/w_method.h"

typedef struct {
  const char* name;
  const char* summary;
  GarkBuilder* build;
  bool any_count;        /* it serves any number of implicit partitions */
  const char* parameter; /* the name of its free parameter, or NULL */
  double preset;         /* the value of that parameter if none is given */
} GarkMethod;

/* The method number `index`, from 0, or NULL past the last. */
const GarkMethod* gark_catalogue(int index);

/* The W-method of that name, in any letter case, or NULL. */
const GarkWMethod* gark_w_method_named(const char* name);

/* Builds a method by its name, or reads the file of that path. The counts are GarkRequest's. */
int gark_method_load(const char* name, int explicit_roles, int implicit_roles, GARKTable* table,
                     GarkError* error);

#endif
