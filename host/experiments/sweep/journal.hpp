// journal.csv, the record from which everything else about a sweep is made. It is only ever added to: nothing cuts or
// replaces it, so no failure can take a line away.
#pragma once

#include <functional>

#include "host/experiments/sweep/record.hpp"
#include "host/files/file.hpp"

namespace blastopt::detail {

class Journal {
 public:
  /// Takes Mode::read or Mode::append.
  Journal(const std::string& folder, File::Mode mode) : path_(path_in(folder)), file_(path_, mode) {}

  static std::string path_in(const std::string& folder) { return folder + "/journal.csv"; }

  [[nodiscard]] File::Lock try_lock() const { return file_.try_lock(); }

  /// Shows every record, with the place of its line. Returns the number of lines that are torn or damaged.
  std::size_t read(const std::function<void(const Record&, std::uint64_t place)>& visit);
  /// The record whose line is at this place.
  Record at(std::uint64_t place);

  /// Adds whole lines, and returns the place of the first. `read` must have come first.
  std::uint64_t append(std::string_view lines);
  void sync() const { file_.sync(); }

 private:
  /// Without its end, which the last may lack.
  std::string_view line_at(std::uint64_t place);

  std::string path_;
  File file_;
  std::uint64_t size_ = 0;
  bool has_heading_ = false;        ///< Today's. An earlier format's lines keep theirs.
  bool ends_in_a_line_ = false;     ///< A kill or a full disk may have torn it.
  std::string window_;              ///< The bytes last read,
  std::uint64_t window_place_ = 0;  ///< and where they start.
};

}  // namespace blastopt::detail
