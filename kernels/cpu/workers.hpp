// Threads, for the batches that repay them.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace blastopt::detail {

/// The cores that this process may use, if it shares its machine or container with so many in all.
std::size_t hardware_threads(std::size_t processes = 1);

class Workers {
 public:
  explicit Workers(std::size_t threads);
  ~Workers();

  [[nodiscard]] std::size_t threads() const { return threads_; }

  /// Whether to share out work on so many elements. Waking threads costs about as much as a few thousand.
  [[nodiscard]] bool repay(std::size_t elements) const { return threads_ > 1 && elements >= 16384; }

  /// Calls task(index, worker) for each index below `count`. No two calls at once have the same worker.
  template <class Task>
  void for_each(std::size_t count, bool shared, const Task& task) {
    if (shared && count > 1) return share(count, std::cref(task));
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
  }

 private:
  struct Arena;
  void share(std::size_t count, const std::function<void(std::size_t, std::size_t)>& task);

  std::size_t threads_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace blastopt::detail
