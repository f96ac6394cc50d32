/* Deals J's entries, all but the homes, to the factors, and takes the sums that the homes need. */
#ifndef GARK_LINSOL_SPLIT_COUPLINGS_H
#define GARK_LINSOL_SPLIT_COUPLINGS_H

#include "linsol/split/factors.h"

/* Marks the factors that change. */
void gark_split_deal_couplings(GarkSplitFactors* factors, const GarkSplitLayout* layout,
                               const GarkRows* rows);

/* A recent line entry within the noise of this value, or else the value. */
double gark_split_known_value(GarkSplitFactors* factors, double value);

#endif
