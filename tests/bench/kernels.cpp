// The library against Boost.odeint, GSL and Dragonbox. Prints "name seconds" lines.
// Its arguments are the instruction set and, if only some are wanted, how their names begin.
extern "C" {
#include "number.h"
#include <predprey/sweep.h>
}
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <dragonbox/dragonbox_to_chars.h>
#include <gsl/gsl_odeiv2.h>
#include <malloc.h>

namespace ode = boost::numeric::odeint;
using Values = std::vector<double>;
using Pair = std::array<double, 2>;

static pp_isa isa;
static std::string wanted;

static bool is_wanted(const std::string &name) {
  return name.compare(0, wanted.size(), wanted, 0, name.size()) == 0;
}

template <class Work> static double seconds(Work work) {
  double best = 1e9;
  for (double total = 0; total < 0.25;) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const double took =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    best = std::min(best, took);
    total += took;
  }
  return best;
}

// Keeps the compiler from dropping work whose result is not used.
static void keep(const Values &values) { asm volatile("" : : "r"(values.data()) : "memory"); }

// The time at the loosest tolerance whose true error meets the goal.
template <class Solve>
static void tuned(const std::string &name, const Values &truth, double goal, Solve solve) {
  if (!is_wanted(name)) return;
  for (double tolerance = 1e-2; tolerance > 1e-15; tolerance /= 1.5) {
    const Values got = solve(tolerance);
    bool good = got.size() == truth.size();
    for (size_t k = 0; good && k < truth.size(); k++)
      good = std::abs(got[k] / truth[k] - 1) <= goal;
    if (good)
      return (void)printf("%s %g\n", name.c_str(), seconds([&] { keep(solve(tolerance)); }));
  }
}

struct LotkaVolterra {
  double alpha = 2;
  template <class X, class T> void operator()(const X &x, X &f, T) const {
    f = {x[0] * (alpha - 0.001 * x[1]), x[1] * (0.002 * x[0] - 10)};
  }
};

struct RosenzweigMacArthur {
  double capacity = 5;
  template <class X, class T> void operator()(const X &x, X &f, T) const {
    const auto eaten = x[0] / (1 + 0.5 * x[0]);
    f = {x[0] * (1 - x[0] / capacity) - eaten * x[1], (0.5 * eaten - 0.3) * x[1]};
  }
};

// Seasonal growth, and Ivlev's response.
static const char SEASONAL[] = "x' = (1 + sin(t)/2)*x*(1 - x/4) - y*(1 - exp(-x));"
                               "y' = y*(0.5*(1 - exp(-x)) - 0.3); x(0) = 2; y(0) = 1";
struct Seasonal {
  template <class X, class T> void operator()(const X &x, X &f, T t) const {
    const auto eaten = 1 - std::exp(-x[0]);
    f = {(1 + std::sin(t) / 2) * x[0] * (1 - x[0] / 4) - x[1] * eaten, x[1] * (0.5 * eaten - 0.3)};
  }
};

// Rosenzweig-MacArthur with r = 1e4 and K = 3.
struct FastPrey {
  template <class X, class T> void operator()(const X &x, X &f, T) const {
    const auto eaten = x[0] / (1 + 0.5 * x[0]);
    f = {1e4 * x[0] * (1 - x[0] / 3) - eaten * x[1], (0.5 * eaten - 0.3) * x[1]};
  }
};

static int fast_prey_jacobian(double, const double *x, double *j, double *by_time, void *) {
  const double busy = 1 / (1 + 0.5 * x[0]);
  j[0] = 1e4 * (1 - 2 * x[0] / 3) - x[1] * busy * busy;
  j[1] = -x[0] * busy;
  j[2] = 0.5 * x[1] * busy * busy;
  j[3] = 0.5 * x[0] * busy - 0.3;
  by_time[0] = by_time[1] = 0;
  return 0;
}

template <class Stepper, class System, class State>
static Values boost_rows(Stepper stepper, System system, State x, double span, int steps) {
  Values rows;
  rows.reserve(2 * steps + 2);
  using T = typename State::value_type;
  ode::integrate_n_steps(stepper, system, x, T(0), T(span) / steps, steps, [&](const State &at, T) {
    rows.insert(rows.end(), at.begin(), at.end());
  });
  return rows;
}

template <class System> static Values true_rows(System system, Pair x, double span, int steps) {
  using Wide = std::array<long double, 2>;
  return boost_rows(
      ode::make_controlled(0.0L, 1e-15L, ode::runge_kutta_cash_karp54<Wide, long double>()), system,
      Wide{x[0], x[1]}, span, steps);
}

template <class System>
static Values gsl_rows(const gsl_odeiv2_step_type *type, double tolerance, Pair x, double span,
                       int steps) {
  gsl_odeiv2_system system{[](double t, const double *at, double *f, void *) {
                             System()(*reinterpret_cast<const Pair *>(at),
                                      *reinterpret_cast<Pair *>(f), t);
                             return 0;
                           },
                           fast_prey_jacobian, 2, nullptr};
  gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(&system, type, 1e-5, 0, tolerance);
  Values rows(x.begin(), x.end());
  double t = 0;
  for (int k = 1; k <= steps && !gsl_odeiv2_driver_apply(driver, &t, span * k / steps, x.data());
       k++)
    rows.insert(rows.end(), x.begin(), x.end());
  gsl_odeiv2_driver_free(driver);
  return rows;
}

static Values our_rows(const pp_problem &problem, const pp_method *method, double rtol,
                       size_t steps) {
  pp_context context;
  pp_context_init(&context);
  context.isa = isa;
  pp_trajectory_request request{};
  request.options = {method, rtol, method->atol, steps};
  request.every = 1;
  pp_trajectory run;
  pp_solve(&context, &problem, &request, &run);
  Values rows(2 * run.rows);
  for (size_t k = 0; k < run.rows; k++)
    rows[2 * k] = run.series[0][k], rows[2 * k + 1] = run.series[1][k];
  pp_context_release(&context);
  return rows;
}

template <class System>
static void compare_solves(const std::string &name, const pp_problem &problem) {
  if (!is_wanted(name)) return;
  const Pair start{problem.start[0], problem.start[1]};
  const double span = problem.t1;
  const Values truth = true_rows(System(), start, span, 1000);
  tuned(name + ".ours", truth, 1e-8,
        [&](double rtol) { return our_rows(problem, &pp_auto, rtol, 1000); });
  tuned(name + ".boost-dopri5", truth, 1e-8, [&](double rtol) {
    return boost_rows(ode::make_dense_output(0.0, rtol, ode::runge_kutta_dopri5<Pair>()), System(),
                      start, span, 1000);
  });
  tuned(name + ".boost-cash-karp", truth, 1e-8, [&](double rtol) {
    return boost_rows(ode::make_controlled(0.0, rtol, ode::runge_kutta_cash_karp54<Pair>()),
                      System(), start, span, 1000);
  });
  tuned(name + ".boost-fehlberg78", truth, 1e-8, [&](double rtol) {
    return boost_rows(ode::make_controlled(0.0, rtol, ode::runge_kutta_fehlberg78<Pair>()),
                      System(), start, span, 1000);
  });
  for (auto *type : {gsl_odeiv2_step_rkck, gsl_odeiv2_step_rk8pd})
    tuned(name + ".gsl-" + type->name, truth, 1e-8,
          [&](double rtol) { return gsl_rows<System>(type, rtol, start, span, 1000); });
}

struct Sweep {
  const pp_problem &problem;
  pp_sweep_axis axis;

  Values ours(const pp_method *method, double rtol) const {
    pp_context context;
    pp_context_init(&context);
    context.isa = isa;
    pp_sweep_request request{{method, rtol, 0, 1000}, {axis}, 1, {true}, 0, false, INT32_MAX};
    pp_sweep_result result;
    pp_sweep(&context, &problem, &request, &result);
    Values finals(result.values[PP_FINAL][0], result.values[PP_FINAL][0] + axis.count);
    pp_context_release(&context);
    return finals;
  }

  template <class System, class Run> __attribute__((flatten)) Values each_run(Run run) const {
    Values finals(axis.count);
    const Pair start{problem.start[0], problem.start[1]};
    const int count = int(axis.count);
    const double from = axis.from, step = (axis.to - axis.from) / (count - 1);
    for (int k = 0; k < count; k++) finals[k] = run(System{from + k * step}, start);
    return finals;
  }

  template <class System> Values truth() const {
    return each_run<System>(
        [&](auto system, Pair x) { return true_rows(system, x, problem.t1, 1)[2]; });
  }

  template <class System> void compare_auto(const std::string &name) const {
    if (!is_wanted(name)) return;
    const Values finals = truth<System>();
    tuned(name + ".ours", finals, 1e-6, [&](double rtol) { return ours(&pp_auto, rtol); });
    tuned(name + ".boost-fehlberg78", finals, 1e-6, [&](double rtol) {
      return each_run<System>([&](auto system, Pair x) {
        ode::integrate_adaptive(
            ode::make_controlled(0.0, rtol, ode::runge_kutta_fehlberg78<Pair>()), system, x, 0.0,
            problem.t1, problem.t1 / 100);
        return x[0];
      });
    });
  }

  // GCC can vectorise the peer's loop across the runs. The second form keeps it to one at a time.
  void compare_rk4() const {
    if (!is_wanted("rk4") && !is_wanted("vectorised")) return;
    const Values finals = truth<LotkaVolterra>();
    const auto run = [](auto system, Pair x) {
      return ode::integrate_n_steps(ode::runge_kutta4<Pair>(), system, x, 0.0, 0.005, 1000), x[0];
    };
    tuned("vectorised.boost", finals, 1e-5, [&](double) { return each_run<LotkaVolterra>(run); });
    tuned("rk4.boost", finals, 1e-5, [&](double) {
      return each_run<LotkaVolterra>([&](auto system, Pair x) {
        asm volatile("" : "+m"(x));
        return run(system, x);
      });
    });
    tuned("rk4.ours", finals, 1e-5, [&](double) { return ours(pp_methods[3], 0); });
  }
};

static void compare_writers() {
  if (!is_wanted("write")) return;
  const Values numbers = true_rows(LotkaVolterra(), {5000, 100}, 5, 1000);
  static char text[2002 * 25 + PP_NUMBER_ROOM];
  printf("write.ours %g\n",
         seconds([&] { pp_write_numbers(text, numbers.data(), 2002, isa); }) / 2002);
  printf("write.dragonbox %g\n", seconds([&] {
                                   char *out = text;
                                   for (double value : numbers)
                                     out = jkj::dragonbox::to_chars_n(value, out), *out++ = ',';
                                 }) / 2002);
}

static void compare_stiff(pp_problem stiff) {
  if (!is_wanted("stiff")) return;
  stiff.parameters[0] = 1e4, stiff.parameters[1] = 3;
  const Values truth = true_rows(FastPrey(), {2, 1}, 200, 40);
  tuned("stiff.ours", truth, 1e-8,
        [&](double rtol) { return our_rows(stiff, &pp_auto, rtol, 40); });
  for (auto *type : {gsl_odeiv2_step_msbdf, gsl_odeiv2_step_bsimp})
    tuned(std::string("stiff.gsl-") + type->name, truth, 1e-8, [&](double rtol) {
      return gsl_rows<FastPrey>(type, rtol, {2, 1}, 200, 40);
    });
}

int main(int argc, char **argv) {
  while (isa < pp_isa_best() && strcmp(pp_isa_name(isa), argv[1]) != 0) isa = pp_isa(isa + 1);
  if (argc > 2) wanted = argv[2];
  // As the server sets them, so that freed memory is reused rather than faulted in again.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 << 20);
  pp_context context;
  pp_context_init(&context);
  const auto named = [&](const pp_model *model) {
    pp_problem problem;
    pp_problem_init(&context, &problem, model);
    return problem;
  };
  const auto typed = [&](const char *text, double span) {
    const pp_equations equations{text, 64};
    pp_syntax_error error;
    pp_problem problem = named(pp_compile(&context, &equations, &error));
    problem.t1 = span;
    return problem;
  };
  const pp_problem lotka = named(&pp_lotka_volterra), rosenzweig = named(pp_models[2]);
  compare_solves<LotkaVolterra>("lotka", lotka);
  compare_solves<RosenzweigMacArthur>("rosenzweig", rosenzweig);
  compare_solves<Seasonal>("seasonal", typed(SEASONAL, 100));
  compare_writers();
  compare_stiff(named(pp_models[2]));
  const pp_problem own = typed("x'=2*x-0.001*x*y; y'=-10*y+0.002*x*y; x(0)=5000; y(0)=100", 5);
  if (is_wanted("typed")) {
    printf("typed.ours %g\n", seconds([&] { our_rows(own, pp_methods[6], 1e-9, 1); }));
    printf("typed.named %g\n", seconds([&] { our_rows(lotka, pp_methods[6], 1e-9, 1); }));
  }
  const Sweep growth{lotka, {PP_ALPHA, 1, 3, 10000}};
  growth.compare_rk4();
  growth.compare_auto<LotkaVolterra>("sweep-lotka");
  Sweep{rosenzweig, {1, 2, 8, 1000}}.compare_auto<RosenzweigMacArthur>("sweep-rosenzweig");
}
