#include "host/algorithms/registry.hpp"

#include "host/algorithms/integers/small_grid.hpp"
#include "host/algorithms/noise/averaging.hpp"
#include "host/algorithms/noise/recheck.hpp"
#include "host/algorithms/polish.hpp"
#include "host/algorithms/scan.hpp"
#include "host/algorithms/wide_ranges.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

// `auto` doubts the scale of any range that spans four decades. Other algorithms keep to what they are given, unless
// that would cost half of a number's digits.
constexpr double wide_for_auto = 1e4;
constexpr double wide_for_any = 1e8;

Algorithm bbbc_after_scan(std::string_view name, std::string_view summary, std::string_view scan) {
  Algorithm algorithm = bbbc_algorithm();
  algorithm.name = name;
  algorithm.summary = summary;
  algorithm.scan = scan;
  return algorithm;
}

std::vector<Algorithm> with_scan_options(std::vector<Algorithm> all) {
  for (Algorithm& algorithm : all) {
    if (algorithm.scan.empty()) continue;
    const std::vector<Option> options = scan_options(algorithm.scan);
    algorithm.options.insert(algorithm.options.begin(), options.begin(), options.end());
  }
  return all;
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
  static const std::vector<Algorithm> all = with_scan_options({
      gem_algorithm(),
      bbbc_algorithm(),
      bbbc_after_scan("ces-bbbc", "BB-BC after a coordinate scan from the origin", "ces"),
      bbbc_after_scan("rces-bbbc", "BB-BC after a coordinate scan from a random point", "rces"),
      gsa_algorithm(),
      kgsa_algorithm(),
      cmaes_algorithm(),
      auto_algorithm(),
      split_gem_algorithm(),
      de_algorithm(),
      lshade_algorithm(),
      pso_algorithm(),
      random_algorithm(),
      local_algorithm(),
  });
  return all;
}

const Algorithm& algorithm_for(std::string_view name, const Assignments& settings) {
  const auto is_autos = [](const auto& setting) { return setting.first == batch_setting; };
  if (name != "auto" || std::ranges::all_of(settings, is_autos)) return find_named(algorithms(), "algorithm", name);
  for (const auto& [key, value] : settings) {
    if (key == batch_setting) refuse("auto takes either {} or GEM's options; for those, name gem", quote(key));
    const std::vector<std::string_view> owners = algorithms_with_option(key);
    if (!owners.empty() && std::ranges::count(owners, "gem") == 0)
      refuse("auto has no option {}; name an algorithm that does: {}", quote(key), fmt::join(owners, ", "));
  }
  return algorithm_for("gem");
}

std::unique_ptr<Optimizer> start_optimizer(Context& context, const Algorithm& algorithm, const Settings& settings,
                                           Start start, Finish finish) {
  const bool noisy = finish.kind == Finish::Kind::averaging;
  const BuildOptimizer build = [&](Context& own, Start from) {
    const bool scans = !algorithm.scan.empty() && settings.choice("scan") != "none";
    std::unique_ptr<Optimizer> search =
        scans ? scan_before(algorithm.make, own, settings, from) : algorithm.make(own, settings, from);
    if (finish.kind == Finish::Kind::polish)
      return polish_after(std::move(search), own, finish.reserve, settings.goal());
    return noisy ? average_after(std::move(search), own, finish.reserve) : std::move(search);
  };
  const bool is_auto = algorithm.name == "auto";
  const bool never_ends = is_auto && is_a_portfolio(settings) && !noisy;
  // Passes over an objective's terms cannot be mapped.
  const double wide = is_auto ? wide_for_auto : algorithm.looks_inside ? infinity : wide_for_any;
  std::unique_ptr<Optimizer> optimizer =
      on_the_right_scales({wide, never_ends ? settings.count(batch_setting) : 0}, context, start, build);
  if (context.repairs() && context.screen->small_grid() > 0 && !noisy)
    optimizer = until_grid_is_exhausted(std::move(optimizer), context, settings.goal(), never_ends);
  if (noisy || algorithm.checks_for_noise) optimizer = recheck(std::move(optimizer), context, settings.goal(), noisy);
  return optimizer;
}

}  // namespace blastopt::detail
