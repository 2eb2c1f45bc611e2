// What is kept of one run: a line of the journal.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace blastopt::detail {

/// No field holds a comma or a line end, so a line is plain CSV. Its last cell is a hash of the rest.
struct Record {
  std::string key;
  std::uint64_t run = 0;  ///< From 1.
  std::string best_f{};   ///< Empty without a finite value.
  std::uint64_t evaluations = 0;
  double seconds = 0;
  std::string stop = "failed";
  std::string backend{};
  std::string peak_ratio{};
  std::string f1{};
  std::string trace{};    ///< Pairs of evaluations and best feasible value, all separated by spaces.
  std::string optima{};   ///< Their coordinates likewise, in two dimensions only.
  std::string failure{};  ///< Empty unless it found no feasible point.

  static constexpr std::string_view header =
      "key,run,best_f,evaluations,seconds,stop,backend,peak_ratio,f1,trace,optima,failure,check\n";

  [[nodiscard]] std::string line() const;
  /// Takes a line without its end. Nothing if it is torn or damaged.
  static std::optional<Record> parse(std::string_view line);
};

}  // namespace blastopt::detail
