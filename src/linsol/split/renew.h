/* Differences of f that renew the cell blocks, or tell whether the rest of J still holds. */
#ifndef GARK_LINSOL_SPLIT_RENEW_H
#define GARK_LINSOL_SPLIT_RENEW_H

#include "linsol/split/description.h"
#include "linsol/split/layout/layout.h"

/* For each species and then each row: the block's entry for that species, or -1, and how all else
 * in the row responds when the species moves by 1 in every cell. */
typedef struct {
  int* entry;
  double* response;
} GarkRenewal;

/* Takes the responses from J and the blocks that were split from it. False without memory. */
bool gark_renewal_prepare(GarkRenewal* renewal, const GarkSplitLayout* layout, const GarkRows* rows,
                          const GarkRows* blocks);
void gark_renewal_free(GarkRenewal* renewal);

/* These two return the flag of f, or 1 if one of its values is not finite. */
int gark_renewal_apply(const GarkRenewal* renewal, const GarkSplitLayout* layout,
                       const GarkSplitProbe* probe, const GarkRows* blocks);

/* `turn` chooses the cells that move. */
int gark_split_measure_drift(const GarkSplitLayout* layout, const GarkRows* rows,
                             const GarkSplitProbe* probe, double gamma, unsigned turn,
                             double* drift);

#endif
