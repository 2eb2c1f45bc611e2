// Checksums and identities. Stored files hold these, so they never change.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace blastopt::detail {

template <class T>
std::string_view bytes_of(std::span<const T> items) {
  return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

/// 64-bit FNV-1a.
inline std::uint64_t hash_of(std::string_view bytes) {
  constexpr std::uint64_t offset_basis = 0xCBF29CE484222325;
  constexpr std::uint64_t prime = 0x100000001B3;
  std::uint64_t hash = offset_basis;
  for (const char c : bytes) hash = (hash ^ static_cast<unsigned char>(c)) * prime;
  return hash;
}

inline std::string hash_text(std::string_view bytes) { return fmt::format("{:016x}", hash_of(bytes)); }

}  // namespace blastopt::detail
