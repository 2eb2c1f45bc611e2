#include "kernels/split.hpp"

namespace blastopt::detail {

double Split::value_of(std::span<const double> totals, bool maximize) const {
  double total = 0;
  for (const double part : totals) total += part;
  return sign(maximize) * total * affine.scale + affine.offset;
}

std::vector<Parcel> parcels_of(const Split& split) {
  // The seven rows that so many variables need on a CPU fit its first-level cache.
  constexpr std::size_t variables_in_a_parcel = 512;
  std::vector<Parcel> parcels;
  std::size_t costs = 0;
  std::uint64_t elements = 0;
  for (std::size_t number = 0; number < split.families.size(); ++number) {
    const Family& family = split.families[number];
    const std::size_t most = whole_strips(divide_up(variables_in_a_parcel, family.size));
    for (std::size_t first = 0; first < family.groups; first += most) {
      const std::size_t groups = smaller(most, family.groups - first);
      parcels.push_back({number, first, groups, costs, elements});
      costs += groups;
      elements += whole_strips(groups) * family.size;
    }
  }
  return parcels;
}

}  // namespace blastopt::detail
