/* Measures the gap between a run and a reference run, in its rows and in its events. */
#ifndef PREDPREY_MEASURE_H
#define PREDPREY_MEASURE_H

#include <predprey/trajectory.h>

/* Each of these raises the run's error to the gap that it finds. */

/* A reference run that ran `beside` the run has the same stops, and a last row at a crossing of its
 * own.
 */
void pp_measure_rows(pp_isa isa, const pp_problem *problem, pp_trajectory *run,
                     const pp_trajectory *reference, bool beside);
/* After the rows, and once both runs have their outputs. An output may pass through 0, so its error
 * is relative to its largest magnitude. */
void pp_measure_outputs(const pp_problem *problem, pp_trajectory *run,
                        const pp_trajectory *reference, size_t count);
/* After the rows, for all events but a stop. While the rows are right, a peak that the reference
 * run does not confirm is removed. */
void pp_measure_events(const pp_problem *problem, pp_trajectory *run,
                       const pp_trajectory *reference);

/* For a reference run with the same stops: the gap between the times of the two, as a share of the
 * interval. It is 0 if neither stopped, and INFINITY if only one did. */
double pp_stop_gap(const pp_problem *problem, const pp_trajectory *run,
                   const pp_trajectory *reference);
void pp_count_error(pp_trajectory *run, const pp_problem *problem, double error, double t);

#endif
