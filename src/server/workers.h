/* A fixed pool of threads with a bounded queue. All functions are thread-safe. */
#ifndef PREDPREY_WORKERS_H
#define PREDPREY_WORKERS_H

#include <predprey/context.h>

#include <pthread.h>

/* The submitter owns the job, and must keep it until it has run. */
typedef struct worker_job {
  void (*run)(void *data);
  /* Called after `run`, once the pool counts the job as over. */
  void (*finish)(void *data);
  void *data;
  struct worker_job *next;
} worker_job;

typedef struct {
  pthread_mutex_t lock;
  pthread_cond_t wake; /* there is work, or the pool is closing */
  pthread_cond_t task_done;
  pthread_t *threads;
  size_t count, queue_limit;
  worker_job *first, *last;
  size_t queued, running;
  struct task_group *groups;
  bool closing;
} worker_pool;

/* The pool must be stopped even if this fails. */
bool workers_start(worker_pool *pool, size_t count, size_t queue_limit);
/* Refuses new jobs, runs the queued ones, and ends the threads. */
void workers_stop(worker_pool *pool);

/* False when the queue is full or the pool is closing. */
bool workers_submit(worker_pool *pool, worker_job *job);
/* Takes a job out of the queue. False if it has begun. */
bool workers_withdraw(worker_pool *pool, worker_job *job);

/* Runs the tasks on the calling thread and on idle workers. A queued job always comes first, so a
 * large request borrows workers but never holds them for longer than one task. */
void workers_share(worker_pool *pool, pp_task *task, void *argument, size_t count);

void workers_load(worker_pool *pool, size_t *queued, size_t *running);

#endif
