#include "peers/preconditioner.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "peers/split.h"

struct Preconditioner {
  const Operator* op;
  Preconditioning kind;
  int block;      /* Jacobi: unknowns per block */
  double* values; /* the blocks' inverses; or L, and U with its rows scaled, on J's pattern */
  int32_t *starts, *diagonals, *columns; /* ILU: the pattern, in half the bytes */
  Split split;
};

static void copy_pattern(Preconditioner* p) {
  const Pattern* pattern = &p->op->pattern;
  Index size = p->op->problem->size;
  p->starts = allocate(size + 1, sizeof *p->starts);
  p->diagonals = allocate(size, sizeof *p->diagonals);
  p->columns = allocate(pattern->starts[size], sizeof *p->columns);
  for (Index i = 0; i < size; i++) {
    p->starts[i + 1] = (int32_t)pattern->starts[i + 1];
    for (int32_t slot = p->starts[i]; slot < p->starts[i + 1]; slot++) {
      p->columns[slot] = (int32_t)pattern->columns[slot];
      if (p->columns[slot] == i) p->diagonals[i] = slot;
    }
  }
}

Preconditioner* preconditioner_create(const Operator* op, Preconditioning kind, N_Vector y) {
  Preconditioner* p = allocate(1, sizeof *p);
  Index size = op->problem->size;
  *p = (Preconditioner){.op = op, .kind = kind, .block = op->reaction ? op->problem->species : 1};
  if (kind == PRECONDITION_SPLIT) {
    split_init(&p->split, op, y);
    return p;
  }
  bool ilu = kind == PRECONDITION_ILU;
  p->values = allocate(ilu ? op->pattern.starts[size] : size * p->block, sizeof *p->values);
  if (ilu) copy_pattern(p);
  return p;
}

void preconditioner_free(Preconditioner* p) {
  if (!p) return;
  split_free(&p->split);
  free(p->values);
  free(p->starts);
  free(p->diagonals);
  free(p->columns);
  free(p);
}

/* Gauss-Jordan elimination in place, without pivoting. */
static inline bool invert(int n, double* a) {
  for (int k = 0; k < n; k++) {
    if (a[k * n + k] == 0) return false;
    double inverse = 1 / a[k * n + k];
    a[k * n + k] = 1;
    for (int j = 0; j < n; j++) a[k * n + j] *= inverse;
    for (int i = 0; i < n; i++) {
      if (i == k) continue;
      double factor = a[i * n + k];
      a[i * n + k] = 0;
      for (int j = 0; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
    }
  }
  return true;
}

static inline int invert_blocks(Preconditioner* p, int n, const double* y, double gamma) {
  const Operator* op = p->op;
  Index size = op->problem->size;
  operator_linearise(op, y);
  if (op->reaction) op->reaction->blocks(y, size / n, p->values);
  for (Index cell = 0; cell < size; cell += n) {
    double* block = p->values + cell * n;
    for (int i = 0; i < n; i++) {
      const double* constants = op->pattern.constants + op->pattern.block_starts[cell + i];
      for (int j = 0; j < n; j++)
        block[i * n + j] =
            (i == j) - gamma * (constants[j] + (op->reaction ? block[i * n + j] : 0));
    }
    if (!invert(n, block)) return 1;
  }
  return 0;
}

/* Subtracts from row i the multiple of an earlier row that its entry at `slot` asks for. */
static void eliminate(Preconditioner* p, Index i, int32_t slot) {
  int32_t k = p->columns[slot], target = slot + 1, end = p->starts[i + 1];
  for (int32_t source = p->diagonals[k] + 1; source < p->starts[k + 1]; source++) {
    while (target < end && p->columns[target] < p->columns[source]) target++;
    if (target < end && p->columns[target] == p->columns[source])
      p->values[target] -= p->values[slot] * p->values[source];
  }
  p->values[slot] *= p->values[p->diagonals[k]];
}

static int factor_incompletely(Preconditioner* p, const double* y, double gamma) {
  double* values = p->values;
  operator_values(p->op, y, values);
  for (Index i = 0; i < p->op->problem->size; i++) {
    int32_t diagonal = p->diagonals[i];
    for (int32_t slot = p->starts[i]; slot < p->starts[i + 1]; slot++) values[slot] *= -gamma;
    values[diagonal] += 1;
    for (int32_t slot = p->starts[i]; slot < diagonal; slot++) eliminate(p, i, slot);
    if (values[diagonal] == 0) return 1;
    values[diagonal] = 1 / values[diagonal];
    for (int32_t slot = diagonal + 1; slot < p->starts[i + 1]; slot++)
      values[slot] *= values[diagonal];
  }
  return 0;
}

int preconditioner_setup(Preconditioner* p, const double* y, double gamma) {
  if (p->kind == PRECONDITION_SPLIT) return split_setup(&p->split, y, gamma);
  if (p->kind == PRECONDITION_ILU) return factor_incompletely(p, y, gamma);
  /* The commonest size is a constant, so that its loops are unrolled. */
  return p->block == 3 ? invert_blocks(p, 3, y, gamma) : invert_blocks(p, p->block, y, gamma);
}

/* The nearest column comes last in each sum, as its value was the last to be computed. */
static void substitute(const Preconditioner* p, const double* r, double* z) {
  const Index size = p->op->problem->size;
  const double* values = p->values;
  for (Index i = 0; i < size; i++) {
    double sum = r[i];
    for (int32_t slot = p->starts[i]; slot < p->diagonals[i]; slot++)
      sum -= values[slot] * z[p->columns[slot]];
    z[i] = sum;
  }
  for (Index i = size - 1; i >= 0; i--) {
    double sum = z[i] * values[p->diagonals[i]];
    for (int32_t slot = p->starts[i + 1] - 1; slot > p->diagonals[i]; slot--)
      sum -= values[slot] * z[p->columns[slot]];
    z[i] = sum;
  }
}

static void multiply_by_blocks(const Preconditioner* p, const double* r, double* z) {
#pragma omp parallel for num_threads(p->op->threads) schedule(static)
  for (Index first = 0; first < p->op->problem->size; first += SPAN_LENGTH) {
    Index count = span_from(p->op, first).last - first;
    memset(z + first, 0, (size_t)count * sizeof *z);
    add_block_product(p->block, p->values + first * p->block, r + first, z + first, count);
  }
}

void preconditioner_solve(const Preconditioner* p, N_Vector r, N_Vector z) {
  if (p->kind == PRECONDITION_SPLIT)
    split_solve(&p->split, r, z);
  else if (p->kind == PRECONDITION_ILU)
    substitute(p, N_VGetArrayPointer(r), N_VGetArrayPointer(z));
  else
    multiply_by_blocks(p, N_VGetArrayPointer(r), N_VGetArrayPointer(z));
}
