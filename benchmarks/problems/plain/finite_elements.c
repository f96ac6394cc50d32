/* u' = Lu / 20 + 20 (u - u^3) in a closed square, by linear elements with a lumped mass. The nodes
 * of a lattice are displaced and numbered at random, and each cell is cut by a random diagonal. */
#include <math.h>
#include <stdint.h>

#include "problems/plain/plain.h"

enum { MAX_NEIGHBOURS = 8 };

typedef struct {
  double x, y, mass;
  int count;
  Entry edges[MAX_NEIGHBOURS]; /* minus the stiffness matrix, off its diagonal */
} Node;

static void rhs(const Problem* problem, const double* restrict u, double* restrict f) {
  const Node* node = problem->data;
  for (Index i = 0; i < problem->size; i++, node++) {
    double inflow = 0;
    for (int k = 0; k < node->count; k++)
      inflow += node->edges[k].value * (u[node->edges[k].column] - u[i]);
    f[i] = 0.05 * inflow / node->mass + 20 * u[i] * (1 - u[i] * u[i]);
  }
}

static int reads(const Problem* problem, Index i, Index* columns) {
  const Node* node = (const Node*)problem->data + i;
  for (int k = 0; k < node->count; k++) columns[k] = node->edges[k].column;
  return node->count;
}

/* In [0, 1), by Knuth's MMIX generator. */
static double uniform(uint64_t* state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (double)(*state >> 11U) * 0x1p-53;
}

static void add_edge(Node* node, Index other, double weight) {
  int k = 0;
  while (k < node->count && node->edges[k].column != other) k++;
  if (k == node->count) node->edges[node->count++].column = other;
  node->edges[k].value += weight;
}

/* An edge's weight is half the cotangent of the angle opposite. */
static void add_triangle(Node* nodes, const Index corners[3]) {
  for (int k = 0; k < 3; k++) {
    Index p = corners[(k + 1) % 3], q = corners[(k + 2) % 3];
    Node* apex = &nodes[corners[k]];
    double px = nodes[p].x - apex->x, py = nodes[p].y - apex->y;
    double qx = nodes[q].x - apex->x, qy = nodes[q].y - apex->y;
    double area = fabs(px * qy - py * qx) / 2, weight = (px * qx + py * qy) / (4 * area);
    apex->mass += area / 3;
    add_edge(&nodes[p], q, weight);
    add_edge(&nodes[q], p, weight);
  }
}

static double displaced(uint64_t* random, Index k, Index n) {
  double shift = k > 0 && k < n - 1 ? 0.4 * (uniform(random) - 0.5) : 0;
  return ((double)k + shift) / (double)(n - 1);
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, 1, problem->n, problem->n);
  problem->end_time = 0.5;
  const Index n = problem->n;
  uint64_t random = 1;
  Index* numbers = problem_allocate(problem, n * n, sizeof *numbers);
  for (Index k = 0; k < n * n; k++) {
    Index other = (Index)(uniform(&random) * (double)(k + 1));
    numbers[k] = numbers[other];
    numbers[other] = k;
  }
  Node* nodes = problem_allocate(problem, n * n, sizeof *nodes);
  for (Index k = 0; k < n * n; k++) {
    Node* node = &nodes[numbers[k]];
    node->x = displaced(&random, k % n, n);
    node->y = displaced(&random, k / n, n);
    problem->initial[numbers[k]] = 0.1 + cos(5 * node->x) * cos(7 * node->y) / 2;
  }
  for (Index k = 0; k < n * (n - 1); k++) {
    if (k % n == n - 1) continue;
    const Index ring[] = {numbers[k],     numbers[k + 1], numbers[k + n + 1],
                          numbers[k + n], numbers[k],     numbers[k + 1]};
    const Index* first = ring + (uniform(&random) < 0.5);
    add_triangle(nodes, first);
    add_triangle(nodes, first + 2);
  }
  problem->data = nodes;
  problem->plain = (Plain){rhs, reads};
}

const ProblemType finite_elements = {.name = "finite-elements",
                                     .summary = "Allen-Cahn on shuffled triangles, lumped mass",
                                     .split = "I",
                                     .default_n = 128,
                                     .small_n = 10,
                                     .atol_scale = 0.1,
                                     .preconditioning = PRECONDITION_ILU,
                                     .build = build};
