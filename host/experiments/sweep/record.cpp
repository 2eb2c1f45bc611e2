#include "host/experiments/sweep/record.hpp"

#include <algorithm>

#include "host/files/archive.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {

std::string Record::line() const {
  std::string plain_failure = failure;
  std::ranges::replace_if(
      plain_failure, [](char c) { return c == ',' || c == '"' || c == '\n'; }, ' ');
  const std::string cells = fmt::format("{},{},{},{},{:.6g},{},{},{},{},{},{},{}", key, run, best_f, evaluations,
                                        seconds, stop, backend, peak_ratio, f1, trace, optima, plain_failure);
  return fmt::format("{},{:016x}\n", cells, hash_of(cells));
}

std::optional<Record> Record::parse(std::string_view line) {
  const std::vector<std::string_view> cells = split(line, ',');
  if (cells.size() != 13 || cells[12] != fmt::format("{:016x}", hash_of(line.substr(0, line.rfind(',')))))
    return std::nullopt;
  const auto text = [&](std::size_t k) { return std::string(cells[k]); };
  return Record{text(0),
                parse_count("a run's number", cells[1], 1, UINT64_MAX),
                text(2),
                parse_count("evaluations", cells[3], 0, UINT64_MAX),
                parse_number("seconds", cells[4]),
                text(5),
                text(6),
                text(7),
                text(8),
                text(9),
                text(10),
                text(11)};
}

}  // namespace blastopt::detail
