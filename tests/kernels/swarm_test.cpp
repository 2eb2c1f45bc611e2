// Masses and forces, against the equations written out.
#include <numeric>

#include "kernels/layout.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

Numbers masses_of(const Numbers& costs) {
  Numbers masses(costs.size());
  weigh_niche({0, static_cast<std::uint32_t>(costs.size()), 1}, costs.data(), masses.data());
  return masses;
}

TEST(Masses, StayFiniteAndSumToOne) {
  EXPECT_EQ(masses_of({-7, -5, -4}), (Numbers{0.75, 0.25, 0}));
  EXPECT_EQ(masses_of({3, 3}), (Numbers{0.5, 0.5}));
  EXPECT_EQ(masses_of({3, 3, infinity}), (Numbers{0.5, 0.5, 0}));
  EXPECT_EQ(masses_of({1, 2, infinity}), (Numbers{1, 0, 0}));
  EXPECT_EQ(masses_of({infinity, infinity}), (Numbers{0.5, 0.5}));
  EXPECT_EQ(masses_of({-1.7e308, 1.7e308}), (Numbers{1, 0}));
}

class Forces : public testing::TestWithParam<std::size_t> {
 protected:
  static constexpr std::uint32_t agents = 37;
  static constexpr std::size_t ranks = 18;

  Forces() {
    // Niches interleave, so that one packed line holds members of several.
    for (std::uint32_t place = 0; place < agents; ++place) {
      ranking.push_back(place * 10 % agents);
      costs.push_back(place * place);
    }
  }

  [[nodiscard]] Move move(std::uint64_t draw, Repair repair) const {
    return {ranking, costs, niches, 3, {9, draw}, repair};
  }

  [[nodiscard]] Numbers after_two_moves(const Hardware& hardware, Repair repair) const {
    const Rig rig(spec, hardware);
    const auto swarm = rig.engine->make_swarm(agents);
    swarm->place(start);
    for (const std::uint64_t draw : {1, 2})
      EXPECT_TRUE(rig.engine->move(*swarm, move(draw, repair), [] { return false; }));
    return rig.rows(Group::agents(agents, *swarm));
  }

  [[nodiscard]] double acceleration(const Numbers& x, const Niche& niche, std::size_t agent, std::size_t d,
                                    Key key) const {
    const Layout layout(n);
    const Numbers masses = masses_of({&costs[niche.begin], &costs[niche.begin] + niche.size});
    double sum = 0;
    for (std::size_t rank = 0; rank < niche.attractors; ++rank) {
      const std::size_t other = ranking[niche.begin + rank];
      double squares = 0;
      for (std::size_t k = 0; k < n; ++k) squares += std::pow(x[other * n + k] - x[agent * n + k], 2);
      const std::uint64_t element =
          pull_element(layout.line_of(agent), rank, ranks, layout.pitch) + d * layout.per_line + layout.lane_of(agent);
      sum += noise_at({key, Stream::pull}, element) * masses[rank] * (x[other * n + d] - x[agent * n + d]) /
             (std::sqrt(squares) + 2.2e-16);
    }
    return sum;
  }

  std::size_t n = GetParam();
  ProblemSpec spec{.function = "sphere", .dimension = n, .bounds = {{-1, 1}}};
  Group start = Group::uniform(agents, {4});
  std::vector<Niche> niches = {{0, 25, ranks}, {25, 1, 1}, {26, 11, 3}};
  std::vector<std::uint32_t> ranking;
  Numbers costs;
};

INSTANTIATE_TEST_SUITE_P(Dimension, Forces, testing::Values(1, 7, 33, 1030), testing::PrintToStringParamName());

TEST_P(Forces, FollowTheEquations) {
  const Layout layout(n);
  const Numbers moved = after_two_moves({"scalar", 1}, Repair::clamp);
  Numbers x = Rig(spec, {"scalar", 1}).rows(start);
  Numbers velocity(x.size());
  const std::size_t checked = std::min<std::size_t>(n, 33);
  for (const std::uint64_t draw : {1, 2}) {
    const Numbers before = x;
    for (const Niche& niche : niches) {
      for (const std::size_t agent : std::span(ranking).subspan(niche.begin, niche.size)) {
        // The second move needs every coordinate of the first, but only some are compared.
        for (std::size_t d = draw == 1 ? 0 : n - checked; d < n; ++d) {
          const std::uint64_t element =
              layout.line_of(agent) * layout.pitch + d * layout.per_line + layout.lane_of(agent);
          double& v = velocity[agent * n + d];
          v = noise_at({{9, draw}, Stream::inertia}, element) * v +
              3 * acceleration(before, niche, agent, d, {9, draw});
          x[agent * n + d] = std::clamp(x[agent * n + d] + v, -1.0, 1.0);
          if (draw == 2) {
            ASSERT_NEAR(moved[agent * n + d], x[agent * n + d], 1e-12);
          }
        }
      }
    }
  }
}

TEST_P(Forces, HaveTheSameBitsEverywhereAndKeepToTheBox) {
  for (const Precision precision : {Precision::f64, Precision::f32}) {
    for (const Repair repair : {Repair::redraw, Repair::clamp}) {
      const Numbers expected = after_two_moves({"scalar", 1, precision}, repair);
      ASSERT_TRUE(std::ranges::all_of(expected, [](double x) { return std::abs(x) <= 1; }));
      for (const Hardware& hardware : every_machine(precision)) {
        ASSERT_TRUE(same_bits(after_two_moves(hardware, repair), expected)) << label(hardware);
      }
    }
  }
}

}  // namespace
}  // namespace blastopt::detail
