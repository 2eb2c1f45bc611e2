#include "host/experiments/timing/record.hpp"

#include "host/experiments/system.hpp"
#include "host/files/file.hpp"
#include "host/files/table.hpp"

namespace blastopt::detail {
namespace {

Json describe(const Case& subject) {
  return {{"task", subject.task},
          {"function", subject.function},
          {"dimension", subject.dimension},
          {"precision", name_of(subject.precision)},
          {"batch", subject.batch > 0 ? Json(subject.batch) : Json()}};
}

Json row_of(const Comparison& comparison, const Timing& timing) {
  Json row = describe(comparison.subject);
  const bool on_cpu = timing.processor == Processor::cpu;
  row.update({{"backend", timing.backend},
              {"processor", timing.processor == Processor::gpu ? "gpu" : "cpu"},
              {"threads", on_cpu ? Json(timing.threads) : Json()},
              {"seconds", timing.median},
              {"seconds_min", timing.least},
              {"seconds_max", timing.most},
              {"kernel_seconds", timing.device ? timing.device->kernels : timing.median},
              {"transfer_seconds", timing.device ? timing.device->transfers : 0},
              {"points_per_second", comparison.points / timing.median},
              {"speedup_over_scalar", or_null(comparison.over_scalar(timing))},
              {"speedup_over_best_cpu", or_null(comparison.over_best_cpu(timing))}});
  return row;
}

}  // namespace

Json study_record(const Study& study, std::span<const Comparison> comparisons) {
  Json rows = Json::array();
  for (const Comparison& comparison : comparisons) {
    for (const Timing& timing : comparison.timings) rows.push_back(row_of(comparison, timing));
  }
  Json crossovers = Json::array();
  for (const Case& crossover : gpu_crossovers(comparisons)) crossovers.push_back(describe(crossover));
  return {{"format", "blastopt-study"},
          {"format_version", study_format_version},
          {"system", describe_system()},
          {"repeats", study.spec().repeats},
          {"complete", comparisons.size() == study.cases().size()},
          {"cases_left_out", study.left_out()},
          {"gpu_overtakes", crossovers},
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
