#include "populations.h"

#include "bounds.h"
#include "formulas.h"

typedef struct {
  const pp_system *system;
  const pp_formulas *formulas;
  const pp_problem *problem;
  pp_range *ranges;
  int64_t work;
} proof;

/* Its rate is x times something that stays finite as x goes to 0. */
static bool has_factor(proof *p, size_t i) {
  const pp_ref growth = p->formulas->growth[i];
  if (growth == NO_NODE) return false;
  double *values = p->system->formula_values;
  memcpy(values, p->problem->start, p->system->n * sizeof *values);
  values[p->system->n] = p->problem->t0;
  values[i] = 0;
  pp_tape_evaluate(&p->formulas->tape, (size_t)growth + 1, values);
  p->work += growth / 32;
  return isfinite(values[growth]);
}

/* Bounds a node while x lies in `own`, and the other populations in `others`. */
static pp_range bound(proof *p, pp_ref node, size_t i, pp_range own, pp_range others) {
  const pp_system *system = p->system;
  const double t0 = p->problem->t0;
  for (size_t j = 0; j < system->n; j++)
    p->ranges[j] = system->population[j] ? others : (pp_range){-others.high, others.high};
  p->ranges[i] = own;
  p->ranges[system->n] =
      p->problem->t1 < t0 ? (pp_range){-others.high, t0} : (pp_range){t0, others.high};
  pp_bound_tape(&p->formulas->tape, (size_t)node + 1, system->formula_values, p->ranges);
  p->work += 1 + node / 4;
  return p->ranges[node];
}

static const pp_range POSITIVE = {0, INFINITY};

/* The rate does not point out of x = 0, and nor does it next to 0, as -sqrt(x) would. */
static bool turns_back(proof *p, size_t i) {
  const pp_ref rate = p->formulas->rate[i];
  const bool backward = p->problem->t1 < p->problem->t0;
  const pp_range at = bound(p, rate, i, (pp_range){0, 0}, POSITIVE);
  if (!((backward ? -at.high : at.low) >= 0)) return false;
  const pp_range near = bound(p, rate, i, (pp_range){0, 1e-300}, (pp_range){1e-30, 1e30});
  return (backward ? -near.high : near.low) >= -1e-200;
}

static bool is_never_negative(proof *p, pp_ref node, size_t i) {
  return node != NO_NODE && bound(p, node, i, POSITIVE, POSITIVE).low >= 0;
}

static bool lands_safely(proof *p, size_t i) {
  for (size_t k = 0; k < p->formulas->jump_count; k++) {
    const pp_jump *jump = &p->formulas->jumps[k];
    for (const pp_assignment *a = jump->assignments; a < jump->assignments + jump->assignment_count;
         a++)
      if (a->variable == i && !is_never_negative(p, a->value, i) &&
          !is_never_negative(p, a->factor, i))
        return false;
  }
  return true;
}

/* Each is assumed to be a population until, given the rest, that cannot be shown. */
static void narrow_down(proof *p, pp_system *system) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < system->n; i++) {
      if (!system->population[i]) continue;
      const bool stays = system->factored[i] || turns_back(p, i);
      if (p->problem->model->declared >> i & 1) {
        system->mortal[i] = !stays;
      } else if (!stays || !lands_safely(p, i)) {
        system->population[i] = false;
        changed = true;
      }
    }
  }
}

bool pp_find_populations(pp_context *context, pp_system *system, const pp_problem *problem) {
  proof p = {system, system->model->formulas, problem, NULL, 0};
  bool open = p.formulas->jump_count;
  for (size_t i = 0; i < system->n; i++) {
    system->population[i] = problem->start[i] >= 0;
    system->factored[i] = system->population[i] && has_factor(&p, i);
    open |= system->population[i] && !system->factored[i];
  }
  if (open && !(p.ranges = pp_alloc(context, p.formulas->tape.count, sizeof *p.ranges)))
    return false;
  if (open) narrow_down(&p, system);
  for (size_t i = 0; i < system->n; i++)
    system->provisional[i] = system->factored[i] && !system->population[i];
  pp_free(context, p.ranges);
  return pp_spend(context, p.work);
}
