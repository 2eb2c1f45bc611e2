#include "host/algorithms.hpp"

#include "host/algorithms/polish.hpp"
#include "host/algorithms/scan.hpp"
#include "host/errors.hpp"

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
  return find_named(algorithms(), "algorithm", name == "auto" && !settings.empty() ? "gem" : name);
}

std::unique_ptr<Optimizer> start_optimizer(const Search& search, Context& context) {
  const Settings& settings = search.settings;
  std::unique_ptr<Optimizer> optimizer = search.algorithm->make(context, settings);
  if (!settings.options().empty() && settings.choice("scan") != "none")
    optimizer = scan_before(std::move(optimizer), context, settings);
  if (search.polish) optimizer = polish_after(std::move(optimizer), context, search);
  return optimizer;
}

}  // namespace blastopt::detail
