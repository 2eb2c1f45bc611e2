// Choosing where a problem is evaluated.
#pragma once

#include "host/problem/problem.hpp"
#include "kernels/backends.hpp"

namespace blastopt::detail {

inline constexpr std::size_t most_threads = 1024;

struct Hardware {
  std::string backend = "auto";
  std::size_t threads = 0;  ///< 0 for one on each core.
  Precision precision = Precision::f64;
};

Precision parse_precision(std::string_view text);
std::string_view name_of(Precision precision);

/// The coordinates that a back end would both make and evaluate. Points that have to be sent to a GPU, or fetched from
/// it, count for nothing: copying one costs about as much as evaluating it where it is.
struct Workload {
  double batch = 0;
  double total = 0;
};

Workload workload_of(const Problem& problem, std::size_t batch_size, std::uint64_t budget);

/// Replaces `auto` and 0 by what they mean here, and refuses a back end that cannot run.
Hardware resolve(Hardware wanted, Workload workload = {}, std::span<const Backend> choices = backends());

/// Refuses a box so large that a squared distance across it would overflow.
void check_bounds_fit(const Landscape& landscape, Precision precision);

// These take resolved hardware. The landscape must outlive the engine.
const Backend& backend_of(const Hardware& hardware);
std::unique_ptr<Engine> make_engine(const Landscape& landscape, const Hardware& hardware);

}  // namespace blastopt::detail
