#include "host/algorithms/integers/small_grid.hpp"

namespace blastopt::detail {
namespace {

constexpr std::uint64_t grid_points_in_a_batch = 256;

// Infeasible points are never known, and a search for peaks must still compare the points that are. Either has had time
// for that after so many times the grid, or so many points.
constexpr std::uint64_t times_over_the_grid = 100;
constexpr std::uint64_t least_points_asked = 10'000;

class SmallGrid final : public Optimizer {
 public:
  SmallGrid(std::unique_ptr<Optimizer> search, Context& context, Goal goal, bool goes_through_it)
      : search_(std::move(search)),
        context_(context),
        size_(context.screen->small_grid()),
        goal_(goal),
        goes_through_it_(goes_through_it) {}

  bool ask(Batch& batch) override {
    const Screen& screen = *context_.screen;
    rows_.clear();
    if (context_.standing.noise) return search_->ask(batch);  // Each point is then worth more draws.
    if (done_ == size_ || (goal_ == Goal::best && screen.points_known() == size_)) return false;
    if (screen.points() >= std::max(least_points_asked, times_over_the_grid * size_)) return false;
    if (!goes_through_it_ || screen.points() < size_) return search_->ask(batch);
    for (std::uint64_t number = done_; number < std::min(size_, done_ + grid_points_in_a_batch); ++number)
      add_point(number);
    batch.add_rows(rows_, context_.box.dimension());
    return true;
  }

  void tell(Outcome& outcome) override {
    if (rows_.empty()) return search_->tell(outcome);
    done_ += outcome.costs().size();
  }

  void serialize(Serializer& state) override {
    search_->serialize(state);
    state.optional_field("grid done", done_);
    state.require(done_ <= size_, "grid done");
  }

  [[nodiscard]] std::vector<Candidate> population() const override { return search_->population(); }
  [[nodiscard]] std::vector<Candidate> minima() const override { return search_->minima(); }
  [[nodiscard]] double separation() const override { return search_->separation(); }

 private:
  void add_point(std::uint64_t number) {
    const std::size_t first = rows_.size();
    rows_.insert(rows_.end(), context_.box.lower.begin(), context_.box.lower.end());
    for (const auto& [d, range] : context_.problem.integers) {
      const auto values = static_cast<std::uint64_t>(range.upper - range.lower) + 1;
      rows_[first + d] = range.lower + static_cast<double>(number % values);
      number /= values;
    }
  }

  std::unique_ptr<Optimizer> search_;
  Context& context_;
  const std::uint64_t size_;
  const Goal goal_;
  const bool goes_through_it_;

  std::uint64_t done_ = 0;    ///< The points that it has gone through.
  std::vector<double> rows_;  ///< Empty if the batch that awaits its costs is the search's.
};

}  // namespace

std::unique_ptr<Optimizer> until_grid_is_exhausted(std::unique_ptr<Optimizer> search, Context& context, Goal goal,
                                                   bool goes_through_it) {
  return std::make_unique<SmallGrid>(std::move(search), context, goal, goes_through_it);
}

}  // namespace blastopt::detail
