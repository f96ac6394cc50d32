#include "cli/plot.h"

#include <math.h>

enum { PANEL_WIDTH = 480, PANEL_HEIGHT = 540 };

void gark_draw_title(const GarkFigure* figure, const GarkPanel* panel) {
  fputs("set title ", figure->gnuplot.script);
  gark_gnuplot_text(&figure->gnuplot, panel->subject->table->name);
  fputc('\n', figure->gnuplot.script);
}

static int add_panels(GarkFigure* figure, const GarkSubject* subject, const GarkOptions* options,
                      GarkError* error) {
  const int partitions = subject->table->partitions;
  const bool chosen = options->partition != GARK_NOT_GIVEN;
  const int first = chosen ? options->partition : 0;
  const int end = chosen || options->monotonicity ? first + 1 : partitions;
  if (first >= partitions)
    return gark_fail(error, ARK_ILL_INPUT, "%s has no partition %d; its last is %d",
                     subject->table->name, first, partitions - 1);
  if (options->monotonicity && subject->w_method)
    return gark_fail(error, GARK_NOT_APPLICABLE,
                     "%s is linearly implicit, and the theory of monotonicity needs a table; only "
                     "its stability can be drawn",
                     subject->table->name);
  if (options->monotonicity && partitions < 2)
    return gark_fail(error, ARK_ILL_INPUT,
                     "%s has one partition, so its region is an interval; analyze gives its length",
                     subject->table->name);
  if (figure->count + end - first > GARK_MAX_PANELS)
    return gark_fail(error, ARK_ILL_INPUT,
                     "a picture holds at most %d panels; give fewer methods, or --partition",
                     GARK_MAX_PANELS);
  for (int q = first; q < end; q++) figure->panels[figure->count++] = (GarkPanel){subject, q};
  return 0;
}

static int draw(GarkFigure* figure, const GarkOptions* options, GarkError* error) {
  const int columns = figure->count == 3 ? 3 : (int)ceil(sqrt(figure->count));
  const int rows = (figure->count + columns - 1) / columns;
  GARK_TRY(gark_gnuplot_begin(&figure->gnuplot, options->picture, columns * PANEL_WIDTH,
                              rows * PANEL_HEIGHT, error));
  FILE* script = figure->gnuplot.script;
  fprintf(script,
          "set multiplot layout %d,%d\n"
          "set size ratio -1\n"
          "set bmargin 6\n"
          "set grid front linecolor 'gray70'\n",
          rows, columns);
  const int status = options->monotonicity ? gark_draw_monotonicity(figure, error)
                                           : gark_draw_stability(figure, error);
  if (status != 0) {
    fclose(script);
    return status;
  }
  fputs("unset multiplot\n", script);
  return gark_gnuplot_finish(&figure->gnuplot, error);
}

static int open_and_draw(GarkSubject* subjects, const GarkOptions* options, GarkError* error) {
  GarkFigure figure = {.range = options->range};
  for (int k = 0; k < options->method_count; k++) {
    GARK_TRY(gark_subject_open(&subjects[k], options->methods[k], options, error));
    GARK_TRY(add_panels(&figure, &subjects[k], options, error));
  }
  return draw(&figure, options, error);
}

int gark_plot(const GarkOptions* options, GarkError* error) {
  GarkSubject subjects[GARK_MAX_PANELS] = {0};
  const int status = open_and_draw(subjects, options, error);
  for (int k = 0; k < options->method_count; k++) gark_subject_close(&subjects[k]);
  return status;
}
