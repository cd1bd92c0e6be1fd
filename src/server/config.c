#include "config.h"

#include "machine.h"
#include "memory.h"
#include "number.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { TEXT, COUNT, BYTES, SECONDS, SWITCH, VECTOR } setting_kind;

typedef struct {
  const char *name;
  setting_kind kind;
  size_t offset;
  const char *fallback;
  double least, most;
  const char *help;
} setting;

#define AT(member) offsetof(server_config, member)

static const setting SETTINGS[] = {
    {"host", TEXT, AT(host), "127.0.0.1", 0, 0, "Address to listen on"},
    {"port", COUNT, AT(port), "8080", 0, 65535, "Port; 0 picks a free one. PORT works too"},
    {"threads", COUNT, AT(threads), "0", 0, 1024, "Network threads; 0 is one a CPU"},
    {"workers", COUNT, AT(workers), "0", 0, 1024, "Threads for long requests; 0 is one a CPU"},
    {"queue", COUNT, AT(queue), "64", 0, 1e6, "Long requests that may wait for a worker"},
    {"max-numbers", COUNT, AT(limits.numbers), "5000000", 1, 1e12, "Numbers in a reply"},
    {"max-evaluations", COUNT, AT(limits.evaluations), "100000000", 1, 1e15,
     "Work in a request, weighted for the model's size"},
    {"max-sweep-evaluations", COUNT, AT(limits.sweep_evaluations), "1000000000", 1, 1e15,
     "The same for a sweep"},
    {"max-spatial-evaluations", COUNT, AT(limits.spatial_evaluations), "1000000000", 1, 1e15,
     "The same for a spatial run, where each point of the grid counts"},
    {"max-stochastic-evaluations", COUNT, AT(limits.stochastic_evaluations), "2000000000", 1, 1e15,
     "The same for random runs, where an event is an evaluation"},
    {"max-seconds", SECONDS, AT(limits.seconds), "10", 0.001, 1e6,
     "CPU time of a request; also its longest wait for a worker"},
    {"max-body", BYTES, AT(limits.body_bytes), "4MiB", 1, 0x1p30, "Size of a request's body"},
    {"max-url", BYTES, AT(limits.url_bytes), "16KiB", 16, 0x1p20, "Length of a URL"},
    {"max-equation-bytes", BYTES, AT(limits.equation_bytes), "8KiB", 1, 0x1p16,
     "Length of typed equations"},
    {"max-equation-depth", COUNT, AT(limits.equation_depth), "64", 1, 1000,
     "Nesting of typed equations"},
    {"max-memory", BYTES, AT(limits.memory_bytes), "512MiB", 0x1p20, 0x1p50,
     "Memory for connections and requests; by default less, if a container's limit needs it"},
    {"max-connections", COUNT, AT(connections), "2048", 1, 1e6, "Open connections"},
    {"idle-timeout", COUNT, AT(idle_seconds), "30", 1, 86400,
     "Seconds before a silent, stalled or trickling connection is closed"},
    {"drain-delay", SECONDS, AT(drain_seconds), "0", 0, 3600,
     "After SIGTERM, keep serving at least this long, with /readyz unready"},
    {"grace", SECONDS, AT(grace_seconds), "15", 0, 3600,
     "Then wait at most this long for replies in flight"},
    {"cors-origins", TEXT, AT(cors_origins), "*", 0, 0,
     "Origins whose pages may read replies: *, none, or a comma-separated list"},
    {"cache-seconds", COUNT, AT(cache_seconds), "3600", 0, 1e9, "max-age of computed replies"},
    {"access-log", SWITCH, AT(access_log), "false", 0, 0,
     "Write one line of JSON a request to standard output"},
    {"address-file", TEXT, AT(address_file), "none", 0, 0,
     "A file in which the server notes its host and port, and where --health-check finds them"},
    {"vector", VECTOR, AT(isa), "auto", 0, 0, "Instruction set: auto, portable, avx2 or avx512"},
};

enum { VARIABLE_SIZE = 64 };

static const char *variable_of(const setting *s, char *out) {
  snprintf(out, VARIABLE_SIZE, "PREDPREY_%s", s->name);
  for (char *at = out; *at; at++) *at = (char)(*at == '-' ? '_' : toupper(*at));
  return out;
}

static void print_help(void) {
  static const char *const PLACEHOLDERS[] = {
      [TEXT] = " TEXT",       [COUNT] = " N", [BYTES] = " SIZE",
      [SECONDS] = " SECONDS", [SWITCH] = "",  [VECTOR] = " NAME"};
  puts("Usage: predprey [OPTION]...\n"
       "Serves predator-prey trajectories over HTTP. Open / or /docs in a browser.\n"
       "A flag beats its environment variable.\n");
  for (const setting *s = SETTINGS; s < SETTINGS + PP_COUNT(SETTINGS); s++) {
    char variable[VARIABLE_SIZE];
    printf("  --%s%s (%s, default %s)\n      %s\n", s->name, PLACEHOLDERS[s->kind],
           variable_of(s, variable), s->fallback, s->help);
  }
  puts("  --health-check\n      Ask the server at this host and port for /healthz; exit 0 if well\n"
       "  --help\n  --version");
}

/* 1, or the power of 1024 that a suffix such as "MiB" or "M" stands for. NaN for anything else. */
static double unit_of(const char *suffix, setting_kind kind) {
  static const char PREFIXES[] = "KMG";
  if (!*suffix || (kind == SECONDS && strcmp(suffix, "s") == 0)) return 1;
  const char *prefix = strchr(PREFIXES, toupper((unsigned char)*suffix));
  const bool binary = !suffix[1] || pp_same_name(suffix + 1, "i") || pp_same_name(suffix + 1, "iB");
  return kind == BYTES && prefix && binary ? pow(1024, (double)(prefix - PREFIXES + 1)) : NAN;
}

static bool set_number(const setting *s, const char *source, const char *text, void *place) {
  double value = NAN;
  const size_t length = pp_scan_decimal(text, &value);
  value *= unit_of(text + length, s->kind);
  if (value >= s->least && value <= s->most && (s->kind == SECONDS || value == floor(value))) {
    if (s->kind == SECONDS)
      *(double *)place = value;
    else
      *(int64_t *)place = (int64_t)value;
    return true;
  }
  fprintf(stderr, "predprey: %s is '%s'; it must be a %snumber from %s to %s%s\n", source, text,
          s->kind == SECONDS ? "" : "whole ", pp_number(s->least).text, pp_number(s->most).text,
          s->kind == BYTES ? " bytes, which may end in KiB, MiB or GiB" : "");
  return false;
}

static bool set_vector(const char *source, const char *text, pp_isa *isa) {
  for (*isa = PP_ISA_PORTABLE; *isa < pp_isa_best(); ++*isa)
    if (pp_same_name(text, pp_isa_name(*isa))) return true;
  if (pp_same_name(text, "auto") || pp_same_name(text, pp_isa_name(*isa))) return true;
  fprintf(stderr, "predprey: %s is '%s'; this processor runs auto, or portable up to %s\n", source,
          text, pp_isa_name(*isa));
  return false;
}

static bool set(const setting *s, const char *source, const char *text, server_config *config) {
  void *place = (char *)config + s->offset;
  switch (s->kind) {
  case TEXT: *(const char **)place = text; return true;
  case VECTOR: return set_vector(source, text, place);
  case SWITCH:
    if (pp_scan_flag(text, place)) return true;
    fprintf(stderr, "predprey: %s is '%s'; it must be true or false\n", source, text);
    return false;
  default: return set_number(s, source, text, place);
  }
}

/* For a Service named predprey, Kubernetes injects PREDPREY_PORT=tcp://..., which is not for us. */
static const char *read_variable(const char *name) {
  const char *value = getenv(name);
  return value && *value && strncmp(value, "tcp://", 6) != 0 ? value : NULL;
}

static bool resolve(const setting *s, const char *flag_value, server_config *config) {
  char source[VARIABLE_SIZE];
  const char *value = flag_value;
  if (value)
    snprintf(source, sizeof source, "--%s", s->name);
  else
    value = read_variable(variable_of(s, source));
  if (!value && s->offset == AT(port)) {
    snprintf(source, sizeof source, "PORT");
    value = read_variable(source);
  }
  if (!set(s, source, value ? value : s->fallback, config)) return false;
  if (!value && s->offset == AT(limits.memory_bytes))
    config->limits.memory_bytes = memory_fit(config->limits.memory_bytes, machine_memory_limit(""));
  /* A health check that is told where to ask does not look it up. */
  config->address_given |= flag_value && (s->offset == AT(host) || s->offset == AT(port));
  return true;
}

/* Reads the flag at argv[*at], and its value, into `values`. */
static bool read_flag(char **argv, int *at, const char **values) {
  const char *flag = argv[*at];
  const size_t length = strcspn(flag, "=");
  pp_nearest nearest = {.typed = flag + strspn(flag, "-")};
  for (size_t k = 0; k < PP_COUNT(SETTINGS); k++) {
    const char *name = SETTINGS[k].name;
    pp_nearest_offer(&nearest, name);
    if (length != strlen(name) + 2 || strncmp(flag, "--", 2) != 0 ||
        strncmp(flag + 2, name, length - 2) != 0)
      continue;
    if (flag[length])
      values[k] = flag + length + 1;
    else
      values[k] = SETTINGS[k].kind == SWITCH ? "true" : argv[++*at];
    if (!values[k]) fprintf(stderr, "predprey: %s needs a value\n", flag);
    return values[k];
  }
  fprintf(stderr, "predprey: unknown option '%s'; ", flag);
  if (pp_nearest_is_near(&nearest)) fprintf(stderr, "did you mean --%s? ", nearest.best);
  fputs("--help lists them all\n", stderr);
  return false;
}

config_result config_read(int argc, char **argv, server_config *config) {
  const char *values[PP_COUNT(SETTINGS)] = {0};
  config_result result = CONFIG_SERVE;
  for (int at = 1; at < argc; at++) {
    if (strcmp(argv[at], "--help") == 0 || strcmp(argv[at], "-h") == 0) {
      print_help();
      return CONFIG_DONE;
    }
    if (strcmp(argv[at], "--version") == 0) {
      puts("predprey " PREDPREY_VERSION);
      return CONFIG_DONE;
    }
    if (strcmp(argv[at], "--health-check") == 0)
      result = CONFIG_PROBE;
    else if (!read_flag(argv, &at, values))
      return CONFIG_INVALID;
  }
  for (size_t k = 0; k < PP_COUNT(SETTINGS); k++)
    if (!resolve(&SETTINGS[k], values[k], config)) result = CONFIG_INVALID;
  if (strcmp(config->address_file, "none") == 0) config->address_file = NULL;
  const int cpus = machine_cpus("");
  if (!config->threads) config->threads = cpus;
  if (!config->workers) config->workers = cpus;
  return result;
}
