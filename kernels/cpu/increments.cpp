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
  CpuIncrements(const Landscape& landscape, std::unique_ptr<LocalTerms> local)
      : local_(std::move(local)),
        shift_(landscape.shift.empty() ? &no_shift_ : landscape.shift.data()),
        shift_mask_(landscape.shift.empty() ? 0 : ~std::size_t{0}) {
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
      std::span<const Change> points[strip];
      for (std::size_t k = 0; k < count; ++k) points[k] = group.changes->of(group.first + done + k);
      for_families([&](std::size_t number, const LocalSums& family, std::size_t first_sum) {
        compute_terms(number, family, group.centre, {points, count});
        for (std::size_t sum = 0; sum < family.count; ++sum) {
          const double* parts = &group.tally->parts[3 * (first_sum + sum)];
          double* totals = &totals_[(first_sum + sum) * strip];
          const double* pairs = &terms_[sum * stride_];
          for (std::size_t k = 0, at = 0; k < count; ++k) {
            double difference = 0;
            for (; at < ends_[k]; at += 2) difference += pairs[at + 1] - pairs[at];
            totals[k] = parts[0] + (parts[1] + difference);
            // Rounding must not take a sum of squares below 0, where a root of it would be NaN.
            if (std::abs(totals[k]) < 1e-14 * std::abs(parts[0])) totals[k] = exact_total(parts, pairs, k);
          }
        }
      });
      double results[strip];
      local_->values(totals_.data(), results);
      std::copy_n(results, count, values + done);
    }
  }

  void apply(std::span<const Change> changes, double* x, Tally& tally) override {
    bool worn = false;
    for_families([&](std::size_t number, const LocalSums& family, std::size_t first_sum) {
      compute_terms(number, family, x, {&changes, 1});
      for (std::size_t sum = 0; sum < family.count; ++sum) {
        Total total(tally, first_sum + sum);
        add_pairs(total, &terms_[sum * stride_], 0);
        worn = worn || total.worn();
      }
    });
    for (const Change& change : changes) x[change.coordinate] = change.value;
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

  void add_pairs(Total& total, const double* pairs, std::size_t point) const {
    for (std::size_t at = point == 0 ? 0 : ends_[point - 1]; at < ends_[point]; at += 2) {
      total.add(-pairs[at]);
      total.add(pairs[at + 1]);
    }
    total.normalise();
  }

  double exact_total(const double* parts, const double* pairs, std::size_t point) const {
    Tally copy{{parts, parts + 3}};
    Total total(copy, 0);
    add_pairs(total, pairs, point);
    return total.high;
  }

  void make_room(const LocalSums& family, std::size_t sites) {
    stride_ = divide_up(std::max<std::size_t>(sites, 1), strip) * strip;
    if (sites_.size() < (family.reach + 2) * stride_) sites_.resize((family.reach + 2) * stride_);
    if (terms_.size() < family.count * stride_) terms_.resize(family.count * stride_);
  }

  [[nodiscard]] double shifted(std::size_t coordinate, double value) const {
    return value - shift_[coordinate & shift_mask_];
  }

  void read_site(const LocalSums& family, const double* x, std::size_t term, std::size_t at) {
    sites_[at] = static_cast<double>(term + 1);
    for (std::size_t k = 0; k <= family.reach; ++k) sites_[(1 + k) * stride_ + at] = shifted(term + k, x[term + k]);
  }

  /// Each term that a point changes, before and then after. Working the old one out again beats fetching it.
  void compute_terms(std::size_t number, const LocalSums& family, const double* x,
                     std::span<const std::span<const Change>> points) {
    const std::span<const Change> all(points.front().data(), points.back().data() + points.back().size());
    make_room(family, 2 * (family.reach + 1) * all.size());
    if (family.reach == 0) read_alone(x, all);
    for (std::size_t k = 0, at = 0; k < points.size(); ++k) {
      ends_[k] = at = family.reach == 0 ? at + 2 * points[k].size() : read_with_neighbours(family, x, points[k], at);
    }
    local_->terms(number, sites_.data(), stride_, terms_.data());
  }

  void read_alone(const double* x, std::span<const Change> changes) {
    std::size_t at = 0;
    double* indices = sites_.data();
    double* coordinates = indices + stride_;
    for (const auto& [coordinate, value] : changes) {
      const double shift = shift_[coordinate & shift_mask_];
      indices[at] = indices[at + 1] = coordinate + 1;
      coordinates[at++] = x[coordinate] - shift;
      coordinates[at++] = value - shift;
    }
  }

  std::size_t read_with_neighbours(const LocalSums& family, const double* x, std::span<const Change> changes,
                                   std::size_t at) {
    std::size_t term = 0;
    for (auto change = changes.begin(); change != changes.end(); ++change) {
      term = std::max(term, change->coordinate - std::min<std::size_t>(change->coordinate, family.reach));
      for (; term <= change->coordinate && term < family.terms; ++term, at += 2) {
        read_site(family, x, term, at);
        read_site(family, x, term, at + 1);
        for (auto near = change; near != changes.end() && near->coordinate <= term + family.reach; ++near) {
          sites_[(1 + near->coordinate - term) * stride_ + at + 1] = shifted(near->coordinate, near->value);
        }
      }
    }
    return at;
  }

  std::unique_ptr<LocalTerms> local_;
  const double no_shift_ = 0;
  const double* shift_;
  std::size_t shift_mask_;
  std::size_t sums_ = 0;

  std::size_t stride_ = 0;
  std::vector<double> sites_;
  std::vector<double> terms_;
  std::size_t ends_[strip] = {};
  std::vector<double> totals_;
};

}  // namespace

std::unique_ptr<Increments> make_increments(const Landscape& landscape) {
  std::unique_ptr<LocalTerms> local = local_terms_of(landscape);
  return local ? std::make_unique<CpuIncrements>(landscape, std::move(local)) : nullptr;
}

}  // namespace blastopt::detail
