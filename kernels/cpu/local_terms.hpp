// An objective taken apart into sums of local terms, and what it makes of their totals.
#pragma once

#include "kernels/cpu/kernels.hpp"
#include "kernels/engine.hpp"

namespace blastopt::detail {

/// Sums whose terms read the same coordinates: term p reads p to p + reach.
struct LocalSums {
  std::size_t terms;
  std::size_t reach;
  std::size_t count;
};

/// Arrays are rows of `stride` numbers, which is a whole number of strips.
class LocalTerms {
 public:
  virtual ~LocalTerms() = default;

  /// `sites` has a row of p + 1, and then one for each shifted coordinate read. `out` gets a row for each sum.
  virtual void terms(std::size_t family, const double* sites, std::size_t stride, double* out) = 0;
  /// Of a strip of points, from a strip of totals for each sum of each family.
  virtual void values(double* totals, double* out) = 0;

  std::vector<LocalSums> families;
};

/// Null if the objective cannot be taken apart so.
std::unique_ptr<LocalTerms> local_terms_of(const CpuKernels<double>& kernels, const Landscape& landscape);

}  // namespace blastopt::detail
