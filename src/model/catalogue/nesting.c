#include "nesting.h"

#include "named.h"

static const pp_limit LIMITS[] = {
    {"K", INFINITY, "a carrying capacity"},
    {"h", 0, "a handling time"},
    {"c", 0, "interference"},
    {"q", 1, "a sigmoid response"},
    {"b1", 0, "a limit to the predators' appetite"},
    {"b2", 0, "a limit to the top predators' appetite"},
};

#define IS(name)                                                                                   \
  { name, NULL }
#define AT_LIMIT IS(NULL)

static const pp_nesting NESTINGS[] = {
    {&pp_logistic,
     &pp_lotka_volterra,
     {IS("alpha"), IS("beta"), IS("gamma"), IS("delta"), AT_LIMIT}},
    {&pp_rosenzweig_macarthur,
     &pp_logistic,
     {IS("alpha"), IS("K"), IS("beta"), AT_LIMIT, {"delta", "beta"}, IS("gamma"), AT_LIMIT}},
    {&pp_beddington_deangelis,
     &pp_rosenzweig_macarthur,
     {IS("r"), IS("K"), IS("a"), IS("h"), AT_LIMIT, IS("e"), IS("m")}},
};

const pp_limit *pp_limit_of(const pp_model *model, size_t parameter) {
  for (size_t k = 0; !model->typed && parameter < model->parameter_count && k < PP_COUNT(LIMITS);
       k++)
    if (strcmp(LIMITS[k].name, model->parameters[parameter].name) == 0) return &LIMITS[k];
  return NULL;
}

const pp_nesting *pp_nesting_of(const pp_model *model) {
  for (size_t k = 0; k < PP_COUNT(NESTINGS); k++)
    if (NESTINGS[k].model == model) return &NESTINGS[k];
  return NULL;
}

size_t pp_parameter_named(const pp_model *model, const char *name) {
  size_t k = 0;
  while (strcmp(model->parameters[k].name, name) != 0) k++;
  return k;
}
