// The BB-BC paper's experiments and published figures.
#include <array>

#include "host/experiments/papers/friedman.hpp"
#include "host/experiments/papers/reproduction.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

struct Column {
  std::string_view label;
  std::string_view algorithm;
  std::size_t levels;
};

constexpr std::array<Column, 5> table_columns = {{{"plain", "bbbc", 0},
                                                  {"CES-100", "ces-bbbc", 100},
                                                  {"CES-10", "ces-bbbc", 10},
                                                  {"CES-4", "ces-bbbc", 4},
                                                  {"RCES-100", "rces-bbbc", 100}}};

// Mean evaluations as printed, misprints included, for each function and column. A failure counts as its budget.
constexpr double published_rows[34][5] = {
    {11980, 3015, 315, 135, 3015},                  // f1
    {42100, 3015, 315, 135, 3015},                  // f2
    {104330, 2015, 215, 95, 103940},                // f3
    {861840, 840600, 849360, 840453, 853480},       // f4
    {1000000, 1015, 115, 55, 1015},                 // f5
    {267330, 3015, 315, 135, 3015},                 // f6
    {639, 3015, 315, 135, 3015},                    // f7
    {734320, 3015, 315, 135, 3015},                 // f8
    {160210, 130420, 100160, 179, 110410},          // f9
    {11796, 11520, 11554, 12841, 10866},            // f10
    {1000000, 1000200, 1000020, 1000008, 1000200},  // f11
    {1000000, 1000300, 1000030, 1000012, 1000300},  // f12
    {1000000, 1000600, 1000060, 1000024, 1000600},  // f13
    {305, 215, 280, 341, 473},                      // f14
    {1000000, 3015, 127696, 24717, 3015},           // f15
    {108, 10015, 1005, 415, 10128},                 // f16
    {236730, 257530, 106150, 303600, 126530},       // f17
    {1000000, 1001000, 1001000, 1000040, 1001000},  // f18
    {24991, 28078, 25893, 25097, 27274},            // f19
    {60194, 140390, 400150, 200203, 130370},        // f20
    {292560, 3015, 315, 135, 3015},                 // f21
    {237530, 3015, 315, 135, 493470},               // f22
    {62611, 3015, 315, 135, 3015},                  // f23
    {2621, 5522, 2919, 2721, 5483},                 // f24
    {81, 415, 104, 78, 467},                        // f25
    {1000000, 1000400, 1000400, 1000016, 1000400},  // f26
    {1000000, 1000400, 1000400, 1000016, 1000400},  // f27
    {1000000, 1000400, 1000400, 1000016, 1000400},  // f28
    {602110, 532500, 601244, 801220, 721430},       // f29
    {18, 215, 35, 23, 215},                         // f30
    {1000000, 3015, 315, 135, 3015},                // f31
    {73, 215, 35, 23, 297},                         // f32
    {636290, 515, 65, 35, 655740},                  // f33
    {1000000, 1000500, 1000500, 1000020, 1000500},  // f34
};

/// The paper does not give its target: 0.1 above the optimum is a fit to its Table 2.
const std::vector<Score>& scores_of(Reproduction& reproduction, const std::string& name, const Column& column,
                                    double shift) {
  Experiment experiment{.function = name,
                        .runs = 100,
                        .algorithm = std::string(column.algorithm),
                        .budget = 1'000'000 + column.levels * find_named(catalogue(), "function", name).dimension,
                        .shift = shift,
                        .accuracy = 0.1};
  if (column.levels > 0) experiment.changes = {fmt::format("scan_levels={}", column.levels)};
  return reproduction.scores(experiment);
}

void compare(Reproduction& reproduction, const std::vector<std::size_t>& columns, double shift) {
  std::vector<std::vector<double>> printed;
  std::vector<std::vector<double>> measured;
  for (const auto& row : published_rows) {
    const std::string name = fmt::format("bbbc/f{}", printed.size() + 1);
    printed.emplace_back();
    measured.emplace_back();
    for (const std::size_t column : columns) {
      const auto& scores = scores_of(reproduction, name, table_columns.at(column), shift);
      reproduction.note(fmt::format("{} {}", name, table_columns.at(column).label), Measure::evaluations,
                        printed.back().emplace_back(row[column]),
                        measured.back().emplace_back(mean_evaluations(scores)), scores);
    }
  }
  if (!reproduction.runs_everything()) return;
  // The paper only counts wins, so both sides of this test are computed here.
  const Friedman theirs = friedman(printed);
  const Friedman ours = friedman(measured);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    reproduction.note(fmt::format("Friedman {}", table_columns.at(columns[k]).label), Measure::rank,
                      theirs.mean_ranks[k], ours.mean_ranks[k], {});
  }
  reproduction.note("Friedman", Measure::p_value, theirs.p_value, ours.p_value, {});
}

}  // namespace

std::vector<PaperTable> bbbc_tables() {
  return {{"2", "BB-BC with and without a scan from the origin",
           [](Reproduction& reproduction) {
             compare(reproduction, {0, 1, 2, 3}, 0);
           }},
          {"3", "BB-BC with and without a scan from a random point",
           [](Reproduction& reproduction) {
             compare(reproduction, {0, 4}, 0);
           }},
          {"2-shifted", "Table 2 with the optimum shifted, beside the unshifted published figures",
           [](Reproduction& reproduction) {
             compare(reproduction, {0, 1, 2, 3}, 0.2);
           }},
          {"3-shifted", "Table 3 with the optimum shifted, beside the unshifted published figures",
           [](Reproduction& reproduction) {
             compare(reproduction, {0, 4}, 0.2);
           }}};
}

}  // namespace blastopt::detail
