#include "host/formula/families.hpp"

#include <array>
#include <bit>
#include <map>

#include "host/formula/graph.hpp"

namespace blastopt::detail {
namespace {

/// An operation and its inputs. For a variable the first input is its row, and for a constant its place among them.
using ShapeStep = std::pair<Op, std::array<std::uint32_t, 3>>;

/// The term of one group, with its own variables and constants set apart from what it may share with other groups.
class GroupTerm {
 public:
  std::vector<ShapeStep> shape;  ///< The last step is the term.
  std::vector<double> constants;
  std::vector<std::uint32_t> variables;  ///< In the order in which the shape meets them.

  GroupTerm(const std::vector<FormulaStep>& steps, const TiedVariables& group, const std::vector<PlainSum>& sums)
      : steps_(steps) {
    total_ = constant(0);
    add_terms(group.terms, nullptr, 0);
    for (const std::uint32_t variable : group.variables) {
      row_of(variable);
      for (const PlainSum& sum : sums) {
        if (sum.covers(variable)) add_terms({sum.term}, &sum, variable);
      }
    }
    emit(Op::copy, total_);
  }

 private:
  std::uint32_t emit(Op op, std::uint32_t a = 0, std::uint32_t b = 0, std::uint32_t c = 0) {
    shape.push_back({op, {a, b, c}});
    return static_cast<std::uint32_t>(shape.size() - 1);
  }

  std::uint32_t constant(double value) {
    constants.push_back(value);
    return emit(Op::constant, static_cast<std::uint32_t>(constants.size() - 1));
  }

  /// Row 0 holds the index of the first variable.
  std::uint32_t row_of(std::uint32_t variable) {
    const auto [entry, is_new] = rows_.try_emplace(variable, rows_.size() + 1);
    if (is_new) variables.push_back(variable);
    return entry->second;
  }

  std::uint32_t index(double value) {
    const double beyond_first = value - (variables[0] + 1);
    const std::uint32_t first = emit(Op::variable, 0);
    return beyond_first == 0 ? first : emit(Op::add, first, constant(beyond_first));
  }

  /// With a sum, its one term is taken where it reads `variable`.
  void add_terms(const std::vector<WeightedTerm>& terms, const PlainSum* sum, std::uint32_t variable) {
    std::map<std::uint32_t, std::uint32_t> copies;
    for (const std::uint32_t k : needed_for(steps_, terms)) {
      const auto& [op, in, value, place] = steps_[k];
      if (op == Op::constant) {
        copies[k] = constant(value);
      } else if (op == Op::variable || op == Op::coordinate) {
        copies[k] = emit(Op::variable, row_of(op == Op::variable ? place : variable));
      } else if (op == Op::index && sum != nullptr) {
        copies[k] = index(variable - sum->first + place + 1);
      } else {
        copies[k] = emit(op, copies[in[0]], copies[in[1]], copies[in[2]]);
      }
    }
    for (const auto& [step, weight] : terms) {
      const std::uint32_t term = weight == 1 ? copies[step] : emit(Op::multiply, copies[step], constant(weight));
      total_ = total_ == 0 ? term : emit(Op::add, total_, term);
    }
  }

  const std::vector<FormulaStep>& steps_;
  std::map<std::uint32_t, std::uint32_t> rows_;
  std::uint32_t total_ = 0;
};

/// The members of a family, a row each.
struct Members {
  std::vector<std::vector<std::uint32_t>> variables;
  std::vector<std::vector<double>> constants;
};

/// A constant that differs among the members becomes a parameter.
Family family_of(const std::vector<ShapeStep>& shape, const Members& members) {
  Family family{.groups = members.variables.size(), .size = members.variables[0].size()};
  for (std::size_t row = 0; row < family.size; ++row) {
    for (const auto& variables : members.variables) family.variables.push_back(variables[row]);
  }
  Graph graph(1 + family.size + members.constants[0].size());
  const auto constant = [&](std::size_t place) {
    const auto bits = [&](const std::vector<double>& own) { return std::bit_cast<std::uint64_t>(own[place]); };
    if (std::ranges::adjacent_find(members.constants, std::not_equal_to{}, bits) == members.constants.end())
      return graph.constant(members.constants[0][place]);
    for (const auto& own : members.constants) family.parameters.push_back(own[place]);
    return graph.variable(family.size + family.parameters.size() / family.groups);
  };
  std::vector<Graph::Id> nodes;
  for (const auto& [op, in] : shape) {
    if (op == Op::constant || op == Op::variable) {
      nodes.push_back(op == Op::constant ? constant(in[0]) : graph.variable(in[0]));
    } else {
      nodes.push_back(op == Op::copy ? nodes[in[0]] : graph.apply(op, nodes[in[0]], nodes[in[1]], nodes[in[2]]));
    }
  }
  family.term = compile(graph, nodes.back());
  return family;
}

/// The variables that only the sums read. They differ in nothing but their index, so one stands for all.
std::optional<Family> family_of_the_rest(const std::vector<FormulaStep>& steps, const Separation& separation,
                                         std::size_t dimension) {
  if (separation.sums.empty()) return std::nullopt;
  std::vector<bool> taken(dimension);
  for (const TiedVariables& group : separation.groups) {
    for (const std::uint32_t variable : group.variables) taken[variable] = true;
  }
  std::vector<std::uint32_t> rest;
  for (std::uint32_t variable = 0; variable < dimension; ++variable) {
    if (!taken[variable]) rest.push_back(variable);
  }
  if (rest.empty()) return std::nullopt;
  const GroupTerm term(steps, {{rest[0]}, {}}, separation.sums);
  Family family = family_of(term.shape, {{term.variables}, {term.constants}});
  family.groups = rest.size();
  family.variables = rest.size() == dimension ? std::vector<std::uint32_t>{} : std::move(rest);
  return family;
}

}  // namespace

Split split_formula(const std::vector<FormulaStep>& steps, const Separation& separation, std::size_t dimension) {
  std::map<std::pair<std::size_t, std::vector<ShapeStep>>, Members> shapes;
  for (const TiedVariables& group : separation.groups) {
    GroupTerm term(steps, group, separation.sums);
    Members& members = shapes[{term.variables.size(), std::move(term.shape)}];
    members.variables.push_back(std::move(term.variables));
    members.constants.push_back(std::move(term.constants));
  }
  Split split{{}, {.offset = separation.constant}};
  for (const auto& [key, members] : shapes) split.families.push_back(family_of(key.second, members));
  if (std::optional<Family> rest = family_of_the_rest(steps, separation, dimension))
    split.families.push_back(std::move(*rest));
  return split;
}

}  // namespace blastopt::detail
