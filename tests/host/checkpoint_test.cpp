#include "host/run/ask_tell.hpp"
#include "tests/next_release.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

std::string finish(Solver& solver) {
  solver.solve();
  return solver.state();
}

void expect_the_same_bits_after_any_batch(const ProblemSpec& spec, std::initializer_list<Precision> precisions) {
  const Problem problem = make_problem(spec);
  for (const Algorithm& algorithm : black_box_algorithms()) {
    for (const Goal goal : {Goal::best, Goal::peaks}) {
      if (goal == Goal::peaks && !algorithm.tie) continue;
      for (const Precision precision : precisions) {
        SearchSpec search{.goal = goal, .algorithm = std::string(algorithm.name), .budget = 403, .seed = 5};
        const std::vector<Hardware> machines = every_backend(precision);
        Solver whole(problem, search, machines[0]);
        std::vector<std::string> states = {whole.state()};
        while (whole.run().stop() == Stop::running) {
          whole.step();
          if (whole.run().resumable()) states.push_back(whole.state());
        }
        ASSERT_GT(states.size(), 3) << algorithm.name;
        search.seed.reset();
        for (std::size_t k = 0; k < states.size(); k += 1 + k / 8) {
          Solver resumed(problem, search, machines[k % machines.size()], states[k]);
          ASSERT_TRUE(finish(resumed) == states.back()) << algorithm.name << " from batch " << k;
        }
      }
    }
  }
}

TEST(Checkpoint, ARunResumedAfterAnyBatchOnAnyBackendEndsWithTheSameBits) {
  expect_the_same_bits_after_any_batch(
      {.function = "ackley", .dimension = 3, .shift_seed = 1, .relations = {"x1 + x2 >= 1"}, .integers = {2}},
      {Precision::f64, Precision::f32});
}

TEST(Checkpoint, KeepsTheSlopesOfACallbackAndTheScales) {
  ProblemSpec spec = custom(3, {{1e-3, 50}, {0, infinity}, {-1e15, 1e15}}, bowl);
  spec.logarithmic = {0};
  spec.constraints = {{.callback = point_by_point(squared_length), .bounds = {{-infinity, 2}}}};
  expect_the_same_bits_after_any_batch(spec, {Precision::f64});
}

TEST(Checkpoint, KeepsThePointsThatAreKnownAndTheirReturnedConstraints) {
  const auto both = [](std::span<const double> x, std::span<double> numbers) {
    numbers[0] = bowl(x);
    numbers[1] = 9 - x[0] * x[1];
  };
  for (const std::vector<std::size_t>& integers : {std::vector<std::size_t>{0}, {0, 1}}) {
    expect_the_same_bits_after_any_batch({.own = {{"both", point_by_point(both, 2, 1), {}, 1, 1}},
                                          .bounds = {{0, 19}, {0, 19}},
                                          .constraints = {{.callback = point_by_point(bowl), .bounds = {{0, 200}}}},
                                          .integers = integers},
                                         {Precision::f64});
  }
}

TEST(Checkpoint, OfAnotherRunOrDamagedIsRefused) {
  const Problem problem = make_problem({.function = "sphere", .dimension = 3});
  const SearchSpec search{.algorithm = "gem", .budget = 100, .seed = 1};
  Solver solver(problem, search, {});
  const std::string state = finish(solver);
  const auto resume = [&](const Problem& other, const SearchSpec& spec, std::string_view bytes) {
    return [=] { const Solver resumed(other, spec, {}, bytes); };
  };
  EXPECT_TRUE(refused(resume(problem, {.algorithm = "gem", .budget = 200}, state), "its budget is '100', not '200'"));
  EXPECT_TRUE(
      refused(resume(problem, {.algorithm = "gem", .settings = {{"tw", "0.5"}}, .budget = 100}, state), "setting tw"));
  EXPECT_TRUE(
      refused(resume(make_problem({.function = "sphere", .dimension = 3, .shift_seed = 1}), search, state), "shift"));
  EXPECT_TRUE(refused(resume(problem, search, "best f 0.5, and so on and on"), "not a blastopt checkpoint"));
  for (std::size_t size = 0; size < state.size(); ++size) {
    std::string flipped = state;
    flipped[size] ^= 4;
    ASSERT_TRUE(refused(resume(problem, search, std::string_view(state).substr(0, size)), "cut short")) << size;
    ASSERT_TRUE(refused(resume(problem, search, flipped), "the saved state")) << size;
  }
}

TEST(Serializer, TakesAnEarlierFileWithoutItsOptionalFieldsOrTodaysOrderOfEnumerators) {
  enum class Then : std::uint8_t { a, b };
  enum class Now : std::uint8_t { c, b, a };
  Serializer earlier;
  std::array then = {Then::b, Then::a};
  earlier.enum_field("letters", std::span<Then>(then), std::array<std::string_view, 2>{"a", "b"});
  Serializer later(earlier.bytes(), "it");
  std::array<Now, 2> now{};
  later.enum_field("letters", std::span<Now>(now), std::array<std::string_view, 3>{"c", "b", "a"});
  EXPECT_EQ(now, (std::array{Now::b, Now::a}));
  double added = 7;
  later.optional_field("added", added);
  EXPECT_EQ(added, 7);
  EXPECT_TRUE(refused([&] { later.field("added", added); }, "it has no added"));
}

void tell_bowl(AskTell& search) {
  const Rows points{search.ask(), search.solver().problem().landscape.dimension()};
  Numbers values(points.size());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = bowl(points[k]);
  search.tell(values);
}

const ProblemSpec sliced_problem{.dimension = 17, .bounds = {{-5, 5}}, .relations = {"x1 <= 0.5"}};
const SearchSpec sliced_search{.algorithm = "bbbc", .settings = {{"population", "5000"}}, .budget = 15'000, .seed = 1};

TEST(AskTell, SavedInTheMiddleOfABatchGoesOnWhereSlicesHaveAnotherSize) {
  AskTell narrow(sliced_problem, sliced_search, {.threads = 1});
  tell_bowl(narrow);
  AskTell wide(sliced_problem, sliced_search, {.threads = 2}, narrow.state());
  ASSERT_NE(wide.points_asked(), narrow.points_asked());
  for (AskTell* search : {&narrow, &wide}) {
    while (!search->done()) tell_bowl(*search);
  }
  EXPECT_EQ(wide.solver().summary().x, narrow.solver().summary().x);
}

TEST(AskTell, UnderALaterRevisionGivesNoValueToAnotherPoint) {
  std::string state;
  {
    AskTell today(sliced_problem, sliced_search, {.threads = 1});
    while (today.solver().run().evaluations() <= 5000) tell_bowl(today);
    state = today.state();
  }
  const NextRelease next_release;
  AskTell later(sliced_problem, sliced_search, {.threads = 1}, state);
  EXPECT_NE(later.solver().notice(), "");
  EXPECT_EQ(later.solver().run().evaluations(), 5000);
  EXPECT_TRUE(refused([&] { later.tell(Numbers(later.points_asked())); }, "ask again"));
  while (!later.done()) tell_bowl(later);
  EXPECT_EQ(bowl(later.solver().summary().x), later.solver().summary().f);
}

TEST(AskTell, CanBeSavedInTheMiddleOfABatchTooLargeForOneSlice) {
  const ProblemSpec& problem = sliced_problem;
  const SearchSpec& search = sliced_search;
  auto stepwise = std::make_unique<AskTell>(problem, search, Hardware{});
  int steps = 0;
  for (; !stepwise->done(); ++steps) {
    tell_bowl(*stepwise);
    stepwise = std::make_unique<AskTell>(problem, search, Hardware{}, stepwise->state());
  }
  EXPECT_GT(steps, 3);
  ProblemSpec direct = custom(17, problem.bounds, bowl);
  direct.relations = problem.relations;
  EXPECT_EQ(stepwise->solver().run().best().point(), Solver(make_problem(direct), search, {}).solve().best().point());
}

}  // namespace
}  // namespace blastopt::detail
