#include "host/experiments/sweep/journal.hpp"

#include "host/support/errors.hpp"

namespace blastopt::detail {

std::string_view Journal::line_at(std::uint64_t place) {
  for (std::size_t size = 1 << 13;; size *= 2) {
    if (place >= window_place_ && place - window_place_ < window_.size()) {
      const std::string_view rest = std::string_view(window_).substr(place - window_place_);
      const std::size_t end = rest.find('\n');
      if (end != std::string_view::npos || place + rest.size() == size_) return rest.substr(0, end);
    }
    if (place >= size_) return {};
    window_ = file_.read_at(place, std::min<std::uint64_t>(size, size_ - place));
    window_place_ = place;
  }
}

std::size_t Journal::read(const std::function<void(const Record&, std::uint64_t)>& visit) {
  size_ = file_.size();
  std::size_t damaged = 0;
  for (std::uint64_t place = 0; place < size_;) {
    const std::string_view line = line_at(place);
    const std::uint64_t next = place + line.size() + 1;
    ends_in_a_line_ = next > size_;
    if (const std::optional<Record> record = Record::parse(line)) {
      visit(*record, place);
    } else if (line.starts_with("key,")) {
      has_heading_ = Record::header.substr(0, Record::header.size() - 1) == line;
    } else if (!line.empty()) {
      ++damaged;
    }
    place = next;
  }
  return damaged;
}

Record Journal::at(std::uint64_t place) {
  std::optional<Record> record = Record::parse(line_at(place));
  if (!record) throw std::runtime_error(fmt::format("{} was changed during the sweep; run it again", quote(path_)));
  return std::move(*record);
}

std::uint64_t Journal::append(std::string_view lines) {
  const std::string text =
      fmt::format("{}{}{}", ends_in_a_line_ ? "\n" : "", has_heading_ ? "" : Record::header, lines);
  ends_in_a_line_ = true;  // In case the write fails part of the way.
  file_.write(text);
  ends_in_a_line_ = false;
  has_heading_ = true;
  size_ = file_.size();
  return size_ - lines.size();
}

}  // namespace blastopt::detail
