#include "driver/plot.h"

#include <math.h>
#include <stdlib.h>

#include "plot/gnuplot.h"

static GarkGnuplot begin(const char* path, int width, int height) {
  GarkGnuplot plot;
  GarkError error;
  if (gark_gnuplot_begin(&plot, path, width, height, &error)) die("%s", error.text);
  return plot;
}

static void finish(GarkGnuplot* plot) {
  GarkError error;
  if (gark_gnuplot_finish(plot, &error)) die("%s", error.text);
}

static double coordinate(const Problem* problem, int axis, Index i) {
  const double* nodes = problem->coordinates[axis];
  return nodes ? nodes[i] : ((double)i + 0.5) / (double)problem->cells[axis];
}

/* A nearly uniform species is drawn less one of its values, or its labels would all look alike. */
static double uniform_level(const Problem* problem, const double* y) {
  for (Index i = 0; i < problem->size; i += problem->species)
    if (fabs(y[i] - y[0]) > 1e-4 * fabs(y[0])) return 0;
  return y[0];
}

static void draw_species(FILE* script, const Problem* problem, const double* y, int letter) {
  enum { MAX_SAMPLES = 400 };
  double level = uniform_level(problem, y);
  if (level == 0)
    fprintf(script, "set title '%c'\n", letter);
  else
    fprintf(script, "set title '%c %+.9g'\n", letter, -level);
  Index nx = problem->cells[0], ny = problem->cells[1];
  Index skip = 1 + nx / MAX_SAMPLES, slice = problem->cells[2] / 2 * nx * ny;
  fputs(ny > 1 ? "splot '-' with pm3d\n" : "plot '-' using 1:3 with lines linewidth 2\n", script);
  for (Index j = 0; j < ny; j += skip) {
    for (Index i = 0; i < nx; i += skip)
      fprintf(script, "%g %g %.9g\n", coordinate(problem, 0, i), coordinate(problem, 1, j),
              y[(slice + j * nx + i) * problem->species] - level);
    fputc('\n', script);
  }
  fputs("e\n", script);
}

void plot_solution(const char* path, const Problem* problem, const double* y) {
  if (problem->cells[0] == 1) die("%s has no grid to draw", problem->type->name);
  GarkGnuplot plot = begin(path, 540 * problem->species, 460);
  fprintf(plot.script,
          "unset key\nset view map\nset autoscale xfix\nset autoscale cbfix\n"
          "set palette defined (0 '#2c1a5e', 1 '#2a7f9e', 2 '#6cc46a', 3 '#fbe84a')\n"
          "set multiplot layout 1,%d title '%s at t = %g%s'\nset xlabel '%s'\n",
          problem->species, problem->type->name, problem->end_time,
          problem->cells[2] > 1 ? ", middle slice" : "", problem->price ? "asset price" : "x");
  if (problem->cells[1] > 1)
    fprintf(plot.script, "set autoscale yfix\nset ylabel '%s'\n",
            problem->price ? "variance" : "y");
  for (int species = 0; species < problem->species; species++)
    draw_species(plot.script, problem, y + species, 'u' + species);
  fputs("unset multiplot\n", plot.script);
  finish(&plot);
}

static int by_tolerance(const void* a, const void* b) {
  double x = ((const Point*)a)->rtol, y = ((const Point*)b)->rtol;
  return (x > y) - (x < y);
}

static void write_points(FILE* script, Sweep sweep) {
  qsort(sweep.points, (size_t)sweep.count, sizeof *sweep.points, by_tolerance);
  for (int k = 0; k < sweep.count; k++)
    fprintf(script, "%g %g\n", sweep.points[k].error, point_seconds(&sweep.points[k]));
  fputs("e\n", script);
}

void plot_work_precision(const char* path, const Problem* problem, const Sweep* sweeps, int count,
                         double target) {
  GarkGnuplot plot = begin(path, 900, 540);
  fprintf(plot.script,
          "set title '%s, %ld unknowns'\nset logscale xy\nset format x '%%.0e'\nset grid\n"
          "set linetype 5 linecolor 'brown'\n" /* yellow is hard to see */
          "set xlabel 'relative L2 error'\nset ylabel 'seconds'\nset key outside right top\n"
          "set arrow from first %g, graph 0 to first %g, graph 1 nohead dashtype 2\nplot",
          problem->type->name, (long)problem->size, target, target);
  for (int k = 0, drawn = 0; k < count; k++) {
    if (sweeps[k].count == 0) continue;
    fprintf(plot.script, "%s '-' with linespoints linewidth %d pointtype %d title ",
            drawn++ ? "," : "", sweeps[k].contestant->family == &gark_family ? 3 : 1, k % 10 + 4);
    gark_gnuplot_text(&plot, sweeps[k].contestant->name);
  }
  fputc('\n', plot.script);
  for (int k = 0; k < count; k++)
    if (sweeps[k].count) write_points(plot.script, sweeps[k]);
  finish(&plot);
}
