#include "host/experiments/timing/record.hpp"

#include "host/experiments/system.hpp"
#include "host/files/file.hpp"
#include "host/files/table.hpp"

namespace blastopt::detail {
namespace {

Json count_or_null(std::size_t count) { return count > 0 ? Json(count) : Json(); }

Json describe(const Case& subject) {
  return {{"task", subject.task},
          {"function", subject.function},
          {"dimension", subject.dimension},
          {"precision", name_of(subject.precision)},
          {"batch", count_or_null(subject.batch)}};
}

// Columns keep their places from release to release, so new ones go last.
Json row_of(const Comparison& comparison, const Timing& timing) {
  Json row = describe(comparison.subject);
  const bool on_cpu = timing.processor == Processor::cpu;
  const DeviceCosts costs = timing.device.value_or(DeviceCosts{.kernel_seconds = timing.median});
  row.update({{"backend", timing.backend},
              {"processor", on_cpu ? "cpu" : "gpu"},
              {"threads", on_cpu ? Json(timing.threads) : Json()},
              {"seconds", timing.median},
              {"seconds_min", timing.least},
              {"seconds_max", timing.most},
              {"kernel_seconds", costs.kernel_seconds},
              {"transfer_seconds", costs.transfer_seconds},
              {"points_per_second", comparison.points / timing.median},
              {"speedup_over_scalar", or_null(comparison.over_scalar(timing))},
              {"speedup_over_best_cpu", or_null(comparison.over_best_cpu(timing))},
              {"runs", comparison.subject.runs},
              {"generations", comparison.subject.generations},
              {"staging_seconds", costs.staging_seconds},
              {"launches", std::llround(costs.launches)},
              {"copies", std::llround(costs.copies)},
              {"bytes_copied", std::llround(costs.bytes_copied)}});
  return row;
}

Json describe_crossovers(std::span<const Comparison> comparisons, std::size_t Case::*axis) {
  Json rows = Json::array();
  for (const Case& crossover : gpu_crossovers(comparisons, axis)) {
    if (axis == &Case::runs && !is_whole_run(crossover.task)) continue;
    rows.emplace_back(describe(crossover))["runs"] = count_or_null(crossover.runs);
  }
  return rows;
}

}  // namespace

Json study_record(const Study& study, std::span<const Comparison> comparisons) {
  Json rows = Json::array();
  for (const Comparison& comparison : comparisons) {
    for (const Timing& timing : comparison.timings) rows.push_back(row_of(comparison, timing));
  }
  return {{"format", "blastopt-study"},
          {"format_version", study_format_version},
          {"system", describe_system()},
          {"repeats", study.spec().repeats},
          {"complete", comparisons.size() == study.cases().size()},
          {"cases_left_out", study.left_out()},
          {"gpu_overtakes", describe_crossovers(comparisons, &Case::batch)},
          {"gpu_overtakes_in_runs",
           study.spec().runs.size() > 1 ? describe_crossovers(comparisons, &Case::runs) : Json::array()},
          {"rows", rows}};
}

void save_study(const std::string& folder, const Json& record) {
  write_file(folder + "/study.json", record.dump(1) + '\n');
  std::string csv;
  for (const Json& row : record["rows"]) {
    std::vector<std::string> names;
    std::vector<std::string> cells;
    for (const auto& [name, value] : row.items()) {
      names.push_back(name);
      cells.push_back(value.is_null() ? "" : value.is_string() ? value.get<std::string>() : value.dump());
    }
    if (csv.empty()) csv = csv_row(names);
    csv += csv_row(cells);
  }
  write_file(folder + "/study.csv", csv);
}

}  // namespace blastopt::detail
