#include "host/problem/prepared_function.hpp"

namespace blastopt::detail {
namespace {

Problem problem_to_evaluate(ProblemSpec spec) {
  if (spec.bounds.empty() && spec.own && !spec.shift_seed) spec.bounds = {{0, 0}};
  return make_problem(spec);
}

}  // namespace

/// What one call needs to itself.
struct PreparedFunction::Desk {
  Desk(const Problem& problem, const Hardware& hardware)
      : objective(problem, hardware, [this] { return *abandon && (*abandon)(); }) {}

  const Abandon* abandon = nullptr;
  Evaluator objective;
  std::vector<double> values;
};

PreparedFunction::PreparedFunction(ProblemSpec spec, const Hardware& wanted)
    : spec_(std::move(spec)), problem_(problem_to_evaluate(spec_)), wanted_(wanted), hardware_(resolve(wanted)) {
  spec_.dimension = landscape().dimension();
  if (std::exchange(spec_.shift_seed, std::nullopt)) spec_.shift = landscape().shift;
  if (!spec_.counter) spec_.counter = std::make_shared<std::atomic<std::uint64_t>>();
  idle_.push_back(std::make_unique<Desk>(problem_, hardware_));
}

PreparedFunction::~PreparedFunction() = default;

std::unique_ptr<PreparedFunction::Desk> PreparedFunction::take_desk() {
  std::unique_lock lock(idle_lock_);
  if (idle_.empty()) {
    lock.unlock();
    return std::make_unique<Desk>(problem_, hardware_);
  }
  std::unique_ptr<Desk> desk = std::move(idle_.back());
  idle_.pop_back();
  return desk;
}

void PreparedFunction::evaluate(const StridedPoints& points, std::size_t count, const StridedValues& values,
                                const Abandon& abandon) {
  std::unique_ptr<Desk> desk = take_desk();
  desk->abandon = &abandon;
  const bool direct = values.precision == Precision::f64 && values.row_step == 1;
  const std::size_t most = desk->objective.points_per_slice();
  for (std::size_t first = 0; first < count && !(first > 0 && abandon && abandon()); first += most) {
    const Group slice = Group::array(count, points).slice(first, std::min(most, count - first));
    double* own = direct ? values.at<double>(first) : with_room(desk->values, slice.count);
    Best ignored;
    const Shortfall shortfall = desk->objective.evaluate({&slice, 1}, {&ignored, 1}, {own, slice.count});
    if (shortfall.failure) std::rethrow_exception(shortfall.failure);
    for (std::size_t k = 0; !direct && k < slice.count; ++k) values.set(first + k, own[k]);
    evaluations() += slice.count;
  }
  const std::scoped_lock lock(idle_lock_);
  idle_.push_back(std::move(desk));
}

void PreparedFunction::evaluate(const DeviceBatch& batch) {
  if (problem_.callback) refuse("{} is evaluated outside blastopt, so it cannot run on a GPU", quote(problem_.name));
  if (batch.count == 0) return;
  const std::optional<int> gpu = gpu_holding(batch.points.data);
  if (!gpu) refuse("the points are not in a GPU's memory");
  if (gpu_holding(batch.values.data) != gpu)
    refuse("the points are on GPU {}, and the room for their values is not", *gpu);
  const std::scoped_lock lock(gpus_lock_);
  std::unique_ptr<Engine>& engine = gpus_[*gpu];
  if (!engine) engine = make_engine(landscape(), {"cuda", 1, hardware_.precision, {*gpu, false, hardware_.gpu.limits}});
  engine->evaluate_on_device(batch);
  evaluations() += batch.count;
}

void PreparedFunction::set_as_objective(ProblemSpec& search) const {
  if (search.dimension && search.dimension != spec_.dimension && search.bounds.size() != 1)
    refuse("the dimension is {}; the Function has {} variables", *search.dimension, landscape().dimension());
  ProblemSpec whole = spec_;
  if (!search.bounds.empty()) {
    whole.bounds = std::move(search.bounds);
    whole.logarithmic = std::move(search.logarithmic);
  }
  whole.maximize = whole.maximize || search.maximize;
  whole.relations = std::move(search.relations);
  whole.constraints = std::move(search.constraints);
  whole.integers = std::move(search.integers);
  if (!search.names.empty()) {
    if (!whole.names.empty() && search.names != whole.names)
      refuse("the variables are {}; the Function's are {}", fmt::join(search.names, ", "),
             fmt::join(whole.names, ", "));
    whole.names = std::move(search.names);
  }
  search = std::move(whole);
}

bool PreparedFunction::admits(std::span<const double> x) const {
  if (problem_.instance && spec_.bounds.empty()) return true;
  for (std::size_t d = 0; d < x.size(); ++d) {
    if (!(x[d] >= landscape().lower[d] && x[d] <= landscape().upper[d])) return false;
  }
  return true;
}

std::optional<KnownOptimum> PreparedFunction::optimum() const {
  const Function& known = problem_.built_in;
  const Landscape& box = landscape();
  if (spec_.own || box.maximize != known.maximize || !spec_.relations.empty() || !spec_.integers.empty())
    return std::nullopt;
  const auto shift = [&](std::size_t d) { return spec_.shift.empty() ? 0 : spec_.shift[d]; };
  if (std::isfinite(known.safe_shift.lower)) {
    // Better values lie not far outside such a function's own box.
    const Interval safe{known.box[0].lower - known.safe_shift.upper, known.box[0].upper - known.safe_shift.lower};
    for (std::size_t d = 0; d < box.dimension(); ++d) {
      if (spec_.rotate_seed || box.lower[d] - shift(d) < safe.lower || box.upper[d] - shift(d) > safe.upper)
        return std::nullopt;
    }
  }
  for (Coordinates& x : known.optima_in(box.dimension())) {
    bool inside = true;
    for (std::size_t d = 0; d < x.size(); ++d) {
      x[d] += shift(d);
      inside = inside && x[d] >= box.lower[d] && x[d] <= box.upper[d];
    }
    if (inside) return KnownOptimum{std::move(x), known.best_in(box.dimension())};
    if (spec_.rotate_seed) break;  // Only the first stays where it is.
  }
  return std::nullopt;
}

}  // namespace blastopt::detail
