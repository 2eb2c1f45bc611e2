#include "host/algorithms/registry.hpp"

#include "host/algorithms/polish.hpp"
#include "host/algorithms/scan.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

Algorithm with_scan(Algorithm algorithm, std::string_view scan = "none") {
  const std::vector<Option> options = scan_options(scan);
  algorithm.options.insert(algorithm.options.begin(), options.begin(), options.end());
  return algorithm;
}

Algorithm renamed(Algorithm algorithm, std::string_view name, std::string_view summary) {
  algorithm.name = name;
  algorithm.summary = summary;
  return algorithm;
}

std::vector<std::string_view> algorithms_with_option(std::string_view key) {
  std::vector<std::string_view> names;
  for (const Algorithm& algorithm : algorithms()) {
    if (std::ranges::count(algorithm.options, key, &Option::name) > 0) names.push_back(algorithm.name);
  }
  return names;
}

}  // namespace

const std::vector<Algorithm>& algorithms() {
  static const std::vector<Algorithm> all = {
      with_scan(gem_algorithm()),
      with_scan(bbbc_algorithm()),
      with_scan(renamed(bbbc_algorithm(), "ces-bbbc", "BB-BC after a coordinate scan from the origin"), "ces"),
      with_scan(renamed(bbbc_algorithm(), "rces-bbbc", "BB-BC after a coordinate scan from a random point"), "rces"),
      with_scan(gsa_algorithm()),
      with_scan(kgsa_algorithm()),
      with_scan(cmaes_algorithm()),
      auto_algorithm()};
  return all;
}

const Algorithm& algorithm_for(std::string_view name, const Assignments& settings) {
  if (name != "auto" || settings.empty()) return find_named(algorithms(), "algorithm", name);
  for (const auto& [key, value] : settings) {
    const std::vector<std::string_view> owners = algorithms_with_option(key);
    if (!owners.empty() && std::ranges::count(owners, "gem") == 0)
      refuse("auto has no option {}; name an algorithm that does: {}", quote(key), fmt::join(owners, ", "));
  }
  return algorithm_for("gem");
}

std::unique_ptr<Optimizer> start_optimizer(const Algorithm& algorithm, const Settings& settings,
                                           std::optional<std::uint64_t> polish, Context& context) {
  std::unique_ptr<Optimizer> optimizer = algorithm.make(context, settings);
  if (!settings.options().empty() && settings.choice("scan") != "none")
    optimizer = scan_before(std::move(optimizer), context, settings);
  if (polish) optimizer = polish_after(std::move(optimizer), context, *polish, settings.goal());
  return optimizer;
}

}  // namespace blastopt::detail
