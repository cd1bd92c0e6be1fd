/* The sizes at which a very small number gets special care. A double keeps all its digits
 * down to 2e-308. Below that it loses them, and arithmetic on it is many times slower. */
#ifndef PREDPREY_UNDERFLOW_H
#define PREDPREY_UNDERFLOW_H

/* A population that is held as a plain double, and not as a logarithm, is 0 below this. The margin
 * to 2e-308 keeps its products with small rates in range. */
#define PP_FLUSH_TO_ZERO 1e-300

/* From this size up, what was flushed to zero is less than the rounding of a value. So errors are
 * relative above it, and absolute below it. */
#define PP_FULL_PRECISION 1e-280

/* A width, such as a step or a window, must be this large to be divided into many parts. */
#define PP_LEAST_WIDTH 1e-290

/* A value below this may underflow within one step, which can lower it by 30 powers of ten. Where
 * it matters, it is then handled as a logarithm or with an extended exponent. */
#define PP_NEAR_UNDERFLOW 1e-250

#endif
