// The cheapest cylindrical pressure vessel: a design with constraints and integers. Its published optimum is 6059.714.
#include <blastopt/blastopt.hpp>
#include <cmath>
#include <iostream>

int main() {
  // Steel comes in sixteenths of an inch: x1 and x2 count them for the shell and the heads. x3 is the radius, and x4
  // the length.
  const auto cost = [](std::span<const double> x) {
    const double shell = x[0] / 16;
    const double head = x[1] / 16;
    return 0.6224 * shell * x[2] * x[3] + 1.7781 * head * x[2] * x[2] + shell * shell * (3.1661 * x[3] + 19.84 * x[2]);
  };
  const blastopt::Problem vessel{
      .objective = cost,
      .bounds = {{1, 99}, {1, 99}, {10, 200}, {10, 200}},
      .constraints = {"x1 / 16 >= 0.0193 * x3", "x2 / 16 >= 0.00954 * x3", "pi * x3^2 * (x4 + 4 / 3 * x3) >= 1296000"},
      .integers = {0, 1}};

  const blastopt::Result result = blastopt::minimize(vessel, {.budget = 20'000, .seed = 1});
  std::cout << "cost " << result.f << " at " << result.x[0] << ", " << result.x[1] << ", " << result.x[2] << ", "
            << result.x[3] << '\n';
  return result.feasible && std::abs(result.f - 6059.714) < 0.01 ? 0 : 1;
}
