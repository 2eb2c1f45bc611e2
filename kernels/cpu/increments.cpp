// Updates sums by the terms that change. A term depends on the point alone, and totals are kept in two doubles, so
// what is taken out of a total is exactly what was put in: nothing drifts.
#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/cpu/local_terms.hpp"
#include "kernels/sparse.hpp"

namespace blastopt::detail {
namespace {

/// One sum's three parts of a Tally.
struct Total {
  double& high;
  double& low;
  double& greatest;

  Total(Tally& tally, std::size_t sum)
      : high(tally.parts[3 * sum]), low(tally.parts[3 * sum + 1]), greatest(tally.parts[3 * sum + 2]) {}

  /// Knuth's two-sum.
  void add(double term) {
    const double sum = high + term;
    const double taken = sum - high;
    low += (high - (sum - taken)) + (term - taken);
    high = sum;
    greatest = std::max(greatest, std::abs(sum));
  }

  void normalise() { add(std::exchange(low, 0)); }

  /// Even two doubles run out of digits once a total has fallen far enough.
  [[nodiscard]] bool worn() const { return !(std::abs(high) >= 1e-12 * greatest); }
};

class CpuIncrements final : public Increments {
 public:
  CpuIncrements(const InstructionSet& kernels, const Landscape& landscape, std::unique_ptr<LocalTerms> local)
      : kernels_(kernels), local_(std::move(local)), stored_shift_(landscape.shift), shift_(stored_shift_.series()) {
    for (const LocalSums& family : local_->families) sums_ += family.count;
    totals_.resize(sums_ * strip);
  }

  [[nodiscard]] std::size_t tally_size() const override { return 3 * sums_; }

  void start(const double* x, Tally& tally) override {
    tally.parts.assign(tally_size(), 0);
    for_families([&](std::size_t number, const LocalSums& family, std::size_t first_sum) {
      for (std::size_t first = 0; first < family.terms; first += block) {
        const std::size_t count = std::min(block, family.terms - first);
        make_room(family, count);
        for (std::size_t k = 0; k < count; ++k) read_site(family, x, first + k, k);
        local_->terms(number, sites_.data(), stride_, terms_.data());
        for (std::size_t sum = 0; sum < family.count; ++sum) {
          Total total(tally, first_sum + sum);
          for (std::size_t k = 0; k < count; ++k) total.add(terms_[sum * stride_ + k]);
        }
      }
    });
    for (std::size_t sum = 0; sum < sums_; ++sum) {
      Total total(tally, sum);
      total.normalise();
      total.greatest = std::abs(total.high);
    }
  }

  void evaluate(const Group& group, double* values) override {
    for (std::size_t done = 0; done < group.count; done += strip) {
      const std::size_t count = std::min(strip, group.count - done);
      const ChangeList changes = group.changes->of(group.first + done, count);
      std::size_t ends[strip];
      for (std::size_t k = 0, begin = group.changes->begin_of(group.first + done); k < count; ++k)
        ends[k] = group.changes->ends[group.first + done + k] - begin;
      for_families([&](std::size_t number, const LocalSums& family, std::size_t first_sum) {
        compute_terms(number, family, group.centre, changes, {ends, count});
        for (std::size_t sum = 0; sum < family.count; ++sum) {
          const double* parts = &group.tally->parts[3 * (first_sum + sum)];
          double* totals = &totals_[(first_sum + sum) * strip];
          const double* before = &terms_[sum * stride_];
          kernels_.sum_differences(before, before + after_, ends_, count, totals);
          for (std::size_t k = 0; k < count; ++k) {
            totals[k] = parts[0] + (parts[1] + totals[k]);
            // Rounding must not take a sum of squares below 0, where a root of it would be NaN.
            if (std::abs(totals[k]) < 1e-14 * std::abs(parts[0])) totals[k] = exact_total(parts, before, k);
          }
        }
      });
      double results[strip];
      local_->values(totals_.data(), results);
      std::copy_n(results, count, values + done);
    }
  }

  void apply(ChangeList changes, double* x, Tally& tally) override {
    bool worn = false;
    for_families([&](std::size_t number, const LocalSums& family, std::size_t first_sum) {
      compute_terms(number, family, x, changes, {&changes.size, 1});
      for (std::size_t sum = 0; sum < family.count; ++sum) {
        Total total(tally, first_sum + sum);
        replace_terms(total, &terms_[sum * stride_], 0);
        worn = worn || total.worn();
      }
    });
    changes.apply_to(x);
    if (worn) start(x, tally);
  }

 private:
  template <class Use>
  void for_families(const Use& use) {
    for (std::size_t number = 0, first_sum = 0; number < local_->families.size();
         first_sum += local_->families[number++].count) {
      use(number, local_->families[number], first_sum);
    }
  }

  void replace_terms(Total& total, const double* before, std::size_t point) const {
    for (std::size_t at = point == 0 ? 0 : ends_[point - 1]; at < ends_[point]; ++at) {
      total.add(-before[at]);
      total.add(before[after_ + at]);
    }
    total.normalise();
  }

  double exact_total(const double* parts, const double* before, std::size_t point) const {
    Tally copy{{parts, parts + 3}};
    Total total(copy, 0);
    replace_terms(total, before, point);
    return total.high;
  }

  void make_room(const LocalSums& family, std::size_t sites) {
    stride_ = whole_strips(std::max<std::size_t>(sites, 1));
    with_room(sites_, (family.reach + 2) * stride_);
    with_room(terms_, family.count * stride_);
  }

  [[nodiscard]] double shifted(std::size_t coordinate, double value) const { return value - shift_[coordinate]; }

  void read_site(const LocalSums& family, const double* x, std::size_t term, std::size_t at) {
    sites_[at] = static_cast<double>(term + 1);
    for (std::size_t k = 0; k <= family.reach; ++k) sites_[(1 + k) * stride_ + at] = shifted(term + k, x[term + k]);
  }

  /// Each term that a point changes, before and after. Working the old one out again beats fetching it. `ends`
  /// divides the changes among the points.
  void compute_terms(std::size_t number, const LocalSums& family, const double* x, ChangeList changes,
                     std::span<const std::size_t> ends) {
    after_ = (family.reach + 1) * changes.size;
    make_room(family, 2 * after_);
    if (family.reach == 0) read_alone(x, changes);
    for (std::size_t k = 0, begin = 0, at = 0; k < ends.size(); begin = ends[k++]) {
      const ChangeList own{changes.coordinates + begin, changes.values + begin, ends[k] - begin};
      ends_[k] = at = family.reach == 0 ? ends[k] : read_with_neighbours(family, x, own, at);
    }
    local_->terms(number, sites_.data(), stride_, terms_.data());
  }

  void read_alone(const double* x, ChangeList changes) {
    double* indices = sites_.data();
    double* coordinates = indices + stride_;
    for (std::size_t k = 0; k < changes.size; ++k) {
      const std::uint32_t coordinate = changes.coordinates[k];
      const double shift = shift_[coordinate];
      const double before = x[coordinate] - shift;
      const double after = changes.values[k] - shift;
      indices[k] = indices[changes.size + k] = coordinate + 1;
      coordinates[k] = before;
      coordinates[changes.size + k] = after;
    }
  }

  std::size_t read_with_neighbours(const LocalSums& family, const double* x, ChangeList changes, std::size_t at) {
    const auto& [coordinates, values, size] = changes;
    std::size_t term = 0;
    for (std::size_t k = 0; k < size; ++k) {
      term = std::max(term, coordinates[k] - std::min<std::size_t>(coordinates[k], family.reach));
      for (; term <= coordinates[k] && term < family.terms; ++term, ++at) {
        read_site(family, x, term, at);
        read_site(family, x, term, after_ + at);
        for (std::size_t near = k; near < size && coordinates[near] <= term + family.reach; ++near)
          sites_[(1 + coordinates[near] - term) * stride_ + after_ + at] = shifted(coordinates[near], values[near]);
      }
    }
    return at;
  }

  const InstructionSet& kernels_;
  std::unique_ptr<LocalTerms> local_;
  BorrowedSeries stored_shift_;
  Series<double> shift_;
  std::size_t sums_ = 0;

  std::size_t stride_ = 0;
  std::size_t after_ = 0;  ///< From a term before the changes to the same term after them.
  Buffer<double> sites_;
  Buffer<double> terms_;
  std::size_t ends_[strip] = {};
  std::vector<double> totals_;
};

}  // namespace

std::unique_ptr<Increments> make_increments(const InstructionSet& kernels, const Landscape& landscape) {
  std::unique_ptr<LocalTerms> local = local_terms_of(kernels.f64, landscape);
  return local ? std::make_unique<CpuIncrements>(kernels, landscape, std::move(local)) : nullptr;
}

}  // namespace blastopt::detail
