#include "host/formula/graph.hpp"

#include <array>

#include "host/formula/expression.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

using Id = Graph::Id;

struct Named {
  std::string_view name;
  std::size_t arguments;
  Op op;
  // For a function that is made of others.
  Expression (*derived)(Expression) = nullptr;
  Expression (*derived_of_two)(Expression, Expression) = nullptr;
  bool takes_more = false;  ///< Whether it goes on to fold in any further arguments.
};

Expression log_to_base(Expression x, double base) { return x.with(Op::log) / x.constant(base).with(Op::log); }

// With these, asin(x) = atan(x / sqrt(1 - x^2)) and acos(x) = 2 atan(sqrt((1 - x) / (1 + x))) stay accurate at both
// ends.
Expression root_below(Expression x) { return (1 - x).with(Op::sqrt); }
Expression root_above(Expression x) { return (x + 1).with(Op::sqrt); }

Expression sign_of(Expression x) { return (x.constant(0) < x) - (x < x.constant(0)); }

// The smaller is divided by the larger, so that no square overflows.
Expression hypotenuse(Expression a, Expression b) {
  const Expression swapped = a.with(Op::abs) < b.with(Op::abs);
  const Expression larger = swapped.choose(b, a).with(Op::abs);
  return larger.choose(larger * ((swapped.choose(a, b) / larger).squared() + 1).with(Op::sqrt), larger);
}

Expression angle_of(Expression y, Expression x) {
  const Expression zero = x.constant(0);
  const Expression steep = x.with(Op::abs) < y.with(Op::abs);
  const Expression ratio = steep.choose(x, y) / steep.choose(y, x.choose(x, x.constant(1)));
  const Expression angle = ratio.with(Op::atan);
  const Expression half_turn = (y < zero).choose(x.constant(-pi), x.constant(pi));
  return steep.choose(half_turn * 0.5 - angle, (x < zero).choose(angle + half_turn, angle));
}

// It has the sign of the divisor, as in Python, R and MATLAB. A quotient that rounds up to a whole number would spoil
// that.
Expression remainder_of(Expression a, Expression b) {
  const Expression rest = a - b * (a / b).with(Op::floor);
  return (rest / b < a.constant(0)).choose(rest + b, rest);
}

constexpr std::array<Named, 27> functions = {
    {{"abs", 1, Op::abs},
     {"floor", 1, Op::floor},
     {"round", 1, Op::round},
     {"sqrt", 1, Op::sqrt},
     {"exp", 1, Op::exp},
     {"log", 1, Op::log},
     {"ln", 1, Op::log},
     {"sin", 1, Op::sin},
     {"cos", 1, Op::cos},
     {"sinh", 1, Op::sinh},
     {"cosh", 1, Op::cosh},
     {"tanh", 1, Op::tanh},
     {"atan", 1, Op::atan},
     {"pow", 2, Op::power},
     {"min", 2, Op::minimum, nullptr, nullptr, true},
     {"max", 2, Op::maximum, nullptr, nullptr, true},
     {"where", 3, Op::choose},
     {"sign", 1, Op::copy, sign_of},
     {"hypot", 2, Op::copy, nullptr, hypotenuse, true},
     {"atan2", 2, Op::copy, nullptr, angle_of},
     {"mod", 2, Op::copy, nullptr, remainder_of},
     {"ceil", 1, Op::copy, [](Expression x) { return -(-x).with(Op::floor); }},
     {"log2", 1, Op::copy, [](Expression x) { return log_to_base(x, 2); }},
     {"log10", 1, Op::copy, [](Expression x) { return log_to_base(x, 10); }},
     {"tan", 1, Op::copy, [](Expression x) { return x.with(Op::sin) / x.with(Op::cos); }},
     {"asin", 1, Op::copy, [](Expression x) { return (x / (root_below(x) * root_above(x))).with(Op::atan); }},
     {"acos", 1, Op::copy, [](Expression x) { return (root_below(x) / root_above(x)).with(Op::atan) * 2; }}}};

}  // namespace

std::vector<std::string_view> Graph::function_names() {
  std::vector<std::string_view> names;
  names.reserve(functions.size());
  for (const Named& function : functions) names.push_back(function.name);
  return names;
}

std::optional<Id> Graph::call(std::string_view name, const std::vector<Id>& arguments) {
  const Named& function = find_named(functions, "function", name);
  if (function.takes_more ? arguments.size() < 2 : arguments.size() != function.arguments) return std::nullopt;
  if (function.derived != nullptr) return function.derived({this, arguments[0]}).id;
  if (function.arguments != 2)
    return function.arguments == 1 ? apply(function.op, arguments[0])
                                   : apply(function.op, arguments[0], arguments[1], arguments[2]);
  Id result = arguments[0];
  for (std::size_t k = 1; k < arguments.size(); ++k) {
    result = function.derived_of_two != nullptr ? function.derived_of_two({this, result}, {this, arguments[k]}).id
                                                : apply(function.op, result, arguments[k]);
  }
  return result;
}

Id Graph::add(Node node) {
  if (nodes_.size() == most_operations) refuse("the formula is past the limit of {} operations", most_operations);
  nodes_.push_back(node);
  return static_cast<Id>(nodes_.size() - 1);
}

std::optional<double> Graph::constant_value(Id id) const {
  return nodes_[id].op == Op::constant ? std::optional(nodes_[id].value) : std::nullopt;
}

Id Graph::constant(double value) { return add({.value = value}); }
Id Graph::constant_pi() { return add({.value = pi, .pis = 1}); }
Id Graph::variable(std::size_t coordinate) {
  return add({.op = Op::variable, .place = static_cast<std::int64_t>(coordinate)});
}
Id Graph::coordinate(std::int64_t offset) {
  const Node node{.op = Op::coordinate, .place = offset, .per_coordinate = true};
  // The usual ones are read once however often they are named. Holding every one could exhaust the temporaries.
  if (offset != 0 && offset != 1) return add(node);
  Id& shared = usual_coordinates_[offset];
  return shared != 0 ? shared : shared = add(node);
}
Id Graph::index() { return add({.op = Op::index, .per_coordinate = true}); }

Id Graph::fold(Op op, Id term) {
  if (!nodes_[term].per_coordinate) term = add({.op = Op::copy, .in = {term}, .per_coordinate = true});
  return add({.op = op, .in = {term}});
}

Id Graph::apply(Op op, Id a, Id b, Id c) {
  const Node left = nodes_[a];
  const Node right = nodes_[b];
  if (left.op == Op::constant && right.op == Op::constant && constant_value(c)) {
    Node folded{.value = arithmetic(op, left.value, right.value, nodes_[c].value)};
    if (op == Op::multiply && left.pis.has_value() != right.pis.has_value()) {
      folded.pis = left.pis.value_or(left.value) * right.pis.value_or(right.value);
    }
    return add(folded);
  }
  if (op == Op::power && right.op == Op::constant) {
    if (const std::optional<Id> cheaper = small_power(a, right.value)) return *cheaper;
  }
  if (op == Op::sin || op == Op::cos) {
    if (const std::optional<Id> turns = over_pi(a))
      return add(
          {.op = op == Op::sin ? Op::sin_pi : Op::cos_pi, .in = {*turns}, .per_coordinate = left.per_coordinate});
  }
  return add({.op = op,
              .in = {a, b, c},
              .per_coordinate = left.per_coordinate || right.per_coordinate || nodes_[c].per_coordinate});
}

std::optional<Id> Graph::small_power(Id base, double exponent) {
  const auto times = [&](Id a, Id b) {
    return add({.op = Op::multiply, .in = {a, b}, .per_coordinate = nodes_[base].per_coordinate});
  };
  if (exponent == 0.5) return add({.op = Op::sqrt, .in = {base}, .per_coordinate = nodes_[base].per_coordinate});
  if (exponent != 2 && exponent != 3 && exponent != 4) return std::nullopt;
  const Id squared = times(base, base);
  return exponent == 2 ? squared : times(squared, exponent == 3 ? base : squared);
}

/// An angle written as a multiple of pi needs no reduction, which is both faster and more accurate.
std::optional<Id> Graph::over_pi(Id angle) {
  const Node product = nodes_[angle];
  if (product.op != Op::multiply) return std::nullopt;
  for (const int side : {0, 1}) {
    const std::optional<double> pis = nodes_[product.in[side]].pis;
    if (!pis) continue;
    if (*pis == 1) return product.in[1 - side];
    return add(
        {.op = Op::multiply, .in = {constant(*pis), product.in[1 - side]}, .per_coordinate = product.per_coordinate});
  }
  return std::nullopt;
}

}  // namespace blastopt::detail
