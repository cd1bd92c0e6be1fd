/* The elementary step size controller (Hairer, Nørsett and Wanner, section II.4): the next step is
 * the one that would just have met the tolerance, less a margin. */
#ifndef PREDPREY_CONTROLLER_H
#define PREDPREY_CONTROLLER_H

#include "vector.h"

typedef struct {
  double safety;      /* the share of that step which is taken */
  double least, most; /* limits on the ratio of one step to the last */
} pp_controller;

/* The ratio of the next step to the last. `error` is the last one's, as a share of what is allowed,
 * and goes as h^order. An error of NaN gives the least ratio. */
static inline double pp_step_ratio(const pp_controller *controller, double error, double order) {
  return pp_clamp(controller->safety * pow(error, -1 / order), controller->least, controller->most);
}

#endif
