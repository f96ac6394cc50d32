/* Choosing between the table and rosw4, and readying the partitions' solvers for that choice. */
#ifndef GARK_SCHEME_AUTO_H
#define GARK_SCHEME_AUTO_H

#include "scheme/scheme.h"

typedef enum {
  GARK_CHOOSE_TABLE,
  GARK_CHOOSE_ROSW4,
  GARK_CHOOSE_AUTO,     /* rosw4 if every implicit partition splits into lines and blocks */
  GARK_CHOOSE_FOR_SPLIT /* the same, but only where the user has named `split` */
} GarkMethodChoice;

/* Decides at the current state, which needs the problem's weights if a solver is new. With `damps`,
 * the solvers must serve damping steps too. */
int gark_choose_method(GarkScheme* scheme, GarkMethodChoice choice, bool damps);

/* Whether that would look at f. */
bool gark_choice_needs_weights(const GarkPartitions* partitions);

/* Whether the scheme's steps solve with less than the whole Jacobian of the implicit partitions. */
bool gark_scheme_is_split(const GarkScheme* scheme);

#endif
