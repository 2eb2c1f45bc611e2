#include "host/run/presets.hpp"

#include <algorithm>

#include "functions/catalogue.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

struct GemPreset {
  std::string_view name;
  std::uint64_t grenades, shrapnel, iterations;
  double explosion, territory, reduction, m_max, m_min, tw;
};

// Tables 2, 5 and 7 and the text. Rastrigin has its set a.
constexpr GemPreset gem_presets[] = {{"gem/de-jong", 1, 15, 80, 2, 1, 400, 0.1, 0.1, 0.45},
                                     {"gem/goldstein-price", 2, 5, 120, 1.5, 0.9, 200, 0.2, 0.2, 0.7},
                                     {"gem/branin", 2, 5, 100, 1.5, 0.9, 300, 0.1, 0.1, 0.7},
                                     {"gem/martin-gaddy", 1, 5, 80, 1.5, 0.9, 200, 0.1, 0.1, 0.6},
                                     {"gem/rosenbrock-a", 1, 10, 150, 2, 1, 250, 0.1, 0.1, 0.35},
                                     {"gem/rosenbrock-b", 2, 10, 250, 1.5, 0.9, 350, 0.3, 0, 0.6},
                                     {"gem/rosenbrock-4", 2, 25, 2000, 2, 1.5, 3000, 0.05, 0, 0.7},
                                     {"gem/sphere", 1, 7, 100, 2, 1, 1500, 0.3, 0.1, 0.6},
                                     {"gem/schwefel", 2, 5, 20000, 2, 1.5, 100, 0.9, 0.3, 0.5},
                                     {"gem/rastrigin", 2, 50, 5000, 2, 2, 1000, 1, 0.5, 0.8},
                                     {"gem/six-hump-camel", 3, 4, 200, 2, 1, 800, 0.9, 0.2, 0.7},
                                     {"gem/himmelblau", 5, 6, 200, 2, 0.8, 3000, 0.9, 0, 0.7},
                                     {"gem/hansen", 15, 5, 800, 1.5, 0.3, 120, 0.9, 0.3, 0.5},
                                     {"gem/shubert", 25, 5, 800, 1.5, 0.2, 120, 0.9, 0.4, 0.5},
                                     {"gem/extended-hansen", 16, 12, 1000, 2, 0.3, 1000, 1, 0.8, 0.15},
                                     {"gem/schwefel-2", 9, 5, 800, 1.5, 0.5, 50, 0.8, 0, 0.6}};

struct KgsaPreset {
  std::string_view name;
  std::uint64_t population, generations, period, clusters;
};

// Tables 2 and 7A. F10's budget is printed as 1000, less than its own mean cost, and is taken as 10000.
constexpr KgsaPreset kgsa_presets[] = {
    {"kgsa/f1", 10, 80, 20, 5},    {"kgsa/f2", 10, 60, 15, 5},     {"kgsa/f3", 20, 40, 10, 5},
    {"kgsa/f4", 10, 75, 15, 5},    {"kgsa/f5", 20, 120, 20, 4},    {"kgsa/f6", 10, 180, 90, 2},
    {"kgsa/f7", 8, 160, 80, 2},    {"kgsa/f8", 30, 120, 60, 5},    {"kgsa/f9", 15, 90, 30, 4},
    {"kgsa/f10", 40, 250, 50, 25}, {"kgsa/f11", 100, 600, 60, 18}, {"kgsa/f12", 500, 180, 45, 6},
    {"kgsa/f13", 10, 80, 40, 2},   {"kgsa/f14", 40, 100, 50, 4},   {"kgsa/f15", 25, 45, 45, 4}};

template <class Value>
std::pair<std::string, std::string> set(std::string_view key, Value value) {
  return {std::string(key), fmt::format("{}", value)};
}

struct PapersSettings {
  Assignments settings;
  std::uint64_t budget;
};

PapersSettings preset_for(std::string_view paper, std::string_view algorithm, const Function& function) {
  if (paper == "gem") {
    const GemPreset& p = find_named(gem_presets, "preset", function.name);
    return {{set("grenades", p.grenades), set("shrapnel", p.shrapnel), set("iterations", p.iterations),
             set("explosion", p.explosion), set("territory", p.territory), set("reduction", p.reduction),
             set("m_max", p.m_max), set("m_min", p.m_min), set("tw", p.tw), set("sampler", "dense")},
            p.grenades * (1 + p.shrapnel * p.iterations)};
  }
  if (paper == "kgsa") {
    const KgsaPreset& p = find_named(kgsa_presets, "preset", function.name);
    return {{set("population", p.population), set("generations", p.generations), set("period", p.period),
             set("clusters", p.clusters), set("length", "sum")},
            p.population * p.generations};
  }
  // The paper does not give the explosion: 5 widths is a fit to its Table 2.
  return {{set("population", 15), set("explosion", 5), set("scan_levels", 100)},
          1'000'000 + (algorithm == "bbbc" ? 0 : 100 * function.dimension)};
}

}  // namespace

void add_papers_settings(SearchSpec& spec, std::string_view function) {
  const std::string_view paper = function.substr(0, function.find('/'));
  if (paper == function || (paper != "gem" && paper != "bbbc" && paper != "kgsa")) {
    refuse("no paper has settings for {}; name one of a paper's problems, such as gem/sphere", quote(function));
  }
  if (spec.algorithm == "auto") spec.algorithm = paper;
  if (!spec.algorithm.ends_with(paper)) {
    refuse("no paper ran {} on {}; its paper's algorithm is {}", quote(spec.algorithm), quote(function), paper);
  }
  const PapersSettings preset = preset_for(paper, spec.algorithm, find_named(catalogue(), "function", function));
  spec.settings.insert(spec.settings.begin(), preset.settings.begin(), preset.settings.end());
  if (!spec.budget) spec.budget = preset.budget;
}

}  // namespace blastopt::detail
