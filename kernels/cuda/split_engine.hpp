// Passes over independent groups on a GPU. The runs of a batch share one trip, and short points travel with it.
#pragma once

#include "kernels/cuda/delivery.hpp"
#include "kernels/cuda/resident_point.hpp"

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
      for (const Group& batch : batches) settle(*batch.split_point);
      const auto load_of = [&](std::size_t k, std::size_t /*first*/) -> Load {
        return {sizeof(SplitJob) + sizeof(double) * (carried(batches[k]) + parcels_.size() + spare_slots()),
                std::max(least_work, landscape_.dimension() * batches[k].count)};
      };
      gpu_.in_waves(batches.size(), load_of, [&](std::size_t first, std::size_t end) {
        send(*tables_, batches.subspan(first, end - first), values.subspan(first));
        for (; done < end; ++done) {
          if (ResidentPoint* point = resident(batches[done])) point->note_passes(batches[done]);
        }
      });
    };
    if (!parcels_.empty() && gpu_.attempt(on_gpu)) return;
    for (const Group& batch : batches) batch.split_point->up_to_date().abroad.reset();
    on_host_->throw_shrapnel(batches.subspan(done), values.subspan(done));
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

  void settle(SplitPoint& point) {
    if (point.abroad || point.x.size() < gpu_.limits().travelling) return;
    try {
      point.abroad = std::make_unique<ResidentPoint>(gpu_, *on_host_, point);
    } catch (const Shortage&) {  // NOLINT(bugprone-empty-catch): it then travels with each batch
    }
  }

  static ResidentPoint* resident(const Group& batch) {
    return static_cast<ResidentPoint*>(batch.split_point->abroad.get());
  }
  /// The numbers of its point that travel.
  [[nodiscard]] std::size_t carried(const Group& batch) const {
    return resident(batch) != nullptr ? 0 : landscape_.dimension() + groups();
  }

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
    std::vector<Cargo<double>> points;
    Trip trip(gpu_);
    const auto jobs = trip.book<SplitJob>(Way::up, batches.size());
    for (const Group& batch : batches) points.push_back(trip.book<double>(Way::both, carried(batch)));
    const auto totals = trip.book<double>(Way::down, batches.size() * parcels_.size());
    const auto spare = trip.book<double>(Way::neither, batches.size() * spare_slots());
    trip.board();
    for (std::size_t k = 0; k < batches.size(); ++k) {
      const Group& batch = batches[k];
      if (points[k].count > 0) pack_point(*batch.split_point, trip.here(points[k]).data());
      double* x = points[k].count > 0 ? trip.there(points[k]) : resident(batch)->lend();
      SplitJob& job = trip.here(jobs)[k] = {
          {}, batch.count, x, x + landscape_.dimension(), trip.there(totals) + k * parcels_.size()};
      std::copy_n(batch.throws + batch.first, batch.count, job.passes);
    }
    launch.jobs = trip.there(jobs);
    launch.spare_slots = trip.there(spare);
    launch.spare_stride = spare_stride_;
    trip.launch(grid_for(batches.size()), launch);
    trip.finish();
    for (std::size_t k = 0; k < batches.size(); ++k) {
      if (points[k].count > 0) unpack_point(trip.here(points[k]).data(), *batches[k].split_point);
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
