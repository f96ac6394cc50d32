/* Draws a picture with gnuplot: begin, print commands and data to `script`, finish.
 *
 * No shell runs and gnuplot never sees the path. The file is written only once the picture is
 * complete, so a failure leaves an earlier picture as it was. */
#ifndef GARK_PLOT_GNUPLOT_H
#define GARK_PLOT_GNUPLOT_H

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
  FILE* script;
  const char* path; /* borrowed until the picture is finished */
  bool svg;
} GarkGnuplot;

/* Refuses a path that ends in neither .png nor .svg. Worth asking before a long computation. */
int gark_gnuplot_check_path(const char* path, GarkError* error);

/* Starts the script of a picture of so many pixels, with text markup switched off. After a
 * success, gark_gnuplot_finish must follow, or fclose(plot->script) to give the picture up. */
int gark_gnuplot_begin(GarkGnuplot* plot, const char* path, int width, int height,
                       GarkError* error);

/* Adds a string literal, quotes included, that shows `text` as it is in a title, a label or a key.
 * Control characters become spaces. */
void gark_gnuplot_text(const GarkGnuplot* plot, const char* text);

/* Runs the script, writes the picture and releases `plot`, whatever the outcome. */
int gark_gnuplot_finish(GarkGnuplot* plot, GarkError* error);

#endif
