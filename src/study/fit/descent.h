/* A descent is one run of the least-squares method, on all of the data or on a part. A fit is many
 * descents, coarse ones from many guesses and then a fine one from the best. */
#ifndef PREDPREY_DESCENT_H
#define PREDPREY_DESCENT_H

#include <predprey/fit.h>

/* The rows that one run of the model covers, from a start of its own. */
typedef struct {
  size_t first, rows;
  bool joined; /* the run should end where the next segment starts */
} pp_shooting_segment;

typedef struct {
  pp_context *context;
  const pp_model *model;
  const pp_fit_rule *rules;
  const pp_observations *data;
  double scale; /* the largest observation */
  pp_shooting_segment segments[PP_MAX_GROUPS];
  size_t segment_count;
  double join_weight; /* of a gap between segments, against an observation */
  pp_loss loss;
  /* Gradient matching: compare the changes between rows with the rates there, and solve nothing. */
  bool slopes;
  /* Quantities that may reach a limit or change sign move by steps, and not by factors. */
  bool open;
  double tolerance; /* of the solver's steps */
  double enough;    /* a relative gain at which to stop */
  int iterations;
} pp_descent;

/* An estimate, with a start for each segment, and how well it does. */
typedef struct {
  pp_estimate estimate;
  double rss; /* infinite if the problem cannot be solved */
  bool converged, patterned;
  /* The rss that multiple shooting reached with its segments nearly joined, and which one run
   * should therefore be able to reach; 0 if there is none. */
  double attainable_rss;
} pp_candidate;

#endif
