// Commands as data. main.cpp alone knows the parser, and values stay text until the host's own checks read them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace blastopt::cli {

enum ExitStatus { done = 0, failed = 1, bad_input = 2, interrupted = 130 };

struct Flag {
  std::string name;        ///< Positional unless it starts with `--`.
  std::string_view value;  ///< What the help calls its value; empty for a switch.
  std::string_view help;
  std::string_view group = "Options";
  bool repeatable = false;
};

using Flags = std::vector<Flag>;

inline Flags operator+(Flags a, const Flags& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

struct Arguments {
  std::map<std::string_view, std::vector<std::string>> given;

  [[nodiscard]] bool has(std::string_view name) const { return given.contains(name); }
  [[nodiscard]] std::vector<std::string> all(std::string_view name) const {
    return has(name) ? given.at(name) : std::vector<std::string>{};
  }
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const {
    return has(name) ? std::optional(given.at(name).back()) : std::nullopt;
  }
  /// These refuse a value that is missing or not of their kind.
  [[nodiscard]] std::string required(std::string_view name) const;
  [[nodiscard]] std::optional<double> number(std::string_view name) const;
  [[nodiscard]] std::optional<std::uint64_t> count(std::string_view name, std::uint64_t least = 0,
                                                   std::uint64_t most = UINT64_MAX) const;
};

struct Command {
  std::string_view name;
  std::string_view summary;
  std::string_view examples;
  Flags flags;
  ExitStatus (*run)(const Arguments&);
};

Command run_command();
Command peaks_command();
Command reproduce_command();
Command eval_command();
Command sweep_command();
Command report_command();
Command bench_command();
Command list_command();

}  // namespace blastopt::cli
