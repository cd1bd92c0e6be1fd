/* Random food webs, and ways to write the same web differently. No reply may depend on the way. */
#ifndef TESTS_FOOD_WEB_H
#define TESTS_FOOD_WEB_H

#include "harness.h"

enum { WEB_SPECIES = 3, WEB_TERMS = 24 };

/* What a web may have beside growth, competition and predation. */
enum { SEASONS = 1, THRESHOLDS = 2, JUMPS = 4, PATCHES = 8 };

/* The length of a line with patches, and the points of a reply on it. */
enum { WEB_LENGTH = 100, WEB_POINTS = 51 };

typedef struct {
  enum {
    LINEAR,        /* size x */
    INTERACTION,   /* size x y, where y may be x */
    EATEN,         /* size x y / (1 + x / level) */
    EATING,        /* size x y / (1 + y / level) */
    IMMIGRATION,   /* size */
    WAVE,          /* size x sin(2 pi t / period) */
    OPEN_SEASON,   /* size x, for the share `level` of each period */
    EFFORT_ABOVE,  /* size x, while x is above the level */
    QUOTA_ABOVE,   /* size, likewise */
    SEASON_ABOVE,  /* size x, while x is above a level that is doubled for half of each period */
    TOTAL_ABOVE,   /* size x, while x + y is above the level */
    OUTSIDE_PATCH, /* size x, further than `level` from the patch's centre */
    OUTSIDE_BELL,  /* the same with a bell curve */
    YEARLY_CULL,   /* a jump to size x, at the share `level` of each period */
    CULL_ABOVE     /* the same when x passes the level */
  } kind;
  size_t x, y;
  double size, level;
} web_term;

typedef struct {
  size_t species;
  double start[WEB_SPECIES];
  double period, span, centre;
  web_term terms[WEB_TERMS];
  size_t term_count;
} food_web;

food_web random_food_web(uint64_t *seed, unsigned features);

typedef struct {
  const char *what; /* differs from the plain spelling */
  const char *names[WEB_SPECIES];
  double units[WEB_SPECIES], time_unit; /* what a 1 of the web is written as */
  double periods_before;                /* the start */
  uint64_t order;                       /* a seed for that of terms and statements; 0 keeps it */
  int moved_points;                     /* the patch, round a ring */
  bool mirrored;
} spelling;

extern const spelling PLAIN_SPELLING;

/* Each of these changes one thing that must not matter. */
enum { SHIFTED, RESCALED, REORDERED, RENAMED, MOVED, MIRRORED };
spelling random_spelling(uint64_t *seed, int change);

/* The equations with their starts, and t0 and t1, as a query. The first species' growth rate is
 * multiplied by a constant `boost`, which is 1. */
char *web_query(const food_web *web, const spelling *s);
/* The equations alone, for messages. */
char *web_equations(const food_web *web, const spelling *s);

#endif
