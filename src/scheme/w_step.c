#include "scheme/w_step.h"

#include "solve/implicit.h"
#include "solve/linear/refresh.h"
#include "solve/mass/mass.h"

/* The distance, in steps, over which f is differenced in time. */
static const sunrealtype TIME_INCREMENT = 0x1p-10;

/* The error, in tolerances, that an iterative solve may leave. Later stages magnify it. */
static const sunrealtype SOLVE_TOLERANCE = 0.01;

/* A kink of this many times what the last steps foretell is a jump. */
static const sunrealtype SURPRISE = 30;

enum { SHARED_VECTORS = 5 };

int gark_w_allocate(GarkWStep* step, bool estimates) {
  GarkProblem* problem = step->problem;
  const int count = GARK_W_STAGES + SHARED_VECTORS + 2 * step->partitions->count;
  GARK_TRY(gark_block_create(&step->block, &problem->space, count, &problem->error));
  const N_Vector* next = step->block.vectors;
  for (int i = 0; i < GARK_W_STAGES; i++) step->u[i] = *next++;
  step->value = *next++, step->memory = *next++, step->defect = *next++;
  for (int part = 0; part < step->partitions->count; part++) step->parts[part].start = *next++;
  step->addend = *next++, step->kink = *next++;
  for (int part = 0; part < step->partitions->count; part++) step->parts[part].rate = *next++;
  step->estimates = estimates;
  step->tried_time = step->smooth_end = NAN;
  return 0;
}

void gark_w_release(GarkWStep* step) {
  gark_block_free(&step->block);
  *step =
      (GarkWStep){.method = step->method, .problem = step->problem, .partitions = step->partitions};
}

void gark_w_expect_jump(GarkWStep* step) {
  step->smooth_end = NAN;
}

static bool mass_varies(const GarkWStep* step) {
  return step->problem->mass && gark_mass_varies(step->problem->mass);
}

/* A mass matrix that varies is moved to the right-hand side, and M at the start stands in for it.
 * Overwrites `value`. */
static int allow_for_mass(GarkWStep* step, const GarkLeg* leg, sunrealtype t, N_Vector f) {
  GarkProblem* problem = step->problem;
  if (!mass_varies(step) || t == leg->t) return 0;
  gark_scale(&problem->space, 1, f, step->value);
  GARK_TRY(gark_mass_solve(problem->mass, t, SOLVE_TOLERANCE / fabs(leg->h), step->value));
  return gark_mass_times(problem->mass, leg->t, step->value, f);
}

static int sample(GarkWStep* step, int part, const GarkLeg* leg, sunrealtype t, N_Vector out) {
  GARK_TRY(gark_term_evaluate(&step->partitions->terms[part], t, leg->y, out));
  return allow_for_mass(step, leg, t, out);
}

/* The estimate can be 150 times too small across a jump in time. The miss of the trapezoidal rule
 * for df/dt is then the jump itself, and otherwise of the estimate's order. */
static int add_kink(GarkWStep* step, int part, const GarkLeg* leg, sunrealtype late, bool first) {
  const GarkWPart* own = &step->parts[part];
  const sunrealtype earlier = late - TIME_INCREMENT * leg->h, half = (late - leg->t) / 2;
  GARK_TRY(sample(step, part, leg, earlier, step->memory));
  const sunrealtype weight = half / (late - earlier);
  sunrealtype coefficients[] = {1, 1 - weight, weight, -1, -half};
  N_Vector vectors[] = {step->kink, step->addend, step->memory, own->start, own->rate};
  gark_combine(&step->problem->space, &(GarkSum){5 - first, coefficients + first, vectors + first},
               step->kink);
  return 0;
}

/* Whether a partition changes in time, and how fast. The late sample stays inside the step, since f
 * may jump at a stop time. */
static int study_time(GarkWStep* step, int part, const GarkLeg* leg, int* timed) {
  const GarkProblem* problem = step->problem;
  GarkWPart* own = &step->parts[part];
  const sunrealtype early = leg->t + TIME_INCREMENT * leg->h,
                    late = leg->end - TIME_INCREMENT * leg->h;
  own->timed = false;
  if (fabs(TIME_INCREMENT * leg->h) < 8 * SUN_UNIT_ROUNDOFF * fabs(leg->t)) return 0;
  GARK_TRY(sample(step, part, leg, late, step->addend));
  const GarkSum change = {2, (sunrealtype[]){1, -1}, (N_Vector[]){step->addend, own->start}};
  own->timed = gark_sum_norm(&problem->space, &change, problem->weights) != 0;
  if (!own->timed) return 0;
  GARK_TRY(sample(step, part, leg, early, own->rate));
  gark_add(&problem->space, 1 / (early - leg->t), own->rate, -1 / (early - leg->t), own->start,
           own->rate);
  const bool first = (*timed)++ == 0;
  return step->estimates ? add_kink(step, part, leg, late, first) : 0;
}

/* A user's solver may ask the stepper for the equation that it is solving. */
static GarkPoint activate(const GarkWStep* step, int part, const GarkLeg* leg) {
  const GarkPoint at = {leg->t, step->method->gamma * leg->h, leg->y, step->parts[part].start};
  GarkImplicit* implicit = step->problem->active = step->partitions->implicit[part];
  implicit->equation = (GarkStageEquation){at.t, at.gamma, at.y, at.y, at.fy, false};
  return at;
}

static void note_attempt(GarkWStep* step, const GarkLeg* leg) {
  step->retries = leg->t == step->tried_time ? step->retries + 1 : 0;
  step->tried_time = leg->t;
  step->smooth_end = leg->end;
  if (step->retries == 0)
    step->past_kinks[1] = step->past_kinks[0], step->past_kinks[0] = step->tried_kink;
  step->tried_kink = (GarkKink){0, leg->h};
}

static int refresh_matrices(GarkWStep* step, const GarkLeg* leg, bool aside) {
  const bool continues = leg->t == step->smooth_end;
  if (!aside) note_attempt(step, leg);
  for (int part = 0; part < step->partitions->count; part++) {
    if (!step->partitions->implicit[part]) continue;
    const GarkPoint at = activate(step, part, leg);
    const GarkOccasion occasion = {aside, step->parts[part].timed, continues, step->retries};
    GARK_TRY(gark_linear_refresh(step->partitions->implicit[part]->linear, &at, occasion));
  }
  return 0;
}

static int multiply_by_mass(GarkWStep* step, const GarkLeg* leg, N_Vector x) {
  gark_scale(&step->problem->space, 1, x, step->addend);
  return gark_mass_times(step->problem->mass, leg->t, step->addend, x);
}

static void add_rate(const GarkWStep* step, int part, sunrealtype weight, N_Vector x) {
  const GarkWPart* own = &step->parts[part];
  if (own->timed && weight != 0) gark_add(&step->problem->space, 1, x, weight, own->rate, x);
}

/* x = P^-1 (x + weight df/dt). Moving boundary values need each partition's derivative to come just
 * before its own solve. */
static int solve(GarkWStep* step, const GarkLeg* leg, sunrealtype weight, N_Vector x) {
  GarkProblem* problem = step->problem;
  GarkImplicit* const* implicit = step->partitions->implicit;
  for (int part = 0; part < step->partitions->count; part++)
    if (!implicit[part]) add_rate(step, part, weight, x);
  int solved = 0;
  for (int part = 0; part < step->partitions->count; part++) {
    if (!implicit[part]) continue;
    if (problem->mass && solved > 0) GARK_TRY(multiply_by_mass(step, leg, x));
    add_rate(step, part, weight, x);
    const GarkPoint at = activate(step, part, leg);
    GarkSolveRequest request = {.tolerance = SOLVE_TOLERANCE};
    GARK_TRY(gark_linear_solve(implicit[part]->linear, &at, &request, x));
    if (!request.converged)
      return gark_retry(&problem->error, ARK_CONV_FAILURE,
                        "the linear solver of partition %d did not converge at t = %g", part, at.t);
    solved++;
  }
  if (solved > 0 || !problem->mass) return 0;
  return gark_mass_solve(problem->mass, leg->t, SOLVE_TOLERANCE, x);
}

static bool is_foretold(const GarkWStep* step, GarkKink kink) {
  for (int k = 0; k < 2; k++) {
    const GarkKink* past = &step->past_kinks[k];
    if (past->norm > 0 && kink.norm <= SURPRISE * past->norm * pow(fmax(kink.h / past->h, 1), 4))
      return true;
  }
  return false;
}

/* Stiffness damps what a kink does to the solution. But a jump may end the stiffness that P holds.
 */
static int measure_roughness(GarkWStep* step, const GarkLeg* leg, bool aside) {
  const GarkProblem* problem = step->problem;
  gark_scale(&problem->space, step->method->gamma * leg->h, step->kink, step->kink);
  step->roughness = gark_norm(&problem->space, step->kink, gark_residual_weights(problem));
  if (!aside) step->tried_kink.norm = step->roughness;
  if (!aside && !is_foretold(step, step->tried_kink)) {
    gark_w_expect_jump(step);
    return 0;
  }
  GARK_TRY(solve(step, leg, 0, step->kink));
  step->roughness = gark_norm(&problem->space, step->kink, problem->weights);
  return 0;
}

/* Writes gamma h f, and from it the first term of the defect. */
static void begin_first_stage(GarkWStep* step, const GarkLeg* leg) {
  sunrealtype weights[GARK_MAX_PARTITIONS], others[GARK_MAX_PARTITIONS];
  N_Vector slopes[GARK_MAX_PARTITIONS];
  const GarkSum sum = {step->partitions->count, weights, slopes};
  for (int part = 0; part < sum.count; part++) {
    weights[part] = step->method->gamma * leg->h;
    others[part] = step->method->e[0] * weights[part];
    slopes[part] = step->parts[part].start;
  }
  gark_combine_twice(&step->problem->space, &sum, others, step->u[0], step->defect);
}

/* value = y + sum a_ij u_j, and memory = sum C_ij u_j. */
static void write_sums(GarkWStep* step, int i, const GarkLeg* leg) {
  sunrealtype a[GARK_W_STAGES] = {1}, C[GARK_W_STAGES] = {0};
  N_Vector vectors[GARK_W_STAGES] = {leg->y};
  for (int j = 0; j < i; j++)
    a[j + 1] = step->method->a[i][j], C[j + 1] = step->method->C[i][j], vectors[j + 1] = step->u[j];
  gark_combine_twice(&step->problem->space, &(GarkSum){i + 1, a, vectors}, C, step->value,
                     step->memory);
}

static int evaluate(GarkWStep* step, sunrealtype t, N_Vector out) {
  GarkPartitions* partitions = step->partitions;
  GarkProblem* problem = step->problem;
  if (partitions->process_stage)
    GARK_TRY(
        gark_callback_status(problem, partitions->process_stage(t, step->value, problem->user_data),
                             ARK_POSTPROCESS_STAGE_FAIL, "the stage post-processing function", t));
  GARK_TRY(gark_term_evaluate(&partitions->terms[0], t, step->value, out));
  for (int part = 1; part < partitions->count; part++) {
    GARK_TRY(gark_term_evaluate(&partitions->terms[part], t, step->value, step->addend));
    gark_add(&problem->space, 1, out, 1, step->addend, out);
  }
  return 0;
}

/* Writes the right-hand side without df/dt, whose terms cancel in the defect. */
static int begin_stage(GarkWStep* step, int i, const GarkLeg* leg) {
  const GarkWMethod* method = step->method;
  const sunrealtype t = method->c[i] == 1 ? leg->end : leg->t + method->c[i] * leg->h;
  const sunrealtype gamma = method->gamma * leg->h, e = method->e[i];
  write_sums(step, i, leg);
  GARK_TRY(evaluate(step, t, step->u[i]));
  GARK_TRY(allow_for_mass(step, leg, t, step->u[i]));
  if (step->problem->mass) GARK_TRY(multiply_by_mass(step, leg, step->memory));
  const GarkSum sum = {3, (sunrealtype[]){gamma, 0, 1},
                       (N_Vector[]){step->u[i], step->defect, step->memory}};
  gark_combine_twice(&step->problem->space, &sum, (sunrealtype[]){e * gamma, 1, e}, step->u[i],
                     step->defect);
  return 0;
}

static int begin_step(GarkWStep* step, const GarkLeg* leg, bool aside) {
  GarkProblem* problem = step->problem;
  int timed = 0;
  problem->h = leg->h;
  if (problem->mass) GARK_TRY(gark_mass_require_regular(problem->mass, leg->t));
  for (int part = 0; part < step->partitions->count; part++) {
    if (!step->known) GARK_TRY(sample(step, part, leg, leg->t, step->parts[part].start));
    GARK_TRY(study_time(step, part, leg, &timed));
  }
  step->known = true;
  step->roughness = 0;
  GARK_TRY(refresh_matrices(step, leg, aside));
  return timed > 0 && step->estimates ? measure_roughness(step, leg, aside) : 0;
}

int gark_w_stages(GarkWStep* step, const GarkLeg* leg, bool aside) {
  const GarkWMethod* method = step->method;
  GARK_TRY(begin_step(step, leg, aside));
  begin_first_stage(step, leg);
  for (int i = 0; i < GARK_W_STAGES; i++) {
    if (i > 0) GARK_TRY(begin_stage(step, i, leg));
    GARK_TRY(solve(step, leg, method->gamma * leg->h * leg->h * method->d[i], step->u[i]));
  }
  return 0;
}

void gark_w_solution(GarkWStep* step, const GarkLeg* leg, N_Vector solution) {
  sunrealtype weights[GARK_W_STAGES + 1] = {1};
  N_Vector vectors[GARK_W_STAGES + 1] = {leg->y};
  for (int i = 0; i < GARK_W_STAGES; i++)
    weights[i + 1] = step->method->m[i], vectors[i + 1] = step->u[i];
  gark_combine(&step->problem->space, &(GarkSum){GARK_W_STAGES + 1, weights, vectors}, solution);
}

void gark_w_finish(GarkWStep* step, const GarkLeg* leg, N_Vector solution, N_Vector error,
                   GarkErrorNorms* norms) {
  sunrealtype none[GARK_W_STAGES] = {0};
  const GarkFinish finish = {.shares = 1,
                             .share_end = (int[]){GARK_W_STAGES},
                             .slopes = step->u,
                             .solution_weights = step->method->m,
                             .error_weights = step->method->e,
                             .roughness_weights = none,
                             .start = leg->y,
                             .norm_weights = step->problem->weights,
                             .solution = solution,
                             .error = error,
                             .scratch = step->value};
  gark_finish(&step->problem->space, &finish, norms);
  /* No partition has a share of its own. */
  *norms = (GarkErrorNorms){.total = norms->total, .roughness = step->roughness};
}

int gark_w_finish_defect(GarkWStep* step, const GarkLeg* leg) {
  GarkMass* mass = step->problem->mass;
  return mass ? gark_mass_solve(mass, leg->t, SOLVE_TOLERANCE, step->defect) : 0;
}
