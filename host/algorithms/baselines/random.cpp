// Pure random search (Brooks, 1958): the floor that any algorithm must beat.
#include "host/algorithms/registry.hpp"

namespace blastopt::detail {
namespace {

class RandomSearch final : public Optimizer {
 public:
  RandomSearch(Context& context, const Settings& settings, Start start)
      : context_(context), start_(start), population_(settings.count("population")) {}

  bool ask(Batch& batch) override {
    const std::size_t given = std::exchange(started_, true) || start_.empty() ? 0 : 1;
    if (given > 0) batch.groups.push_back(Group::points(1, start_.data()));
    if (population_ > given) batch.groups.push_back(Group::uniform(population_ - given, context_.keys.next()));
    return true;
  }

  void tell(Outcome& /*outcome*/) override {}
  void serialize(Serializer& state) override { state.field("started", started_); }

 private:
  Context& context_;
  const Start start_;
  const std::size_t population_;
  bool started_ = false;
};

}  // namespace

Algorithm random_algorithm() {
  return {.name = "random",
          .summary = "Points drawn uniformly in the box",
          .revision = 3,
          .options = {{"population", "the points in a batch", Rule::count(1, 1e9), "32"}},
          .batch_option = "population",
          .make = make_optimizer<RandomSearch>};
}

}  // namespace blastopt::detail
