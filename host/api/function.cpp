// blastopt::Function, as a thin layer over the host.
#include "host/api/api.hpp"
#include "host/support/errors.hpp"

namespace blastopt {
namespace detail {
namespace {

template <class T>
void evaluate_on_stream(PreparedFunction& function, const T* points, std::size_t count, T* values, void* stream) {
  function.evaluate(
      {StridedPoints::of(points, function.landscape().dimension()), count, StridedValues::of(values), stream});
}

}  // namespace
}  // namespace detail

Function::Function(const Objective& objective, std::size_t dimension, const FunctionOptions& options) {
  if (detail::Api::function_in(objective)) detail::refuse("the objective is a Function already; copy it instead");
  detail::ProblemSpec spec{.maximize = options.maximize,
                           .shift = options.shift,
                           .shift_seed = options.shift_seed,
                           .rotate_seed = options.rotate_seed,
                           .data_dir = options.data_dir,
                           .instance = options.instance,
                           .names = options.names};
  if (dimension > 0) spec.dimension = dimension;
  for (const auto& [lower, upper] : options.bounds) spec.bounds.push_back({lower, upper});
  detail::Api::set_objective(spec, objective, 1);
  prepared_ = std::make_shared<detail::PreparedFunction>(
      std::move(spec), detail::Hardware{options.backend, options.threads, detail::parse_precision(options.precision)});
}

double Function::operator()(std::span<const double> x) const {
  double value = 0;
  (*this)(x, {&value, 1});
  return value;
}

void Function::operator()(std::span<const double> points, std::span<double> values) const {
  prepared_->evaluate(points, values);
}

void Function::operator()(std::span<const float> points, std::span<float> values) const {
  prepared_->evaluate(points, values);
}

void Function::on_device(const double* points, std::size_t count, double* values, void* stream) const {
  detail::evaluate_on_stream(*prepared_, points, count, values, stream);
}

void Function::on_device(const float* points, std::size_t count, float* values, void* stream) const {
  detail::evaluate_on_stream(*prepared_, points, count, values, stream);
}

std::size_t Function::dimension() const { return prepared_->landscape().dimension(); }
bool Function::maximize() const { return prepared_->landscape().maximize; }
std::uint64_t Function::evaluations() const { return prepared_->evaluations(); }

std::vector<Bounds> Function::bounds() const {
  std::vector<Bounds> all(dimension());
  for (std::size_t d = 0; d < all.size(); ++d) all[d] = {prepared_->bounds_of(d).lower, prepared_->bounds_of(d).upper};
  return all;
}

std::optional<Optimum> Function::optimum() const {
  std::optional<detail::KnownOptimum> known = prepared_->optimum();
  return known ? std::optional<Optimum>({std::move(known->x), known->f}) : std::nullopt;
}

}  // namespace blastopt
