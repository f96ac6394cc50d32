/* One step of any GARK method, as its plan spells it out:
 *
 *   Y_i = y + h sum_j a_ij k_j,   k_i = f_q(t + c_i h, Y_i),   y_next = y + h sum_i b_i k_i. */
#include "scheme/predictor.h"
#include "scheme/scheme.h"
#include "solve/implicit.h"
#include "solve/slope.h"

/* A stiff slope that is evaluated, not carried, holds the last solve's error times the stiffness.
 * That looks like a jump, but the step and its estimate damp it. So the roughness of such a step
 * counts up to this multiple of the estimate only. */
static const sunrealtype FRESH_ROUGHNESS = 2000;

static sunrealtype time_of(const GarkPlanStage* stage, const GarkLeg* leg) {
  /* t + h could pass a stop time by a rounding error. */
  return stage->time == 1 ? leg->end : leg->t + stage->time * leg->h;
}

static void write_sum(GarkScheme* scheme, const GarkPlanSum* sum, const GarkLeg* leg,
                      N_Vector out) {
  scheme->coefficients[0] = 1;
  scheme->vectors[0] = sum->from_work ? scheme->work : leg->y;
  for (int i = 0; i < sum->count; i++) {
    scheme->coefficients[i + 1] = leg->h * sum->terms[i].coefficient;
    scheme->vectors[i + 1] = scheme->slopes[sum->terms[i].slope].vector;
  }
  const GarkSum terms = {sum->count + 1, scheme->coefficients, scheme->vectors};
  gark_combine(&scheme->problem->space, &terms, out);
}

static N_Vector known_part(GarkScheme* scheme, const GarkPlanStage* stage, const GarkLeg* leg) {
  if (stage->known.count == 0) return stage->known.from_work ? scheme->work : leg->y;
  write_sum(scheme, &stage->known, leg, scheme->work);
  return scheme->work;
}

/* Shows a stage value to the user's hook, and takes the slope at what the hook leaves. */
static int process_and_evaluate(GarkScheme* scheme, int part, sunrealtype t, N_Vector value,
                                N_Vector slope) {
  GarkProblem* problem = scheme->problem;
  const int flag = scheme->partitions->process_stage(t, value, problem->user_data);
  GARK_TRY(gark_callback_status(problem, flag, ARK_POSTPROCESS_STAGE_FAIL,
                                "the stage post-processing function", t));
  return gark_term_slope(&scheme->partitions->terms[part], t, value, slope);
}

static int explicit_stage(GarkScheme* scheme, int index, const GarkLeg* leg) {
  const GarkPlanStage* stage = &scheme->plan.stages[index];
  N_Vector slope = scheme->slopes[index].vector;
  N_Vector value = known_part(scheme, stage, leg);
  if (scheme->options.stages_change && stage->known.count > 0)
    return process_and_evaluate(scheme, stage->part, time_of(stage, leg), value, slope);
  return gark_term_slope(&scheme->partitions->terms[stage->part], time_of(stage, leg), value,
                         slope);
}

static int implicit_stage(GarkScheme* scheme, int index, const GarkLeg* leg) {
  const GarkPlanStage* stage = &scheme->plan.stages[index];
  GarkImplicit* implicit = scheme->partitions->implicit[stage->part];
  GarkStageEquation equation = {time_of(stage, leg),
                                leg->h * stage->diagonal,
                                known_part(scheme, stage, leg),
                                leg->y,
                                scheme->slopes[index].vector,
                                index == scheme->plan.end_stage[stage->part]};
  const bool iterates = !implicit->by_one_solve;
  if (iterates) GARK_TRY(gark_predict(scheme, stage->part, leg, &equation));
  GARK_TRY(gark_implicit_solve(implicit, &equation));
  if (iterates) GARK_TRY(gark_predictor_learn(scheme, stage->part, &equation));
  if (!scheme->options.stages_change) return 0;
  gark_add(&scheme->problem->space, 1, equation.known, equation.gamma, equation.slope,
           scheme->work);
  return process_and_evaluate(scheme, stage->part, equation.t, scheme->work, equation.slope);
}

static int coupled_stages(GarkScheme* scheme, int first, const GarkLeg* leg) {
  GarkCoupled* coupled = scheme->slopes[first].coupled;
  const GarkPlanStage* stages = &scheme->plan.stages[first];
  for (int i = 0; i < stages->group; i++) {
    GarkCoupledStage* stage = gark_coupled_stage(coupled, i);
    write_sum(scheme, &stages[i].known, leg, stage->known);
    stage->t = time_of(&stages[i], leg);
    stage->slope = scheme->slopes[first + i].vector;
  }
  GARK_TRY(gark_coupled_solve(coupled, leg->h));
  for (int i = 0; scheme->options.stages_change && i < stages->group; i++) {
    GarkCoupledStage* stage = gark_coupled_stage(coupled, i);
    GARK_TRY(process_and_evaluate(scheme, stages[i].part, stage->t, stage->value, stage->slope));
  }
  return 0;
}

/* Such a slope is never marked as known, so that a retry can still tell it from a carried one. */
static bool stands_in_for_carried(const GarkScheme* scheme, int index) {
  const GarkPlanStage* stage = &scheme->plan.stages[index];
  return scheme->options.with_estimate && stage->carried_from >= 0 &&
         scheme->partitions->implicit[stage->part] && !scheme->slopes[index].known;
}

int gark_scheme_stages(GarkScheme* scheme, const GarkLeg* leg) {
  if (gark_is_w(scheme)) return gark_w_stages(&scheme->w, leg, scheme->aside);
  scheme->problem->h = leg->h;
  for (int part = 0; part < scheme->partitions->count; part++) scheme->recent[part].count = 0;
  for (int i = 0; i < scheme->plan.count; i += scheme->plan.stages[i].group) {
    const GarkPlanStage* stage = &scheme->plan.stages[i];
    if (scheme->slopes[i].known) continue;
    if (stage->group > 1)
      GARK_TRY(coupled_stages(scheme, i, leg));
    else if (stage->diagonal != 0)
      GARK_TRY(implicit_stage(scheme, i, leg));
    else
      GARK_TRY(explicit_stage(scheme, i, leg));
    scheme->slopes[i].known = stage->at_start && !stands_in_for_carried(scheme, i);
  }
  return 0;
}

void gark_scheme_solution(GarkScheme* scheme, const GarkLeg* leg, N_Vector solution) {
  if (gark_is_w(scheme))
    gark_w_solution(&scheme->w, leg, solution);
  else
    write_sum(scheme, &scheme->plan.solution, leg, solution);
}

static bool starts_afresh(const GarkScheme* scheme) {
  for (int i = 0; i < scheme->plan.count; i++)
    if (stands_in_for_carried(scheme, i)) return true;
  return false;
}

static void finish_by_plan(GarkScheme* scheme, const GarkLeg* leg, N_Vector solution,
                           N_Vector error, GarkErrorNorms* norms) {
  const GarkPlan* plan = &scheme->plan;
  const int shares = scheme->partitions->count;
  const int count = plan->share_end[shares - 1];
  for (int i = 0; i < count; i++) {
    scheme->vectors[i] = scheme->slopes[plan->final_slopes[i]].vector;
    scheme->coefficients[i] = leg->h * plan->solution_weights[i];
    scheme->coefficients[count + i] = leg->h * plan->error_weights[i];
  }
  const GarkFinish finish = {.shares = shares,
                             .share_end = plan->share_end,
                             .slopes = scheme->vectors,
                             .solution_weights = scheme->coefficients,
                             .error_weights = scheme->coefficients + count,
                             .roughness_weights = plan->roughness_weights,
                             .start = leg->y,
                             .norm_weights = scheme->problem->weights,
                             .solution = solution,
                             .error = error,
                             .scratch = scheme->work};
  gark_finish(&scheme->problem->space, &finish, norms);
  norms->roughness *= fabs(leg->h);
  if (starts_afresh(scheme))
    norms->roughness = fmin(norms->roughness, FRESH_ROUGHNESS * norms->total);
}

void gark_scheme_finish(GarkScheme* scheme, const GarkLeg* leg, N_Vector solution, N_Vector error,
                        GarkErrorNorms* norms) {
  if (gark_is_w(scheme))
    gark_w_finish(&scheme->w, leg, solution, error, norms);
  else
    finish_by_plan(scheme, leg, solution, error, norms);
}
