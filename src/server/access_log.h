#ifndef PREDPREY_ACCESS_LOG_H
#define PREDPREY_ACCESS_LOG_H

#include "exchange.h"

/* Writes one line of JSON to standard output. */
void access_log_write(const exchange *x, int status, double seconds);

#endif
