#include "host/problem/constraints/constraints.hpp"

#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// A tape then takes 130 MB, and so do the slopes.
constexpr std::size_t most_taped_operations = std::size_t{1} << 22;
constexpr std::size_t most_slopes = std::size_t{1} << 24;

}  // namespace

Constraints::Constraints(const Problem& problem, Hardware hardware) : box_(problem.landscape) {
  hardware.precision = Precision::f64;
  for (const Constraint& constraint : problem.constraints) add(constraint, on_cpu(hardware));
  if (const auto violation = problem.built_in_constraint.violation) {
    add({.callback = point_by_point([violation](std::span<const double> x) { return violation(x.data()); }),
         .bounds = {{-infinity, 0}}},
        hardware);
  }
  bounds_.resize(size() + problem.returned_constraints, {-infinity, 0});
  differentiable_ &= bounds_.size() * box_.dimension() <= most_slopes;
  if (!problem.integers.empty() && problem.has_costly_constraints()) memo_.emplace(size());
}

void Constraints::add(const Constraint& constraint, const Hardware& hardware) {
  Part& part = parts_.emplace_back(Part{constraint.bounds.size(), constraint.callback});
  bounds_.insert(bounds_.end(), constraint.bounds.begin(), constraint.bounds.end());
  called_.resize(bounds_.size(), static_cast<bool>(constraint.callback));
  const Rows matrix{constraint.matrix, box_.dimension()};
  for (std::size_t row = 0; row < matrix.size(); ++row) part.linear.push_back(linear_row(matrix[row], 0));
  if (constraint.bytecode) {
    differentiable_ &= constraint.bytecode->cost <= most_taped_operations;
    if (differentiable_) part.tape.emplace(*constraint.bytecode);
    if (part.tape && part.tape->is_linear()) {
      std::vector<double> slopes(box_.dimension());
      const double constant = part.tape->differentiate(std::vector<double>(slopes.size()), slopes);
      part.linear = {linear_row(slopes, constant)};
      part.tape.reset();
    } else {
      formulas_.push_back({.lower = box_.lower, .upper = box_.upper, .bytecode = constraint.bytecode});
      part.engine = make_engine(formulas_.back(), hardware);
    }
  }
  linear_rows_ += part.linear.size();
}

Constraints::LinearRow Constraints::linear_row(std::span<const double> coefficients, double constant) {
  LinearRow row{.constant = constant};
  for (std::size_t d = 0; d < coefficients.size(); ++d) {
    if (coefficients[d] != 0) row.terms.emplace_back(d, coefficients[d]);
  }
  return row;
}

std::vector<double> Constraints::values_at(std::span<const double> rows) {
  const Rows points{rows, box_.dimension()};
  std::vector<double> values(points.size() * size());
  if (values.empty()) return values;
  if (!memo_) {
    evaluate(rows, values);
    return values;
  }
  for (std::size_t k = 0; k < points.size(); ++k) {
    const std::span<double> own = std::span(values).subspan(k * size(), size());
    const std::optional<Memo::Entry> entry = memo_->enter(points[k]);
    if (!entry || entry->is_new) evaluate(points[k], entry ? (*memo_)[entry->number] : own);
    if (entry) std::ranges::copy((*memo_)[entry->number], own.begin());
  }
  return values;
}

void Constraints::evaluate(std::span<const double> rows, std::span<double> values) {
  const Rows points{rows, box_.dimension()};
  evaluations_ += points.size();
  std::size_t first = 0;
  for (Part& part : parts_) {
    own_.assign(points.size() * part.size, not_a_number);
    if (part.callback) part.callback(rows, own_, [] { return false; });
    if (part.engine) evaluate_rows(*part.engine, rows.data(), own_);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const std::span<const double> x = points[k];
      for (std::size_t row = 0; row < part.linear.size(); ++row) {
        double sum = 0;
        for (const auto& [d, coefficient] : part.linear[row].terms) sum += coefficient * x[d];
        own_[k * part.size + row] = sum + part.linear[row].constant;
      }
      std::copy_n(own_.data() + k * part.size, part.size, values.data() + k * size() + first);
    }
    first += part.size;
  }
}

void Constraints::differentiate(std::span<const double> x, std::span<double> slopes) {
  for (Part& part : parts_) {
    const std::span<double> own = take(slopes, part.size * x.size());
    if (part.tape) part.tape->differentiate(x, own);
    if (!part.linear.empty()) std::ranges::fill(own, 0);
    for (std::size_t row = 0; row < part.linear.size(); ++row) {
      for (const auto& [d, coefficient] : part.linear[row].terms) own[row * x.size() + d] = coefficient;
    }
  }
}

double Constraints::excess(std::size_t row, double value) const {
  const auto [lower, upper] = bounds_[row];
  if (value >= lower && value <= upper) return 0;
  if (std::isnan(value)) return infinity;
  const double beyond = value < lower ? lower - value : value - upper;
  return lower == upper && beyond <= tolerance_of(row) ? 0 : beyond;
}

double Constraints::violation_of(std::span<const double> values) const {
  double sum = 0;
  for (std::size_t row = 0; row < values.size(); ++row) sum += excess(row, values[row]);
  return sum;
}

bool Constraints::meet_inequalities(std::span<const double> values) const {
  for (std::size_t row = 0; row < size(); ++row) {
    if (!is_equality(row) && excess(row, values[row]) > 0) return false;
  }
  return true;
}

double Constraints::hair(std::size_t row, std::span<const double> x, std::span<const double> slopes) const {
  constexpr double roundings = 4e-15;
  const auto [lower, upper] = bounds_[row];
  double terms = 0;
  for (std::size_t d = 0; d < x.size(); ++d) terms += std::abs(slopes[d] * x[d]);
  return std::min(roundings * (terms + std::min(std::abs(lower), std::abs(upper))), (upper - lower) / 2);
}

void Constraints::serialize(Serializer& state) {
  state.optional_field("evaluations", evaluations_);
  if (memo_) state.within("memo", [&] { memo_->serialize(state); });
}

}  // namespace blastopt::detail
