/* The text format of tables, as docs/reference/table-files.md defines it. */
#ifndef GARK_TABLE_FILE_H
#define GARK_TABLE_FILE_H

#include "table/table.h"

#define GARK_FILE_TAG "gark-table"

/* What may stand between entries, apart from "|". */
#define GARK_SEPARATORS " ,;&"

enum { GARK_FILE_VERSION = 1, GARK_MAX_FILE_SIZE = 8 << 20 };

/* Makes a table of a file's bytes. `path` serves the messages, and a table without a name. */
int gark_table_parse(const void* bytes, size_t size, const char* path, GARKTable* table,
                     GarkError* error);

/* The same for the rest of an open file. */
int gark_table_read(FILE* file, const char* path, GARKTable* table, GarkError* error);

#endif
