#include "tests/gpu/stand_in/machine.hpp"

#include <cstring>
#include <fstream>
#include <iostream>
#include <sstream>

namespace stand_in {
namespace {

std::vector<Card> cards_of_environment() {
  const auto setting = [](const char* name, const std::string& otherwise) {
    const char* value = std::getenv(name);
    return value == nullptr ? otherwise : value;
  };
  std::vector<Card> cards;
  std::istringstream list(setting("STAND_IN_CARDS", "75"));
  for (std::string capability; std::getline(list, capability, ',');)
    cards.push_back({std::stoi(capability), std::stoull(setting("STAND_IN_MEMORY", std::to_string(Card{}.memory)))});
  if (!cards.empty()) cards[0].fails_at = std::stoull(setting("STAND_IN_FAILS_AT", "0"));
  return cards;
}

void write_counts() {
  const char* path = std::getenv("STAND_IN_COUNTS");
  if (path == nullptr) return;
  std::ofstream file(path);
  file << '[';
  for (const Device& device : machine().devices) {
    const Counts& counts = device.counts;
    file << (&device == &machine().devices.front() ? "" : ",") << "{\"opened\":" << counts.opened
         << ",\"launches\":" << counts.launches << ",\"copies\":" << counts.copies
         << ",\"bytes_copied\":" << counts.bytes_copied << ",\"instructions\":" << counts.instructions << '}';
  }
  file << "]\n";
}

}  // namespace

void Device::wait_for(CUstream_st& stream) {
  for (; !stream.work.empty(); stream.work.pop_front()) {
    try {
      if (sticky == cudaSuccess) stream.work.front()();
    } catch (const Fault& error) {
      sticky = cudaErrorIllegalAddress;
      fault = error.what();
      std::cerr << "the stand-in for CUDA found that " << fault << '\n';
    }
  }
  require_health();
}

void Device::wait_for_all() {
  for (CUstream_st& stream : streams) wait_for(stream);
}

void Device::require_health() const {
  if (sticky != cudaSuccess) throw Refusal{sticky};
}

void Machine::install(const std::vector<Card>& cards) {
  devices.clear();
  pinned.clear();
  for (const Card& card : cards) {
    const std::size_t number = devices.size();
    devices.push_back({card, GlobalMemory(number)});
    devices.back().streams.push_back({static_cast<int>(number)});
  }
}

Module& Machine::load(const void* fat_binary) {
  // The wrapper is two words and a pointer. What that points to has its size after its first 8 bytes.
  const char* start = static_cast<const char* const*>(fat_binary)[1];
  std::uint64_t size = 0;
  std::memcpy(&size, start + 8, sizeof size);
  const std::string_view bytes(start + 16, size);
  constexpr std::string_view marker = "\n.target sm_";
  Module& module = modules.emplace_back();
  for (std::size_t at = 0; (at = bytes.find(marker, at + 1)) != std::string_view::npos;) {
    const int target = std::stoi(std::string(bytes.substr(at + marker.size(), 4)));
    if (module.target == 0 || target < module.target) module = {bytes.substr(at, bytes.find('\0', at) - at), target};
  }
  return module;
}

bool Machine::is_pinned(const void* bytes, std::size_t size) const {
  const auto* first = static_cast<const std::byte*>(bytes);
  const auto after = pinned.upper_bound(first);
  return after != pinned.begin() && first + size <= std::prev(after)->first + std::prev(after)->second.size();
}

Machine& machine() {
  static Machine* const one = [] {
    auto* made = new Machine;
    made->install(cards_of_environment());
    std::atexit(write_counts);
    return made;
  }();
  return *one;
}

void install(const std::vector<Card>& cards) {
  const std::scoped_lock lock(machine().mutex);
  machine().install(cards);
}

void set_memory(int card, std::size_t bytes) {
  const std::scoped_lock lock(machine().mutex);
  machine().devices.at(card).card.memory = bytes;
}

Counts counts(int card) {
  const std::scoped_lock lock(machine().mutex);
  Counts counts = machine().devices.at(card).counts;
  counts.global_bytes = machine().devices.at(card).memory.traffic();
  return counts;
}

std::string fault(int card) {
  const std::scoped_lock lock(machine().mutex);
  return machine().devices.at(card).fault;
}

}  // namespace stand_in
