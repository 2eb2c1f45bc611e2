#include "host/experiments/sweep/folder.hpp"

#include <filesystem>
#include <fstream>

#include "host/experiments/system.hpp"
#include "host/files/table.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view runs_header =
    "algorithm,function,dimension,run,seed,best_f,evaluations,seconds,stop,shift_seed,rotate_seed,peak_ratio,f1,"
    "failure,replay\n";

/// Calls use(line, place) for each whole line, and returns their total size.
template <class Use>
std::uint64_t for_lines(const std::string& path, const Use& use) {
  std::ifstream file(path, std::ios::binary);
  std::uint64_t place = 0;
  for (std::string line; std::getline(file, line) && !file.eof(); place += line.size() + 1) use(line, place);
  return place;
}

std::optional<Json> manifest_in(const std::string& folder) {
  const std::string path = folder + "/sweep.json";
  if (!fs::exists(path)) return std::nullopt;
  Json manifest = Json::parse(read_file(path), nullptr, false);
  if (!manifest.is_object() || manifest["format"] != "blastopt-sweep" || !manifest["cells"].is_array())
    refuse("{} is damaged", quote(path));
  if (manifest["format_version"] != sweep_format_version) {
    refuse("{} has format version {}; this blastopt reads up to {}", quote(path), manifest["format_version"].dump(),
           sweep_format_version);
  }
  return manifest;
}

/// Nothing if the sweep has no cell of `auto`.
std::optional<bool> ran_auto_as_gem(const Json& manifest) {
  if (manifest.value("auto_is_gem", false)) return true;
  const auto is_auto = [](const Json& cell) {
    return cell.value("command", "").find(" --algorithm=auto --budget") != std::string::npos;
  };
  if (std::ranges::none_of(manifest["cells"], is_auto)) return std::nullopt;
  return !manifest.contains("auto_is_gem");
}

/// A folder and the shards inside it, so far as they hold sweeps.
std::vector<std::string> sweeps_in(const std::string& folder) {
  if (!fs::is_directory(folder)) return {};
  std::vector<std::string> found = {folder};
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().filename().string().starts_with("shard-")) found.push_back(entry.path().string());
  }
  std::erase_if(found, [](const std::string& path) { return !fs::exists(path + "/sweep.json"); });
  return found;
}

/// A spreadsheet would take these for the start of a formula.
std::string as_text(const std::string& label) { return label.find_first_of("=+-@") == 0 ? '\'' + label : label; }

std::string text_or_empty(std::optional<std::uint64_t> seed) { return seed ? std::to_string(*seed) : ""; }

}  // namespace

bool holds_auto_as_gem(const std::string& folder) {
  return std::ranges::any_of(sweeps_in(folder), [](const std::string& sweep) {
    const std::optional<Json> manifest = manifest_in(sweep);
    return manifest && ran_auto_as_gem(*manifest).value_or(false);
  });
}

SweepFolder::SweepFolder(std::string path, const Plan& plan, Access access)
    : path_(std::move(path)), plan_(plan), places_(plan.cells.size() * plan.runs) {
  for (const Cell& cell : plan.cells) cells_.emplace(cell.key, cells_.size());
  const std::string journal = path_ + "/journal.csv";
  if (!fs::exists(path_ + "/sweep.json") &&
      (fs::exists(path_ + "/runs.csv") || (fs::exists(journal) && fs::file_size(journal) > 0))) {
    refuse("{} holds results but no sweep.json; choose another folder", quote(path_));
  }
  if (access == Access::own) {
    make_folder(path_);
    if (!journal_.emplace(journal).try_lock()) refuse("another sweep is running in {}", quote(path_));
  }
  check_plan_of(path_);
  journal_size_ = for_lines(journal, [&](std::string_view line, std::uint64_t place) {
    const std::optional<Record> record = Record::parse(line);
    if (const auto slot = record ? slot_of(*record) : std::nullopt) places_[*slot] = place;
  });
  if (!journal_) return;
  write_manifest();
  fs::resize_file(journal, journal_size_);  // A kill may have torn the last line.
  if (journal_size_ == 0) {
    journal_->write(Record::header);
    journal_size_ = Record::header.size();
  }
  write_runs();
}

void SweepFolder::check_plan_of(const std::string& folder) const {
  std::optional<Json> old = manifest_in(folder);
  if (!old) return;
  const auto conflict = [&](const std::string& what) {
    refuse("the plan conflicts with the sweep in {}, which has {}; a plan may only grow", quote(folder), what);
  };
  if ((*old)["seed"] != plan_.seed) conflict("the seed " + (*old)["seed"].dump());
  if ((*old)["runs"] > plan_.runs) conflict((*old)["runs"].dump() + " runs of each");
  for (const Json& cell : (*old)["cells"]) {
    if (!cells_.contains(cell.value("key", ""))) conflict(quote(cell.value("command", "")));
  }
  if (const std::optional<bool> as_gem = ran_auto_as_gem(*old); as_gem && as_gem != plan_.auto_is_gem)
    refuse("the sweep in {} is from a version in which auto was another algorithm; it cannot join this one",
           quote(folder));
}

void SweepFolder::write_manifest() const {
  Json systems = manifest_in(path_).value_or(Json::object()).value("systems", Json::array());
  if (const Json here = describe_system(); std::ranges::find(systems, here) == systems.end()) systems.push_back(here);
  Json problems = Json::array();
  for (const PlannedProblem& problem : plan_.problems) {
    Json& entry = problems.emplace_back(to_json(problem.spec));
    entry.update({{"label", problem.label},
                  {"dimension", problem.spec.dimension.value_or(0)},
                  {"maximize", problem.maximize},
                  {"best", or_null(problem.best)}});
  }
  Json cells = Json::array();
  for (const Cell& cell : plan_.cells) {
    cells.push_back({{"key", cell.key},
                     {"algorithm", cell.label},
                     {"problem", cell.problem},
                     {"budget", cell.search.budget.value_or(0)},
                     {"command", cell.command}});
  }
  write_file(path_ + "/sweep.json", to_text({{"format", "blastopt-sweep"},
                                             {"format_version", sweep_format_version},
                                             {"systems", systems},
                                             {"plan", plan_.text},
                                             {"seed", plan_.seed},
                                             {"runs", plan_.runs},
                                             {"auto_is_gem", plan_.auto_is_gem},
                                             {"stop_within", or_null(plan_.stop_within)},
                                             {"problems", problems},
                                             {"cells", cells}}));
}

std::optional<std::size_t> SweepFolder::slot_of(const Record& record) const {
  const auto cell = cells_.find(record.key);
  if (cell == cells_.end() || record.run > plan_.runs) return std::nullopt;
  return cell->second * plan_.runs + record.run - 1;
}

std::string SweepFolder::row_of(std::size_t cell, const Record& record) const {
  const Cell& planned = plan_.cells[cell];
  const PlannedProblem& problem = plan_.problems[planned.problem];
  const std::string seed = std::to_string(plan_.seed_of(planned, record.run - 1));
  return csv_row(std::vector{as_text(planned.label), as_text(problem.label), text_or_empty(problem.spec.dimension),
                             std::to_string(record.run), seed, record.best_f, std::to_string(record.evaluations),
                             fmt::format("{}", record.seconds), record.stop, text_or_empty(problem.spec.shift_seed),
                             text_or_empty(problem.spec.rotate_seed), record.peak_ratio, record.f1, record.failure,
                             planned.command + " --seed=" + seed});
}

void SweepFolder::append(std::string_view lines) {
  std::string fresh;
  std::string rows;
  for (const std::string_view line : split(lines, '\n')) {
    const std::optional<Record> record = Record::parse(line);
    const std::optional<std::size_t> slot = record ? slot_of(*record) : std::nullopt;
    if (!slot || places_[*slot] != 0) continue;
    places_[*slot] = journal_size_ + fresh.size();
    (fresh += line) += '\n';
    rows += row_of(*slot / plan_.runs, *record);
  }
  journal_size_ += fresh.size();
  if (!journal_ || !rows_) return;
  journal_->write(fresh);
  rows_->write(rows);
  if (const auto now = std::chrono::steady_clock::now(); now - synced_ > std::chrono::seconds(5)) {
    journal_->sync();
    synced_ = now;
  }
}

void SweepFolder::merge(const std::string& other) {
  for (const std::string& sweep : sweeps_in(other)) {
    if (sweep == path_) continue;
    check_plan_of(sweep);
    for_lines(sweep + "/journal.csv", [&](std::string_view line, std::uint64_t /*place*/) { append(line); });
  }
}

void SweepFolder::write_runs(const std::function<void(std::size_t, const Record&)>& visit) {
  if (journal_) journal_->sync();
  std::ifstream journal(path_ + "/journal.csv", std::ios::binary);
  std::string text(runs_header);
  std::string line;
  for (std::size_t slot = 0; slot < places_.size(); ++slot) {
    if (places_[slot] == 0) continue;
    std::getline(journal.seekg(static_cast<std::streamoff>(places_[slot])), line);
    const std::optional<Record> record = Record::parse(line);
    if (!record) throw std::runtime_error(fmt::format("the journal in {} was changed during the sweep", quote(path_)));
    text += row_of(slot / plan_.runs, *record);
    if (visit) visit(slot / plan_.runs, *record);
  }
  write_file(path_ + "/runs.csv", text);
  rows_.emplace(path_ + "/runs.csv");
}

}  // namespace blastopt::detail
