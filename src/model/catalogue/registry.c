#include "named.h"

const pp_model *const pp_models[] = {
    &pp_lotka_volterra,
    &pp_logistic,
    &pp_rosenzweig_macarthur,
    &pp_beddington_deangelis,
    &pp_holling_tanner,
    &pp_hastings_powell,
    NULL,
};
