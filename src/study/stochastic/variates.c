#include "variates.h"

/* Small means are inverted term by term. For the others the quantile is the Cornish-Fisher
 * expansion about a normal one, whose mean, variance and skewness are right to O(1 / mean). */
double pp_poisson(double mean, pp_draw draw) {
  if (!(mean > 0)) return 0;
  if (mean < 24) {
    double term = exp(-mean);
    double left = draw.first - term;
    int count = 0;
    while (left > 0 && term > 1e-18) left -= term *= mean / ++count;
    return count;
  }
  const double z = sqrt(2 * pp_exponential(draw.first)) * cos(2 * M_PI * draw.second);
  const double root = sqrt(mean);
  return pp_max(floor(mean + root * z + (2 + z * z) / 6 - z * (2 + z * z) / (72 * root)), 0);
}
