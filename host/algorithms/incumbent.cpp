#include "host/algorithms/incumbent.hpp"

#include "host/algorithms/optimizer.hpp"

namespace blastopt::detail {

std::vector<double> Incumbent::point() const {
  if (holder_ == nullptr) return x_;
  std::vector<Candidate> population = holder_->population();
  return std::move(std::ranges::min_element(population, {}, &Candidate::cost)->x);
}

void Incumbent::replace(const std::vector<double>& x, double cost, std::optional<double> infeasible_value) {
  x_ = x;
  cost_ = cost;
  infeasible_value_ = infeasible_value;
  holder_ = nullptr;
}

void Incumbent::leave_with(const Optimizer& holder, double cost) {
  cost_ = cost;
  infeasible_value_.reset();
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
  state.field("infeasible value", infeasible_value_);
  state.require(exists() != x_.empty(), "best point");
}

}  // namespace blastopt::detail
