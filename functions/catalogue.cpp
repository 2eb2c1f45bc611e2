#include "functions/catalogue.hpp"

#include <algorithm>

#include "functions/base_functions.hpp"
#include "functions/suites.hpp"

namespace blastopt::detail {
namespace {

template <class... F>
std::vector<Function> describe(TypeList<F...> /*list*/) {
  std::size_t place = 0;
  return {Function{F::facts(), place++}...};
}

}  // namespace

bool Function::is_defined_in(std::size_t variables) const {
  if (!dimensions.empty()) return std::ranges::count(dimensions, variables) > 0;
  return dimension > 0 ? variables == dimension : variables >= least_dimension && variables <= most_dimension;
}

std::vector<Coordinates> Function::optima_in(std::size_t variables) const {
  std::vector<Coordinates> points = optima;
  for (Coordinates& point : points) point.resize(variables, Coordinates::value_type{point.back()});
  return points;
}

const std::vector<Function>& catalogue() {
  static const std::vector<Function> functions = [] {
    std::vector<Function> all = describe(BaseFunctions{});
    for (Function& entry : suite_entries(all)) all.push_back(std::move(entry));
    return all;
  }();
  return functions;
}

}  // namespace blastopt::detail
