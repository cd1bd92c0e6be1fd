/* Shares the runs out. They all advance through a few rows at a time, which are then summarised
 * and forgotten, so that memory holds the reply and one state a run. */
#include "forecast.h"
#include "ssa_lanes.h"
#include "ssa_step.h"
#include "summary.h"

#include <stdatomic.h>

enum {
  LEDGER_ROOM = 1 << 20, /* counts, unless one row has more */
  SAMPLE_COST = 4,       /* of recording and summarising a count */
  START_COST = 40,       /* of taking a run up */
  PILOTS = 9,
  COUNTS_A_TASK = 1 << 16
};

typedef struct {
  const pp_context *parent;
  const pp_process *process;
  pp_ensemble *ensemble;
  pp_ledger ledger;
  char *histories;
  size_t chunk;
  pp_flaw **flaws; /* for each chunk; NULL where it had none */
  pp_context *contexts;

  atomic_llong work;     /* the parent's, and that of the tasks that have ended */
  atomic_llong foreseen; /* for the exact runs that are crowded */
  atomic_uint wanting;
  atomic_bool halted, would_leap;
  atomic_size_t first_flawed; /* chunk */
} job;

static pp_history *history_of(const job *j, size_t index) {
  return (pp_history *)(j->histories + index * pp_history_size(j->process));
}

/* Refuses before an explosion is followed event by event. Whether the sum passes the limit does not
 * depend on the order of the tasks. */
static bool can_afford(job *j, pp_walker *walker) {
  const int64_t limit = walker->context->work_limit;
  const pp_forecast forecast = pp_look_ahead(walker, (double)limit / (double)j->ledger.runs);
  walker->run->ceiling = INFINITY;
  if (forecast.leaps) j->would_leap = true;
  j->foreseen += (int64_t)pp_min(forecast.work, pp_min((double)limit + 1, 0x1p52));
  return j->foreseen <= limit || pp_context_halt(walker->context, PP_HALT_WORK);
}

/* Takes the run as far as it goes outside a lane. */
static pp_progress walk(job *j, pp_walker *walker, pp_history *run) {
  if (run->row == j->ledger.end) return PP_ARRIVED;
  if (run->in_lane) return PP_PLAIN_EVENTS;
  walker->run = run;
  const pp_means means = {.leaps = !j->process->request->exact, .lanes = true};
  for (;;) {
    const pp_progress progress = pp_stride(walker, means);
    if (progress == PP_CROWDED && !can_afford(j, walker)) return PP_GIVEN_UP;
    if (progress != PP_CROWDED && progress != PP_WALKING) return progress;
  }
}

/* Keeps the lanes full, from the runs that have left them and then from those not yet begun. */
static void run_chunk(job *j, pp_walker *walker, pp_bank *bank, size_t next, size_t end) {
  for (bank->left = 0;;) {
    size_t live = 0;
    for (size_t lane = 0; lane < bank->width; lane++) {
      pp_history *run = bank->left >> lane & 1 ? bank->runs[lane] : NULL;
      for (; !bank->live[lane] && (run || next < end); run = NULL) {
        if (!run) run = history_of(j, next++);
        const pp_progress progress = walk(j, walker, run);
        if (progress == PP_GIVEN_UP) return;
        if (progress == PP_PLAIN_EVENTS) pp_bank_enter(bank, lane, run);
      }
      live += bank->live[lane] != 0;
    }
    if (live <= PP_QUAD && bank->width > PP_QUAD) pp_bank_narrow(bank);
    if (!live || j->halted || !pp_bank_run(walker->context, bank)) return;
  }
}

static void note_flaw(job *j, size_t chunk, pp_context *context, const pp_flaw *flaw) {
  if (!(j->flaws[chunk] = pp_alloc(context, 1, sizeof *flaw))) return;
  *j->flaws[chunk] = *flaw;
  for (size_t first = j->first_flawed;
       chunk < first && !atomic_compare_exchange_weak(&j->first_flawed, &first, chunk);) {
  }
}

/* A task starts from the work done so far, so that the host and the limit see the whole. */
static void simulate_chunk(void *data, size_t chunk) {
  job *j = data;
  if (j->halted || chunk > j->first_flawed) return;
  const int64_t before = j->work;
  pp_context *context = &j->contexts[chunk];
  *context = (pp_context){.work = before,
                          .work_limit = j->parent->work_limit,
                          .isa = j->parent->isa,
                          .host = j->parent->host};
  const size_t first = chunk * j->chunk;
  const size_t end = first + j->chunk < j->ledger.runs ? first + j->chunk : j->ledger.runs;
  pp_walker walker = {0};
  pp_bank *bank = pp_bank_new(context, j->process, &j->ledger);
  if (bank && pp_walker_init(&walker, context, j->process, &j->ledger)) {
    run_chunk(j, &walker, bank, first, end);
    j->wanting |= walker.wanting | bank->wanting;
  }
  pp_context_release(context);
  if (walker.flaw.kind) note_flaw(j, chunk, context, &walker.flaw);
  context->work -= before;
  j->work += context->work;
  if (context->halt != PP_RUNNING) j->halted = true;
}

static size_t columns_a_task(const job *j) { return 1 + COUNTS_A_TASK / j->ledger.runs; }

static void summarise_columns(void *data, size_t task) {
  const job *j = data;
  const size_t n = j->process->n;
  const size_t columns = (j->ledger.end - j->ledger.first) * n;
  for (size_t k = task * columns_a_task(j); k < columns && k < (task + 1) * columns_a_task(j); k++)
    pp_summarise(j->process, j->ledger.counts + k * j->ledger.runs, j->ledger.first + k / n, k % n,
                 j->ensemble);
}

static bool fill_ledger(pp_context *context, job *j, size_t chunks) {
  const size_t columns = (j->ledger.end - j->ledger.first) * j->process->n;
  if (!pp_spend(context, (int64_t)(j->ledger.runs * (columns * SAMPLE_COST + START_COST))))
    return false;
  j->work = context->work;
  pp_parallel(context, simulate_chunk, j, chunks);
  for (size_t k = 0; k < chunks; k++) pp_context_adopt(context, &j->contexts[k]);
  if (j->first_flawed < chunks) j->ensemble->flaw = *j->flaws[j->first_flawed];
  if (!pp_expect(context, 0) || j->ensemble->flaw.kind) return false;
  pp_parallel(context, summarise_columns, j, (columns - 1) / columns_a_task(j) + 1);
  return true;
}

/* The work of all runs, from forecasts of the first few. The dearest is left out, since one that
 * explodes may be rare. An outlook that is plain either way needs no more of them. */
static double expected_work(pp_context *context, job *j) {
  const pp_process *process = j->process;
  const size_t runs = j->ledger.runs;
  const double share = (double)context->work_limit / (double)runs;
  pp_walker walker;
  if (!pp_walker_init(&walker, context, process, &j->ledger) ||
      !(walker.run = pp_alloc(context, 1, pp_history_size(process))))
    return 0;
  double sum = 0;
  double dearest = 0;
  double typical = 0;
  for (size_t k = 0; k < PILOTS && k < runs; k++) {
    pp_history_start(process, k, walker.run);
    const pp_forecast forecast = pp_look_ahead(&walker, share);
    if (forecast.leaps) j->would_leap = true;
    sum += pp_min(forecast.work, dearest);
    dearest = pp_max(forecast.work, dearest);
    typical = k ? sum / (double)k : dearest;
    if (dearest < share / 8 || sum > share * (double)PILOTS ||
        context->work > context->work_limit / 16)
      break;
  }
  return typical * (double)runs;
}

static void note_incidence(pp_incidence *incidence, double t) {
  if (isnan(t)) return;
  incidence->t = incidence->runs++ ? pp_min(incidence->t, t) : t;
}

static void add_up(const job *j) {
  pp_ensemble *ensemble = j->ensemble;
  for (size_t k = 0; k < j->ledger.runs; k++) {
    const pp_history *run = history_of(j, k);
    ensemble->events = pp_min(ensemble->events + run->events, DBL_MAX);
    ensemble->leaps += run->leaps;
    note_incidence(&ensemble->leaped, j->process->problem->t0 + run->leaped_at);
    note_incidence(&ensemble->diverged, j->process->problem->t0 + run->diverged_at);
  }
  ensemble->wanting = j->wanting;
}

static bool run_all(pp_context *context, job *j) {
  const pp_process *process = j->process;
  const size_t runs = j->ledger.runs;
  const size_t rows = process->request->rows;
  /* Long chunks keep the lanes full, and many chunks keep the workers busy. */
  const size_t bankfuls = runs / PP_WIDE_BANK / 16;
  j->chunk = PP_WIDE_BANK * (bankfuls < 32 ? bankfuls + 1 : 32);
  const size_t chunks = (runs - 1) / j->chunk + 1;
  const size_t fitting = 1 + LEDGER_ROOM / (runs * process->n);
  const size_t block = fitting < rows ? fitting : rows;
  j->ledger.counts = pp_alloc(context, block * process->n * runs, sizeof(double));
  j->histories = pp_alloc(context, runs, pp_history_size(process));
  j->flaws = pp_alloc_zeroed(context, chunks, sizeof(pp_flaw *));
  j->contexts = pp_alloc_zeroed(context, chunks, sizeof *j->contexts);
  j->ensemble->values = pp_alloc(context, (PP_FIRST_PATH + process->request->paths) * process->n,
                                 rows * sizeof(double));
  if (context->halt != PP_RUNNING) return false;
  for (size_t k = 0; k < runs; k++) pp_history_start(process, k, history_of(j, k));
  while (j->ledger.end < rows) {
    j->ledger.first = j->ledger.end;
    j->ledger.end = j->ledger.first + block < rows ? j->ledger.first + block : rows;
    if (!fill_ledger(context, j, chunks)) return false;
  }
  add_up(j);
  pp_free(context, j->ledger.counts);
  pp_free(context, j->histories);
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
  job j = {context, &process, ensemble, {.runs = request->runs}, .first_flawed = SIZE_MAX};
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
