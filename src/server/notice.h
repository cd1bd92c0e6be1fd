/* Replies that go straight to a socket, since libmicrohttpd has no whole request to answer. */
#ifndef PREDPREY_NOTICE_H
#define PREDPREY_NOTICE_H

#include "config.h"

/* Each sends a whole error reply, after which the connection must be closed. */
void notice_too_many_connections(const server_config *config, int socket);
void notice_too_slow(const server_config *config, int socket);

#endif
