/* Diffusion can make short waves grow (Turing). Two grids that are both too coarse for them would
 * agree on a field with none, so the rates are watched for waves that the grid cannot carry. */
#ifndef PREDPREY_PATTERNS_H
#define PREDPREY_PATTERNS_H

#include "integration.h"

enum { PP_WATCHED_POINTS = 89 };

typedef struct {
  double t;                        /* of the last look */
  double gains[PP_WATCHED_POINTS]; /* the e-folds that such waves would have gained on the rest */
} pp_pattern_check;

/* Looks now and then. Returns whether such waves would by now stand out. */
bool pp_misses_pattern(pp_pattern_check *pattern_check, pp_integration *integration);

#endif
