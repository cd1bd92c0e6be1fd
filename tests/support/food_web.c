#include "food_web.h"

#include "client.h"

static double between(uint64_t *seed, double low, double high) {
  return low * pow(high / low, random_share(seed));
}

static bool one_in(uint64_t *seed, unsigned odds) { return random_bits(seed) % odds == 0; }

static void add(food_web *web, web_term term) { web->terms[web->term_count++] = term; }

static void add_producer(food_web *web, uint64_t *seed, size_t x) {
  const double growth = between(seed, 0.3, 1.5);
  add(web, (web_term){LINEAR, x, x, growth});
  add(web, (web_term){INTERACTION, x, x, -growth / between(seed, 0.8, 2)});
}

/* Neutral competitors have a line of equilibria. */
static void add_competitor(food_web *web, uint64_t *seed, size_t x, bool neutral) {
  const double crowding = web->terms[1].size;
  if (neutral) {
    add(web, (web_term){LINEAR, x, x, web->terms[0].size});
    add(web, (web_term){INTERACTION, x, x, crowding});
  } else {
    add_producer(web, seed, x);
  }
  add(web, (web_term){INTERACTION, x, 0, neutral ? crowding : -between(seed, 0.1, 1)});
  add(web, (web_term){INTERACTION, 0, x, neutral ? crowding : -between(seed, 0.1, 1)});
}

static void add_predator(food_web *web, uint64_t *seed, size_t x) {
  const size_t prey = random_bits(seed) % x;
  const double attack = between(seed, 0.5, 3);
  const double half_saturation = between(seed, 0.5, 5);
  add(web, (web_term){EATEN, prey, x, -attack, half_saturation});
  add(web, (web_term){EATING, x, prey, attack * between(seed, 0.3, 0.9), half_saturation});
  add(web, (web_term){LINEAR, x, x, -between(seed, 0.1, 0.5)});
}

static void add_threshold(food_web *web, uint64_t *seed, bool seasonal) {
  const size_t x = one_in(seed, 3) ? web->species - 1 : 0;
  const size_t y = (x + 1) % web->species;
  const int kind = seasonal ? SEASON_ABOVE
                            : (int[]){EFFORT_ABOVE, QUOTA_ABOVE,
                                      TOTAL_ABOVE}[random_bits(seed) % (x == y ? 2 : 3)];
  const double size = -between(seed, 0.3, 3);
  add(web, (web_term){kind, x, y, size, between(seed, 0.3, 1.2)});
}

/* A braced list may evaluate its members in any order, so each has one draw at most. */
food_web random_food_web(uint64_t *seed, unsigned features) {
  food_web web = {.species = 1 + random_bits(seed) % (features & PATCHES ? 2 : WEB_SPECIES)};
  web.period = between(seed, 1, 10);
  web.span = between(seed, 10, features & PATCHES ? 20 : 40);
  web.centre = WEB_LENGTH * (0.3 + 0.4 * random_share(seed));
  for (size_t x = 0; x < web.species; x++) web.start[x] = between(seed, 0.05, 1);
  add_producer(&web, seed, 0);
  for (size_t x = 1; x < web.species; x++) {
    if (one_in(seed, 3))
      add_competitor(&web, seed, x, one_in(seed, 3));
    else
      add_predator(&web, seed, x);
  }
  const size_t last = web.species - 1;
  if (one_in(seed, 6)) add(&web, (web_term){IMMIGRATION, last, last, between(seed, 1e-3, 0.1)});
  if (features & SEASONS && !one_in(seed, 4))
    add(&web, (web_term){WAVE, 0, 0, between(seed, 0.3, 2)});
  const double share = between(seed, 0.02, 0.6);
  if (features & SEASONS && one_in(seed, 3))
    add(&web, (web_term){OPEN_SEASON, last, last, -between(seed, 0.3, 3), share});
  if (features & THRESHOLDS && !one_in(seed, 5))
    add_threshold(&web, seed, features & SEASONS && one_in(seed, 4));
  if (features & THRESHOLDS && one_in(seed, 3)) add_threshold(&web, seed, false);
  const double kept = between(seed, 0.3, 0.9);
  if (features & JUMPS && one_in(seed, 3))
    add(&web, (web_term){YEARLY_CULL, 0, 0, kept, random_share(seed)});
  if (features & JUMPS && one_in(seed, 4))
    add(&web, (web_term){CULL_ABOVE, last, last, kept, between(seed, 0.5, 1.5)});
  if (features & PATCHES) {
    const int kind = one_in(seed, 3) ? OUTSIDE_BELL : OUTSIDE_PATCH;
    const double mortality = between(seed, 2, 6);
    add(&web, (web_term){kind, 0, 0, -mortality, between(seed, 1.5, 5)});
  }
  return web;
}

const spelling PLAIN_SPELLING = {"nothing", {"A", "B", "C"}, {1, 1, 1}, 1};

spelling random_spelling(uint64_t *seed, int change) {
  static const char *const CHANGES[] = {"the origin of time", "the units",
                                        "the order",          "the names",
                                        "the patch's place",  "the direction of x"};
  spelling s = PLAIN_SPELLING;
  s.what = CHANGES[change];
  if (change == SHIFTED) s.periods_before = floor(between(seed, 1, 500));
  if (change == RESCALED) s.time_unit = between(seed, 1e-3, 1e3);
  for (size_t x = 0; change == RESCALED && x < WEB_SPECIES; x++)
    s.units[x] = between(seed, 1e-6, 1e6);
  if (change == REORDERED) s.order = random_bits(seed) | 1;
  if (change == RENAMED)
    memcpy(s.names, (const char *[]){"zooplankton", "N_2", "ant"}, sizeof s.names);
  if (change == MOVED) s.moved_points = (int)(random_bits(seed) % 15) - 7;
  s.mirrored = change == MIRRORED;
  return s;
}

static double patch_centre(const food_web *web, const spelling *s) {
  const double moved = web->centre + s->moved_points * (double)WEB_LENGTH / (WEB_POINTS - 1);
  return s->mirrored ? WEB_LENGTH - moved : moved;
}

static char *write_term(const food_web *web, const spelling *s, const web_term *term) {
  const char *x = s->names[term->x];
  const char *y = s->names[term->y];
  const double x_unit = s->units[term->x];
  const double y_unit = s->units[term->y];
  const double rate = term->size / s->time_unit;
  const double level = term->level * x_unit;
  const double period = web->period * s->time_unit;
  const double centre = patch_centre(web, s);
  switch (term->kind) {
  case LINEAR: return text_of("%s%.17g*%s", term == web->terms ? "boost*" : "", rate, x);
  case INTERACTION: return text_of("%.17g*%s*%s", rate / y_unit, x, y);
  case EATEN: return text_of("%.17g*%s*%s/(1 + %s/%.17g)", rate / y_unit, x, y, x, level);
  case EATING:
    return text_of("%.17g*%s*%s/(1 + %s/%.17g)", rate / y_unit, y, x, y, term->level * y_unit);
  case IMMIGRATION: return text_of("%.17g", rate * x_unit);
  case WAVE: return text_of("%.17g*sin(2*pi*t/%.17g)*%s", rate, period, x);
  case OPEN_SEASON:
    return text_of("if(mod(t, %.17g) < %.17g, %.17g*%s, 0)", period, term->level * period, rate, x);
  case EFFORT_ABOVE: return text_of("if(%s > %.17g, %.17g*%s, 0)", x, level, rate, x);
  case QUOTA_ABOVE: return text_of("%.17g*step(%s - %.17g)", rate * x_unit, x, level);
  case SEASON_ABOVE:
    return text_of("if(%s > %.17g*(1 + (mod(t, %.17g) < %.17g)), %.17g*%s, 0)", x, level, period,
                   period / 2, rate, x);
  case TOTAL_ABOVE:
    return text_of("if(%s + %.17g*%s >= %.17g, %.17g*%s, 0)", x, x_unit / y_unit, y, level, rate,
                   x);
  case OUTSIDE_PATCH:
    return text_of("if(%.17g < x < %.17g, 0, %.17g)*%s", centre - term->level, centre + term->level,
                   rate, x);
  case OUTSIDE_BELL:
    return text_of("%.17g*(1 - exp(-((x - %.17g)/%.17g)^2))*%s", rate, centre, 2 * term->level, x);
  case YEARLY_CULL:
    return text_of("every %.17g from %.17g: %s = %.17g*%s", period, term->level * period, x,
                   term->size, x);
  default: return text_of("when %s > %.17g: %s = %.17g*%s", x, level, x, term->size, x);
  }
}

static char *join(char **parts, size_t count, const char *separator, uint64_t *order) {
  for (size_t k = count; *order && k > 1; k--) {
    const size_t other = random_bits(order) % k;
    char *last = parts[k - 1];
    parts[k - 1] = parts[other];
    parts[other] = last;
  }
  char *text = parts[0];
  for (size_t k = 1; k < count; k++) text = text_of("%s%s%s", text, separator, parts[k]);
  return text;
}

char *web_equations(const food_web *web, const spelling *s) {
  uint64_t order = s->order;
  char *statements[WEB_TERMS] = {text_of("boost = 1")};
  size_t count = 1;
  for (size_t x = 0; x < web->species; x++) {
    char *terms[WEB_TERMS] = {0};
    size_t term_count = 0;
    for (const web_term *term = web->terms; term < web->terms + web->term_count; term++) {
      if (term->x != x) continue;
      if (term->kind >= YEARLY_CULL)
        statements[count++] = write_term(web, s, term);
      else
        terms[term_count++] = write_term(web, s, term);
    }
    statements[count++] = text_of("%s' = %s", s->names[x], join(terms, term_count, " + ", &order));
    statements[count++] = text_of("%s(0) = %.17g", s->names[x], web->start[x] * s->units[x]);
  }
  return join(statements, count, "; ", &order);
}

char *web_query(const food_web *web, const spelling *s) {
  const double t0 = s->periods_before * web->period * s->time_unit;
  return text_of("equations=%s&t0=%.17g&t1=%.17g", escaped(web_equations(web, s)), t0,
                 t0 + web->span * s->time_unit);
}
