// Lets a Python test play another library on the stand-in, through ctypes.
#include "tests/gpu/stand_in/machine.hpp"

using stand_in::machine;

extern "C" {
#pragma GCC visibility push(default)

std::uint64_t stand_in_allocate(int card, std::size_t size) { return machine().devices.at(card).memory.allocate(size); }

/// At once, whatever work the streams still hold.
void* stand_in_bytes(std::uint64_t address, std::size_t size) {
  return machine().devices.at(stand_in::GlobalMemory::card_of(address)).memory.at(address, size);
}

CUstream_st* stand_in_stream(int card) { return &machine().devices.at(card).streams.emplace_back(CUstream_st{card}); }
void stand_in_wait(CUstream_st* stream) { machine().devices.at(stream->card).wait_for(*stream); }
std::uint64_t stand_in_copies(int card) { return stand_in::counts(card).copies; }
std::size_t stand_in_memory_used(int card) { return machine().devices.at(card).memory.used(); }

#pragma GCC visibility pop
}
