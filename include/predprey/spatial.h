/* Any model on a line or a rectangle, with each species also diffusing. */
#ifndef PREDPREY_SPATIAL_H
#define PREDPREY_SPATIAL_H

#include <predprey/solve.h>

typedef struct {
  size_t dimensions; /* 1 or 2 */
  double min[2], max[2];
  bool periodic; /* else nothing crosses the walls */
} pp_region;

/* A parameter, of the problem or of a start, that has a coordinate's name is that coordinate. The
 * problem runs forwards, and its jumps have fixed times. */
typedef struct {
  pp_region region;
  const char *coordinates[2];
  pp_vector diffusion;
  const pp_problem *starts[PP_MAX_SPECIES]; /* from pp_read_start; NULL for the problem's own */
  double noise;                             /* from 0 to 1 */
  uint64_t seed;
  size_t points[2]; /* of the result, with both ends; 1 along y in one dimension */
  size_t frames;
  size_t steps; /* of Garvie's scheme, no fewer than the frames; 0 to refine until rtol is met */
  double rtol;
  bool check;    /* whether to measure the error of Garvie's scheme */
  size_t memory; /* the bytes that one grid may take */
} pp_spatial_request;

typedef struct {
  const char *why; /* a phrase such as "a division by zero"; NULL if there is no fault */
  size_t species;
  double place[2];
} pp_spatial_fault;

/* The `why` of a start that is below 0. */
extern const char PP_NEGATIVE_START[];

/* One run on one grid, at the request's points. */
typedef struct {
  size_t frames; /* that it holds, the start among them */
  double *t;
  double *fields[PP_MAX_SPECIES]; /* by frame, then y, then x */
  double *means[PP_MAX_SPECIES];
  double *peaks[PP_MAX_SPECIES]; /* the largest magnitude in each frame */
  /* Under `auto`, their logarithms. One that has underflowed goes on falling at its mean rate. */
  double *log_peaks[PP_MAX_SPECIES];
  pp_ending ending;
  double reached;
  pp_spatial_fault fault; /* with PP_UNDEFINED */
  double negative_t;      /* when a population was first negative; else NaN */
  size_t negative_species;
  double vanished_t; /* when a species could have regrown, but was too small to hold; else NaN */
  size_t grid[2];    /* its points, with both ends */
  int64_t steps;
} pp_spatial_solution;

/* Why the error is above rtol, or not known. */
typedef enum {
  PP_SPATIAL_MET,
  PP_SPATIAL_WORK,
  PP_SPATIAL_MEMORY,
  PP_SPATIAL_CHAOS,
  PP_SPATIAL_ROUNDING,
  PP_SPATIAL_HIDDEN, /* a formula of place has detail that no grid in reach resolves */
  PP_SPATIAL_FAILED  /* the accurate run ends before Garvie's */
} pp_spatial_stop;

typedef struct {
  pp_spatial_fault refused; /* a start that cannot be used. There is then nothing else */
  pp_spatial_fault crosses; /* a start that is negative somewhere, with a population's rate */
  uint32_t absent;          /* the species that start at 0 everywhere, a bit each */
  pp_spatial_solution solution;
  double error;        /* NaN if it is not measured */
  double inaccurate_t; /* the first frame that is off by more than rtol; else NaN */
  pp_spatial_stop stop;
} pp_spatial_result;

/* False on a halt. After one for work, the solution says what the limit would allow: its `steps`
 * under Garvie's scheme, which halts at once, and else the time `reached`. */
bool pp_spatial(pp_context *context, const pp_problem *problem, const pp_spatial_request *request,
                pp_spatial_result *result);

#endif
