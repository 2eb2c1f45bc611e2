#include "host/algorithms/incumbent.hpp"

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

std::vector<double> Incumbent::point() const {
  if (holder_ == nullptr) return x_;
  std::vector<Candidate> population = holder_->population();
  return std::move(std::ranges::min_element(population, {}, &Candidate::cost)->x);
}

void Incumbent::replace(const std::vector<double>& x, double cost, std::optional<Infeasibility> infeasibility) {
  x_ = x;
  cost_ = cost;
  infeasibility_ = infeasibility;
  holder_ = nullptr;
}

void Incumbent::leave_with(const Optimizer& holder, double cost) {
  cost_ = cost;
  infeasibility_.reset();
  holder_ = &holder;
}

void Incumbent::take_copy() {
  if (holder_ != nullptr) x_ = point();
  holder_ = nullptr;
}

void Incumbent::serialize(Serializer& state, const SearchBox& box) {
  take_copy();
  serialize_points(state, "best", x_, box, 1);
  state.field("best cost", cost_);
  std::optional<double> value = infeasibility_ ? std::optional(infeasibility_->value) : std::nullopt;
  state.field("infeasible value", value);
  if (value) {
    double violation = infeasibility_ ? infeasibility_->violation : violation_behind(cost_);
    state.optional_field("violation", violation);
    infeasibility_ = {*value, violation};
  }
  state.require(exists() != x_.empty(), "best point");
}

}  // namespace blastopt::detail
