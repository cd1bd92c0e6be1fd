/* Simulates an ensemble on the host's threads. All runs advance through a few rows at a time, which
 * are then summarised and forgotten. So memory holds only the reply and one state for each run. */
#include "forecast.h"
#include "ssa_lanes.h"
#include "ssa_step.h"
#include "summary.h"

#include <stdatomic.h>

enum {
  SAMPLE_ROOM = 1 << 20, /* counts, unless one row has more */
  SAMPLE_COST = 4,       /* of recording and summarising a count */
  START_COST = 40,       /* of resuming a run */
  PILOTS = 9,
  COUNTS_A_TASK = 1 << 16
};

typedef struct {
  const pp_context *parent;
  const pp_process *process;
  pp_ensemble *ensemble;
  pp_sample_buffer samples;
  char *states;
  size_t chunk;
  pp_stochastic_fault **faults; /* for each chunk; NULL where it had none */
  pp_context *contexts;

  atomic_llong work;     /* the parent's, and that of the tasks that have ended */
  atomic_llong foreseen; /* for the exact runs that are crowded */
  atomic_uint shortages;
  atomic_bool halted, would_leap;
  atomic_size_t first_faulty; /* chunk */
} job;

static pp_run_state *state_of(const job *j, size_t index) {
  return (pp_run_state *)(j->states + index * pp_run_state_size(j->process));
}

/* Refuses before an explosion is followed event by event. Whether the sum passes the limit does not
 * depend on the order of the tasks. */
static bool can_afford(job *j, pp_ssa *ssa) {
  const int64_t limit = ssa->context->work_limit;
  const pp_forecast forecast = pp_look_ahead(ssa, (double)limit / (double)j->samples.runs);
  ssa->run->ceiling = INFINITY;
  if (forecast.leaps) j->would_leap = true;
  j->foreseen += (int64_t)pp_min(forecast.work, pp_min((double)limit + 1, 0x1p52));
  return j->foreseen <= limit || pp_context_halt(ssa->context, PP_HALT_WORK);
}

/* Takes the run as far as it goes outside a lane. */
static pp_progress step_outside_lanes(job *j, pp_ssa *ssa, pp_run_state *run) {
  if (run->row == j->samples.end) return PP_ARRIVED;
  if (run->in_lane) return PP_PLAIN_EVENTS;
  ssa->run = run;
  const pp_step_options allowed = {.leaps = !j->process->request->exact, .lanes = true};
  for (;;) {
    const pp_progress progress = pp_ssa_step(ssa, allowed);
    if (progress == PP_CROWDED && !can_afford(j, ssa)) return PP_GIVEN_UP;
    if (progress != PP_CROWDED && progress != PP_STEPPING) return progress;
  }
}

/* Keeps the lanes full, from the runs that have left them and then from those not yet begun. */
static void run_chunk(job *j, pp_ssa *ssa, pp_ssa_lanes *lanes, size_t next, size_t end) {
  for (lanes->left = 0;;) {
    size_t live = 0;
    for (size_t lane = 0; lane < lanes->width; lane++) {
      pp_run_state *run = lanes->left >> lane & 1 ? lanes->runs[lane] : NULL;
      for (; !lanes->live[lane] && (run || next < end); run = NULL) {
        if (!run) run = state_of(j, next++);
        const pp_progress progress = step_outside_lanes(j, ssa, run);
        if (progress == PP_GIVEN_UP) return;
        if (progress == PP_PLAIN_EVENTS) pp_ssa_lanes_enter(lanes, lane, run);
      }
      live += lanes->live[lane] != 0;
    }
    if (live <= PP_QUAD && lanes->width > PP_QUAD) pp_ssa_lanes_narrow(lanes);
    if (!live || j->halted || !pp_ssa_lanes_run(ssa->context, lanes)) return;
  }
}

static void note_fault(job *j, size_t chunk, pp_context *context,
                       const pp_stochastic_fault *fault) {
  if (!(j->faults[chunk] = pp_alloc(context, 1, sizeof *fault))) return;
  *j->faults[chunk] = *fault;
  size_t first = j->first_faulty; /* an atomic minimum */
  while (chunk < first && !atomic_compare_exchange_weak(&j->first_faulty, &first, chunk)) continue;
}

/* A task starts from the work done so far, so that the host and the limit see the whole. */
static void simulate_chunk(void *data, size_t chunk) {
  job *j = data;
  if (j->halted || chunk > j->first_faulty) return;
  const int64_t before = j->work;
  pp_context *context = &j->contexts[chunk];
  *context = (pp_context){.work = before,
                          .work_limit = j->parent->work_limit,
                          .isa = j->parent->isa,
                          .host = j->parent->host};
  const size_t first = chunk * j->chunk;
  const size_t end = first + j->chunk < j->samples.runs ? first + j->chunk : j->samples.runs;
  pp_ssa ssa = {0};
  pp_ssa_lanes *lanes = pp_ssa_lanes_new(context, j->process, &j->samples);
  if (lanes && pp_ssa_init(&ssa, context, j->process, &j->samples)) {
    run_chunk(j, &ssa, lanes, first, end);
    j->shortages |= ssa.shortages | lanes->shortages;
  }
  pp_context_release(context);
  if (ssa.fault.kind) note_fault(j, chunk, context, &ssa.fault);
  context->work -= before;
  j->work += context->work;
  if (context->halt != PP_RUNNING) j->halted = true;
}

static size_t columns_a_task(const job *j) { return 1 + COUNTS_A_TASK / j->samples.runs; }

static void summarise_columns(void *data, size_t task) {
  const job *j = data;
  const size_t n = j->process->n;
  const size_t columns = (j->samples.end - j->samples.first) * n;
  for (size_t k = task * columns_a_task(j); k < columns && k < (task + 1) * columns_a_task(j); k++)
    pp_summarise(j->process, j->samples.counts + k * j->samples.runs, j->samples.first + k / n,
                 k % n, j->ensemble);
}

static bool fill_samples(pp_context *context, job *j, size_t chunks) {
  const size_t columns = (j->samples.end - j->samples.first) * j->process->n;
  if (!pp_spend(context, (int64_t)(j->samples.runs * (columns * SAMPLE_COST + START_COST))))
    return false;
  j->work = context->work;
  pp_parallel(context, simulate_chunk, j, chunks);
  for (size_t k = 0; k < chunks; k++) pp_context_adopt(context, &j->contexts[k]);
  if (j->first_faulty < chunks) j->ensemble->fault = *j->faults[j->first_faulty];
  if (!pp_expect(context, 0) || j->ensemble->fault.kind) return false;
  pp_parallel(context, summarise_columns, j, (columns - 1) / columns_a_task(j) + 1);
  return true;
}

/* The work of all runs, from forecasts of the first few. The most costly of those is left out,
 * since a run that explodes may be rare. They end early once the answer is clearly within the
 * limit, or clearly beyond it. */
static double expected_work(pp_context *context, job *j) {
  const pp_process *process = j->process;
  const size_t runs = j->samples.runs;
  const double share = (double)context->work_limit / (double)runs;
  pp_ssa ssa;
  if (!pp_ssa_init(&ssa, context, process, &j->samples) ||
      !(ssa.run = pp_alloc(context, 1, pp_run_state_size(process))))
    return 0;
  double sum = 0;
  double costliest = 0;
  double typical = 0;
  for (size_t k = 0; k < PILOTS && k < runs; k++) {
    pp_run_state_start(process, k, ssa.run);
    const pp_forecast forecast = pp_look_ahead(&ssa, share);
    if (forecast.leaps) j->would_leap = true;
    sum += pp_min(forecast.work, costliest);
    costliest = pp_max(forecast.work, costliest);
    typical = k ? sum / (double)k : costliest;
    if (costliest < share / 8 || sum > share * (double)PILOTS ||
        context->work > context->work_limit / 16)
      break;
  }
  return typical * (double)runs;
}

static void note_incidence(pp_incidence *incidence, double t) {
  if (isnan(t)) return;
  if (!incidence->runs || t < incidence->t) incidence->t = t;
  incidence->runs++;
}

static void add_up(const job *j) {
  pp_ensemble *ensemble = j->ensemble;
  for (size_t k = 0; k < j->samples.runs; k++) {
    const pp_run_state *run = state_of(j, k);
    ensemble->events = pp_min(ensemble->events + run->events, DBL_MAX);
    ensemble->leaps += run->leaps;
    note_incidence(&ensemble->leaped, j->process->problem->t0 + run->leaped_at);
    note_incidence(&ensemble->diverged, j->process->problem->t0 + run->diverged_at);
  }
  ensemble->shortages = j->shortages;
}

static bool run_all(pp_context *context, job *j) {
  const pp_process *process = j->process;
  const size_t runs = j->samples.runs;
  const size_t rows = process->request->rows;
  /* Long chunks keep the lanes full, and many chunks keep the workers busy. */
  const size_t lanefuls = runs / PP_SSA_LANES / 16;
  j->chunk = PP_SSA_LANES * (lanefuls < 32 ? lanefuls + 1 : 32);
  const size_t chunks = (runs - 1) / j->chunk + 1;
  const size_t fitting = 1 + SAMPLE_ROOM / (runs * process->n);
  const size_t block = fitting < rows ? fitting : rows;
  j->samples.counts = pp_alloc(context, block * process->n * runs, sizeof(double));
  j->states = pp_alloc(context, runs, pp_run_state_size(process));
  j->faults = pp_alloc_zeroed(context, chunks, sizeof(pp_stochastic_fault *));
  j->contexts = pp_alloc_zeroed(context, chunks, sizeof *j->contexts);
  j->ensemble->values = pp_alloc(context, (PP_FIRST_PATH + process->request->paths) * process->n,
                                 rows * sizeof(double));
  if (context->halt != PP_RUNNING) return false;
  for (size_t k = 0; k < runs; k++) pp_run_state_start(process, k, state_of(j, k));
  while (j->samples.end < rows) {
    j->samples.first = j->samples.end;
    j->samples.end = j->samples.first + block < rows ? j->samples.first + block : rows;
    if (!fill_samples(context, j, chunks)) return false;
  }
  add_up(j);
  pp_free(context, j->samples.counts);
  pp_free(context, j->states);
  pp_free(context, j->contexts);
  return true;
}

bool pp_simulate(pp_context *context, const pp_problem *problem, const pp_reactions *reactions,
                 const pp_ensemble_request *request, pp_ensemble *ensemble) {
  const size_t n = problem->model->species_count;
  const double runs = (double)request->runs;
  *ensemble = (pp_ensemble){.species = n, .rows = request->rows};
  pp_process process;
  if (!pp_process_init(context, &process, problem, reactions, request)) return false;
  job j = {context, &process, ensemble, {.runs = request->runs}, .first_faulty = SIZE_MAX};
  const double work =
      expected_work(context, &j) +
      runs * ((double)(request->rows * n) * (double)SAMPLE_COST + (double)START_COST);
  bool done = false;
  if (context->halt == PP_RUNNING)
    ensemble->fitting_runs = 0.75 * runs * (double)context->work_limit / work;
  if (pp_expect(context, work)) {
    /* From here on, only runs that were underestimated can halt. */
    done = run_all(context, &j);
    ensemble->fitting_runs = 0;
  }
  ensemble->would_leap = j.would_leap && request->exact;
  return done;
}
