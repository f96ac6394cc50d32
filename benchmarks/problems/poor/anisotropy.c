/* u' = div(K grad u), where K is 1 along a field at 30 degrees to the x axis and 0.001 across it.
 * The square is periodic, and the field winds around it; a warm spot spreads along the field, and
 * then slowly across. */
#include <math.h>

#include "problems/poor/poor.h"
#include "system/terms.h"

static const double angle = M_PI / 6, along = 1, across = 1e-3;

typedef struct {
  Index n;
  double weight;
} Mixed;

static inline Index before(Index k, Index n) {
  return k > 0 ? k - 1 : n - 1;
}

static inline Index after(Index k, Index n) {
  return k < n - 1 ? k + 1 : 0;
}

VECTORISED void add_cross_diffusion(const void* data, double t, const double* restrict y,
                                    double* restrict f, Span span) {
  (void)t;
  const Index n = ((const Mixed*)data)->n;
  const double weight = ((const Mixed*)data)->weight;
  for (Index row = span.first / n; row * n < span.last; row++) {
    const double *south = y + before(row, n) * n, *north = y + after(row, n) * n;
    double* out = f + row * n;
    Index first = index_max(span.first - row * n, 0), last = index_min(span.last - row * n, n);
    if (first == 0) out[0] += weight * (north[1] - north[n - 1] - south[1] + south[n - 1]);
    for (Index k = index_max(first, 1); k < index_min(last, n - 1); k++)
      out[k] += weight * (north[k + 1] - north[k - 1] - south[k + 1] + south[k - 1]);
    if (last == n) out[n - 1] += weight * (north[0] - north[n - 2] - south[0] + south[n - 2]);
  }
}

static int mixed_row(const void* data, Index i, Entry* entries) {
  const Mixed* mixed = data;
  const Index n = mixed->n, west = before(i % n, n), east = after(i % n, n);
  const Index south = before(i / n, n) * n, north = after(i / n, n) * n;
  entries[0] = (Entry){south + west, mixed->weight};
  entries[1] = (Entry){south + east, -mixed->weight};
  entries[2] = (Entry){north + west, -mixed->weight};
  entries[3] = (Entry){north + east, mixed->weight};
  return 4;
}

static void build(Problem* problem) {
  const double n = problem->n, c = cos(angle), s = sin(angle);
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 5;
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = 20 * exp(-100 * (pow(x[0] - 0.5, 2) + pow(x[1] - 0.5, 2)));
  }
  const double diagonal[] = {along * c * c + across * s * s, along * s * s + across * c * c};
  for (int axis = 0; axis < 2; axis++) {
    double weight = diagonal[axis] * n * n;
    add_stencil(
        problem, axis,
        (Stencil){
            .axis = axis, .periodic = true, .symmetric = true, .lower = weight, .upper = weight});
  }
  Mixed* mixed = problem_allocate(problem, 1, sizeof *mixed);
  *mixed = (Mixed){problem->n, (along - across) * s * c * n * n / 2};
  problem_add_term(problem, (Term){.part = 2,
                                   .data = mixed,
                                   .add = add_cross_diffusion,
                                   .row = mixed_row,
                                   .symmetric = true});
}

const ProblemType anisotropy = {.name = "anisotropy",
                                .summary = "rotated anisotropic diffusion: x, y, mixed term",
                                .split = "IIE",
                                .default_n = 96,
                                .small_n = 12,
                                .atol_scale = 0.1,
                                .preconditioning = PRECONDITION_ILU,
                                .direct_reference = true,
                                .build = build};
