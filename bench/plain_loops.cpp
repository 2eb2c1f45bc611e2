#include "bench/plain_loops.hpp"

#include <cmath>

namespace blastopt::bench {
namespace {

// Everything here is local to this file and inlined, so each loop is what one would write by hand. Indices are int,
// which vectorises where a 64-bit index would have no conversion to double.
struct Shifted {
  const double* x;
  const double* shift;
  int n;
  double operator[](int i) const { return x[i] - shift[i]; }
};

double square(double x) { return x * x; }

template <class Term>
double sum(Shifted z, Term term) {
  double total = 0;
  for (int i = 0; i < z.n; ++i) total += term(z[i], i + 1);
  return total;
}

template <class Term>
double chain(Shifted z, Term term) {
  double total = 0;
  for (int i = 0; i + 1 < z.n; ++i) total += term(z[i], z[i + 1]);
  return total;
}

double sphere(Shifted z) {
  return sum(z, [](double x, int) { return x * x; });
}
double ellipsoid(Shifted z) {
  return sum(z, [](double x, int i) { return i * x * x; });
}
double quartic(Shifted z) {
  return sum(z, [](double x, int i) { return i * square(x * x); });
}
double step(Shifted z) {
  return sum(z, [](double x, int) { return square(std::floor(x + 0.5)); });
}
double rastrigin(Shifted z) {
  return sum(z, [](double x, int) { return x * x - 10 * std::cos(2 * M_PI * x) + 10; });
}
double schwefel(Shifted z) {
  return sum(z, [](double x, int) { return -x * std::sin(std::sqrt(std::fabs(x))); });
}
double alpine(Shifted z) {
  return sum(z, [](double x, int) { return std::fabs(x * std::sin(x) + 0.1 * x); });
}
double different_powers(Shifted z) {
  return sum(z, [](double x, int i) { return std::pow(std::fabs(x), i + 1.0); });
}
double rosenbrock(Shifted z) {
  return chain(z, [](double a, double b) { return 100 * square(a * a - b) + square(1 - a); });
}

double levy(Shifted z) {
  const double last = z[z.n - 1];
  return square(std::sin(3 * M_PI * z[0])) + square(last - 1) * (1 + square(std::sin(2 * M_PI * last))) +
         chain(z, [](double a, double b) { return square(a - 1) * (1 + square(std::sin(3 * M_PI * b))); });
}

double pathological(Shifted z) {
  return chain(z, [](double a, double b) {
    return 0.5 + (square(std::sin(std::sqrt(100 * a * a + b * b))) - 0.5) / (1 + 0.001 * square(square(a - b)));
  });
}

double inverted_cosine_wave(Shifted z) {
  return chain(z, [](double a, double b) {
    const double w = a * a + b * b + 0.5 * a * b;
    return -std::exp(-w / 8) * std::cos(4 * std::sqrt(w));
  });
}

double ackley(Shifted z) {
  double squares = 0;
  double cosines = 0;
  for (int i = 0; i < z.n; ++i) {
    squares += square(z[i]);
    cosines += std::cos(2 * M_PI * z[i]);
  }
  return 20 + M_E - 20 * std::exp(-0.2 * std::sqrt(squares / z.n)) - std::exp(cosines / z.n);
}

double griewank(Shifted z) {
  double cosines = 1;
  for (int i = 0; i < z.n; ++i) cosines *= std::cos(z[i] / std::sqrt(i + 1.0));
  return sphere(z) / 4000 - cosines + 1;
}

double zakharov(Shifted z) {
  double squares = 0;
  double slope = 0;
  for (int i = 0; i < z.n; ++i) {
    squares += square(z[i]);
    slope += 0.5 * (i + 1) * z[i];
  }
  return squares + square(slope) + square(square(slope));
}

double schwefel_12(Shifted z) {
  double partial = 0;
  return sum(z, [&](double x, int) { return square(partial += x); });
}

double schwefel_221(Shifted z) {
  double most = 0;
  for (int i = 0; i < z.n; ++i) most = std::fmax(most, std::fabs(z[i]));
  return most;
}

double schwefel_222(Shifted z) {
  double product = 1;
  const double total = sum(z, [&](double x, int) {
    product *= std::fabs(x);
    return std::fabs(x);
  });
  return total + product;
}

template <double (*Function)(Shifted)>
constexpr PlainLoop loop(const char* name) {
  return {name, [](const double* x, const double* shift, std::size_t n) {
            return Function({x, shift, static_cast<int>(n)});
          }};
}

}  // namespace

const PlainLoop PLAIN_LOOPS[] = {loop<sphere>("sphere"),
                                 loop<rastrigin>("rastrigin"),
                                 loop<rosenbrock>("rosenbrock"),
                                 loop<ackley>("ackley"),
                                 loop<griewank>("griewank"),
                                 loop<schwefel>("schwefel"),
                                 loop<ellipsoid>("ellipsoid"),
                                 loop<schwefel_12>("schwefel-1.2"),
                                 loop<schwefel_221>("schwefel-2.21"),
                                 loop<schwefel_222>("schwefel-2.22"),
                                 loop<different_powers>("different-powers"),
                                 loop<levy>("levy"),
                                 loop<zakharov>("zakharov"),
                                 loop<step>("step"),
                                 loop<quartic>("quartic"),
                                 loop<alpine>("alpine"),
                                 loop<pathological>("pathological"),
                                 loop<inverted_cosine_wave>("inverted-cosine-wave"),
                                 {nullptr, nullptr}};

/// Twelve independent chains of full vectors, which the compiler keeps in registers.
double PLAIN_PEAK(std::size_t steps) {
  using Lanes = double __attribute__((vector_size(PLAIN_BYTES)));
  Lanes chains[12];
  for (int k = 0; k < 12; ++k) chains[k] = Lanes{} + k;
  for (; steps > 0; --steps) {
#pragma GCC unroll 12
    for (Lanes& lanes : chains) lanes = lanes * 0.999 + 0.5;
  }
  double total = 0;
  for (const Lanes& lanes : chains) total += lanes[0] + lanes[sizeof(Lanes) / 8 - 1];
  return total;
}

}  // namespace blastopt::bench
