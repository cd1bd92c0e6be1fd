#include "client.h"

#include "compute.h"
#include "notice.h"

#include <sys/socket.h>

enum {
  LEAST_RATE = 1024,  /* bytes of a body a second */
  SHORT_PATIENCE = 3, /* seconds, while memory is short */
};

static void hurry(client *c, bool hurried) {
  if (c->hurried == hurried) return;
  c->hurried = hurried;
  MHD_set_connection_option(c->connection, MHD_CONNECTION_OPTION_TIMEOUT,
                            hurried ? SHORT_PATIENCE : client_timeout(&c->server->config));
}

void client_set_exchange(client *c, exchange *x) {
  c->exchange = x;
  c->progress_at = x ? x->started : clock_now();
  c->progress = 0;
  if (x) hurry(c, false);
}

void client_on_hangup(client *c, bool reset) {
  c->half_closed = true;
  c->gone |= reset;
  client_check_presence(c);
}

/* A peer that has left and one that has only finished sending look alike until something is sent to
 * them: the first then resets the connection. An urgent byte is not part of what the second reads.
 * There can be only one, since a later one would turn it into data. */
void client_check_presence(client *c) {
  if (!c->exchange || c->exchange->stage != COMPUTING) return;
  if (c->half_closed && !c->gone && !c->probed) {
    c->probed = true;
    send(c->socket, "\n", 1, MSG_OOB | MSG_NOSIGNAL | MSG_DONTWAIT);
  }
  if (c->gone) c->exchange->client_gone = true;
}

/* The request line, the headers, and each share of the body that keeps up the least rate must come
 * within the patience. */
static void review_arrival(client *c, double now, double patience) {
  exchange *x = c->exchange;
  if (x && (double)(x->received - c->progress) >= LEAST_RATE * patience) {
    c->progress = x->received;
    c->progress_at = now;
  }
  if (now - c->progress_at <= patience) {
    /* The library overlooks an end that arrives together with data. This wakes it again. */
    if (c->half_closed) shutdown(c->socket, SHUT_RD);
    return;
  }
  c->cut_off = true;
  if (x) {
    x->too_slow = true;
    notice_too_slow(&c->server->config, c->socket);
  }
  shutdown(c->socket, SHUT_RDWR);
}

void client_review(client *c, double now) {
  exchange *x = c->exchange;
  const int64_t patience = c->server->config.idle_seconds;
  const bool pressed = x && patience > SHORT_PATIENCE && memory_is_short(&c->server->memory, now);
  if (c->cut_off) return;
  if (x && x->stage == COMPUTING) {
    compute_review(x, now);
    return;
  }
  const bool sending = x && x->stage == SENDING;
  hurry(c, sending && pressed);
  if (!sending) review_arrival(c, now, pressed ? SHORT_PATIENCE : (double)patience);
}
