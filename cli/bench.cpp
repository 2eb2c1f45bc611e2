// blastopt bench
#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/experiments/timing/record.hpp"
#include "host/files/file.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::cli {
namespace {

using detail::Json;

std::vector<std::string> names(const Arguments& arguments, std::string_view flag) {
  std::vector<std::string> all;
  for (const std::string& list : arguments.all(flag)) {
    for (const std::string_view name : detail::split(list, ',')) all.emplace_back(name);
  }
  return all;
}

std::vector<std::size_t> counts(const Arguments& arguments, std::string_view flag, std::size_t most) {
  std::vector<std::size_t> all;
  for (const std::string& text : names(arguments, flag)) all.push_back(detail::parse_count(flag, text, 1, most));
  return all;
}

detail::StudySpec study_from(const Arguments& arguments) {
  detail::StudySpec spec{.backends = names(arguments, "--backend"),
                         .threads = counts(arguments, "--threads", detail::most_threads),
                         .tasks = names(arguments, "--task"),
                         .functions = names(arguments, "--function"),
                         .dimensions = counts(arguments, "--dim", detail::most_variables),
                         .batches = counts(arguments, "--batch", 1'000'000'000),
                         .runs = counts(arguments, "--runs", 100'000),
                         .generations = arguments.count("--generations", 1, 1'000'000),
                         .repeats = arguments.count("--repeats", 1, 10'000).value_or(5),
                         .largest = arguments.number("--largest"),
                         .full = arguments.has("--full"),
                         .instance = arguments.count("--instance"),
                         .data_dir = arguments.text("--data-dir").value_or("")};
  for (const std::string& text : names(arguments, "--precision"))
    spec.precisions.push_back(detail::parse_precision(text));
  return spec;
}

/// An earlier study is never overwritten.
std::string folder_for(const Arguments& arguments) {
  const auto taken = [](const std::string& folder) { return detail::path_exists(folder + "/study.json"); };
  std::string folder = arguments.text("--out").value_or("blastopt-bench");
  if (arguments.has("--out") && taken(folder))
    detail::refuse("--out is {}, which holds a study already", detail::quote(folder));
  for (int number = 2; taken(folder); ++number) folder = fmt::format("blastopt-bench-{}", number);
  detail::make_folder(folder);
  return folder;
}

std::string cell(const Json& value, double scale = 1) {
  if (value.is_null()) return "-";
  if (value.is_number_float()) return fmt::format("{:.2f}", value.get<double>() * scale);
  return value.is_string() ? value.get<std::string>() : value.dump();
}

/// A row for each series along an axis.
std::string crossovers_of(const Json& series, const std::string& held, const std::string& axis,
                          const std::string& heading) {
  std::vector<std::vector<std::string>> rows = {{"task", "function", "dim", "precision", held, heading}};
  for (const Json& row : series) {
    rows.push_back({cell(row["task"]), cell(row["function"]), cell(row["dimension"]), cell(row["precision"]),
                    cell(row[held]), row[axis].is_null() ? "none tried" : cell(row[axis])});
  }
  return series.empty() ? "" : '\n' + align(rows);
}

std::string table_of(const Json& record) {
  const Json& system = record["system"];
  const bool with_gpu = std::ranges::any_of(record["rows"], [](const Json& row) { return row["processor"] == "gpu"; });
  std::vector<std::vector<std::string>> rows = {{"task", "function", "dim", "precision", "batch", "runs", "backend",
                                                 "threads", "median us", "spread", "kernel us", "transfer us",
                                                 "x scalar", "x best CPU"}};
  if (with_gpu) rows[0].insert(rows[0].end(), {"staging us", "launches", "copies"});
  for (const Json& row : record["rows"]) {
    const double spread =
        (row["seconds_max"].get<double>() - row["seconds_min"].get<double>()) / row["seconds"].get<double>();
    rows.push_back({cell(row["task"]), cell(row["function"]), cell(row["dimension"]), cell(row["precision"]),
                    cell(row["batch"]), cell(row["runs"]), cell(row["backend"]), cell(row["threads"]),
                    cell(row["seconds"], 1e6), fmt::format("{:.0f}%", 100 * spread), cell(row["kernel_seconds"], 1e6),
                    cell(row["transfer_seconds"], 1e6), cell(row["speedup_over_scalar"]),
                    cell(row["speedup_over_best_cpu"])});
    if (with_gpu)
      rows.back().insert(rows.back().end(),
                         {cell(row["staging_seconds"], 1e6), cell(row["launches"]), cell(row["copies"])});
  }
  std::string text =
      fmt::format("{}, {} cores; GPU: {}; {}\n\n{}\n", cell(system["cpu"]), cell(system["cores"]),
                  system["gpu"].is_null() ? "none" : cell(system["gpu"]), cell(system["compiler"]), align(rows));
  text += "The back ends agreed bit for bit in every case shown.\n";
  if (record["cases_left_out"] > 0)
    text += fmt::format("{} larger cases were left out; see --full and --largest.\n", cell(record["cases_left_out"]));
  if (record["gpu_overtakes"].empty()) return text + "No GPU was timed against a CPU.\n";
  return text + crossovers_of(record["gpu_overtakes"], "runs", "batch", "the GPU wins from a batch of") +
         crossovers_of(record["gpu_overtakes_in_runs"], "batch", "runs", "the GPU wins from so many runs");
}

ExitStatus bench(const Arguments& arguments) {
  const detail::Study study(study_from(arguments));
  const std::string folder = folder_for(arguments);
  const std::function<bool()> stop = catch_interrupts();
  std::vector<detail::Comparison> comparisons;
  ProgressBar bar;
  std::exception_ptr failure;
  try {
    for (const detail::Case& subject : study.cases()) {
      if (bar.due()) {
        bar.draw(static_cast<double>(comparisons.size()) / static_cast<double>(study.cases().size()),
                 fmt::format("{}, {} x {}", subject.task, subject.batch, subject.dimension));
      }
      const auto comparison = study.compare(subject, stop);
      if (!comparison) break;
      comparisons.push_back(*comparison);
    }
  } catch (const std::exception&) {
    failure = std::current_exception();  // What was finished is saved first.
  }
  bar.erase();
  const Json record = study_record(study, comparisons);
  std::string saved;
  try {
    if (!comparisons.empty()) detail::save_study(folder, record);
    saved = comparisons.empty() ? "" : fmt::format("Saved {0}/study.csv and {0}/study.json.\n", folder);
  } catch (const std::exception& error) {
    // The times are printed even so.
    if (failure) complain(error.what());
    failure = failure ? failure : std::current_exception();
  }
  if (!failure || !comparisons.empty())
    print(arguments.has("--json") ? detail::to_text(record) : table_of(record) + saved);
  if (failure) std::rethrow_exception(failure);
  return stop() ? interrupted : done;
}

}  // namespace

Command bench_command() {
  constexpr std::string_view axes = "Axes, each a list with commas";
  return {"bench",
          "Time the back ends against one another",
          "  blastopt bench\n"
          "  blastopt bench --full\n"
          "  blastopt bench --task bang,run-gem --dim 1000 --batch 16,4096 --precision f64 --out study\n"
          "  blastopt bench --task run-bbbc,run-gsa --dim 30 --batch 16 --runs 1,32,1024",
          {{"--out", "DIR", "Where study.csv and study.json go (default: blastopt-bench)"},
           {"--full", "",
            "Take the whole grid. Without this, --task, --dim, --batch or --largest, it takes a minute's worth"},
           {"--repeats", "N", "Samples of each time (default: 5)"},
           {"--generations", "N", "The batches in a whole run (default: 5; 100 with --runs)"},
           {"--largest", "N", "Leave out batches of more coordinates (default: 2e7; 2e9 with --dim and --batch)"},
           json_flag(),
           instance_flag(),
           data_dir_flag(),
           {"--backend", "NAMES", "Default: all that are available", axes, true},
           {"--threads", "COUNTS", "Default: 1, and one for each core", axes, true},
           {"--precision", "NAMES", "Default: f64,f32", axes, true},
           {"--task", "NAMES", "evaluate, shrapnel, bang, forces, distances, centre, run-ALGORITHM (default: all)",
            axes, true},
           {"--function", "NAMES", "Default: rastrigin", axes, true},
           {"--dim", "COUNTS", "Default: 2,30,1000,100000", axes, true},
           {"--batch", "COUNTS", "Default: 16,256,4096,65536,1048576", axes, true},
           {"--runs", "COUNTS", "Whole runs side by side, which is where a GPU pays (default: 1)", axes, true}},
          bench};
}

}  // namespace blastopt::cli
