// A search whose points the caller evaluates.
#pragma once

#include "host/run/solver.hpp"

namespace blastopt::detail {

/// Points are rows. They are handed out in order and come back in any, and the search goes on when all of a batch have.
class AskTell {
 public:
  /// Of the spec's objective, only the number of constraints that it returns counts. `state` is empty, or what
  /// `state()` returned for the same arguments.
  AskTell(ProblemSpec problem, const SearchSpec& search, const Hardware& hardware, std::string_view state = {});
  AskTell(const AskTell&) = delete;
  AskTell& operator=(const AskTell&) = delete;

  /// All that await their values, the same until `tell`; none once the search is over.
  const std::vector<double>& ask();
  /// At most so many of those that have not been handed out.
  std::vector<double> ask(std::size_t most);

  /// The numbers that are told for each point: its value, and then any constraints.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// How many points' values `tell` takes without those points.
  [[nodiscard]] std::size_t points_asked() const { return due().size(); }
  void tell(std::span<const double> values);
  void tell(std::span<const double> values, std::span<const double> points);
  [[nodiscard]] bool done() const { return points_.empty(); }

  [[nodiscard]] const Solver& solver() const { return *solver_; }
  /// With the values of a batch that is not yet complete.
  [[nodiscard]] Summary summary() const;
  [[nodiscard]] std::string state() const;

 private:
  enum Stage : std::uint8_t { waiting, out, told };  // Saved as numbers.

  [[nodiscard]] std::size_t dimension() const { return solver_->problem().landscape.dimension(); }
  [[nodiscard]] std::span<const double> point(std::size_t place) const {
    return std::span(points_).subspan((place - first_) * dimension(), dimension());
  }
  [[nodiscard]] std::vector<std::size_t> places_at(Stage stage, std::size_t most = SIZE_MAX) const;
  [[nodiscard]] std::vector<std::size_t> due() const;
  [[nodiscard]] std::vector<double> rows_at(std::span<const std::size_t> places) const;
  [[nodiscard]] std::vector<std::size_t> places_of(std::span<const double> points);

  void restore(const Problem& problem, const SearchSpec& search, const Hardware& hardware, std::string_view state);
  void require_ready_for(std::size_t values) const;
  void record(std::span<const std::size_t> places, std::span<const double> values);
  void advance();

  const std::size_t width_;
  std::unique_ptr<Solver> solver_;
  /// Whether the caller may still hold points from an older revision, which are no longer the ones wanted.
  bool stale_ = false;

  // A run can be saved only between batches, so its state is that, and what has become of each point since. A point's
  // place is its number in the batch.
  Serializer snapshot_;
  std::vector<std::uint8_t> stages_;
  std::vector<double> values_;

  // A vast batch comes in slices. This is the present one.
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::vector<double> points_;
  std::vector<std::size_t> sorted_;  ///< Its places, in the order of their points. Made on first use.

  std::optional<std::vector<double>> awaited_;  ///< What `ask` returns.
};

}  // namespace blastopt::detail
