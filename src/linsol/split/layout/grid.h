/* Finds the lines of a box of cells that is numbered axis by axis, from the entries' offsets. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_GRID_H
#define GARK_LINSOL_SPLIT_LAYOUT_GRID_H

#include "linsol/split/layout/cells.h"
#include "linsol/split/layout/labels.h"

/* Labels the entries, and returns how many are strays: left out, and not between nearby cells of
 * the box. Gives up, with the labels incomplete, once there are more than `most_strays`. */
long gark_split_label_grid(GarkLabels* labels, const GarkRows* rows, const GarkCells* cells,
                           long most_strays);

#endif
