/* Doubles as text, the same in every locale. Nothing here allocates or keeps state. */
#ifndef PREDPREY_NUMBER_H
#define PREDPREY_NUMBER_H

#include <predprey/context.h>

enum {
  PP_NUMBER_LENGTH = 24, /* the longest text: -2.2250738585072014e-308 */
  PP_NUMBER_ROOM = 48    /* a writer may touch this many bytes */
};

/* Writes the fewest digits that parse back to the same double, and of those the closest, as a JSON
 * number: plain from 1e-5 to below 1e16, else with an exponent. What is not finite is "null".
 * Returns the end; the text is not terminated. */
char *pp_write_number(char *out, double value);

/* The same for many, each followed by a comma. Needs PP_NUMBER_LENGTH + 1 bytes a value, plus
 * PP_NUMBER_ROOM. */
char *pp_write_numbers(char *out, const double *values, size_t count, pp_isa isa);

/* Exactly what printf's "%24.16e" writes in the C locale. */
char *pp_write_scientific(char *out, double value);

/* The double nearest to the value rounded to 1..17 significant digits. */
double pp_round_digits(double value, int digits);

/* For use within one expression: printf("%s", pp_number(x).text). */
typedef struct {
  char text[PP_NUMBER_ROOM];
} pp_number_text;

pp_number_text pp_number(double value);
/* Rounded, for people to read: large round numbers get an exponent too. */
pp_number_text pp_rounded(double value, int digits);

#endif
