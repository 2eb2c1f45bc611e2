#include "host/support/suggestions.hpp"

#include <gtest/gtest.h>

namespace blastopt::detail {
namespace {

std::string hint_among_flags(std::string_view name) {
  const std::string message =
      suggestion_for("option", name,
                     {"--algorithm", "--bounds", "--budget", "--dim", "--json", "--local", "--maximize", "--polish",
                      "--preset", "--seed", "--start", "--target", "--threads", "--time-limit", "--tolerance"});
  return message.substr(message.find(name) + name.size() + 1);
}

TEST(Suggestions, NameWhatIsNearOrMeansTheSame) {
  for (const auto& [given, meant] : {std::pair{"--buget", "--budget"},
                                     {"--sede", "--seed"},
                                     {"--maximise", "--maximize"},
                                     {"--alg", "--algorithm"},
                                     {"--Time_Limit", "--time-limit"},
                                     {"--maxiter", "--budget"},
                                     {"--max-evals", "--budget"},
                                     {"--method", "--algorithm"},
                                     {"--x0", "--start"},
                                     {"--jobs", "--threads"}}) {
    EXPECT_EQ(hint_among_flags(given), std::string("; did you mean '") + meant + "'?");
  }
}

TEST(Suggestions, NameNothingThatIsFarOrMeansSomethingElse) {
  for (const char* given : {"--trace", "--plot", "--verbose", "--maxcor", "-x"}) EXPECT_EQ(hint_among_flags(given), "");
  for (const char* given : {"--tol", "--minimize", "--popsize"})
    EXPECT_EQ(hint_among_flags(given).find("did you mean"), std::string::npos) << given;
  EXPECT_EQ(suggestion_for("algorithm", "pso", {"gsa", "gem"}), "unknown algorithm 'pso'; it must be one of: gsa, gem");
}

}  // namespace
}  // namespace blastopt::detail
