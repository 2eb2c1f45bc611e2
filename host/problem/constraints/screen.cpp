#include "host/problem/constraints/screen.hpp"

#include "host/support/portable_maths.hpp"
#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

// Points that cost no evaluation must not keep a run going for ever, and a callback for constraints may be as slow as
// the objective. So each may come to so many times the budget, or times the least budget here.
constexpr double allowance = 4;
/// For calls, as no point meets an equality by chance, and each needs several steps to get there.
constexpr double allowance_with_equalities = 20;
constexpr double least_budget_to_multiply = 1000;

constexpr double largest_small_grid = 1e6;

/// The logarithm of a double lies within this of 0.
constexpr double largest_logarithm = 750;

double cost_with(double cost, double violation) {
  if (violation == 0) return cost < infeasible_cost ? cost : infinity;
  return infeasible_cost * (2 + portable_log(std::min(violation, 1e300)) / largest_logarithm);
}

std::uint64_t small_grid_of(const Problem& problem, std::uint64_t budget) {
  double points = 1;
  auto integer = problem.integers.begin();
  for (std::size_t d = 0; d < problem.landscape.dimension(); ++d) {
    if (integer != problem.integers.end() && integer->index == d) {
      points *= integer->range.upper - integer->range.lower + 1;
      ++integer;
    } else if (problem.landscape.lower[d] < problem.landscape.upper[d]) {
      return 0;
    }
  }
  return points <= std::min(static_cast<double>(budget), largest_small_grid) ? static_cast<std::uint64_t>(points) : 0;
}

template <class T>
void append(std::vector<T>& list, std::span<const T> more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

double violation_behind(double cost) { return portable_exp((cost / infeasible_cost - 2) * largest_logarithm); }

Screen::Screen(Evaluator& evaluator, std::span<const double> start, std::uint64_t budget)
    : evaluator_(evaluator),
      problem_(evaluator.problem()),
      budget_(budget),
      small_grid_(small_grid_of(problem_, budget)),
      feasibility_(problem_, evaluator.hardware(), start) {
  // A built-in or a formula is quicker to evaluate than to look up.
  if (small_grid_ > 0 || (problem_.callback && !problem_.integers.empty()))
    memo_.emplace(1 + problem_.returned_constraints);
}

void Screen::begin_batch() {
  for (std::vector<double>* list : {&vouched_asked_, &vouched_points_, &vouched_values_, &objective_values_})
    list->clear();
  vouched_differences_.clear();
  vouched_places_.clear();
}

std::size_t Screen::vouch(std::span<const double> asked, std::span<const double> point, std::span<const double> values,
                          bool is_difference) {
  vouched_differences_.push_back(is_difference);
  append(vouched_asked_, asked);
  append(vouched_points_, point);
  append(vouched_values_, values);
  return vouched_asked_.size() / dimension() - 1;
}

void Screen::write(std::span<const Group> slice) {
  asked_.resize(first_ * dimension());
  for (const Group& group : slice) {
    const std::size_t size = group.count * dimension();
    asked_.resize(asked_.size() + size);
    evaluator_.write(group, std::span(asked_).last(size));
  }
  evaluated_.resize(first_ * dimension());
  append<double>(evaluated_, std::span(asked_).subspan(first_ * dimension()));
}

void Screen::take(std::span<const Group> slice, Handling handling) {
  Constraints& constraints = feasibility_.constraints();
  first_ = handling.keeps_assessments || !vouched_asked_.empty() ? objective_values_.size() : 0;
  write(slice);
  const Rows asked{asked_, dimension()};
  const auto point_at = [&](std::size_t place) {
    return std::span(evaluated_).subspan(place * dimension(), dimension());
  };
  feasibility_.round(std::span(evaluated_).subspan(first_ * dimension()));

  // The points that nobody has vouched for go to the constraints together.
  const Rows vouchers{vouched_asked_, dimension()};
  std::size_t voucher = vouched_places_.size();
  wanted_rows_.clear();
  for (std::size_t place = first_; place < asked.size(); ++place) {
    if (vouched_places_.size() < vouchers.size() &&
        std::ranges::equal(asked[place], vouchers[vouched_places_.size()])) {
      vouched_places_.push_back(place);
    } else {
      append<double>(wanted_rows_, point_at(place));
    }
  }
  const std::vector<double> checked = constraints.values_at(wanted_rows_);

  std::span<const double> unread = checked;
  constraint_values_.resize(asked.size() * rows());
  objective_values_.resize(first_);
  objective_values_.resize(asked.size(), not_a_number);
  wanted_rows_.clear();
  wanted_places_.clear();
  entries_.clear();
  for (std::size_t place = first_; place < asked.size(); ++place) {
    const std::span<double> values = std::span(constraint_values_).subspan(place * rows(), constraints.size());
    std::fill_n(values.data() + values.size(), problem_.returned_constraints, 0);
    const bool vouched = voucher < vouched_places_.size() && vouched_places_[voucher] == place;
    const bool is_difference = vouched && vouched_differences_[voucher];
    if (vouched) {
      std::ranges::copy(Rows{vouched_points_, dimension()}[voucher], point_at(place).begin());
      std::copy_n(vouched_values_.data() + voucher++ * values.size(), values.size(), values.begin());
    } else {
      std::ranges::copy(detail::take(unread, values.size()), values.begin());
      if (!handling.regardless) feasibility_.repair(point_at(place), values, asked[place]);
    }
    if (handling.regardless || !problem_.callback ||
        (is_difference ? constraints.meet_inequalities(values) : constraints.violation_of(values) == 0))
      offer(place, handling);
  }
  wanted_ = Group::points(wanted_places_.size(), wanted_rows_.data());
  points_ += asked.size() - first_;
}

/// To the objective, unless its value is known.
void Screen::offer(std::size_t place, Handling handling) {
  const std::span<const double> point = Rows{evaluated_, dimension()}[place];
  const std::optional<Memo::Entry> entry = memo_ && !handling.afresh ? memo_->enter(point) : std::nullopt;
  if (entry) entries_.emplace_back(place, *entry);
  if (entry && !entry->is_new) return;
  wanted_places_.push_back(place);
  append(wanted_rows_, point);
}

double Screen::violation_of_wanted(std::size_t k, std::span<const double> returned) const {
  const std::span<const double> own = assessment(wanted_places_[k]).constraints;
  std::vector<double> values(own.begin(), own.end() - std::ssize(returned));
  append(values, returned);
  return feasibility_.constraints().violation_of(values);
}

Evaluation Screen::judge(std::span<const Group> slice, const Evaluation& of_wanted) {
  const std::size_t count = problem_.returned_constraints;
  const auto returned_at = [&](std::size_t place) { return constraint_values_.data() + (place + 1) * rows() - count; };
  for (std::size_t k = 0; k < wanted_places_.size(); ++k) {
    objective_values_[wanted_places_[k]] = of_wanted.values[k];
    std::copy_n(of_wanted.returned.data() + k * count, count, returned_at(wanted_places_[k]));
  }
  for (const auto& [place, entry] : entries_) {
    double* known = (*memo_)[entry.number].data();
    if (entry.is_new) {
      known[0] = objective_values_[place];
      std::copy_n(returned_at(place), count, known + 1);
    } else {
      objective_values_[place] = known[0];
      std::copy_n(known + 1, count, returned_at(place));
    }
  }
  const double sign = problem_.landscape.maximize ? -1 : 1;
  room_.values.clear();
  for (std::size_t place = first_; place < objective_values_.size(); ++place) {
    const Assessment own = assessment(place);
    // Where a simulation has failed, it has told nothing of the constraints either.
    const bool failed = count > 0 && std::isnan(own.value) && own.violation == infinity;
    room_.values.push_back(sign * (failed ? infinity : cost_with(sign * own.value, own.violation)));
  }
  room_.best.resize(slice.size());
  find_best(slice, room_.values, problem_.landscape.maximize, room_.best);
  return {room_.best, room_.values, {}, of_wanted.shortfall};
}

Assessment Screen::assessment(std::size_t place) const {
  const std::span<const double> values = std::span(constraint_values_).subspan(place * rows(), rows());
  return {Rows{evaluated_, dimension()}[place], values, objective_values_[place],
          feasibility_.constraints().violation_of(values)};
}

// Most callers go through a batch in order.
std::optional<Assessment> Screen::assessment_of(std::span<const double> asked) const {
  const std::size_t size = objective_values_.size();
  for (std::size_t step = 0; step < size; ++step) {
    const std::size_t place = (last_found_ + step) % size;
    if (!std::ranges::equal(asked, Rows{asked_, dimension()}[place])) continue;
    last_found_ = place;
    return assessment(place);
  }
  return std::nullopt;
}

std::uint64_t Screen::costly_calls() const { return problem_.has_costly_constraints() ? constraint_evaluations() : 0; }

std::uint64_t Screen::budget_spent_otherwise() const {
  const auto budget = static_cast<double>(budget_);
  const double calls_allowed = problem_.has_equalities() ? allowance_with_equalities : allowance;
  const double spent =
      std::max(static_cast<double>(points_) / allowance, static_cast<double>(costly_calls()) / calls_allowed);
  return static_cast<std::uint64_t>(std::min(budget, spent * std::min(1.0, budget / least_budget_to_multiply)));
}

void Screen::serialize(Serializer& state) {
  state.optional_field("points", points_);
  state.within("constraints", [&] { feasibility_.serialize(state); });
  if (memo_) state.within("memo", [&] { memo_->serialize(state); });
}

}  // namespace blastopt::detail
