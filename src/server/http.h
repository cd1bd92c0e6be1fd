#ifndef PREDPREY_HTTP_H
#define PREDPREY_HTTP_H

#include "server.h"

#include <microhttpd.h>

/* Starts one network thread, which serves the connections added to it. NULL on failure. */
struct MHD_Daemon *http_start(server_state *server);

#endif
