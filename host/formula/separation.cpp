#include "host/formula/separation.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

namespace blastopt::detail {
namespace {

/// Hands a step's weight on to its inputs, if it is linear in them.
bool pass_on_weight(const std::vector<FormulaStep>& steps, const FormulaStep& step, double weight,
                    std::map<std::uint32_t, double>& weights) {
  const auto [a, b, unused] = step.in;
  const auto is_factor = [&](std::uint32_t k) { return steps[k].op == Op::constant && std::isfinite(steps[k].value); };
  if (step.op == Op::add || step.op == Op::subtract) {
    weights[a] += weight;
    weights[b] += step.op == Op::add ? weight : -weight;
  } else if (step.op == Op::copy || step.op == Op::negate) {
    weights[a] += step.op == Op::copy ? weight : -weight;
  } else if (step.op == Op::multiply && (is_factor(a) || is_factor(b))) {
    weights[is_factor(a) ? b : a] += weight * steps[is_factor(a) ? a : b].value;
  } else if (step.op == Op::divide && is_factor(b) && steps[b].value != 0) {
    weights[a] += weight / steps[b].value;
  } else {
    return false;
  }
  return true;
}

/// Last first. Going from the last step back, each has all its weight by the time that it is reached.
std::vector<WeightedTerm> terms_of(const std::vector<FormulaStep>& steps) {
  std::vector<WeightedTerm> terms;
  std::map<std::uint32_t, double> weights = {{steps.size() - 1, 1}};
  while (!weights.empty()) {
    const auto [step, weight] = *weights.rbegin();
    weights.erase(step);
    if (!pass_on_weight(steps, steps[step], weight, weights)) terms.push_back({step, weight});
  }
  return terms;
}

/// Nothing if its terms read neighbours, or anything that is worked out once for the whole point.
std::optional<PlainSum> as_plain_sum(const std::vector<FormulaStep>& steps, WeightedTerm sum) {
  const WeightedTerm term{steps[sum.step].in[0], sum.weight};
  std::set<std::uint32_t> offsets;
  for (const std::uint32_t k : needed_for(steps, {term})) {
    if (steps[k].op == Op::variable || steps[k].op == Op::sum || steps[k].op == Op::product) return std::nullopt;
    if (steps[k].op == Op::coordinate) offsets.insert(steps[k].place);
  }
  if (offsets.size() > 1) return std::nullopt;
  return PlainSum{term, offsets.empty() ? 0 : *offsets.begin(), steps[sum.step].place};
}

/// A union-find over the variables that have been named.
class Ties {
 public:
  /// The variable that stands for its group.
  std::uint32_t leader_of(std::uint32_t variable) {
    for (parents_.try_emplace(variable, variable); parents_[variable] != variable;)
      variable = parents_[variable] = parents_[parents_[variable]];
    return variable;
  }

  void tie(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t leader = leader_of(a);
    parents_[leader_of(b)] = leader;
  }

  /// By their leaders, and as yet without terms.
  std::map<std::uint32_t, TiedVariables> groups() {
    std::map<std::uint32_t, TiedVariables> all;
    for (const auto& [variable, parent] : parents_) all[leader_of(variable)].variables.push_back(variable);
    return all;
  }

 private:
  std::map<std::uint32_t, std::uint32_t> parents_;
};

}  // namespace

std::vector<std::uint32_t> needed_for(const std::vector<FormulaStep>& steps, const std::vector<WeightedTerm>& terms) {
  std::set<std::uint32_t> needed;
  for (const WeightedTerm& term : terms) needed.insert(term.step);
  // Inputs come earlier, so a walk from the back meets each after it is added.
  for (auto step = needed.end(); step != needed.begin();) {
    --step;
    needed.insert(std::begin(steps[*step].in), std::end(steps[*step].in));
  }
  return {needed.begin(), needed.end()};
}

std::variant<Separation, std::string> separate(const std::vector<FormulaStep>& steps, std::size_t dimension) {
  Separation separation;
  std::vector<WeightedTerm> named;
  Ties ties;
  for (const WeightedTerm& term : terms_of(steps)) {
    const FormulaStep& step = steps[term.step];
    if (step.op == Op::constant) {
      separation.constant += term.weight * step.value;
    } else if (step.op != Op::sum) {
      named.push_back(term);
    } else if (const std::optional<PlainSum> sum = as_plain_sum(steps, term)) {
      separation.sums.push_back(*sum);
      for (std::uint32_t d = 0; d < sum->first && d < dimension; ++d) ties.leader_of(d);
      for (std::uint32_t d = sum->first + sum->count; d < dimension; ++d) ties.leader_of(d);
    } else {
      return "the terms of one of its sums share variables";
    }
  }
  std::ranges::reverse(named);

  std::vector<std::optional<std::uint32_t>> reads(steps.size());  // One of the variables that each step depends on.
  for (const std::uint32_t k : needed_for(steps, named)) {
    if (steps[k].op == Op::product) return "it holds a product over the variables";
    if (steps[k].op == Op::sum) return "it applies a further function to a sum over the variables";
    if (steps[k].op == Op::variable) reads[k] = ties.leader_of(steps[k].place);
    for (const std::uint32_t input : steps[k].in) {
      const std::optional<std::uint32_t> variable = reads[input];
      if (!variable) continue;
      ties.tie(reads[k].value_or(*variable), *variable);
      reads[k] = variable;
    }
  }
  std::map<std::uint32_t, TiedVariables> groups = ties.groups();
  for (const WeightedTerm& term : named) groups[ties.leader_of(reads[term.step].value_or(0))].terms.push_back(term);
  for (auto& [leader, group] : groups) {
    if (group.variables.size() == dimension && dimension > 1) return "its terms tie all its variables into one group";
    separation.groups.push_back(std::move(group));
  }
  return separation;
}

}  // namespace blastopt::detail
