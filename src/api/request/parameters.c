#include "parameters.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* Returns what is wrong with the text, as the end of "x is 'text', which ...", or NULL. */
static const char *scan_number(const char *text, double *value) {
  const size_t minus = pp_minus_length(text);
  const char *at = pp_skip_blanks(text + minus + (*text == '+'));
  if (strncasecmp(at, "nan", 3) == 0 || strncasecmp(at, "inf", 3) == 0)
    return "is not finite. Send a finite number";
  if (strncasecmp(at, "0x", 2) == 0) return "is hexadecimal. Send a decimal number";
  const size_t length = pp_scan_decimal(at, value);
  at = pp_skip_blanks(at + length);
  if (*at == ',')
    return "has a comma. Send one number, with a point for decimals and no thousands separator";
  if (!length) return "is not a number. Send one like 2, 0.5, 1e-3 or 2/3";
  if (*at == '/') {
    double divisor = 0;
    at = pp_skip_blanks(at + 1);
    const size_t divisor_length = pp_scan_decimal(at, &divisor);
    if (!divisor_length) return "has no number after the '/'. Send a fraction like 2/3";
    if (divisor == 0) return "divides by zero. Send a finite number";
    at += divisor_length;
    *value = *value != 0 && *value / divisor == 0 ? NAN : *value / divisor;
  }
  if (*at) return "has extra text after the number. Send only the number";
  if (!isfinite(*value)) return PP_OUT_OF_RANGE;
  if (minus && *value != 0) *value = -*value;
  return NULL;
}

bool api_is_number(const char *text) {
  double value = 0;
  return !scan_number(text, &value);
}

static bool same_value(const char *name, const char *a, const char *b) {
  double first = 0;
  double second = 0;
  if (pp_same_name(name, "equations")) return strcmp(a, b) == 0;
  return pp_same_name(a, b) ||
         (!scan_number(a, &first) && !scan_number(b, &second) && first == second);
}

static const api_parameter *take(api_call *call, const char *name, bool exact) {
  const uint32_t hash = pp_hash_name(name, strlen(name));
  const api_parameter *found = NULL;
  /* Each repeat is compared with the one before, so that no value is read more than twice. */
  const api_parameter *previous = NULL;
  bool conflict = false;
  for (size_t k = 0; k < call->parameter_count; k++) {
    api_parameter *parameter = &call->parameters[k];
    if (parameter->hash != hash || parameter->taken) continue;
    if (exact ? strcmp(parameter->name, name) != 0 : !pp_same_name(parameter->name, name)) continue;
    parameter->taken = true;
    /* A typed name such as T0 or Steps must not also count as the route's own. */
    if (exact) parameter->name = "";
    if (!*parameter->value || conflict) continue;
    if (!found) found = parameter;
    conflict = previous && !same_value(name, previous->value, parameter->value);
    previous = parameter;
    if (conflict)
      api_reject(call, name, "%s is given twice, as '%s' and '%s'. Send it once.", name,
                 api_excerpt(call, found->value), api_excerpt(call, parameter->value));
  }
  pp_spend(call->context, (int64_t)call->parameter_count / 32);
  return found;
}

const api_parameter *api_take(api_call *call, const char *name) { return take(call, name, false); }

const api_parameter *api_take_exact(api_call *call, const char *name) {
  return take(call, name, true);
}

bool api_given(const api_call *call, const char *name) {
  for (size_t k = 0; k < call->parameter_count; k++)
    if (*call->parameters[k].value && pp_same_name(call->parameters[k].name, name)) return true;
  return false;
}

bool api_parse_number(api_call *call, const char *name, const char *text, double *value) {
  double number = 0;
  const char *fault = scan_number(text, &number);
  if (fault)
    api_reject(call, name, "%s has the value '%s', which %s.", name, api_excerpt(call, text),
               fault);
  else
    *value = number;
  return !fault;
}

bool api_parse_count(api_call *call, const char *name, const char *text, size_t least, size_t most,
                     size_t *value) {
  double number = 0;
  if (!api_parse_number(call, name, text, &number)) return false;
  if (number == floor(number) && number >= (double)least &&
      (most == API_NO_MOST || number <= (double)most)) {
    *value = number < (double)most ? (size_t)number : most;
    return true;
  }
  api_reject(call, name, "%s is %s. Send a whole number %s.", name, pp_number(number).text,
             most == API_NO_MOST ? api_format(call, "of at least %zu", least)
                                 : api_format(call, "from %zu to %zu", least, most));
  return false;
}

bool api_number(api_call *call, const char *name, double *value) {
  const api_parameter *given = api_take(call, name);
  return given && api_parse_number(call, name, given->value, value);
}

bool api_number_within(api_call *call, const char *name, double least, double most, double *value) {
  double number = 0;
  if (!api_number(call, name, &number)) return false;
  if (number >= least && number <= most) {
    *value = number;
    return true;
  }
  if (isinf(most))
    api_reject(call, name, "%s is %s. Send a number of at least %s.", name, pp_number(number).text,
               pp_number(least).text);
  else
    api_reject(call, name, "%s is %s. Send a number from %s to %s.", name, pp_number(number).text,
               pp_number(least).text, pp_number(most).text);
  return false;
}

bool api_count(api_call *call, const char *name, size_t least, size_t most, size_t *value) {
  const api_parameter *given = api_take(call, name);
  return given && api_parse_count(call, name, given->value, least, most, value);
}

bool api_flag(api_call *call, const char *name, bool *value) {
  const api_parameter *given = api_take(call, name);
  if (!given) return false;
  if (pp_scan_flag(given->value, value)) return true;
  api_reject(call, name, "%s is '%s'. Send true or false.", name, api_excerpt(call, given->value));
  return false;
}

bool api_parse_choice(api_call *call, const char *name, const char *text,
                      const char *const *choices, size_t *index) {
  pp_spend(call->context, 1);
  for (size_t k = 0; choices[k]; k++) {
    if (!pp_same_name(text, choices[k])) continue;
    *index = k;
    return true;
  }
  pp_nearest nearest = {.typed = text};
  pp_buffer all = {.context = call->context};
  for (size_t k = 0; choices[k]; k++) {
    pp_nearest_offer(&nearest, choices[k]);
    pp_append_item(&all, ", ", "%s", choices[k]);
  }
  api_reject(call, name, "%s cannot be '%s'.%s The choices are %s.", name, api_excerpt(call, text),
             api_suggest(call, &nearest), pp_buffer_text(&all));
  return false;
}

bool api_choice(api_call *call, const char *name, const char *const *choices, size_t *index) {
  const api_parameter *given = api_take(call, name);
  return given && api_parse_choice(call, name, given->value, choices, index);
}

bool api_split(api_call *call, const char *name, const char *text, char separator, pp_list *list) {
  const char *fault = NULL;
  if (pp_split(call->context, name, text, separator, list, &fault)) return true;
  if (fault) api_reject(call, name, "%s", fault);
  return false;
}

bool api_parse_numbers(api_call *call, const char *name, const char *text, api_numbers *numbers) {
  pp_list list;
  if (!api_split(call, name, text, ',', &list)) return false;
  double *values = pp_alloc(call->context, list.count, sizeof *values);
  if (!values) return false;
  for (size_t k = 0; k < list.count; k++)
    if (!pp_spend(call->context, 2) || !api_parse_number(call, name, list.items[k], &values[k]))
      return false;
  *numbers = (api_numbers){values, list.count};
  return true;
}

static bool gives(const api_parameter *parameter, const char *name) {
  return !parameter->taken && *parameter->value && pp_same_name(parameter->name, name);
}

static bool is_repeated_list(const api_call *call, const char *name, size_t expected) {
  const char *previous = NULL;
  size_t count = 0;
  bool differ = false;
  for (size_t k = 0; k < call->parameter_count; k++) {
    if (!gives(&call->parameters[k], name)) continue;
    const char *value = call->parameters[k].value;
    if (strchr(value, ',')) return false;
    differ = differ || (previous && !same_value(name, previous, value));
    previous = value;
    count++;
  }
  return differ || (count > 1 && count == expected);
}

const api_parameter *api_take_list(api_call *call, const char *name, size_t expected) {
  if (!is_repeated_list(call, name, expected)) return api_take(call, name);
  pp_buffer items = {.context = call->context};
  api_parameter *last = NULL;
  for (size_t k = 0; k < call->parameter_count; k++) {
    if (!gives(&call->parameters[k], name)) continue;
    if (last) pp_append_text(&items, ",");
    last = &call->parameters[k];
    pp_append_text(&items, last->value);
    last->value = "";
  }
  if (last) last->value = last->whole = pp_buffer_text(&items);
  return api_take(call, name);
}

bool api_read_list(api_call *call, const char *name, pp_list *list) {
  const api_parameter *given = api_take_list(call, name, 0);
  return given && api_split(call, name, given->value, ',', list);
}

bool api_read_numbers(api_call *call, const char *name, api_numbers *numbers) {
  const api_parameter *given = api_take_list(call, name, 0);
  return given && api_parse_numbers(call, name, given->value, numbers);
}

void api_ignore(api_call *call, const char *name, const char *reason) {
  if (api_given(call, name))
    api_warn(call, "ignored_parameter", NAN, "%s is ignored: %s.", name, reason);
}
