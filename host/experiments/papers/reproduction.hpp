// Repeats a paper's experiments, and sets the results beside the published ones.
#pragma once

#include <map>

#include "host/experiments/scoring.hpp"
#include "host/problem/hardware.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {

/// The paper's settings for a suite entry, with any changes.
struct Experiment {
  std::string function;
  std::size_t runs = 0;
  std::string algorithm = "auto";
  std::vector<std::string> changes{};  ///< As KEY=VALUE.
  std::optional<std::uint64_t> budget{};
  double shift = 0;  ///< Each run moves the optimum by up to this share of the box's width.

  /// A run succeeds by coming this close to the best value, if there are no peaks to find.
  double accuracy = 0;
  std::vector<Peak> peaks{};
  bool only_at_end = false;  ///< Whether peaks count only in the last population.
};

enum class Measure : std::uint8_t { success, found, evaluations, position_error, value_error, rank, p_value };

std::string_view name_of(Measure measure);

struct Finding {
  std::string table;
  std::string subject;
  Measure measure;
  std::optional<double> published;
  double measured = 0;
  std::size_t runs = 0;
  double success = 0;  ///< In per cent of those runs.

  /// `exact`, `agrees`, `better` or `worse`, by one rule for each measure; empty with nothing published.
  [[nodiscard]] std::string_view verdict() const;
};

struct ReproductionOptions {
  std::optional<std::size_t> runs{};  ///< By default, as many as the paper made.
  std::uint64_t seed = 1;
  Assignments settings{};
  std::vector<std::string> functions{};  ///< If any, experiments on others are left out.
  Hardware hardware{};
  Abandon interrupted = [] { return false; };
  std::function<void(const Experiment&)> announce{};
};

class Reproduction {
 public:
  struct Interrupted {};

  explicit Reproduction(ReproductionOptions options);

  /// Tables that share an experiment share its runs. One that is left out has none. Throws Interrupted.
  const std::vector<Score>& scores(const Experiment& experiment);

  void note(std::string subject, Measure measure, std::optional<double> published, double measured,
            std::span<const Score> from);

  [[nodiscard]] bool runs_everything() const { return options_.functions.empty(); }

  std::string table;  ///< That notes go under.
  std::vector<Finding> findings;

 private:
  [[nodiscard]] Score attempt(const Experiment& experiment, std::uint64_t seed) const;

  ReproductionOptions options_;
  Workers workers_;
  std::map<std::string, std::vector<Score>> done_;
};

struct PaperTable {
  std::string_view name;
  std::string_view title;
  void (*run)(Reproduction&);
};

std::vector<PaperTable> gem_tables();
std::vector<PaperTable> bbbc_tables();
std::vector<PaperTable> kgsa_tables();

}  // namespace blastopt::detail
