#include "system/terms.h"

#include <math.h>

typedef struct {
  Stencil stencil;
  Index stride, period;
  Index wrap; /* from the first cell of a line to its lower neighbour; 0 mirrors the cell */
} Line;

static inline Span overlap(Span span, Index first, Index last) {
  return (Span){index_max(span.first, first), index_min(span.last, last)};
}

GARK_SIMD_INLINE void add_run(const Stencil* stencil, const double* restrict y, double* restrict f,
                              Span run, Index down, Index up) {
  const double* restrict lowers = stencil->lowers, * restrict uppers = stencil->uppers;
  const double lower = stencil->lower, upper = stencil->upper, decay = stencil->decay;
  if (!lowers) {
    for (Index i = run.first; i < run.last; i++)
      f[i] += lower * (y[i + down] - y[i]) + upper * (y[i + up] - y[i]);
    return;
  }
  for (Index i = run.first; i < run.last; i++)
    f[i] += lowers[i] * (y[i + down] - y[i]) + uppers[i] * (y[i + up] - y[i]) - decay * y[i];
}

GARK_SIMD_INLINE void add_end(const Stencil* stencil, const double* restrict y, double* restrict f,
                              Span run, Index down, Index up) {
  add_run(stencil, y, f, run, down, up);
  if (!stencil->walls) return;
  for (Index i = run.first; i < run.last; i++) f[i] -= stencil->walls[i] * y[i];
}

VECTORISED void add_lines(const void* data, double t, const double* restrict y, double* restrict f,
                          Span span) {
  (void)t;
  const Line line = *(const Line*)data;
  const Index stride = line.stride;
  for (Index start = span.first - span.first % line.period; start < span.last;
       start += line.period) {
    Index end = start + line.period;
    add_end(&line.stencil, y, f, overlap(span, start, start + stride), line.wrap, stride);
    add_run(&line.stencil, y, f, overlap(span, start + stride, end - stride), -stride, stride);
    add_end(&line.stencil, y, f, overlap(span, end - stride, end), -stride, -line.wrap);
  }
}

static int line_row(const void* data, Index i, Entry* entries) {
  const Line* line = data;
  const Stencil* stencil = &line->stencil;
  Index offset = i % line->period;
  bool first = offset < line->stride, last = offset >= line->period - line->stride;
  double lower = stencil->lowers ? stencil->lowers[i] : stencil->lower;
  double upper = stencil->lowers ? stencil->uppers[i] : stencil->upper;
  double wall = stencil->walls && (first || last) ? stencil->walls[i] : 0;
  entries[0] = (Entry){first ? i + line->wrap : i - line->stride, lower};
  entries[1] = (Entry){i, -lower - upper - stencil->decay - wall};
  entries[2] = (Entry){last ? i - line->wrap : i + line->stride, upper};
  return 3;
}

Index axis_stride(const Problem* problem, int axis) {
  Index stride = problem->species;
  for (int faster = 0; faster < axis; faster++) stride *= problem->cells[faster];
  return stride;
}

void add_stencil(Problem* problem, int part, Stencil stencil) {
  Line* line = problem_allocate(problem, 1, sizeof *line);
  line->stencil = stencil;
  line->stride = axis_stride(problem, stencil.axis);
  line->period = line->stride * problem->cells[stencil.axis];
  line->wrap = stencil.periodic ? line->period - line->stride : 0;
  problem_add_term(problem, (Term){.part = part,
                                   .data = line,
                                   .add = add_lines,
                                   .row = line_row,
                                   .symmetric = stencil.symmetric});
}

static void add_each_axis(Problem* problem, int first_part, double diffusivity, Stencil stencil) {
  stencil.symmetric = true;
  stencil.lower = stencil.upper = diffusivity * problem->n * problem->n;
  for (; stencil.axis < 3 && problem->cells[stencil.axis] > 1; stencil.axis++)
    add_stencil(problem, first_part + stencil.axis, stencil);
}

void add_diffusion(Problem* problem, int first_part, double diffusivity, bool periodic) {
  add_each_axis(problem, first_part, diffusivity, (Stencil){.periodic = periodic});
}

void add_walled_diffusion(Problem* problem, int first_part, double diffusivity) {
  double* walls = problem_allocate(problem, problem->size, sizeof *walls);
  for (Index i = 0; i < problem->size; i++) walls[i] = 2 * diffusivity * problem->n * problem->n;
  add_each_axis(problem, first_part, diffusivity, (Stencil){.walls = walls});
}

typedef struct {
  Index count;
  Entry* nonzeros;
  double (*amplitude)(double parameter, double t);
  double parameter;
} SparseSource;

static Index first_nonzero_from(const SparseSource* source, Index i) {
  Index low = 0, high = source->count;
  while (low < high) {
    Index middle = low + (high - low) / 2;
    if (source->nonzeros[middle].column < i)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static void add_nonzeros(const void* data, double t, const double* restrict y, double* restrict f,
                         Span span) {
  (void)y;
  const SparseSource* source = data;
  const Entry* entry = source->nonzeros + first_nonzero_from(source, span.first);
  const Entry* end = source->nonzeros + source->count;
  if (entry == end || entry->column >= span.last) return;
  double amplitude = source->amplitude(source->parameter, t);
  for (; entry < end && entry->column < span.last; entry++)
    f[entry->column] += amplitude * entry->value;
}

void add_sparse_source(Problem* problem, int part, const double* shape,
                       double (*amplitude)(double parameter, double t), double parameter) {
  Index count = 0;
  for (Index i = 0; i < problem->size; i++) count += shape[i] != 0;
  SparseSource* source = problem_allocate(problem, 1, sizeof *source);
  *source =
      (SparseSource){0, problem_allocate(problem, count, sizeof(Entry)), amplitude, parameter};
  for (Index i = 0; i < problem->size; i++)
    if (shape[i] != 0) source->nonzeros[source->count++] = (Entry){i, shape[i]};
  problem_add_term(problem, (Term){.part = part, .data = source, .add = add_nonzeros});
}

double exponential_decay(double rate, double t) {
  return exp(-rate * t);
}
