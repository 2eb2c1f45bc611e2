// blastopt reproduce
#include <array>
#include <cmath>

#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/experiments/papers/reproduction.hpp"
#include "host/support/errors.hpp"
#include "host/support/json.hpp"

namespace blastopt::cli {
namespace {

using detail::Finding;
using detail::Json;
using detail::PaperTable;

struct Paper {
  std::string_view name;
  std::vector<PaperTable> (*tables)();
};

constexpr std::array<Paper, 3> papers = {
    {{"gem", detail::gem_tables}, {"bbbc", detail::bbbc_tables}, {"kgsa", detail::kgsa_tables}}};

std::vector<PaperTable> chosen_tables(const Paper& paper, const Arguments& arguments) {
  std::vector<PaperTable> all = paper.tables();
  if (!arguments.has("--table")) return all;
  std::vector<PaperTable> chosen;
  for (std::string name : arguments.all("--table")) {
    if (name.size() == 2 && name[1] == 'a') name[1] = 'A';
    if (std::ranges::find(all, name, &PaperTable::name) == all.end()) {
      std::string names;
      for (const PaperTable& table : all) names += fmt::format(" {}", table.name);
      detail::refuse("--table is {}; for {} it must be one of{}", detail::quote(name), paper.name, names);
    }
    chosen.push_back(detail::find_named(all, "table", name));
  }
  return chosen;
}

std::string figure(std::optional<double> value) {
  if (!value || std::isnan(*value)) return "-";
  return *value >= 100 ? fmt::format("{:.0f}", *value) : fmt::format("{:.3g}", *value);
}

std::string text_of(const PaperTable& table, std::span<const Finding> findings) {
  std::vector<std::vector<std::string>> rows = {{"case", "measure", "published", "measured", "succeeded", "verdict"}};
  for (const Finding& finding : findings) {
    const bool counted = finding.runs > 0 && finding.measure != detail::Measure::found;
    const double successes = finding.success * static_cast<double>(finding.runs) / 100;
    rows.push_back({finding.subject, std::string(name_of(finding.measure)), figure(finding.published),
                    figure(finding.measured), counted ? fmt::format("{:.0f}/{}", successes, finding.runs) : "",
                    std::string(finding.verdict())});
  }
  return fmt::format("Table {}: {}\n{}\n", table.name, table.title, align(rows));
}

Json json_of(const Finding& finding) {
  return {{"table", finding.table},
          {"case", finding.subject},
          {"measure", name_of(finding.measure)},
          {"published", detail::or_null(finding.published)},
          {"measured", finding.measured},
          {"runs", finding.runs},
          {"success_percent", finding.success},
          {"verdict", finding.published ? Json(finding.verdict()) : Json()}};
}

ExitStatus reproduce(const Arguments& arguments) {
  if (!arguments.has("paper")) detail::refuse("say which paper: gem, bbbc or kgsa");
  const Paper& paper = detail::find_named(papers, "paper", arguments.required("paper"));
  const std::vector<PaperTable> tables = chosen_tables(paper, arguments);
  const detail::RunOptions options = options_from(arguments);
  const std::uint64_t seed = options.seed.value_or(1);
  ProgressBar bar;
  double finished = 0;
  detail::Reproduction reproduction({.runs = arguments.count("--runs", 1, 1'000'000),
                                     .seed = seed,
                                     .settings = options.settings,
                                     .functions = arguments.all("--function"),
                                     .hardware = options,
                                     .interrupted = catch_interrupts(),
                                     .announce = [&](const detail::Experiment& experiment) {
                                       if (bar.due())
                                         bar.draw(finished / static_cast<double>(tables.size()), experiment.function);
                                     }});
  ExitStatus status = done;
  for (const PaperTable& table : tables) {
    const std::size_t before = reproduction.findings.size();
    reproduction.table = table.name;
    try {
      table.run(reproduction);
    } catch (const detail::Reproduction::Interrupted&) {
      status = interrupted;
    }
    ++finished;
    bar.erase();
    if (!arguments.has("--json") && reproduction.findings.size() > before)
      print(text_of(table, std::span(reproduction.findings).subspan(before)));
    if (status != done) break;
  }
  if (arguments.has("--json")) {
    Json rows = Json::array();
    for (const Finding& finding : reproduction.findings) rows.push_back(json_of(finding));
    print(detail::to_text({{"paper", paper.name}, {"seed", seed}, {"rows", rows}}));
  } else {
    print(
        "A figure agrees within 20% for evaluations, 5 points for percentages, a factor of 3 for errors, and half a "
        "rank.\n");
  }
  return status;
}

}  // namespace

Command reproduce_command() {
  const Flags own = {{"paper", "PAPER", "gem, bbbc or kgsa"},
                     {"--table", "NAME", "Only this table; repeatable", "Options", true},
                     {"--function", "NAME", "Only the rows of this problem; repeatable", "Options", true},
                     {"--runs", "N", "For each experiment (default: as many as the paper made)"},
                     {"--seed", "N", "Default: 1"},
                     {"--set", "KEY=VALUE", "Try another reading of the paper; repeatable", "Options", true},
                     json_flag()};
  return {"reproduce", "Repeat a paper's experiments, published beside measured",
          "  blastopt reproduce gem\n  blastopt reproduce bbbc --table 2 --runs 10\n"
          "  blastopt reproduce kgsa --table 1 --set injection=once --json",
          own + machine_flags(), reproduce};
}

}  // namespace blastopt::cli
