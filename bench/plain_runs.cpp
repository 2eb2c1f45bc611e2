#include "bench/plain_runs.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace blastopt::bench {
namespace {

constexpr double bound = 5.12;

struct Incumbent {
  const std::vector<double>& shift;
  std::vector<double> x{};
  double value = HUGE_VAL;

  void offer(const std::vector<double>& point) {
    double sum = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
      const double z = point[i] - shift[i];
      sum += z * z - 10 * std::cos(2 * M_PI * z) + 10;
    }
    if (sum > value) return;
    value = sum;
    x = point;
  }
};

}  // namespace

double plain_gem(const std::vector<double>& shift, std::size_t budget) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<double> point(shift.size());
  for (double& x : point) x = bound * uniform(random);
  Incumbent best{shift};
  best.offer(point);
  const std::size_t iterations = budget / 10;
  for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
    const double progress = static_cast<double>(iteration) / static_cast<double>(iterations);
    const double territory = std::pow(500, -progress);
    const double length = std::pow(2, 1 - 0.3 * progress) * std::pow(territory, 0.3 * progress);
    const double exponent =
        std::max(1.0, static_cast<double>(point.size()) * std::log(territory / length) / std::log(0.6));
    const std::vector<double> grenade = best.x;
    for (int piece = 0; piece < 10; ++piece) {
      double reach = 0;
      for (std::size_t i = 0; i < point.size(); ++i) {
        const double r = uniform(random);
        point[i] = grenade[i] + bound * length * std::copysign(std::pow(std::abs(r), exponent), r);
        reach = std::max(reach, std::abs(point[i]) / bound);
      }
      if (reach > 1) {
        const double share = std::abs(uniform(random));
        for (std::size_t i = 0; i < point.size(); ++i) point[i] = grenade[i] + share * (point[i] / reach - grenade[i]);
      }
      best.offer(point);
    }
  }
  return best.value;
}

double plain_bbbc(const std::vector<double>& shift, std::size_t budget) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-bound, bound);
  std::normal_distribution<double> normal;
  std::vector<double> point(shift.size());
  Incumbent best{shift};
  for (std::size_t generation = 0; generation < budget / 15; ++generation) {
    const std::vector<double> centre = best.x;
    const double spread = generation == 0 ? 0 : 2 * bound / static_cast<double>(generation);
    for (int member = 0; member < 15; ++member) {
      for (std::size_t i = 0; i < point.size(); ++i) {
        if (generation > 0) point[i] = centre[i] + spread * normal(random);
        if (generation == 0 || std::abs(point[i]) > bound) point[i] = uniform(random);
      }
      best.offer(point);
    }
  }
  return best.value;
}

}  // namespace blastopt::bench
