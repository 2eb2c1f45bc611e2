#include "host/experiments/guest/referee.hpp"

#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

/// JSON's own numbers are finite, so these travel as text.
Json numbers_as_json(std::span<const double> numbers) { return fmt::format("{}", fmt::join(numbers, " ")); }

std::vector<double> numbers_in(const Json& text) {
  std::vector<double> numbers;
  for (const std::string_view word : split(text.get_ref<const std::string&>(), ' ')) {
    if (const std::optional<double> number = to_number(word)) numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace

Referee::Referee(PreparedFunction& function, const RefereeRules& rules, Say say)
    : function_(function),
      rules_(rules),
      say_(std::move(say)),
      evaluator_(function.problem(), resolve(function.wanted_hardware())),
      trace_(Trace::of_a_sweep(rules.optimum, function.landscape().maximize)),
      candidate_(function.landscape().dimension()) {
  if (function.problem().constrained()) screen_.emplace(evaluator_, std::span<const double>{}, 0);
}

std::span<const double> Referee::values_of(const Group& slice) {
  if (!screen_) return evaluator_.evaluate({&slice, 1}, true, room_).values;
  screen_->take({&slice, 1}, {});
  return screen_->judge({&slice, 1}, evaluator_.evaluate({&screen_->wanted(), 1}, true, room_)).values;
}

void Referee::evaluate(const StridedPoints& points, std::size_t count, const StridedValues& values) {
  const auto over = [&] { return RunOver(fmt::format("the run has stopped: {}", name_of(stop_))); };
  if (is_over()) throw over();
  const std::size_t allowed = std::min<std::uint64_t>(count, rules_.budget - evaluations_);
  for (std::size_t first = 0; first < allowed; first += evaluator_.points_per_slice()) {
    const Group slice =
        Group::array(count, points).slice(first, std::min(evaluator_.points_per_slice(), allowed - first));
    const std::span<const double> found = values_of(slice);
    for (std::size_t k = 0; k < slice.count; ++k) {
      values.set(first + k, found[k]);
      if (!is_over()) count_point(slice, k, cost_of(found[k], function_.landscape().maximize));
    }
    if (const double now = seconds(); now - last_sign_ > rules_.seconds_between_signs) {
      last_sign_ = now;
      say_("{}\n");
    }
  }
  if (allowed < count) throw over();
}

void Referee::count_point(const Group& slice, std::size_t place, double cost) {
  ++evaluations_;
  if (cost < best_cost_) {
    const std::optional<Assessment> assessment = screen_ ? std::optional(screen_->assessment_at(place)) : std::nullopt;
    if (assessment) {
      candidate_.assign(assessment->point.begin(), assessment->point.end());
    } else {
      evaluator_.write(slice.slice(place, 1), candidate_);
    }
    if (function_.admits(candidate_)) {
      best_ = candidate_;
      best_cost_ = cost;
      if (assessment) at_best_ = {assessment->value, assessment->violation};
      if (cost < infeasible_cost) trace_.note(evaluations_, cost, seconds());
    }
  }
  if (best_cost_ == -infinity) halt(Stop::unbounded);
  if (rules_.target && best_cost_ < infeasible_cost &&
      best_cost_ <= cost_of(*rules_.target, function_.landscape().maximize))
    halt(Stop::target);
  if (evaluations_ == rules_.budget) halt(Stop::budget);
}

void Referee::halt(Stop reason) {
  if (is_over()) return;
  stop_ = reason;
  say_(to_text({{"result", result()}}));
}

Json Referee::result() {
  std::vector<double> trace;
  double f = not_a_number;
  double violation = 0;
  if (best_cost_ < infeasible_cost) {
    for (const TraceRow& row : trace_.ending_with(evaluations_, best_cost_, function_.landscape().maximize))
      trace.insert(trace.end(), {static_cast<double>(row.evaluations), f = row.f, row.seconds});
  } else if (!best_.empty()) {
    f = at_best_.value;
    violation = at_best_.violation;
  }
  return {{"evaluations", evaluations_},    {"constraint evaluations", screen_ ? screen_->constraint_evaluations() : 0},
          {"seconds", seconds()},           {"stop", stop_},
          {"x", numbers_as_json(best_)},    {"f and violation", numbers_as_json(std::array{f, violation})},
          {"trace", numbers_as_json(trace)}};
}

void Referee::read_result(const Json& result, Summary& summary) {
  result.at("evaluations").get_to(summary.evaluations);
  result.at("constraint evaluations").get_to(summary.constraint_evaluations);
  result.at("seconds").get_to(summary.seconds);
  result.at("stop").get_to(summary.stop);
  summary.x = numbers_in(result.at("x"));
  const std::vector<double> at_best = numbers_in(result.at("f and violation"));
  std::tie(summary.f, summary.violation) = std::pair(at_best.at(0), at_best.at(1));
  const std::vector<double> trace = numbers_in(result.at("trace"));
  for (std::size_t at = 0; at + 2 < trace.size(); at += 3)
    summary.trace.push_back({static_cast<std::uint64_t>(trace[at]), trace[at + 1], trace[at + 2]});
  summary.feasible = !trace.empty();
  if (summary.feasible) summary.optima = {{summary.x, summary.f}};
}

}  // namespace blastopt::detail
