/* The coefficients of the Runge-Kutta methods. */
#ifndef PREDPREY_TABLEAU_H
#define PREDPREY_TABLEAU_H

#include "matrix.h"

enum { MAX_STAGES = 7 };

/* Row stages - 1 of `a` holds the weights, so the last stage is the derivative at the new point and
 * serves as the first stage of the next step. Dense output is the cubic Hermite interpolant, plus
 * theta^2 (1 - theta)^2 h sum_j dense[j] k_j. */
typedef struct {
  int order;
  size_t stages;
  double c[MAX_STAGES];
  double a[MAX_STAGES][MAX_STAGES];
  double error[MAX_STAGES]; /* the weights less those of the embedded method */
  double dense[MAX_STAGES];
} pp_tableau;

/* These are defined here so that each kernel is compiled with its coefficients as constants. */

static const pp_tableau EULER = {.order = 1, .stages = 2, .c = {0, 1}, .a = {{0}, {1}}};

static const pp_tableau CLASSIC_RK4 = {
    .order = 4,
    .stages = 5,
    .c = {0, 1.0 / 2, 1.0 / 2, 1, 1},
    .a = {{0}, {1.0 / 2}, {0, 1.0 / 2}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
};

static const pp_tableau BOGACKI_SHAMPINE = {
    .order = 3,
    .stages = 4,
    .c = {0, 1.0 / 2, 3.0 / 4, 1},
    .a = {{0}, {1.0 / 2}, {0, 3.0 / 4}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
    .error = {-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8},
};

static const pp_tableau DORMAND_PRINCE_54 = {
    .order = 5,
    .stages = 7,
    .c = {0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1},
    .a = {{0},
          {1.0 / 5},
          {3.0 / 40, 9.0 / 40},
          {44.0 / 45, -56.0 / 15, 32.0 / 9},
          {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
          {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
          {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}},
    .error = {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525,
              -1.0 / 40},
    .dense = {-145.0 / 128, 0, 1000.0 / 371, -375.0 / 64, 25515.0 / 6784, -55.0 / 28, 5.0 / 2},
};

/* Gauss-Legendre quadrature on [0, 1]. */
enum { GAUSS_POINTS = 8 };
static const double GAUSS_NODES[GAUSS_POINTS] = {
    0.019855071751231884, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751,
    0.591717321247825,    0.7627662049581645,  0.8983332387068134, 0.9801449282487681};
static const double GAUSS_WEIGHTS[GAUSS_POINTS] = {
    0.05061426814518813, 0.11119051722668724, 0.15685332293894363, 0.181341891689181,
    0.181341891689181,   0.15685332293894363, 0.11119051722668724, 0.05061426814518813};

enum { RADAU_STAGES = 5, RADAU_SYSTEMS = 3 };

/* Radau IIA is collocation: a step is the polynomial u through z and through z + Z_j at each node,
 * whose slope at the nodes is the derivative. Each row below is a set of weights on the Z_j. */
typedef struct {
  double nodes[RADAU_STAGES]; /* the roots of P5(2c - 1) - P4(2c - 1), P being Legendre's */
  double slopes[RADAU_STAGES][RADAU_STAGES];    /* h u' at each node: the inverse of Butcher's A */
  double monomials[RADAU_STAGES][RADAU_STAGES]; /* the coefficients of theta to theta^5 */
  /* slopes = sum_k Re(right_k eigenvalue_k left_k), one of each conjugate pair standing for both */
  pp_complex eigenvalues[RADAU_SYSTEMS];
  pp_complex left[RADAU_SYSTEMS][RADAU_STAGES];
  pp_complex right[RADAU_SYSTEMS][RADAU_STAGES];
  double probe; /* a theta between nodes, where the error is estimated */
  double probe_value[RADAU_STAGES];
  double probe_slope[RADAU_STAGES];
} pp_radau_tableau;

static const pp_radau_tableau RADAU = {
    .nodes = {0.05710419611451768, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195, 1.0},
    .slopes = {{8.755923977938362, 2.8919426153801173, -0.8751863962002651, 0.3997052079399655,
                -0.13370616384921583},
               {-7.161380720145387, 1.8060777240836443, 2.3637971760686085, -0.8659007802831346,
                0.2743380777751942},
               {4.122165246243374, -4.4960171258133945, 0.8567652453971776, 2.5183209492110645,
                -0.6570627571343601},
               {-3.8786632197240105, 3.3931519180649543, -5.188340906407187, 0.5812330525808164,
                2.809983655279712},
               {8.41242422359429, -6.970256116656661, 8.777114204150473, -18.2192823110881, 13.0}},
    .monomials =
        {{27.78093394406464, -3.641478498049213, 1.2525477211691187, -0.5920031671845428, 0.2},
         {-208.02785730090133, 77.88337605511782, -29.167414317829696, 14.111895563613205, -4.8},
         {524.1878839694918, -264.89491356822634, 137.90290440413477, -72.39587480540027, 25.2},
         {-543.8283560361325, 317.67586907995275, -202.09087094360743, 123.04335789978718, -44.8},
         {199.88739542347736, -127.022853068795, 92.10283313613321, -64.16737549081559, 25.2}},
    .eigenvalues = {{6.2867047517292765, 0},
                    {5.70095329867179, 3.2102656003085497},
                    {3.655694325463572, 6.543736899360077}},
    .left = {{{27.697693775684087, 0},
              {12.783337911304406, 0},
              {3.20848938671343, 0},
              {-0.9514904122489162, 0},
              {0.7415504960259897, 0}},
             {{-16.5209401067595, -4.305721989937646},
              {-8.688476739531783, 4.849995704764404},
              {-0.08606453162700278, 0.9573643198484372},
              {-0.04958488899127132, 1.20934600304247},
              {0.2656140579191533, -0.5237317439676688}},
             {{2.672093218917456, 1.8740299037199024},
              {2.2968077838795806, -1.9924828681719424},
              {-1.5181801617297122, -0.5222078208040094},
              {0.5253300951157295, 0.5920492840689743},
              {-0.13638930593214812, -0.22495888507839018}}},
    .right = {{{0.013576867344947943, 0},
               {0.0016179004017190875, 0},
               {0.07915785334744721, 0},
               {0.41225608268046143, 0},
               {1.0, 0}},
              {{-0.02295703051045903, 0.02803971778575082},
               {-0.015337661498360326, -0.049417156853037054},
               {0.0387969279976579, -0.16360070740750235},
               {0.8152023425603981, -0.39936485577360503},
               {2.0, 0}},
              {{-0.020484095635817653, -0.09534775458059144},
               {0.10034572903474212, 0.18866363836322286},
               {-0.4610790680868359, -0.2054060907602518},
               {0.7557878044977225, -0.9334882606649887},
               {2.0, 0}}},
    .probe = 0.125,
    .probe_value = {1.1193154180300648, 0.31805121592453284, -0.0763586095388243,
                    0.03318142870922664, -0.01094970703125},
    .probe_slope = {-3.659379183381503, 5.73920197571927, -1.0415119273607891, 0.42536101002302146,
                    -0.13798828125},
};

#endif
