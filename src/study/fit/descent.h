/* One least-squares problem on the way to a fit. */
#ifndef PREDPREY_DESCENT_H
#define PREDPREY_DESCENT_H

#include <predprey/fit.h>

/* Rows that one run covers, from a start of its own. */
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
  bool slopes; /* match the changes between rows to the rates there, and solve nothing */
  bool open;   /* quantities that may reach a limit or change sign move by steps, not factors */
  double tolerance; /* of the solver's steps */
  double enough;    /* a relative gain at which to stop */
  int iterations;
} pp_descent;

/* An estimate, with a start for each segment, and how well it does. */
typedef struct {
  pp_estimate estimate;
  double rss; /* infinite if the problem cannot be solved */
  bool converged, patterned;
  double promise; /* an rss that segments which all but met have reached; 0 if there is none */
} pp_candidate;

#endif
