/* Turns an exchange's reply into a response: its headers, and its body whole or as a stream. */
#ifndef PREDPREY_RESPONSE_H
#define PREDPREY_RESPONSE_H

#include "exchange.h"

/* Writes a small body out, or sets a buffer aside for a large one. False when out of memory. */
bool response_prepare(exchange *x);

enum MHD_Result response_queue(exchange *x);

#endif
