#include "host/problem/constraints/polyhedron.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/rows.hpp"

namespace blastopt::detail {
namespace {

/// A row that has less than this left across the active ones follows from them.
constexpr double independent_length = 1e-11;
/// A limit is met within this share of the distances involved.
constexpr double limit_tolerance = 1e-14;
constexpr int most_pinnings = 12;
/// Up to here the bounds can be afforded as rows of their own.
constexpr std::size_t most_with_rows_for_bounds = 100;

}  // namespace

std::vector<double> Polyhedron::ActiveSet::split(std::span<double> normal) const {
  const Rows basis{q, normal.size()};
  std::vector<double> parts(members.size());
  // Gram and Schmidt's method loses digits where most of a vector cancels. A second pass restores them.
  for (int pass = 0; pass < 2 && (pass == 0 || dot(normal, normal) < 0.01); ++pass) {
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const double part = dot(basis[k], normal);
      add_multiple(normal, -part, basis[k]);
      parts[k] += part;
    }
  }
  return parts;
}

void Polyhedron::ActiveSet::solve(std::span<double> parts) const {
  for (std::size_t k = parts.size(); k-- > 0;) {
    parts[k] /= members[k].column_of_r[k];
    add_multiple(parts.first(k), -parts[k], members[k].column_of_r);
  }
}

void Polyhedron::ActiveSet::add(Member member, std::span<const double> across, double length) {
  member.column_of_r.push_back(length);
  members.push_back(std::move(member));
  for (const double part : across) q.push_back(part / length);
}

// Each later column of R is then one entry too long, which a Givens rotation removes.
void Polyhedron::ActiveSet::drop(std::size_t place, std::size_t dimension) {
  members.erase(members.begin() + static_cast<std::ptrdiff_t>(place));
  for (std::size_t k = place; k < members.size(); ++k) {
    std::vector<double>& column = members[k].column_of_r;
    const double length = std::sqrt(column[k] * column[k] + column[k + 1] * column[k + 1]);
    const auto rotate = [cosine = column[k] / length, sine = column[k + 1] / length](double& a, double& b) {
      b = cosine * b - sine * std::exchange(a, cosine * a + sine * b);
    };
    for (std::size_t later = k; later < members.size(); ++later)
      rotate(members[later].column_of_r[k], members[later].column_of_r[k + 1]);
    for (std::size_t d = 0; d < dimension; ++d) rotate(q[k * dimension + d], q[(k + 1) * dimension + d]);
    column.pop_back();
  }
  q.resize(members.size() * dimension);
}

Polyhedron::Polyhedron(std::vector<double> rows, std::size_t dimension, std::vector<bool> equalities)
    : rows_(std::move(rows)), dimension_(dimension), equalities_(std::move(equalities)) {
  for (std::size_t k = 0; k < equalities_.size(); ++k) {
    const double length = std::sqrt(dot(row(k), row(k)));
    const bool usable = length > 0 && std::isfinite(length);
    lengths_.push_back(usable ? length : 1);
    for (double& entry : std::span(rows_).subspan(k * dimension, dimension)) entry = usable ? entry / length : 0;
    if (!equalities_[k]) continue;
    std::vector<double> across(row(k).begin(), row(k).end());
    std::vector<double> parts = factorised_.split(across);
    const double rest = std::sqrt(dot(across, across));
    if (rest > independent_length) factorised_.add({k, 1, std::move(parts)}, across, rest);
  }
}

Polyhedron::Nearest Polyhedron::nearest(std::vector<double> from, std::span<const Interval> limits) const {
  const double start = std::sqrt(dot(from, from));
  Nearest found{std::move(from), std::vector<double>(limits.size())};
  std::vector<double>& point = found.point;
  ActiveSet active = factorised_;
  std::vector<double> moves;
  for (const auto& [k, sign, column, multiplier] : active.members) {
    moves.push_back((limits[k].lower / lengths_[k] - dot(row(k), point)) / column.back());
    add_multiple(point, moves.back(), Rows{active.q, dimension_}[moves.size() - 1]);
  }
  active.solve(moves);
  for (std::size_t place = 0; place < moves.size(); ++place) active.members[place].multiplier = moves[place];

  std::vector<bool> hopeless(limits.size());
  // Rounding could make it cycle, so the rounds are limited to several times what it needs.
  for (std::size_t rounds_left = 10 + 4 * limits.size(); found.inside &= rounds_left > 0, rounds_left-- > 0;) {
    std::vector<bool> settled = hopeless;
    for (const ActiveSet::Member& member : active.members) settled[member.row] = true;
    double worst = limit_tolerance * (start + std::sqrt(dot(point, point)));
    std::size_t broken = 0;
    double sign = 0;
    for (std::size_t k = 0; k < limits.size(); ++k) {
      if (settled[k]) continue;
      const double value = dot(row(k), point);
      const double below = limits[k].lower / lengths_[k] - value;
      const double above = value - limits[k].upper / lengths_[k];
      if (std::max(below, above) > worst)
        std::tie(worst, broken, sign) = std::tuple(std::max(below, above), k, below > above ? 1 : -1);
    }
    if (sign == 0) break;
    hopeless[broken] = !meet(active, point, broken, sign, worst);
    found.inside &= !hopeless[broken];
  }
  for (const auto& [k, sign, column, multiplier] : active.members)
    found.multipliers[k] = sign * multiplier / lengths_[k];
  return found;
}

bool Polyhedron::meet(ActiveSet& active, std::span<double> point, std::size_t k, double sign, double shortfall) const {
  for (double multiplier = 0;;) {
    std::vector<double> across(dimension_);
    add_multiple(across, sign, row(k));
    std::vector<double> parts = active.split(across);
    std::vector<double> rates = parts;  // At which the members' multipliers fall as this one's rises.
    active.solve(rates);
    const double square = dot(across, across);
    const bool independent = square > independent_length * independent_length;
    double rise = independent ? shortfall / square : infinity;
    std::size_t leaving = rates.size();
    for (std::size_t place = 0; place < rates.size(); ++place) {
      const ActiveSet::Member& member = active.members[place];
      if (equalities_[member.row] || !(rates[place] > independent_length) || member.multiplier >= rise * rates[place])
        continue;
      rise = member.multiplier / rates[place];
      leaving = place;
    }
    if (!(rise < infinity)) return false;
    if (independent) add_multiple(point, rise, across);
    shortfall -= independent ? rise * square : 0;
    multiplier += rise;
    for (std::size_t place = 0; place < rates.size(); ++place) active.members[place].multiplier -= rise * rates[place];
    if (leaving == rates.size()) {
      active.add({k, sign, std::move(parts), multiplier}, across, std::sqrt(square));
      return true;
    }
    active.drop(leaving, dimension_);
  }
}

Polyhedron::Nearest Polyhedron::shortest_step(std::span<const Interval> limits, std::span<const Interval> room) const {
  Nearest found = step_by_pinning({limits.begin(), limits.end()}, room);
  if (found.inside || dimension_ > most_with_rows_for_bounds) return found;

  // Pinning may have ruled out the only way.
  std::vector<double> rows = rows_as_given();
  rows.resize(rows_.size() + dimension_ * dimension_);
  for (std::size_t d = 0; d < dimension_; ++d) rows[rows_.size() + d * dimension_ + d] = 1;
  std::vector<Interval> all(limits.begin(), limits.end());
  all.insert(all.end(), room.begin(), room.end());
  std::vector<bool> equalities = equalities_;
  equalities.resize(all.size());
  Nearest exact = Polyhedron(std::move(rows), dimension_, equalities).nearest(std::vector<double>(dimension_), all);
  if (!exact.inside) return found;
  for (std::size_t d = 0; d < dimension_; ++d)
    exact.point[d] = std::clamp(exact.point[d], room[d].lower, room[d].upper);
  exact.multipliers.resize(limits.size());
  return exact;
}

std::vector<double> Polyhedron::rows_as_given() const {
  std::vector<double> rows(rows_.size());
  for (std::size_t k = 0; k < lengths_.size(); ++k)
    add_multiple(std::span(rows).subspan(k * dimension_, dimension_), lengths_[k], row(k));
  return rows;
}

// All coordinates that leave their room are pinned to its ends at once, and the rest try again (Michelot, 1986). A row
// for each bound would cost the cube of their number.
Polyhedron::Nearest Polyhedron::step_by_pinning(std::vector<Interval> limits, std::span<const Interval> room) const {
  Nearest found = nearest(std::vector<double>(dimension_), limits);
  std::vector<double> rows;
  std::vector<double> pins(dimension_, not_a_number);
  for (int pinnings = 0;; ++pinnings) {
    bool strayed = false;
    for (std::size_t d = 0; d < dimension_; ++d) {
      double& move = found.point[d];
      if (!std::isnan(pins[d])) move = pins[d];
      if (move >= room[d].lower && move <= room[d].upper) continue;
      if (!std::exchange(strayed, true) && rows.empty()) rows = rows_as_given();
      move = pins[d] = std::isnan(move) ? 0 : std::clamp(move, room[d].lower, room[d].upper);
      for (std::size_t k = 0; k < limits.size(); ++k) {
        const double part = move * std::exchange(rows[k * dimension_ + d], 0);
        limits[k] = {limits[k].lower - part, limits[k].upper - part};
      }
    }
    found.inside &= !strayed;
    if (!strayed || pinnings == most_pinnings) return found;
    found = Polyhedron(rows, dimension_, equalities_).nearest(std::vector<double>(dimension_), limits);
  }
}

}  // namespace blastopt::detail
