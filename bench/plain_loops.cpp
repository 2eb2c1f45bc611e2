#include "bench/plain_loops.hpp"

#include <cmath>

namespace blastopt::bench {
namespace {

// Indices are int, which vectorises where a 64-bit index would have no conversion to double.
double sphere(const double* x, std::size_t n) {
  double sum = 0;
  for (std::size_t i = 0; i < n; ++i) sum += x[i] * x[i];
  return sum;
}

double rastrigin(const double* x, std::size_t n) {
  double sum = 0;
  for (std::size_t i = 0; i < n; ++i) sum += x[i] * x[i] - 10 * std::cos(2 * M_PI * x[i]) + 10;
  return sum;
}

double rosenbrock(const double* x, std::size_t n) {
  double sum = 0;
  for (std::size_t i = 0; i + 1 < n; ++i) {
    const double valley = x[i] * x[i] - x[i + 1];
    sum += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
  }
  return sum;
}

double ackley(const double* x, std::size_t n) {
  double squares = 0;
  double cosines = 0;
  for (std::size_t i = 0; i < n; ++i) {
    squares += x[i] * x[i];
    cosines += std::cos(2 * M_PI * x[i]);
  }
  const auto count = static_cast<double>(n);
  return 20 + M_E - 20 * std::exp(-0.2 * std::sqrt(squares / count)) - std::exp(cosines / count);
}

double griewank(const double* x, std::size_t n) {
  double squares = 0;
  double cosines = 1;
  for (int i = 0; i < static_cast<int>(n); ++i) {
    squares += x[i] * x[i];
    cosines *= std::cos(x[i] / std::sqrt(i + 1));
  }
  return squares / 4000 - cosines + 1;
}

double schwefel(const double* x, std::size_t n) {
  double sum = 0;
  for (std::size_t i = 0; i < n; ++i) sum -= x[i] * std::sin(std::sqrt(std::fabs(x[i])));
  return sum;
}

}  // namespace

const PlainLoop PLAIN_LOOPS[] = {{"sphere", sphere}, {"rastrigin", rastrigin}, {"rosenbrock", rosenbrock},
                                 {"ackley", ackley}, {"griewank", griewank},   {"schwefel", schwefel},
                                 {nullptr, nullptr}};

}  // namespace blastopt::bench
