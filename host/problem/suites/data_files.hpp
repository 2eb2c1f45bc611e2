// The competitions' own data files, which we do not distribute.
#pragma once

#include "functions/catalogue.hpp"
#include "host/files/table.hpp"
#include "host/problem/suites/flow.hpp"

namespace blastopt::detail {

class DataFiles {
 public:
  /// Finds the folder: `data_dir` or one in it, or without that an installed package's.
  DataFiles(const Function& function, const std::string& data_dir);

  // Each refuses a file that is missing or damaged.

  [[nodiscard]] std::vector<Coordinates> centres(std::size_t count, std::size_t size) const {
    return rows(centres_file(), count, size);
  }
  [[nodiscard]] std::vector<SquareMatrix> matrices(const std::string& file, std::size_t count, std::size_t size) const;
  /// They are counted from 1 in the file, and from 0 here.
  [[nodiscard]] std::vector<std::vector<std::size_t>> permutations(const std::string& file, std::size_t count,
                                                                   std::size_t size) const;
  [[noreturn]] void refuse_damaged(const std::string& file, const std::string& fault) const;

 private:
  [[nodiscard]] std::string centres_file() const;
  /// The first `size` numbers of each of the first rows.
  [[nodiscard]] std::vector<Coordinates> rows(const std::string& file, std::size_t count, std::size_t size) const;
  [[nodiscard]] Table read(const std::string& file) const;
  void check_year() const;

  const Function& function_;
  std::string folder_;
};

}  // namespace blastopt::detail
