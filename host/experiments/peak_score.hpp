// How the CEC 2013 niching competitions score a run. No optimiser sees any of this.
#pragma once

#include "functions/catalogue.hpp"
#include "host/run/run.hpp"

namespace blastopt::detail {

struct PeakScore {
  double ratio = 0;  ///< The share of the global optima that were found.
  double f1 = 0;     ///< Its harmonic mean with the share of the reported points that found one.
};

/// `reported` is best first. A point counts if its value is within 1e-5 of the best there is, and no better point that
/// counts lies within the problem's radius.
PeakScore score_peaks(const Function& function, std::span<const Optimum> reported);

}  // namespace blastopt::detail
