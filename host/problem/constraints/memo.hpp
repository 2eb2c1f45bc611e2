// The numbers that a function has given at each point, so that it need not be asked again.
#pragma once

#include <unordered_map>

#include "host/files/serializer.hpp"

namespace blastopt::detail {

/// It knows a point by a 64-bit hash. The chance that any two in a full memo share one is 1e-7.
class Memo {
 public:
  /// `width` is the numbers for each point.
  explicit Memo(std::size_t width) : width_(width) {}

  struct Entry {
    std::size_t number;
    bool is_new;  ///< If so, the caller must fill it in.
  };

  /// Finds a point, or adds it. There is no entry for a new one once the memo is full.
  std::optional<Entry> enter(std::span<const double> x) {
    constexpr std::size_t most_numbers = std::size_t{1} << 22;
    const std::uint64_t key = hash_of(bytes_of(x));
    if (const auto found = entries_.find(key); found != entries_.end()) return Entry{found->second, false};
    if (keys_.size() + numbers_.size() >= most_numbers) return std::nullopt;
    entries_.emplace(key, size());
    keys_.push_back(key);
    numbers_.resize(size() * width_, std::numeric_limits<double>::quiet_NaN());
    return Entry{size() - 1, true};
  }

  std::span<double> operator[](std::size_t entry) { return std::span(numbers_).subspan(entry * width_, width_); }
  [[nodiscard]] std::size_t size() const { return keys_.size(); }

  void serialize(Serializer& state) {
    state.growing_field("keys", keys_);
    state.growing_field("numbers", numbers_);
    if (!state.restoring()) return;
    state.require(numbers_.size() == size() * width_, "numbers");
    entries_.clear();
    for (std::size_t entry = 0; entry < size(); ++entry) entries_.emplace(keys_[entry], entry);
  }

 private:
  std::size_t width_;
  std::vector<std::uint64_t> keys_;
  std::vector<double> numbers_;
  std::unordered_map<std::uint64_t, std::size_t> entries_;
};

}  // namespace blastopt::detail
