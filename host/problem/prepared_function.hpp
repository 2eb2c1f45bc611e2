// An objective that is made ready once, and then evaluated on any points, by any number of threads.
#pragma once

#include <map>
#include <mutex>

#include "host/problem/evaluator.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {

struct KnownOptimum {
  Coordinates x;
  double f = 0;
};

class PreparedFunction {
 public:
  /// The bounds may be missing.
  PreparedFunction(ProblemSpec spec, const Hardware& wanted);
  ~PreparedFunction();

  /// The points need be neither feasible nor in the box. If it is abandoned, the later values are not written.
  /// `abandon` may be empty.
  void evaluate(const StridedPoints& points, std::size_t count, const StridedValues& values, const Abandon& abandon);
  template <class T>
  void evaluate(std::span<const T> rows, std::span<T> values, const Abandon& abandon = {}) {
    const std::size_t dimension = landscape().dimension();
    if (rows.size() != values.size() * dimension) {
      refuse("there are {} coordinates and room for {} values; each point has {} coordinates", rows.size(),
             values.size(), dimension);
    }
    evaluate(StridedPoints::of(rows.data(), dimension), values.size(), StridedValues::of(values.data()), abandon);
  }
  /// On whichever GPU has the points, whatever the back end.
  void evaluate(const DeviceBatch& batch);

  /// Makes it the objective of a search, whose box is its own unless the search has one.
  void set_as_objective(ProblemSpec& search) const;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Landscape& landscape() const { return problem_.landscape; }
  [[nodiscard]] const Hardware& wanted_hardware() const { return wanted_; }
  [[nodiscard]] bool bounded() const { return !spec_.own || !spec_.bounds.empty(); }
  /// As it was stated, so an open end is infinite.
  [[nodiscard]] Interval bounds_of(std::size_t d) const {
    if (!bounded()) return {-infinity, infinity};
    const std::vector<Interval>& stated = spec_.bounds.empty() ? problem_.built_in.box : spec_.bounds;
    return stated[stated.size() == 1 ? 0 : d];
  }
  /// Whether a point may stand as a result: if it is in the box, or anywhere for bbob, whose own rules allow that.
  [[nodiscard]] bool admits(std::span<const double> x) const;
  /// One of the global optima, unless none is known in this box.
  [[nodiscard]] std::optional<KnownOptimum> optimum() const;

  /// Also those of its searches.
  [[nodiscard]] std::atomic<std::uint64_t>& evaluations() const { return *spec_.counter; }

 private:
  struct Desk;
  std::unique_ptr<Desk> take_desk();

  ProblemSpec spec_;  ///< With the shift in place of its seed, as that would give another shift in another box.
  Problem problem_;
  Hardware wanted_;
  Hardware hardware_;
  std::mutex idle_lock_;
  std::vector<std::unique_ptr<Desk>> idle_;
  std::mutex gpus_lock_;
  std::map<int, std::unique_ptr<Engine>> gpus_;
};

/// The value of each row.
inline std::vector<double> evaluate(const ProblemSpec& spec, const Hardware& wanted, std::span<const double> rows) {
  PreparedFunction function(spec, wanted);
  std::vector<double> values(rows.size() / function.landscape().dimension());
  function.evaluate<double>(rows, values);
  return values;
}

}  // namespace blastopt::detail
