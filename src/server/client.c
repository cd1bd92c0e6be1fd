#include "client.h"

#include "compute.h"
#include "notice.h"

#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

enum {
  LEAST_RATE = 1024,  /* bytes of a body a second */
  SHORT_PATIENCE = 3, /* seconds, while memory is short */
};

/* Seconds. A peer that closes its side with its request most likely waits for the reply. */
#define WITH_THE_REQUEST 0.05
#define FIRST_PROBE 1.0
#define PROBE_EVERY 0.25

void client_set_exchange(client *c, exchange *x) {
  c->exchange = x;
  if (x) x->doorbell = c->doorbell;
  c->progress_at = x ? x->started : clock_now();
  c->progress = 0;
  c->probe_at = c->progress_at + FIRST_PROBE;
}

/* Bytes that the peer has yet to acknowledge. */
static size_t unacknowledged(const client *c) {
  int bytes = 0;
  ioctl(c->socket, SIOCOUTQ, &bytes);
  return (size_t)bytes;
}

/* A peer that has left and one that has only finished sending look alike until something is sent to
 * them: the first then resets the connection. An interim reply is what can be sent, and through a
 * relay it takes two. HTTP/1.0 has none. */
static void check_presence(client *c, double now) {
  static const char INTERIM[] = "HTTP/1.1 100 Continue\r\n\r\n";
  if (c->gone) c->exchange->client_gone = true;
  if (c->gone || !c->half_closed || now < c->probe_at) return;
  c->probe_at = now + PROBE_EVERY;
  if (c->exchange->takes_interim && !unacknowledged(c))
    send(c->socket, INTERIM, sizeof INTERIM - 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

void client_on_hangup(client *c, bool reset) {
  const exchange *x = c->exchange;
  const double now = clock_now();
  const bool computing = x && x->stage == COMPUTING;
  if (computing && !c->half_closed && now > x->queued_at + WITH_THE_REQUEST) {
    c->probe_at = now;
    c->gone |= !x->takes_interim;
  }
  c->half_closed = true;
  c->gone |= reset;
  if (computing) check_presence(c, now);
}

/* The request line, the headers, and each share of the body that keeps up the least rate must come
 * within the patience. */
static void review_arrival(client *c, double now, double patience) {
  exchange *x = c->exchange;
  if (x && (double)(x->received - c->progress) >= (double)LEAST_RATE * patience) {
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

/* The library writes only once much has drained, so a slow reader shows only in the kernel's queue.
 */
static void review_sending(client *c, double now, double patience) {
  const size_t mark = c->exchange->bytes + unacknowledged(c) + 1;
  if (mark != c->progress) c->progress_at = now;
  c->progress = mark;
  c->cut_off = now - c->progress_at > patience;
  if (c->cut_off) shutdown(c->socket, SHUT_RDWR);
}

void client_review(client *c, double now) {
  exchange *x = c->exchange;
  double patience = (double)c->server->config.idle_seconds;
  if (x && patience > (double)SHORT_PATIENCE && memory_is_short(&c->server->memory, now))
    patience = SHORT_PATIENCE;
  if (c->cut_off) return;
  if (x && x->stage == COMPUTING) {
    c->progress_at = now;
    check_presence(c, now);
    compute_review(x, now);
  } else if (x && x->stage == SENDING) {
    review_sending(c, now, patience);
  } else {
    review_arrival(c, now, patience);
  }
}
