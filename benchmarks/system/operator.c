/* Right-hand sides. All terms pass over one span before the next is begun, so a sum of terms
 * reads and writes main memory once, as a single loop would. */
#include "system/operator.h"

#include <stdlib.h>
#include <string.h>

unsigned parts_of_kind(const Problem* problem, char kind) {
  unsigned parts = 0;
  for (int part = 0; problem->type->split[part]; part++)
    if (problem->type->split[part] == kind) parts |= 1U << part;
  return parts;
}

void operator_init(Operator* op, const Problem* problem, unsigned parts, int threads) {
  *op = (Operator){.problem = problem, .threads = threads, .symmetric = !problem->plain.rhs};
  for (int k = 0; k < problem->term_count; k++) {
    const Term* term = &problem->terms[k];
    if (!(parts >> term->part & 1)) continue;
    op->terms[op->term_count++] = term;
    if (term->blocks) op->reaction = term;
    if (term->blocks || term->row) op->symmetric &= term->symmetric;
  }
}

void operator_free(Operator* op) {
  differences_free(op->pattern.differences);
  free(op->pattern.starts);
  free(op->pattern.columns);
  free(op->pattern.constants);
  free(op->pattern.block_starts);
}

static void clear(double* f, Span span) {
  memset(f + span.first, 0, (size_t)(span.last - span.first) * sizeof *f);
}

void operator_apply(const Operator* op, double t, const double* y, double* f) {
  if (operator_is_plain(op)) {
    op->problem->plain.rhs(op->problem, y, f);
    return;
  }
#pragma omp parallel for num_threads(op->threads) schedule(static)
  for (Index first = 0; first < op->problem->size; first += SPAN_LENGTH) {
    Span span = span_from(op, first);
    clear(f, span);
    for (int k = 0; k < op->term_count; k++) op->terms[k]->add(op->terms[k]->data, t, y, f, span);
  }
}

int operator_rhs(sunrealtype t, N_Vector y, N_Vector f, void* op) {
  operator_apply(op, t, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  return 0;
}

void operator_blocks(const Operator* op, const double* y, Span span, double* blocks) {
  op->reaction->blocks(y + span.first, (span.last - span.first) / op->problem->species, blocks);
}

static inline void add_products(int species, const double* restrict blocks,
                                const double* restrict v, double* restrict out, Index count) {
  for (Index cell = 0; cell < count; cell += species)
    for (int row = 0; row < species; row++) {
      double sum = out[cell + row];
      for (int k = 0; k < species; k++) sum += blocks[(cell + row) * species + k] * v[cell + k];
      out[cell + row] = sum;
    }
}

void add_block_product(int species, const double* blocks, const double* v, double* out,
                       Index count) {
  switch (species) { /* a constant size lets the compiler unroll */
  case 1: add_products(1, blocks, v, out, count); break;
  case 2: add_products(2, blocks, v, out, count); break;
  case 3: add_products(3, blocks, v, out, count); break;
  default: add_products(species, blocks, v, out, count);
  }
}

int operator_jacobian_times(N_Vector v, N_Vector product, sunrealtype t, N_Vector y, N_Vector f,
                            void* data, N_Vector work) {
  (void)f, (void)work;
  const Operator* op = data;
  const double *state = N_VGetArrayPointer(y), *in = N_VGetArrayPointer(v);
  double* out = N_VGetArrayPointer(product);
#pragma omp parallel for num_threads(op->threads) schedule(static)
  for (Index first = 0; first < op->problem->size; first += SPAN_LENGTH) {
    Span span = span_from(op, first);
    clear(out, span);
    for (int k = 0; k < op->term_count; k++)
      if (op->terms[k]->row) op->terms[k]->add(op->terms[k]->data, t, in, out, span);
    if (!op->reaction) continue;
    SpanBlocks blocks;
    operator_blocks(op, state, span, blocks);
    add_block_product(op->problem->species, blocks, in + first, out + first, span.last - first);
  }
  return 0;
}
