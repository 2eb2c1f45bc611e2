#include <algorithm>

#include "kernels/cpu/kernels.hpp"
#include "kernels/sparse.hpp"

namespace blastopt::detail {

SparseShrapnel::SparseShrapnel(const std::vector<double>& lower, const std::vector<double>& upper)
    : lower_(lower), upper_(upper) {
  const auto uneven = [](const std::vector<double>& bounds) {
    return std::ranges::adjacent_find(bounds, std::not_equal_to{}) != bounds.end();
  };
  box_mask_ = uneven(lower) || uneven(upper) ? ~std::size_t{0} : 0;
}

// A coordinate stays if its |r| is below q = (1e-16 / longest step)^(1 / exponent). So the gaps between those that move
// are geometric, through all the pieces end to end, and each of those has an |r| that is uniform above q.
void SparseShrapnel::draw(const Group& shrapnel, double log_explosion, Changes& changes) {
  constexpr double log_least_step = -16 * std::numbers::ln10;
  const CpuKernels<double>& kernels = widest_instruction_set().f64;
  const std::size_t dimension = lower_.size();
  const double log_q = std::min(log_least_step - log_explosion, -1.0) / shrapnel.exponent;
  const double mean_gap = -1 / log_q;

  const auto end = static_cast<std::int64_t>(shrapnel.count * dimension);
  std::size_t count = 0;
  for (std::int64_t place = -1; place < end; count += noise_run) {
    alignas(64) float gaps[noise_run];
    kernels.noise({shrapnel.key, Stream::gap, Distribution::exponential}, count, noise_run, gaps);
    if (places_.size() < count + noise_run) places_.resize(count + noise_run);
    for (std::size_t k = 0; k < noise_run; ++k) {
      places_[count + k] = place += 1 + static_cast<std::int64_t>(std::min(gaps[k] * mean_gap, 1e17));
    }
  }
  count = static_cast<std::size_t>(std::lower_bound(&places_[count - noise_run], places_.data() + count, end) -
                                   places_.data());
  changes.all.resize(count);
  changes.ends.assign(shrapnel.count, 0);

  Noise noise = shrapnel.noise();
  noise.window = static_cast<float>(-expm1_negative(Scalar<double>(log_q)).raw);
  if (variates_.size() < count + noise_run) variates_.resize(2 * count + noise_run);
  const float* steps = kernels.noise(noise, 0, count, variates_.data());
  for (std::size_t k = 0; k < count; ++k) {
    // Dividing spares a branch at the end of each piece, which no predictor can learn.
    const std::size_t piece = static_cast<std::size_t>(places_[k]) / dimension;
    changes.ends[piece] = k + 1;
    Change& change = changes.all[k];
    change.coordinate = static_cast<std::uint32_t>(static_cast<std::size_t>(places_[k]) % dimension);
    const double centre = shrapnel.centre[change.coordinate];
    const double lower = lower_[change.coordinate & box_mask_];
    const double upper = upper_[change.coordinate & box_mask_];
    change.value = centre + steps[k] * shrapnel.scale * (upper - lower);
    if (change.value < lower || change.value > upper) [[unlikely]] {
      const double bound = change.value < lower ? lower : upper;
      change.value = std::clamp(centre + noise_at({shrapnel.key, Stream::repair}, k) * (bound - centre), lower, upper);
    }
  }
  for (std::size_t piece = 1; piece < shrapnel.count; ++piece)
    changes.ends[piece] = std::max(changes.ends[piece], changes.ends[piece - 1]);
}

}  // namespace blastopt::detail
