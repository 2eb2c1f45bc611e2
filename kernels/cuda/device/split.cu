// The kernel for independent groups. A thread takes a group through all the passes of a batch.
#include "kernels/cuda/device/base_functions.cuh"
#include "kernels/cuda/device/folding.cuh"
#include "kernels/cuda/device/formula.cuh"
#include "kernels/cuda/device/generation.cuh"

namespace blastopt::detail::cuda {
namespace {

using V = Scalar<double>;

class SplitGroup {
 public:
  /// Takes the group's number in its parcel.
  BLASTOPT_DEVICE SplitGroup(const SplitLaunch& launch, const SplitJob& job, const Parcel& parcel, std::size_t k)
      : launch_(launch),
        family_(launch.families[parcel.family]),
        x_(job.x),
        group_(parcel.first + k),
        element_(parcel.element + k),
        stride_(whole_strips(parcel.groups)) {}

  /// Takes the cost of its term, and returns that after the pass.
  BLASTOPT_DEVICE V throw_shrapnel(const Throw& pass, Words words, V before) const {
    // Where a variable lands is worked out again when it is needed, so a group may have any number of them.
    const auto landing = [&](std::size_t row) {
      const std::size_t d = variable(row);
      const float variate = split_variate<Scalar<float>>(words[element_ + row * stride_]).raw;
      return landing_of<V>(pass, launch_.box.range<V>(d), x_[d], variate);
    };
    const V cost = term([&](std::size_t row) { return landing(row) - launch_.shift[variable(row)]; }) * launch_.sign;
    for (std::size_t row = 0; keeps_move(cost, before) && row < family_.size; ++row)
      x_[variable(row)] = landing(row).raw;
    return min(before, cost);
  }

 private:
  [[nodiscard]] BLASTOPT_DEVICE std::size_t variable(std::size_t row) const {
    return family_.variables == nullptr ? group_ : family_.variables[row * family_.groups + group_];
  }

  template <class Shifted>
  BLASTOPT_DEVICE V term(const Shifted& shifted) const {
    const V index = static_cast<std::int32_t>(variable(0) + 1);
    const Formula<double>& formula = family_.term;
    if (formula.code == nullptr) {
      return with_type_at(BaseFunctions{}, launch_.base_function,
                          [site = Site<V>{shifted(0), 0, index}](auto function) {
                            using F = decltype(function);
                            if constexpr (F::folds == 1)
                              return F::terms(site).part[0];
                            else
                              return V(0);
                          });
    }
    Registers<double> registers(formula, launch_.spare_slots + Teams::of_grid().own_thread() * launch_.spare_stride);
    const auto input = [&](std::size_t place) -> V {
      if (place == 0) return index;
      if (place <= family_.size) return shifted(place - 1);
      return family_.parameters[(place - 1 - family_.size) * family_.groups + group_];
    };
    for (const Instruction* step = formula.code; step < formula.code + formula.length; ++step)
      registers[step->out] = step->op == Op::variable ? input(step->place).raw : registers.compute(*step);
    return registers.slot(formula.result);
  }

  const SplitLaunch& launch_;
  const SplitFamily family_;
  double* x_;
  std::size_t group_;
  std::uint64_t element_;
  std::size_t stride_;
};

BLASTOPT_GLOBAL void throw_split(const __grid_constant__ SplitLaunch launch) {
  const Parcel parcel = launch.parcels[blockIdx.x];
  const SplitJob& job = launch.jobs[blockIdx.y];
  const std::uint64_t page_number = parcel.element / page_size;
  RandomPage* pages = &shared_memory<RandomPage>();
  share_in_block(job.count,
                 [&](std::size_t pass) { pages[pass] = open_page(job.passes[pass].key, Stream::step, page_number); });
  __syncthreads();
  double* costs = job.costs + parcel.first_cost;
  share_in_block(parcel.groups, [&](std::size_t k) {
    const SplitGroup group(launch, job, parcel, k);
    V cost = costs[k];
    for (std::size_t pass = 0; pass < job.count; ++pass) {
      const Throw& thrown = job.passes[pass];
      cost = group.throw_shrapnel(thrown, {thrown.key, Stream::step, page_number, pages[pass]}, cost);
    }
    costs[k] = cost.raw;
  });
  __syncthreads();
  if (team() > 0) return;
  const Terms<V> total = fold_block<Folds<Sum>, double, Wide>(
      false, 0, parcel.groups,
      [&](std::size_t first) -> Terms<V> { return {costs[smaller(first + lane(), parcel.groups - 1)]}; });
  if (leads_block()) job.totals[blockIdx.x] = total.part[0].raw;
}

}  // namespace

BLASTOPT_KERNEL_OF(SplitLaunch, &throw_split)

}  // namespace blastopt::detail::cuda
