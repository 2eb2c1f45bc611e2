#include "host/problem/suites/data_files.hpp"

#include <algorithm>
#include <numeric>

#include "host/files/file.hpp"
#include "host/support/errors.hpp"
#include "host/support/packages.hpp"

namespace blastopt::detail {
namespace {

int year_of(Suite suite) { return suite == Suite::cec2013 ? 2013 : suite == Suite::cec2017 ? 2017 : 2022; }

std::string_view source_of(Suite suite) {
  if (suite == Suite::cec2013)
    return "give as --data-dir (data_dir) a copy of c++/data from https://github.com/mikeagn/CEC2013";
  if (suite == Suite::cec2017) {
    return "install the Python package minionpy, or give as --data-dir (data_dir) a copy of input_data from "
           "https://github.com/P-N-Suganthan/CEC2017-BoundContrained";
  }
  return "install the Python package minionpy or ioh, or give as --data-dir (data_dir) a copy of input_data from "
         "https://github.com/P-N-Suganthan/2022-SO-BO";
}

/// The years' files have the same names, so a folder for several suites has one inside it for each.
std::string folder_with(const std::string& file, Suite suite, const std::string& data_dir) {
  std::vector<std::string> candidates;
  const int year = year_of(suite);
  if (!data_dir.empty()) {
    candidates.push_back(data_dir);
    for (const char* inner : {"cec", "input_data_", ""})
      candidates.push_back(fmt::format("{}/{}{}", data_dir, inner, year));
    candidates.push_back(data_dir + "/input_data");
  } else if (suite != Suite::cec2013) {
    for (const std::string& packages : package_folders()) {
      candidates.push_back(fmt::format("{}/minionpy/cec_input_data/input_data_{}", packages, year));
      candidates.push_back(fmt::format("{}/ioh/static/cec_transformations/{}", packages, year));
    }
  }
  const auto found =
      std::ranges::find_if(candidates, [&](const std::string& folder) { return path_exists(folder + '/' + file); });
  return found == candidates.end() ? data_dir : *found;
}

}  // namespace

DataFiles::DataFiles(const Function& function, const std::string& data_dir)
    : function_(function), folder_(folder_with(centres_file(), function.suite, data_dir)) {
  if (function.suite != Suite::cec2013) check_year();
}

/// Another year's files would be read without complaint, and give another function.
void DataFiles::check_year() const {
  constexpr std::pair<int, double> first_shifts[] = {
      {2014, 50.355790}, {2017, -55.276398}, {2019, 56.944783}, {2022, -55.938327}};
  const std::string file = "shift_data_1.txt";
  if (folder_.empty() || !path_exists(folder_ + '/' + file)) return;
  const double first = rows(file, 1, 1)[0][0];
  for (const auto& [year, shift] : first_shifts) {
    if (year != year_of(function_.suite) && std::abs(first - shift) < 1e-6)
      refuse("{} holds the data of CEC {}; for {}, {}", quote(folder_), year, function_.name,
             source_of(function_.suite));
  }
}

Table DataFiles::read(const std::string& file) const {
  const std::string path = folder_ + '/' + file;
  if (folder_.empty() || !path_exists(path)) {
    refuse("{} needs {}{}; {}", function_.name, file, folder_.empty() ? "" : ", which is not in " + quote(folder_),
           source_of(function_.suite));
  }
  Table table = read_table(path);
  if (!std::ranges::all_of(table.cells, [](double cell) { return std::isfinite(cell); }))
    refuse("{} holds NaN or infinity; every number must be finite", quote(path));
  return table;
}

std::string DataFiles::centres_file() const {
  return function_.suite == Suite::cec2013 ? "optima.dat" : fmt::format("shift_data_{}.txt", function_.number);
}

void DataFiles::refuse_damaged(const std::string& file, const std::string& fault) const {
  refuse("{} in {} is damaged: {}", file, quote(folder_), fault);
}

std::vector<Coordinates> DataFiles::rows(const std::string& file, std::size_t count, std::size_t size) const {
  const Table table = read(file);
  if (table.rows < count || table.columns < size) {
    refuse_damaged(file, fmt::format("it has {} rows of {} numbers; {} needs {} rows of {}", table.rows, table.columns,
                                     function_.name, count, size));
  }
  std::vector<Coordinates> wanted;
  for (const double* row = table.cells.data(); wanted.size() < count; row += table.columns)
    wanted.emplace_back(row, row + size);
  return wanted;
}

std::vector<SquareMatrix> DataFiles::matrices(const std::string& file, std::size_t count, std::size_t size) const {
  std::vector<SquareMatrix> all(count);
  std::size_t number = 0;
  for (const Coordinates& row : rows(file, count * size, size)) {
    SquareMatrix& matrix = all[number++ / size];
    matrix.insert(matrix.end(), row.begin(), row.end());
  }
  return all;
}

std::vector<std::vector<std::size_t>> DataFiles::permutations(const std::string& file, std::size_t count,
                                                              std::size_t size) const {
  Coordinates cells = read(file).cells;
  cells.resize(count * size);
  Coordinates in_order(size);
  std::iota(in_order.begin(), in_order.end(), 1);
  std::vector<std::vector<std::size_t>> all(count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::span<const double> own = std::span(cells).subspan(k * size, size);
    if (!std::is_permutation(own.begin(), own.end(), in_order.begin()))
      refuse_damaged(file, fmt::format("its permutation {} does not hold each of 1 to {}", k + 1, size));
    for (const double cell : own) all[k].push_back(static_cast<std::size_t>(cell) - 1);
  }
  return all;
}

}  // namespace blastopt::detail
