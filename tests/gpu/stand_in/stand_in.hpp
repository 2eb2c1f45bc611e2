// A stand-in for the CUDA runtime, which interprets the PTX that nvcc embeds. A program gets it by linking it in.
//
// It proves the PTX, the layout of arguments, address spaces, bounds, the order of accesses, error paths and counts. It
// says nothing of ptxas, of the driver, or of time. Work in a stream is put off until something waits for it, which is
// as late as CUDA allows, and a device pointer is no valid address on the host.
//
// A program that cannot call these functions reads its environment:
//   STAND_IN_CARDS      compute capabilities, as in 75,70
//   STAND_IN_MEMORY     bytes on each card
//   STAND_IN_FAILS_AT   as Card::fails_at, for the first card
//   STAND_IN_COUNTS     a file that gets each card's counts at exit, as JSON
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace stand_in {

struct Card {
  int capability = 75;
  std::size_t memory = std::size_t{1} << 32;
  /// This launch, counted from 1, ends in an error that sticks, as a watchdog's does.
  std::uint64_t fails_at = 0;
};

struct Counts {
  bool opened = false;  ///< Whether anything has needed a context on the card.
  std::uint64_t launches = 0;
  std::uint64_t copies = 0;
  std::uint64_t pageable_copies = 0;
  std::uint64_t bytes_copied = 0;
  std::uint64_t instructions = 0;  ///< Each thread's, added up. One that its guard turns off counts too.
  /// What threads have read and written of each allocation, in the order of allocating. No cache is assumed.
  std::vector<std::uint64_t> global_bytes{};

  [[nodiscard]] std::uint64_t calls() const { return launches + copies; }
};

/// Starts afresh, with no driver if there are no cards. Nothing from before may still be in use.
void install(const std::vector<Card>& cards = {Card{}});

/// Changes how much memory a card has, as another process on it would.
void set_memory(int card, std::size_t bytes);

Counts counts(int card = 0);

/// What a kernel or a copy did wrong; empty if nothing. It is also a sticky error.
std::string fault(int card = 0);

}  // namespace stand_in
