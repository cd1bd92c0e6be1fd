#include "workers.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Lets the network threads, and so every small request, go first when the CPUs are full. */
enum { NICENESS = 5 };

struct task_group {
  pp_task *task;
  void *argument;
  size_t count, started, finished;
  struct task_group *next;
};

/* These three are entered and left with the lock held. */

static void run_task(worker_pool *pool, struct task_group *group) {
  const size_t index = group->started++;
  pthread_mutex_unlock(&pool->lock);
  group->task(group->argument, index);
  pthread_mutex_lock(&pool->lock);
  if (++group->finished == group->count) pthread_cond_broadcast(&pool->task_done);
}

static void run_job(worker_pool *pool) {
  const worker_job job = *pool->first;
  pool->first = job.next;
  pool->queued--;
  pool->running++;
  pthread_mutex_unlock(&pool->lock);
  job.run(job.data);
  pthread_mutex_lock(&pool->lock);
  pool->running--;
  pthread_mutex_unlock(&pool->lock);
  job.finish(job.data);
  pthread_mutex_lock(&pool->lock);
}

static struct task_group *open_group(const worker_pool *pool) {
  struct task_group *group = pool->groups;
  while (group && group->started == group->count) group = group->next;
  return group;
}

static void *work(void *data) {
  worker_pool *pool = data;
  const id_t self = (id_t)gettid();
  setpriority(PRIO_PROCESS, self, getpriority(PRIO_PROCESS, self) + NICENESS);
  pthread_mutex_lock(&pool->lock);
  while (pool->first || !pool->closing) {
    struct task_group *group = open_group(pool);
    if (pool->first)
      run_job(pool);
    else if (group)
      run_task(pool, group);
    else
      pthread_cond_wait(&pool->wake, &pool->lock);
  }
  pthread_mutex_unlock(&pool->lock);
  return NULL;
}

bool workers_start(worker_pool *pool, size_t count, size_t queue_limit) {
  *pool = (worker_pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                        .wake = PTHREAD_COND_INITIALIZER,
                        .task_done = PTHREAD_COND_INITIALIZER,
                        .threads = calloc(count, sizeof(pthread_t)),
                        .queue_limit = queue_limit};
  while (pool->threads && pool->count < count &&
         pthread_create(&pool->threads[pool->count], NULL, work, pool) == 0)
    pool->count++;
  return pool->count == count;
}

void workers_stop(worker_pool *pool) {
  pthread_mutex_lock(&pool->lock);
  pool->closing = true;
  pthread_cond_broadcast(&pool->wake);
  pthread_mutex_unlock(&pool->lock);
  for (size_t k = 0; k < pool->count; k++) pthread_join(pool->threads[k], NULL);
  free(pool->threads);
}

bool workers_submit(worker_pool *pool, worker_job *job) {
  pthread_mutex_lock(&pool->lock);
  const bool room =
      !pool->closing && pool->queued + pool->running < pool->count + pool->queue_limit;
  if (room) {
    job->next = NULL;
    if (pool->first)
      pool->last->next = job;
    else
      pool->first = job;
    pool->last = job;
    pool->queued++;
    pthread_cond_signal(&pool->wake);
  }
  pthread_mutex_unlock(&pool->lock);
  return room;
}

bool workers_withdraw(worker_pool *pool, worker_job *job) {
  pthread_mutex_lock(&pool->lock);
  worker_job *before = NULL;
  worker_job *at = pool->first;
  for (; at && at != job; at = at->next) before = at;
  if (at) {
    if (before)
      before->next = job->next;
    else
      pool->first = job->next;
    if (pool->last == job) pool->last = before;
    pool->queued--;
  }
  pthread_mutex_unlock(&pool->lock);
  return at;
}

void workers_share(worker_pool *pool, pp_task *task, void *argument, size_t count) {
  pthread_mutex_lock(&pool->lock);
  struct task_group group = {task, argument, count, .next = pool->groups};
  pool->groups = &group;
  pthread_cond_broadcast(&pool->wake);
  while (group.started < count) run_task(pool, &group);
  while (group.finished < count) pthread_cond_wait(&pool->task_done, &pool->lock);
  struct task_group **link = &pool->groups;
  while (*link != &group) link = &(*link)->next;
  *link = group.next;
  pthread_mutex_unlock(&pool->lock);
}

void workers_load(worker_pool *pool, size_t *queued, size_t *running) {
  pthread_mutex_lock(&pool->lock);
  *queued = pool->queued;
  *running = pool->running;
  pthread_mutex_unlock(&pool->lock);
}
