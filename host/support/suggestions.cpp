#include "host/support/suggestions.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t longest_name = 120;
/// A longer list would bury the message.
constexpr std::size_t most_names_listed = 12;

/// Words for one thing, as `bare` gives them: ours, and those of SciPy, pycma, NLopt and others.
struct Meaning {
  std::string_view words;
  std::string_view advice{};  ///< For where none of them is valid.
};

constexpr std::array meanings = {
    Meaning{"budget maxfev maxfun maxnfev maxeval maxfevals maxevaluations nfev evals evaluations ncalls ntrials"},
    Meaning{"iterations generations budget maxiter maxiterations niter iters maxgen ngen epochs"},
    Meaning{"seed rng randomstate randomseed"},
    Meaning{"population shrapnel popsize populationsize npop swarmsize particles agents",
            "name an algorithm, and give its 'population' among the settings"},
    Meaning{"start x0 init initial initialguess guess"},
    Meaning{"algorithm method optimizer optimiser solver strategy"},
    Meaning{"timelimit maxtime timeout walltime"},
    Meaning{"target ftarget fmin stopval"},
    Meaning{"tol atol rtol ftol xtol gtol fatol xatol tolfun tolx", "a search ends at its 'budget' or its 'target'"},
    Meaning{"workers threads njobs jobs nproc processes"},
    Meaning{"dim dimension dimensions ndim nvar"},
    Meaning{"bounds lb ub lower upper"},
    Meaning{"integer integers integrality"},
    Meaning{"step sigma sigma0 stepsize"},
    Meaning{"set settings options"},
    Meaning{"function fun func objective"},
    Meaning{"expr formula"},
    Meaning{"out output"},
    Meaning{"minimize minimise", "the least value is what is sought by default"},
};

/// In lower case, without hyphens and underscores.
std::string bare(std::string_view name) {
  std::string word = lower_case(name.substr(0, longest_name));
  std::erase_if(word, [](char c) { return c == '-' || c == '_'; });
  return word;
}

/// The slips of the hand between two words: a letter added, dropped or replaced, or two exchanged.
std::size_t slips_between(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> two_above;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> above = row;
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), above[j] + 1, row[j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
    two_above = above;
  }
  return row.back();
}

/// Near is about one slip in four letters. An abbreviation counts as one slip.
std::optional<std::string_view> nearest(std::string_view word, const std::vector<std::string_view>& names) {
  std::optional<std::string_view> found;
  std::size_t limit = 1 + (word.size() + 1) / 4;
  for (const std::string_view name : names) {
    const std::string other = bare(name);
    const bool abbreviates = word.size() > 2 && word.size() < other.size() && other.starts_with(word);
    const std::size_t slips = abbreviates ? 1 : slips_between(word, other);
    if (slips >= limit) continue;
    limit = slips;
    found = name;
  }
  return found;
}

std::string did_you_mean(std::string_view name) { return fmt::format("; did you mean '{}'?", name); }

/// Empty if the word has no meaning that is of use here.
std::string hint_by_meaning(std::string_view word, const std::vector<std::string_view>& valid) {
  for (const auto& [text, advice] : meanings) {
    const std::vector<std::string_view> words = split(text, ' ');
    const auto is_meant = [&](std::string_view known) {
      return word == known || (word.ends_with('s') && word.substr(0, word.size() - 1) == known);
    };
    if (std::ranges::none_of(words, is_meant)) continue;
    for (const std::string_view same : words) {
      const auto found = std::ranges::find(valid, same, bare);
      if (found != valid.end()) return did_you_mean(*found);
    }
    if (!advice.empty()) return fmt::format("; {}", advice);
  }
  return "";
}

std::string hint_for(const std::string& word, const std::vector<std::string_view>& valid) {
  if (valid.empty()) return ": there are none";
  // The meaning comes first, as 'tol' is no abbreviation of 'tolerance'.
  if (std::string hint = hint_by_meaning(word, valid); !hint.empty()) return hint;
  if (const auto name = nearest(word, valid)) return did_you_mean(*name);
  return valid.size() > most_names_listed ? "" : fmt::format("; it must be one of: {}", fmt::join(valid, ", "));
}

}  // namespace

std::string suggestion_for(std::string_view kind, std::string_view name, const std::vector<std::string_view>& valid) {
  return fmt::format("unknown {} {}{}", kind, quote(name), hint_for(bare(name), valid));
}

}  // namespace blastopt::detail
