// Bad problems and searches are refused before anything is evaluated.
#include "host/support/text.hpp"
#include "tests/support.hpp"

namespace blastopt::detail {
namespace {

testing::AssertionResult refuses(const ProblemSpec& problem, const SearchSpec& search, const Hardware& hardware,
                                 std::string_view words) {
  return refused([&] { const Solver solver(make_problem(problem), search, hardware); }, words);
}

TEST(Refusals, Problems) {
  const std::vector<std::pair<ProblemSpec, std::string_view>> cases = {
      {{.function = "sphere", .bounds = {{0, 1}, {2, 1}}}, "variable 2 are 2:1"},
      {{.function = "sphere", .bounds = {{0, 1}, {0, 1}, {not_a_number, 1}}}, "variable 3"},
      {{.function = "sphere", .dimension = 2, .bounds = {{infinity, infinity}}}, "an open end reaches only to 1e+30"},
      {{.function = "sphere", .dimension = 2, .bounds = {{0, infinity}}, .shift_seed = 1},
       "a random shift needs a box"},
      {{.function = "sphere", .dimension = 2, .bounds = {{0, 1}}, .logarithmic = {1}}, "both must be above 0"},
      {{.function = "sphere", .dimension = 2, .bounds = {{1, 2}}, .logarithmic = {2}}, "variable 3"},
      {{.function = "sphere", .dimension = 2, .names = {"a"}}, "1 names for 2 variables"},
      {{.function = "sphere", .names = {"a", "a"}}, "two variables are called 'a'"},
      {{.function = "sphere", .dimension = 2, .bounds = {{-1e308, 1e308}}}, "limit is 1e+150"},
      {{.function = "sphere", .dimension = 3, .bounds = {{0, 1}, {0, 1}}}, "2 pairs of bounds for 3"},
      {{.function = "sphere"}, "dimension of 'sphere' is missing"},
      {{.function = "sphere", .dimension = 0}, "dimension is 0"},
      {{.function = "sphere", .dimension = 1ULL << 40}, "limit of 10000000"},
      {{.function = "sphere", .dimension = 100'000, .rotate_seed = 1}, "limit is 4096"},
      {{.function = "rosenbrock", .dimension = 1}, "from 2"},
      {{.function = "himmelblau", .dimension = 3}, "has 2 variables"},
      {{.function = "sphere", .dimension = 3, .shift = {1, 2}}, "shift has 2 numbers"},
      {{.function = "sphere", .shift = {1, infinity}}, "shift of variable 2"},
      {{.function = "sphere", .shift = {1}, .shift_seed = 1}, "give one"},
      {{.function = "sphere", .bounds = {{0, 1}, {0.2, 0.8}}, .integers = {1}},
       "variable 2 are 0.2:0.8; they hold no integer"},
      {{.function = "sphere", .dimension = 2, .integers = {2}}, "variable 3"},
      {{.function = "sphere", .dimension = 2, .relations = {"x3 <= 1"}}, "no x3"},
      {{.function = "rastrign"}, "did you mean 'rastrigin'?"},
      {{.function = "two\nlines"}, "two\\x0alines"}};
  for (const auto& [problem, words] : cases) EXPECT_TRUE(refuses(problem, {}, {}, words)) << words;
}

TEST(Refusals, Searches) {
  const std::vector<std::pair<SearchSpec, std::string_view>> cases = {
      {{.algorithm = "gme"}, "did you mean 'g"},
      {{.settings = {{"grenade", "2"}}}, "did you mean 'grenades'?"},
      {{.settings = {{"grenades", "2.5"}}}, "grenades is '2.5'; it must be a whole number"},
      {{.settings = {{"tw", "1"}}}, "tw is '1'; it must be from"},
      {{.settings = {{"tw", "nan"}}}, "must be a number"},
      {{.algorithm = "gsa", .settings = {{"population", "1e7"}}}, "GB of memory"},
      {{.budget = 0}, "budget is 0"},
      {{.target = not_a_number}, "target is NaN"},
      {{.time_limit = -1}, "time limit is -1"}};
  for (const auto& [search, words] : cases) {
    EXPECT_TRUE(refuses({.function = "sphere", .dimension = 100'000}, search, {}, words)) << words;
  }
}

TEST(Refusals, Hardware) {
  const ProblemSpec problem{.function = "sphere", .dimension = 2};
  EXPECT_TRUE(refuses(problem, {}, {.backend = "avx"}, "did you mean 'avx2'?"));
  EXPECT_TRUE(refuses(problem, {}, {.threads = 5000}, "limit is 1024"));
  for (const Backend& backend : backends()) {
    if (backend.available()) continue;
    EXPECT_TRUE(refuses(problem, {}, {.backend = std::string(backend.name)}, "not available"));
  }
}

TEST(Counts, AreExactAndNeverWrap) {
  EXPECT_EQ(parse_count("n", "3e9", 1, UINT64_MAX), 3'000'000'000);
  EXPECT_EQ(parse_count("n", "18446744073709551615", 0, UINT64_MAX), UINT64_MAX);
  for (const char* text : {"0", "-1", "1.5", "1e30", "18446744073709551616", "", "ten", "nan", "0x10", "1 2"}) {
    EXPECT_TRUE(refused([&] { parse_count("n", text, 1, UINT64_MAX); }, "whole number")) << text;
  }
}

}  // namespace
}  // namespace blastopt::detail
