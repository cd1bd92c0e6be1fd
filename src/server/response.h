/* Turns an exchange's reply into a response: its headers, and its body whole or as a stream. */
#ifndef PREDPREY_RESPONSE_H
#define PREDPREY_RESPONSE_H

#include "exchange.h"

/* Writes a small body out, or sets a buffer aside for a large one. False on a halt. */
bool response_prepare(exchange *x);
/* Prepares a 304 for a reply that has not been computed. */
void response_skip(exchange *x);

enum MHD_Result response_queue(exchange *x);

#endif
