// Device memory that knows its bounds, and who touched it last.
//
// Two accesses to a word race if one is a write and no barrier lies between them. Lanes of a warp get no credit for
// running in step, as GPUs since Volta give none. Bytes that share a word count as that word.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <memory>
#include <span>

#include "tests/gpu/stand_in/program.hpp"

namespace stand_in {

struct Access {
  static constexpr std::uint8_t several_warps = 0xFF;

  std::uint32_t time;  ///< 0 for never.
  Lanes lanes;
  std::uint8_t warp;
};

/// Time moves on at every barrier. Blocks run one after another, so a time also tells an access's block and launch.
class Timeline {
 public:
  void begin_launch() { launch_ = ++now_; }
  void begin_block() {
    barrier();
    block_ = now_;
  }
  void barrier() {
    barrier_ = ++now_;
    meetings_.clear();
  }
  void meet(std::uint8_t warp, Lanes lanes) {
    std::erase_if(meetings_, [&](const Access& meeting) { return meeting.warp == warp && meeting.lanes == lanes; });
    meetings_.push_back({++now_, lanes, warp});
  }

  [[nodiscard]] Access now(std::uint8_t warp, Lanes lanes) const { return {now_, lanes, warp}; }
  [[nodiscard]] bool is_of_this_block(const Access& access) const { return access.time >= block_; }

  /// Shared memory is a block's own, so nothing from an earlier block matters there.
  [[nodiscard]] bool ordered(const Access& earlier, const Access& later, bool shared) const {
    if (!is_of_this_block(earlier)) return shared || earlier.time < launch_;
    if (earlier.time < barrier_) return true;
    const Lanes all = earlier.lanes | later.lanes;
    const auto joins = [&](const Access& meeting) {
      return meeting.warp == later.warp && meeting.time > earlier.time && (all & ~meeting.lanes) == 0;
    };
    return earlier.warp == later.warp && (std::has_single_bit(all) || std::ranges::any_of(meetings_, joins));
  }

 private:
  std::uint32_t now_ = 0;
  std::uint32_t launch_ = 0;
  std::uint32_t block_ = 0;
  std::uint32_t barrier_ = 0;
  std::vector<Access> meetings_;  ///< The last of each set of lanes, since the last barrier of the block.
};

class Region {
 public:
  /// Fresh memory holds rubbish. The notes on a word take memory only once it is touched.
  Region(std::size_t size, bool shared)
      : bytes_(size, std::byte{0xA5}),
        words_(static_cast<Word*>(std::calloc(size / 4 + 1, sizeof(Word)))),
        shared_(shared) {}

  std::byte* at(std::uint64_t offset, std::size_t size) { return within(bytes_, offset, size); }
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  void spoil() { std::ranges::fill(bytes_, std::byte{0xA5}); }

  static std::byte* within(std::span<std::byte> bytes, std::uint64_t offset, std::size_t size) {
    if (offset > bytes.size() || size > bytes.size() - offset) throw Fault("an access is out of bounds");
    return bytes.data() + offset;
  }

  /// For threads, some lanes of one warp.
  std::byte* touch(std::uint64_t offset, std::size_t size, bool writes, const Access& access,
                   const Timeline& timeline) {
    std::byte* bytes = at(offset, size);
    for (Word* word = words_.get() + offset / 4; word <= words_.get() + (offset + size - 1) / 4; ++word) {
      const bool after_readers = timeline.ordered(word->read, access, shared_);
      if (!timeline.ordered(word->written, access, shared_) ||
          (writes && !(after_readers && std::has_single_bit(access.lanes))))
        throw Fault(shared_ ? "threads race in shared memory" : "threads race in global memory");
      if (writes || after_readers) {
        (writes ? word->written : word->read) = access;
      } else if (timeline.is_of_this_block(word->read)) {
        const bool one_warp = word->read.warp == access.warp;
        word->read = {access.time, word->read.lanes | access.lanes, one_warp ? access.warp : Access::several_warps};
      }
    }
    return bytes;
  }

 private:
  struct Word {
    Access written;
    Access read;  ///< By all who have read it with no barrier between them.
  };
  struct Free {
    void operator()(Word* words) const { std::free(words); }
  };

  std::vector<std::byte> bytes_;
  std::unique_ptr<Word, Free> words_;
  bool shared_;
};

/// One card's. An address holds the card, the allocation and the offset, so that no overrun reaches a neighbour.
class GlobalMemory {
 public:
  explicit GlobalMemory(std::size_t card) : card_(card) {}

  std::uint64_t allocate(std::size_t size) {
    regions_.push_back(std::make_unique<Region>(size, false));
    traffic_.push_back(0);
    used_ += size;
    return address_in(Space::global, card_ << card_bit | (regions_.size() - 1) << allocation_bit);
  }
  void release(std::uint64_t address) {
    used_ -= region_of(address).size();
    regions_[number_of(address)].reset();
  }

  static std::size_t card_of(std::uint64_t address) { return address >> card_bit & 0xF; }
  [[nodiscard]] std::size_t used() const { return used_; }
  [[nodiscard]] const std::vector<std::uint64_t>& traffic() const { return traffic_; }

  std::byte* at(std::uint64_t address, std::size_t size) { return region_of(address).at(offset_of(address), size); }
  std::byte* touch(std::uint64_t address, std::size_t size, bool writes, const Access& access,
                   const Timeline& timeline) {
    std::byte* bytes = region_of(address).touch(offset_of(address), size, writes, access, timeline);
    traffic_[number_of(address)] += size * static_cast<std::size_t>(std::popcount(access.lanes));
    return bytes;
  }

 private:
  static constexpr int card_bit = 52;
  static constexpr int allocation_bit = 34;

  static std::size_t number_of(std::uint64_t address) { return (address & ((1ULL << card_bit) - 1)) >> allocation_bit; }
  static std::uint64_t offset_of(std::uint64_t address) { return address & ((1ULL << allocation_bit) - 1); }

  Region& region_of(std::uint64_t address) {
    if (static_cast<Space>(address >> 56) != Space::global) throw Fault("a pointer is not to device memory");
    if (card_of(address) != card_) throw Fault("a pointer is to another GPU's memory");
    if (number_of(address) >= regions_.size() || !regions_[number_of(address)])
      throw Fault("a pointer is to freed memory");
    return *regions_[number_of(address)];
  }

  std::uint64_t card_;
  std::vector<std::unique_ptr<Region>> regions_;
  std::vector<std::uint64_t> traffic_;
  std::size_t used_ = 0;
};

}  // namespace stand_in
