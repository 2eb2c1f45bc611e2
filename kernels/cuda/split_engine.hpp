// Passes over independent groups on a GPU. The runs of a batch share one trip, which takes their points up and down.
#pragma once

#include "kernels/cuda/delivery.hpp"

namespace blastopt::detail::cuda {

class GpuSplitEngine final : public SplitEngine {
 public:
  GpuSplitEngine(Gpu& gpu, Engine& host, const Landscape& landscape, Split split)
      : gpu_(gpu),
        landscape_(landscape),
        on_host_(host.make_split_engine(split)),
        split_(std::move(split)),
        parcels_(parcels_of(split_)) {}

  [[nodiscard]] std::size_t groups() const override { return on_host_->groups(); }

  void throw_shrapnel(std::span<const Group> batches, std::span<double> values) override {
    std::size_t done = 0;
    const auto on_gpu = [&] {
      if (!tables_) tables_ = send_tables();
      const auto load_of = [&](std::size_t k, std::size_t /*first*/) -> Load {
        return {sizeof(SplitJob) + sizeof(double) * (landscape_.dimension() + groups() + parcels_.size() + spare_slots()),
                std::max(least_work, landscape_.dimension() * batches[k].count)};
      };
      gpu_.in_waves(batches.size(), load_of, [&](std::size_t first, std::size_t end) {
        send(*tables_, batches.subspan(first, end - first), values.subspan(first));
        done = end;
      });
    };
    if (parcels_.empty() || !gpu_.attempt(on_gpu)) on_host_->throw_shrapnel(batches.subspan(done), values.subspan(done));
  }

 private:
  /// Counting each job as this much keeps a wave within the 65,535 rows of a grid.
  static constexpr std::size_t least_work = LaunchLimits{}.work / 65'000;

  [[nodiscard]] Grid grid_for(std::size_t jobs) const {
    const std::size_t groups = std::ranges::max(parcels_, {}, &Parcel::groups).groups;
    Grid grid(parcels_.size(), strip, divide_up(groups, strip));
    grid.blocks.y = static_cast<unsigned>(jobs);
    grid.shared_bytes = most_passes_in_a_batch * sizeof(RandomPage);
    return grid;
  }
  /// For one job.
  [[nodiscard]] std::size_t spare_slots() const { return spare_stride_ * grid_for(1).all_threads(); }

  SplitLaunch send_tables() {
    SplitLaunch there{};
    there.base_function = static_cast<std::int32_t>(landscape_.base_function.value_or(0));
    there.sign = split_.sign(landscape_.maximize);
    const std::size_t dimension = landscape_.dimension();
    const StoredSeries<double> lower = plain_series(landscape_.lower, dimension);
    const StoredSeries<double> upper = plain_series(landscape_.upper, dimension);
    const StoredSeries<double> shift = plain_series(landscape_.shift, dimension);
    Delivery delivery(gpu_);
    delivery.add(lower, there.box.lower);
    delivery.add(upper, there.box.upper);
    delivery.add(shift, there.shift);
    delivery.add(parcels_, there.parcels);
    std::vector<SplitFamily> families(split_.families.size());
    for (std::size_t k = 0; k < families.size(); ++k) {
      const Family& family = split_.families[k];
      families[k].groups = family.groups;
      families[k].size = family.size;
      delivery.add(family.variables, families[k].variables);
      delivery.add(family.parameters, families[k].parameters);
      if (family.term) delivery.add(*family.term, families[k].term);
      spare_stride_ = std::max(spare_stride_, families[k].term.spare_slots());
    }
    delivery.add(families, there.families);
    delivery.deliver(memory_);
    return there;
  }

  void send(SplitLaunch launch, std::span<const Group> batches, std::span<double> values) {
    const std::size_t dimension = landscape_.dimension();
    const std::size_t stride = dimension + groups();
    Trip trip(gpu_);
    const auto jobs = trip.book<SplitJob>(Way::up, batches.size());
    const auto points = trip.book<double>(Way::both, batches.size() * stride);
    const auto totals = trip.book<double>(Way::down, batches.size() * parcels_.size());
    const auto spare = trip.book<double>(Way::neither, batches.size() * spare_slots());
    trip.board();
    for (std::size_t k = 0; k < batches.size(); ++k) {
      const Group& batch = batches[k];
      double* x = trip.there(points) + k * stride;
      SplitJob& job = trip.here(jobs)[k] = {{}, batch.count, x, x + dimension, trip.there(totals) + k * parcels_.size()};
      std::copy_n(batch.throws + batch.first, batch.count, job.passes);
      std::ranges::copy(batch.split_point->costs, std::ranges::copy(batch.split_point->x, &trip.here(points)[k * stride]).out);
    }
    launch.jobs = trip.there(jobs);
    launch.spare_slots = trip.there(spare);
    launch.spare_stride = spare_stride_;
    trip.launch(grid_for(batches.size()), launch);
    trip.finish();
    for (std::size_t k = 0; k < batches.size(); ++k) {
      const double* x = &trip.here(points)[k * stride];
      std::copy_n(x, dimension, batches[k].split_point->x.begin());
      std::copy_n(x + dimension, groups(), batches[k].split_point->costs.begin());
      values[k] = split_.value_of(trip.here(totals).subspan(k * parcels_.size(), parcels_.size()), landscape_.maximize);
    }
  }

  Gpu& gpu_;
  const Landscape& landscape_;
  const std::unique_ptr<SplitEngine> on_host_;
  const Split split_;
  const std::vector<Parcel> parcels_;
  std::size_t spare_stride_ = 0;
  DeviceMemory memory_;
  std::optional<SplitLaunch> tables_;
};

}  // namespace blastopt::detail::cuda
