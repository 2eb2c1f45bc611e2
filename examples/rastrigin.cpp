// A functor that is written once, and runs on the vector units or a GPU: shifted Rastrigin in 1000 dimensions.
#include <blastopt/blastopt.hpp>
#include <cmath>
#include <iostream>
#include <numbers>

struct Rastrigin {
  template <class Point>
  auto operator()(const Point& x) const {
    return blastopt::sum(x, [](auto coordinate, auto index) {
      using std::cos;
      const auto z = coordinate - (index / 125 - 4);
      return z * z - 10 * cos(2 * std::numbers::pi * z) + 10;
    });
  }
};

int main() {
  const blastopt::Problem problem{.objective = blastopt::Objective::compiled(Rastrigin{}),
                                  .bounds = std::vector<blastopt::Bounds>(1000, {-5.12, 5.12})};
  const blastopt::Result result = blastopt::minimize(problem, {.algorithm = "gem", .budget = 3'000'000, .seed = 1});

  const double plain = Rastrigin{}(std::span<const double>(result.x));
  std::cout << result.f << " on " << result.backend << " in " << result.seconds << " s; " << plain << " as plain C++\n";
  return result.f < 1e-8 && plain < 1e-8 ? 0 : 1;
}
