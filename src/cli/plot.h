/* Pictures of regions: a grid of panels, each of one method and one of its partitions. */
#ifndef GARK_CLI_PLOT_H
#define GARK_CLI_PLOT_H

#include "cli/method.h"
#include "plot/gnuplot.h"

typedef struct {
  const GarkSubject* subject;
  int part;
} GarkPanel;

typedef struct {
  GarkGnuplot gnuplot;
  GarkPanel panels[GARK_MAX_PANELS];
  int count;
  double range; /* 0 for one that fits the region */
} GarkFigure;

int gark_plot(const GarkOptions* options, GarkError* error);

/* Each adds one plot for every panel to the figure's script. */
int gark_draw_stability(const GarkFigure* figure, GarkError* error);
int gark_draw_monotonicity(const GarkFigure* figure, GarkError* error);

/* Sets the method's name as the title of the next plot. */
void gark_draw_title(const GarkFigure* figure, const GarkPanel* panel);

#endif
