/* The schemes that the methods use. */
#ifndef PREDPREY_SCHEMES_H
#define PREDPREY_SCHEMES_H

#include "scheme.h"

extern const pp_scheme pp_scheme_euler, pp_scheme_rk4, pp_scheme_midpoint, pp_scheme_verlet;
extern const pp_scheme pp_scheme_ode23, pp_scheme_ode45, pp_scheme_radau, pp_scheme_taylor;

#endif
