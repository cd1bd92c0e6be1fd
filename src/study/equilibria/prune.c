/* Four tests, cheapest first: the residuals' zeros are passed back down the tape (Benhamou's HC4),
 * their leading terms are bounded, the mean value theorem bounds them from one point, and
 * Krawczyk's operator solves for them. */
#include "prune.h"

#include "leading_terms.h"
#include "newton.h"

#include <float.h>

enum { MOST_PASSES = 4 };

static bool intersect(pp_range *range, pp_range other) {
  if (other.low > range->low) range->low = other.low;
  if (other.high < range->high) range->high = other.high;
  return !(range->low > range->high);
}

static bool narrow(const pp_equilibrium_system *equations, pp_ref node, pp_range to) {
  equations->marks[node] = true;
  return intersect(&equations->ranges[node], to);
}

/* The range of x, where x times the factor is the product. */
static pp_range cofactor(pp_range product, pp_range factor) {
  if (pp_holds(product, 0) && pp_holds(factor, 0)) return (pp_range){-INFINITY, INFINITY};
  return pp_combine(OP_DIVIDE, product, factor);
}

/* Narrows the operands to what can give the node's range. False if nothing can. */
static bool narrow_operands(const pp_equilibrium_system *equations, const pp_node *node,
                            pp_range own) {
  const pp_range *a = &equations->ranges[node->a];
  const pp_range *b = &equations->ranges[node->b];
  const pp_rule *rule = &PP_RULES[node->operation];
  switch (node->operation) {
  case OP_ADD:
    return narrow(equations, node->a, pp_combine(OP_SUBTRACT, own, *b)) &&
           narrow(equations, node->b, pp_combine(OP_SUBTRACT, own, *a));
  case OP_SUBTRACT:
    return narrow(equations, node->a, pp_combine(OP_ADD, own, *b)) &&
           narrow(equations, node->b, pp_combine(OP_SUBTRACT, *a, own));
  case OP_NEGATE: return narrow(equations, node->a, (pp_range){-own.high, -own.low});
  case OP_MULTIPLY:
    if (node->a == node->b) {
      const double root = sqrt(own.high) * (1 + DBL_EPSILON);
      return narrow(equations, node->a, (pp_range){-root, root});
    }
    return narrow(equations, node->a, cofactor(own, *b)) &&
           narrow(equations, node->b, cofactor(own, *a));
  case OP_DIVIDE:
    if (pp_holds(*b, 0) && !isfinite(pp_largest(own))) return true;
    return pp_largest(*b) != 0 && narrow(equations, node->a, pp_combine(OP_MULTIPLY, own, *b)) &&
           narrow(equations, node->b, cofactor(*a, own));
  case OP_POWER:
    return b->low != b->high || b->low == floor(b->low) ||
           narrow(equations, node->a, (pp_range){0, INFINITY});
  default:
    return !pp_is_function(node->operation) || !rule->below_singular ||
           narrow(equations, node->a, (pp_range){rule->singular, INFINITY});
  }
}

static bool propagate(const pp_equilibrium_system *equations, pp_range *box) {
  bool shrinking = true;
  for (int pass = 0; shrinking && pass < MOST_PASSES; pass++) {
    pp_bound_residuals(equations, box, equations->residual_nodes);
    memset(equations->marks, 0, equations->residual_nodes);
    for (size_t i = 0; i < equations->rows; i++)
      if (!narrow(equations, equations->residual[i], (pp_range){0, 0})) return false;
    for (size_t k = equations->residual_nodes; k-- > equations->n + 1;) {
      const pp_node *node = &equations->tape.nodes[k];
      /* Between switches a node of degree 0 is a constant, whose rounded value counts as exact. */
      if (equations->marks[k] && node->degree &&
          !narrow_operands(equations, node, equations->ranges[k]))
        return false;
    }
    shrinking = false;
    for (size_t j = 0; j < equations->columns; j++) {
      const pp_range after = equations->ranges[equations->unknown[j]];
      shrinking |= pp_width(after) < 0.5 * pp_width(box[j]);
      box[j] = after;
    }
  }
  return true;
}

/* A failed narrowing can leave a constant with an empty range. */
static void restore_constants(const pp_equilibrium_system *equations) {
  for (size_t k = 0; k < equations->residual_nodes; k++)
    equations->ranges[k] =
        (pp_range){equations->tape.nodes[k].number, equations->tape.nodes[k].number};
}

static double middle(pp_range r) { return r.low / 2 + r.high / 2; }
static double radius(pp_range r, double about) { return pp_max(r.high - about, about - r.low); }

static bool is_wide(pp_range r) { return !(pp_largest(r) / 8 <= pp_distance(r, 0)); }

/* A box of many decades is expanded about its end nearest 0, from where the residuals are often
 * monotone all the way to infinity. */
static double anchor(pp_range r) {
  if (!is_wide(r)) return middle(r);
  return pp_min(pp_max(0, r.low), r.high);
}

typedef struct {
  pp_range at[PP_MAX_SPECIES];    /* the anchor */
  pp_range value[PP_MAX_SPECIES]; /* of the residuals there */
} expansion;

static pp_range slope(const pp_equilibrium_system *equations, size_t i, size_t j) {
  return equations->ranges[pp_jacobian_node(equations, i, j)];
}

static bool mean_values_reach_zero(const pp_equilibrium_system *equations, const pp_range *box,
                                   const expansion *e) {
  for (size_t i = 0; i < equations->rows; i++) {
    pp_range sum = e->value[i];
    for (size_t j = 0; j < equations->columns; j++) {
      const pp_range offset = pp_combine(OP_SUBTRACT, box[j], e->at[j]);
      sum = pp_combine(OP_ADD, sum, pp_combine(OP_MULTIPLY, slope(equations, i, j), offset));
    }
    if (!pp_holds(sum, 0)) return false;
  }
  return true;
}

static void share_out_spread(const pp_equilibrium_system *equations, const pp_range *box,
                             double *shares) {
  memset(shares, 0, equations->columns * sizeof *shares);
  for (size_t i = 0; i < equations->rows; i++) {
    double sum = DBL_MIN;
    for (size_t j = 0; j < equations->columns; j++)
      sum += pp_largest(slope(equations, i, j)) * pp_width(box[j]);
    for (size_t j = 0; j < equations->columns; j++)
      shares[j] +=
          isfinite(sum) ? pp_largest(slope(equations, i, j)) * pp_width(box[j]) / sum : NAN;
  }
}

/* The inverse of the Jacobian's midpoint matrix. False if there is none. */
static bool precondition(const pp_equilibrium_system *equations, const pp_range *box,
                         double *inverse) {
  const size_t m = equations->rows;
  double entries[2 * PP_MAX_SPECIES * PP_MAX_SPECIES]; /* the matrix, and beside it the identity */
  pp_point scale;
  for (size_t i = 0; i < m; i++) {
    scale[equations->unknown[i]] = isnormal(pp_largest(box[i])) ? pp_largest(box[i]) : 1;
    for (size_t j = 0; j < m; j++) {
      if (!isfinite(pp_largest(slope(equations, i, j)))) return false;
      entries[2 * m * i + j] = middle(slope(equations, i, j));
      entries[2 * m * i + m + j] = i == j;
    }
  }
  const pp_nonlinear_system system = pp_as_nonlinear_system(equations);
  return pp_solve_scaled(&system, scale, PP_NONE, entries, m, inverse) == m;
}

/* A matrix with no negative entry has a spectral radius below 1 if I minus it has positive pivots.
 * They must be clearly positive, so that rounding cannot matter. The matrix is overwritten. */
static bool contracts(size_t m, double *a) {
  for (size_t k = 0; k < m; k++) {
    const double pivot = 1 - a[k * m + k];
    if (!(pivot > 0.05)) return false;
    for (size_t i = k + 1; i < m; i++)
      for (size_t j = k + 1; j < m; j++) a[i * m + j] += a[i * m + k] * a[k * m + j] / pivot;
  }
  return true;
}

/* With Y the inverse, every root is in c - Y f(c) + (I - Y J)(box - c). If I - Y J contracts, every
 * J is regular, and so no two points of the box have the same residuals. */
static pp_verdict krawczyk(const pp_equilibrium_system *equations, pp_range *box,
                           const expansion *e) {
  const size_t m = equations->rows;
  const double rounding = (double)(m + 2) * DBL_EPSILON;
  double inverse[PP_MAX_SPECIES * PP_MAX_SPECIES];
  if (!precondition(equations, box, inverse)) return PP_ANY_ROOTS;
  double excess[PP_MAX_SPECIES * PP_MAX_SPECIES]; /* bounds on the entries of I - Y J */
  for (size_t i = 0; i < m; i++) {
    const double *y = inverse + i * m;
    double centre = e->at[i].low;
    double reach = rounding * fabs(centre);
    for (size_t j = 0; j < m; j++) {
      double product = 0;
      double spread = 0;
      for (size_t k = 0; k < m; k++) {
        const pp_range s = slope(equations, k, j);
        product += y[k] * middle(s);
        spread += fabs(y[k]) * (pp_width(s) / 2 + rounding * pp_largest(s));
      }
      excess[i * m + j] = fabs((i == j) - product) + spread;
      centre -= y[j] * middle(e->value[j]);
      reach += fabs(y[j]) * (pp_width(e->value[j]) / 2 + rounding * pp_largest(e->value[j])) +
               excess[i * m + j] * radius(box[j], e->at[j].low);
    }
    reach *= 1 + rounding;
    if (isfinite(centre + reach) && !intersect(&box[i], (pp_range){centre - reach, centre + reach}))
      return PP_NO_ROOT;
  }
  return contracts(m, excess) ? PP_AT_MOST_ONE_ROOT : PP_ANY_ROOTS;
}

/* Across a pole the slope can keep its sign, though the mean value theorem does not hold. */
static bool may_have_pole(const pp_equilibrium_system *equations) {
  for (pp_ref k = (pp_ref)equations->n + 1; k < equations->residual_nodes; k++)
    if (pp_may_have_pole(&equations->tape, k, equations->ranges)) return true;
  return false;
}

pp_verdict pp_prune(const pp_equilibrium_system *equations, pp_range *box, double *shares) {
  const bool possible = propagate(equations, box);
  restore_constants(equations);
  if (!possible) return PP_NO_ROOT;
  expansion e;
  for (size_t j = 0; j < equations->columns; j++) {
    e.at[j].low = e.at[j].high = anchor(box[j]);
    shares[j] = NAN;
  }
  pp_bound_residuals(equations, e.at, equations->residual_nodes);
  for (size_t i = 0; i < equations->rows; i++)
    e.value[i] = equations->ranges[equations->residual[i]];
  const bool smooth = pp_bound_residuals(equations, box, equations->tape.count);
  for (size_t j = 0; j < equations->columns; j++)
    if (is_wide(box[j]) && !pp_holds(box[j], 0) && pp_leading_terms_exclude(equations, box, j))
      return PP_NO_ROOT;
  if (!smooth || may_have_pole(equations)) return PP_ANY_ROOTS;
  if (!mean_values_reach_zero(equations, box, &e)) return PP_NO_ROOT;
  share_out_spread(equations, box, shares);
  return krawczyk(equations, box, &e);
}
