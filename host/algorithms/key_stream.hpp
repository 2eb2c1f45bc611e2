// Each random decision of a run takes the next key, so one number holds the state of all its randomness.
#pragma once

#include "host/files/serializer.hpp"
#include "kernels/philox.hpp"

namespace blastopt::detail {

class KeyStream {
 public:
  explicit KeyStream(std::uint64_t seed) : next_{seed} {}

  Key next() { return {next_.seed, next_.draw++}; }
  [[nodiscard]] Key peek() const { return next_; }
  /// After a device has drawn keys of its own.
  void skip_to(Key key) { next_ = key; }

  /// Does work that returns false if it was abandoned. Its keys are then put back, so that a resumed run draws the
  /// same ones.
  template <class Work>
  bool attempt(const Work& work) {
    const Key before = next_;
    if (work()) return true;
    next_ = before;
    return false;
  }

  void serialize(Serializer& state) { state.field("draws", next_.draw); }

 private:
  Key next_;
};

}  // namespace blastopt::detail
