#include "host/experiments/guest/guest.hpp"

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {

const Algorithm& guest_algorithm() {
  static const Algorithm guest{
      .name = "python", .summary = "A user's own", .revision = 1, .options = {}, .batch_option = {}, .make = nullptr};
  return guest;
}

void check_guest_name(std::string_view name) {
  const std::size_t colon = name.rfind(':');
  if (colon == std::string_view::npos || colon == 0 || colon + 1 == name.size() ||
      std::ranges::any_of(name, [](char c) { return static_cast<unsigned char>(c) < ' '; }))
    refuse("python is {}; it must be MODULE:FUNCTION, as in mine:search", quote(name));
}

double checked_timeout(double seconds) {
  if (!(seconds > 0)) refuse("the timeout is {}; it must be above 0 seconds", seconds);
  return seconds;
}

void complete_for_guest(RunOptions& options, const Problem& problem) {
  for (const auto& [option, value] : options_given(options)) {
    if (option->topic != RunOption::Topic::machine && !is_among("budget target seed settings", option->name))
      refuse("{} is given for a Python algorithm, which follows only a budget and a target", option->name);
  }
  if (!problem.open.empty() || !problem.logarithmic.empty())
    refuse("{} has an open bound or a log scale; a Python algorithm needs a plain box", quote(problem.name));
  const SearchSpec any{
      .algorithm = "random", .budget = options.budget ? options.budget : problem.budget, .target = options.target};
  options.budget = make_search(any, problem.landscape).budget;
  options.algorithm.clear();
}

}  // namespace blastopt::detail
