/* The names of the ways in which a run can end. */
#include <predprey/solve.h>

#define AS_STATUS(constant, status, warning) [constant] = (status),
#define AS_WARNING(constant, status, warning) [constant] = (warning),

const char *pp_ending_status(pp_ending ending) {
  static const char *const STATUSES[] = {PP_ENDINGS(AS_STATUS)};
  return STATUSES[ending];
}

const char *pp_ending_warning(pp_ending ending) {
  static const char *const WARNINGS[] = {PP_ENDINGS(AS_WARNING)};
  return WARNINGS[ending];
}
