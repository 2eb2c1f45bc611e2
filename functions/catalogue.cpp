#include "functions/catalogue.hpp"

#include "functions/base_functions.hpp"
#include "functions/suites.hpp"

namespace blastopt::detail {
namespace {

template <class... F>
std::vector<Function> describe(BaseFunctionList<F...> /*list*/) {
  std::size_t place = 0;
  return {Function{F::facts(), place++}...};
}

}  // namespace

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
