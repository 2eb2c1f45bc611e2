#include "host/problem/constraints/whole_moves.hpp"

namespace blastopt::detail {
namespace {

/// These mend one row at the cost of another. Two make a swap in an assignment, and more a longer cycle.
constexpr int most_sideways_moves = 4;
/// Each move looks at every variable, so this bounds the time of a chain.
constexpr std::size_t most_moves_weighed = std::size_t{1} << 16;

}  // namespace

WholeMoves::WholeMoves(const Problem& problem, const Constraints& constraints, std::span<const double> slopes)
    : integers_(problem.integers), constraints_(constraints), steepest_(slopes.size() / problem.landscape.dimension()) {
  for (const IntegerVariable& integer : integers_) {
    std::vector<Slope>& column = columns_.emplace_back();
    for (std::size_t row = 0; row < steepest_.size(); ++row) {
      const double slope = slopes[row * problem.landscape.dimension() + integer.index];
      if (slope != 0) column.push_back({row, slope});
      steepest_[row] = std::max(steepest_[row], std::abs(slope));
    }
  }
}

double WholeMoves::within_range(const Chain& chain, std::size_t integer, double amount) const {
  const auto [d, range] = integers_[integer];
  return std::clamp(amount, range.lower - chain.x[d], range.upper - chain.x[d]);
}

void WholeMoves::move(Chain& chain, std::size_t integer, double amount) const {
  const auto [d, range] = integers_[integer];
  const double before = std::exchange(chain.x[d], std::clamp(chain.x[d] + amount, range.lower, range.upper) + 0.0);
  for (const auto [row, slope] : columns_[integer]) chain.values[row] += slope * (chain.x[d] - before);
  chain.leanings[integer] = not_a_number;
}

// Among moves that gain, the least reluctance for its gain wins. Otherwise the least loss does.
bool WholeMoves::Move::beats(const Move& other) const {
  if (gain > 0 && other.gain > 0) return reluctance * other.gain < other.reluctance * gain;
  return gain > other.gain || (gain == other.gain && reluctance < other.reluctance);
}

WholeMoves::Move WholeMoves::best_move(const Chain& chain) const {
  std::vector<double> needs(steepest_.size());  // The change that each row lacks.
  for (std::size_t row = 0; row < needs.size(); ++row) {
    const double excess = constraints_.excess(row, chain.values[row]);
    needs[row] = chain.values[row] < constraints_.bounds()[row].lower ? excess : -excess;
  }
  Move best;
  for (std::size_t integer = 0; integer < integers_.size(); ++integer) {
    if (std::isnan(chain.leanings[integer])) continue;
    const auto weigh = [&](double amount) {
      Move move{integer, amount, 0, std::abs(amount - chain.leanings[integer]) - 0.49};
      for (const auto [row, slope] : columns_[integer]) {
        const double left = constraints_.excess(row, chain.values[row] + slope * amount);
        move.gain += (std::abs(needs[row]) - left) / steepest_[row];
      }
      if (move.beats(best)) best = move;
    };
    double last = 0;
    for (const auto [row, slope] : columns_[integer]) {
      if (needs[row] == 0) continue;
      const double enough = std::ceil(std::abs(needs[row] / slope));
      const double amount = within_range(chain, integer, needs[row] * slope > 0 ? enough : -enough);
      if (amount == 0 || std::exchange(last, amount) == amount) continue;
      weigh(amount);
      if (std::abs(amount) > 1) weigh(amount - std::copysign(1.0, amount));  // It may leave less for others to do.
    }
  }
  return best;
}

bool WholeMoves::complete(Chain& chain) const {
  int sideways = 0;
  for (std::size_t weighed = 0; weighed < most_moves_weighed; weighed += integers_.size()) {
    const double violation = constraints_.violation_of(chain.values);
    if (violation == 0 || violation == infinity) break;
    const Move best = best_move(chain);
    if (best.amount == 0 || (best.gain <= 0 && ++sideways > most_sideways_moves)) break;
    move(chain, best.integer, best.amount);
  }
  return constraints_.violation_of(chain.values) == 0;
}

}  // namespace blastopt::detail
