// The GPU's engine. It has a CPU's beside it, for points that the host wants, and for all the work if the GPU fails.
#include "kernels/cuda/engine.hpp"

#include "kernels/cpu/engine.hpp"
#include "kernels/cuda/batches.hpp"
#include "kernels/cuda/device_arrays.hpp"
#include "kernels/cuda/split_engine.hpp"
#include "kernels/cuda/stints.hpp"

namespace blastopt::detail {
namespace cuda {
namespace {

template <class T>
class GpuEngine final : public Engine {
 public:
  GpuEngine(const Landscape& landscape, std::unique_ptr<Engine> host, const GpuUse& use)
      : host_(std::move(host)), outpost_(landscape, use), gpu_(outpost_.gpu) {}

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    probes_.clear();
    for (std::size_t g = 0, start = 0; g < groups.size(); start += groups[g++].count)
      probes_.push_back({groups[g], {}, values.empty() ? values : values.subspan(start, groups[g].count)});
    if (!gpu_.attempt([&] { Survey<T>(outpost_, probes_).run(best); })) host_->evaluate(groups, best, values);
  }

  void write(const Group& group, std::span<double> rows) override { host_->write(group, rows); }

  void measure(std::span<const Probe> probes) override {
    if (!gpu_.attempt([&] { Survey<T>(outpost_, probes).run({}); })) host_->measure(probes);
  }

  void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) override {
    if (!gpu_.attempt([&] { cuda::weighted_sum(outpost_, group, weights, sum); }))
      host_->weighted_sum(group, weights, sum);
  }

  std::unique_ptr<Swarm> make_swarm(std::size_t agents) override { return host_->make_swarm(agents); }

  std::unique_ptr<SplitEngine> make_split_engine(Split split) override {
    return std::make_unique<GpuSplitEngine>(gpu_, *host_, outpost_.landscape, std::move(split));
  }

  bool move(Swarm& swarm, const Move& move, const std::function<bool()>& abandon) override {
    bool moved = false;
    if (gpu_.attempt([&] { moved = move_swarm(outpost_, static_cast<CpuSwarm<T>&>(swarm), move, abandon); }))
      return moved;
    return host_->move(swarm, move, abandon);
  }

  [[nodiscard]] const InstructionSet& host_kernels() const override { return host_->host_kernels(); }
  [[nodiscard]] double epsilon() const override { return host_->epsilon(); }

  [[nodiscard]] std::size_t points_per_slice() const override {
    if (!on_device()) return host_->points_per_slice();
    return divide_up(LaunchLimits{}.work / 16, outpost_.work_of_a_line()) * outpost_.layout.per_line;
  }

  [[nodiscard]] bool on_device() const override { return gpu_.failure().empty(); }
  Engine& on_host() override { return *host_; }

  void run(std::span<Stint> stints) override {
    gpu_.attempt([&] { Stints<T>(outpost_, stints).run(); });
  }

  void evaluate_on_device(const DeviceBatch& batch) override {
    if (!gpu_.attempt([&] { evaluate_device_batch(outpost_, batch); })) throw DeviceError(gpu_.failure());
  }

  [[nodiscard]] std::string device_failure() const override { return gpu_.failure(); }
  std::optional<DeviceCosts> take_device_costs() override { return gpu_.take_costs(); }

 private:
  const std::unique_ptr<Engine> host_;
  Outpost<T> outpost_;
  Gpu& gpu_;
  std::vector<Probe> probes_;
};

}  // namespace
}  // namespace cuda

std::unique_ptr<Engine> make_gpu_engine(const Landscape& landscape, Precision precision, std::size_t threads,
                                        const GpuUse& use) {
  std::unique_ptr<Engine> host = make_cpu_engine(widest_instruction_set(), landscape, precision, threads);
  if (precision == Precision::f64) return std::make_unique<cuda::GpuEngine<double>>(landscape, std::move(host), use);
  return std::make_unique<cuda::GpuEngine<float>>(landscape, std::move(host), use);
}

}  // namespace blastopt::detail
