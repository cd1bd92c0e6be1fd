#include "tau_leap.h"

enum {
  ABUNDANT = 100,   /* times what one event changes */
  WORTHWHILE = 100, /* events in a leap */
  POISSON_COST = 12
};

/* The share of a species that may be born or die in a leap. Net change alone would allow any leap
 * at an equilibrium, where the variance then comes out wrong. */
#define TURNOVER 0.1
/* How far a smooth rate's bounds may lie apart, against the upper one. */
#define GENTLE 0.5

/* For each species, in animals a unit of time, from the channels that may leap. */
typedef struct {
  pp_vector net, gross, variance, stride;
  double fast, slow; /* the events of those channels, and of the others */
} turnover;

static bool may_leap(const pp_channel *channel, const double *counts) {
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    if (counts[change->species] < (double)ABUNDANT * fabs(change->amount)) return false;
  return true;
}

static void measure(const pp_ssa *ssa, turnover *flow) {
  const pp_process *process = ssa->process;
  *flow = (turnover){0};
  for (size_t j = 0; j < process->channel_count; j++) {
    const pp_channel *channel = &process->channels[j];
    const double rate = ssa->rates[j] * process->request->size;
    const bool leaps = may_leap(channel, ssa->run->counts);
    if (leaps)
      flow->fast += rate;
    else
      flow->slow += rate;
    for (const pp_change *change = channel->changes; leaps && change < channel->end; change++) {
      const size_t i = change->species;
      flow->net[i] += change->amount * rate;
      flow->gross[i] += fabs(change->amount) * rate;
      flow->variance[i] += change->amount * change->amount * rate;
      flow->stride[i] = pp_max(flow->stride[i], fabs(change->amount));
    }
  }
}

/* Whether a leap of length h makes enough events, given that each exact event cuts it short. */
static bool pays(const turnover *flow, double h) {
  return flow->fast * h >= (double)WORTHWHILE * (1 + flow->slow * h);
}

static void fill_box(const pp_ssa *ssa, const turnover *flow, double h, pp_count_box *box) {
  box->length = h;
  for (size_t i = 0; i < ssa->process->n; i++) {
    const double count = ssa->run->counts[i];
    const double margin =
        flow->gross[i] * h / 2 + 5 * sqrt(flow->variance[i] * h) + 3 * flow->stride[i];
    box->counts[i] = (pp_range){pp_max(count + pp_min(flow->net[i] * h, 0) - margin, 0),
                                count + pp_max(flow->net[i] * h, 0) + margin};
  }
}

/* A number of animals that is lost in the noise of this many, or in their rounding. */
static double negligible_count(double count) { return pp_max(0.05 * sqrt(count), 1e-9 * count); }

static bool is_accurate(const pp_ssa *ssa, size_t j, double h) {
  const pp_channel *channel = &ssa->process->channels[j];
  const pp_range bound = ssa->bounds[j];
  if (!(bound.low >= 0 && bound.high <= DBL_MAX)) return false;
  if (!ssa->hazards[channel->rate] && pp_width(bound) <= GENTLE * bound.high) return true;
  const double doubt = pp_width(bound) * ssa->process->request->size * h;
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    if (doubt * fabs(change->amount) > negligible_count(ssa->run->counts[change->species]))
      return false;
  return true;
}

/* Chooses the channels that leap, and bounds the sum of the others. False if h is too long. */
static bool divide(pp_ssa *ssa, const turnover *flow, double h, double *ceiling) {
  const pp_process *process = ssa->process;
  const double size = process->request->size;
  pp_count_box box;
  fill_box(ssa, flow, h, &box);
  pp_ssa_bound(ssa, &box);
  for (size_t i = 0; i < process->n; i++)
    if (flow->gross[i] * h > negligible_count(ssa->run->counts[i]) &&
        !pp_conditions_are_settled(ssa))
      return false;
  double now = 0;
  *ceiling = 0;
  for (size_t j = 0; j < process->channel_count; j++) {
    const double high = ssa->bounds[j].high;
    const bool may = may_leap(&process->channels[j], ssa->run->counts);
    ssa->leaping[j] = may && is_accurate(ssa, j, h);
    if (ssa->leaping[j]) continue;
    if (may && !(high * size * h < 1)) return false;
    *ceiling += high;
    now += ssa->rates[j];
  }
  return *ceiling <= 2 * now || *ceiling * size * h <= 2;
}

/* The state after `amounts` of each leaping channel, times `scale`. */
static void move(const pp_ssa *ssa, const double *from, const double *amounts, double scale,
                 double *to) {
  const pp_process *process = ssa->process;
  pp_vector sum;
  for (size_t i = 0; i < process->n; i++) sum[i] = 0;
  for (size_t j = 0; j < process->channel_count; j++)
    if (ssa->leaping[j]) pp_fire(&process->channels[j], amounts[j], sum);
  for (size_t i = 0; i < process->n; i++) to[i] = from[i] + scale * sum[i];
}

static void rates_at(pp_ssa *ssa, const double *counts, double t, double *rates) {
  const pp_process *process = ssa->process;
  pp_ssa_evaluate(ssa, counts, t);
  for (size_t j = 0; j < process->channel_count; j++)
    rates[j] = pp_max(ssa->values[process->channels[j].rate], 0);
}

/* Turns means into counts, and returns their sum. */
static double draw_counts(pp_ssa *ssa, double *amounts) {
  double sum = 0;
  for (size_t j = 0; j < ssa->process->channel_count; j++) {
    if (!ssa->leaping[j] || !(amounts[j] > 0)) {
      amounts[j] = 0;
      continue;
    }
    amounts[j] = pp_poisson(amounts[j], pp_ssa_draw(ssa));
    sum += amounts[j];
    ssa->context->work += POISSON_COST;
  }
  return sum;
}

/* Each channel's expected events are the classical Runge-Kutta integral of its rate. They are drawn
 * in two halves, and the second is corrected for the noise of the first, as in Anderson and
 * Mattingly's weak trapezoidal rule. So the drift is of order 4, and the moments are of order 2. */
static bool advance(pp_ssa *ssa, double h) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  const size_t m = process->channel_count;
  const double scale = h * process->request->size;
  const double *k1 = ssa->rates;
  double *k2 = ssa->stages;
  double *k3 = k2 + m;
  double *k4 = k3 + m;
  double *noisy = k4 + m;
  double *amounts = noisy + m;
  pp_vector state;
  move(ssa, run->counts, k1, scale / 2, state);
  rates_at(ssa, state, run->t + h / 2, k2);
  move(ssa, run->counts, k2, scale / 2, state);
  rates_at(ssa, state, run->t + h / 2, k3);
  move(ssa, run->counts, k3, scale, state);
  rates_at(ssa, state, run->t + h, k4);

  for (size_t j = 0; j < m; j++) amounts[j] = scale / 2 * k2[j];
  double events = draw_counts(ssa, amounts);
  move(ssa, run->counts, amounts, 1, state);
  rates_at(ssa, state, run->t + h / 2, noisy);
  for (size_t j = 0; j < m; j++)
    amounts[j] = scale * ((k1[j] - k2[j] + 2 * k3[j] + k4[j]) / 6 + (noisy[j] - k3[j]));
  events += draw_counts(ssa, amounts);
  move(ssa, state, amounts, 1, state);

  for (size_t i = 0; i < process->n; i++)
    if (!(state[i] >= 0)) return false;
  memcpy(run->counts, state, process->n * sizeof *state);
  run->events += events;
  return true;
}

/* `place` is uniform below the ceiling of the exact channels. */
static void try_candidate(pp_ssa *ssa, double place) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  pp_ssa_evaluate(ssa, run->counts, run->t);
  if (!pp_ssa_read_rates(ssa)) return;
  for (size_t j = 0; j < process->channel_count; j++) {
    if (ssa->leaping[j]) continue;
    place -= ssa->rates[j];
    if (place >= 0) continue;
    pp_fire(&process->channels[j], 1, run->counts);
    run->events++;
    return;
  }
}

bool pp_leap(pp_ssa *ssa, double stop) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  const double left = stop - run->t;
  turnover flow;
  measure(ssa, &flow);
  double h = pp_min(1.5 * run->leap, process->span);
  for (size_t i = 0; i < process->n; i++) h = pp_min(TURNOVER * run->counts[i] / flow.gross[i], h);
  h = pp_min(4 / flow.slow, h);
  double ceiling = 0;
  while (pays(&flow, h) && !divide(ssa, &flow, pp_min(h, left), &ceiling)) h = pp_min(h, left) / 2;
  if (!pays(&flow, h)) {
    run->leap = 4 * h;
    return false;
  }
  run->leap = h;
  h = pp_min(h, left);
  const pp_draw draw = pp_ssa_draw(ssa);
  const double wait = pp_exponential(draw.first) / (ceiling * process->request->size);
  if (!advance(ssa, pp_min(wait, h))) {
    pp_ssa_evaluate(ssa, run->counts, run->t);
    return false;
  }
  if (run->leaps++ == 0) run->leaped_at = run->t;
  run->t = pp_min(wait, h) < left ? pp_min(run->t + pp_min(wait, h), stop) : stop;
  if (wait < h) try_candidate(ssa, draw.second * ceiling);
  return true;
}
