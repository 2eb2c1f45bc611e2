// Groups are independent, so a few hundred of them make all the passes of a batch while they stay in cache.
#include "kernels/cpu/engine.hpp"
#include "kernels/cpu/local_terms.hpp"
#include "kernels/cpu/registers.hpp"
#include "kernels/cpu/workers.hpp"
#include "kernels/split.hpp"
#include "kernels/tables.hpp"

namespace blastopt::detail {
namespace {

class CpuSplitEngine final : public SplitEngine {
 public:
  CpuSplitEngine(const InstructionSet& kernels, const Landscape& landscape, Split split, std::size_t threads)
      : kernels_(kernels),
        landscape_(landscape),
        split_(std::move(split)),
        sign_(split_.sign(landscape.maximize)),
        lower_(landscape.lower),
        upper_(landscape.upper),
        shift_(landscape.shift),
        workers_(threads),
        workspaces_(threads),
        parcels_(parcels_of(split_)),
        totals_(parcels_.size()) {}

  [[nodiscard]] std::size_t groups() const override {
    return parcels_.empty() ? 0 : parcels_.back().first_cost + parcels_.back().groups;
  }

  void throw_shrapnel(std::span<const Group> batches, std::span<double> values) override {
    for (std::size_t b = 0; b < batches.size(); ++b) {
      const std::span<const Throw> passes(batches[b].throws + batches[b].first, batches[b].count);
      workers_.for_each(parcels_.size(), workers_.repay(landscape_.dimension() * passes.size()),
                        [&](std::size_t k, std::size_t worker) {
                          totals_[k] = improve(parcels_[k], passes, *batches[b].split_point, workspaces_[worker]);
                        });
      values[b] = split_.value_of(totals_, landscape_.maximize);
    }
  }

 private:
  /// Each has rows as long as a parcel's whole strips of groups.
  struct alignas(64) Workspace {
    Buffer<double> x, shift, lower, upper, trial;
    Buffer<double> inputs;  ///< As Family::term takes them.
    Buffer<double> terms, costs;
    std::optional<Registers<double>> registers;  ///< Only for a formula.
    const Bytecode* loaded = nullptr;
  };

  /// Calls use(place in the rows, coordinate).
  template <class Use>
  void for_variables(const Parcel& parcel, const Use& use) const {
    const Family& family = split_.families[parcel.family];
    const std::size_t first = parcel.first;
    const std::size_t groups = parcel.groups;
    for (std::size_t k = 0; family.variables.empty() && k < groups; ++k) use(k, first + k);
    for (std::size_t row = 0; !family.variables.empty() && row < family.size; ++row) {
      const std::uint32_t* variables = &family.variables[row * family.groups + first];
      for (std::size_t k = 0; k < groups; ++k) use(row * whole_strips(groups) + k, variables[k]);
    }
  }

  /// Returns the box of the rows.
  Box<double> load(const Parcel& parcel, const SplitPoint& point, Workspace& room) const {
    const Family& family = split_.families[parcel.family];
    const std::size_t stride = whole_strips(parcel.groups);
    const auto gather = [&](Series<double> from, Buffer<double>& rows) {
      double* to = with_room(rows, family.size * stride);
      if (from.repeats()) {
        std::fill_n(to, family.size * stride, from[0]);
      } else {
        for_variables(parcel, [&](std::size_t at, std::size_t d) { to[at] = from.data[d]; });
      }
      return Series<double>::each(to);
    };
    gather(Series<double>::each(point.x.data()), room.x);
    gather(shift_.series(), room.shift);
    with_room(room.trial, family.size * stride);
    with_room(room.terms, stride);
    std::copy_n(&point.costs[parcel.first_cost], parcel.groups, with_room(room.costs, stride));

    const std::size_t parameters = family.parameters.size() / family.groups;
    double* inputs = with_room(room.inputs, (1 + family.size + parameters) * stride);
    for (std::size_t k = 0, first = parcel.first; k < parcel.groups; ++k)
      inputs[k] = static_cast<std::int32_t>(family.variables.empty() ? first + k : family.variables[first + k]) + 1;
    for (std::size_t row = 0; row < parameters; ++row)
      std::copy_n(&family.parameters[row * family.groups + parcel.first], parcel.groups,
                  inputs + (1 + family.size + row) * stride);
    if (room.loaded != family.term.get()) room.registers.emplace(kernels_.f64, *family.term);
    room.loaded = family.term.get();

    const Box<double> box{lower_.series(), upper_.series()};
    return box.even() ? box : Box<double>{gather(box.lower, room.lower), gather(box.upper, room.upper)};
  }

  const double* work_out_terms(std::size_t stride, Workspace& room) const {
    if (!room.registers) {
      kernels_.f64.base_functions[landscape_.base_function.value_or(0)].terms(room.inputs.data(), stride,
                                                                              room.terms.data());
      return room.terms.data();
    }
    return room.registers->run(stride, [&](const Instruction& input, double* slot) {
      std::copy_n(&room.inputs[input.place * stride], stride, slot);
    });
  }

  /// Returns the sum of the parcel's costs.
  double improve(const Parcel& parcel, std::span<const Throw> passes, SplitPoint& point, Workspace& room) const {
    const std::size_t rows = split_.families[parcel.family].size;
    const std::size_t stride = whole_strips(parcel.groups);
    const Box<double> box = load(parcel, point, room);
    for (const Throw& pass : passes) {
      kernels_.throw_split(pass, parcel.element, box, room.x.data(), room.shift.data(), rows * stride,
                           room.trial.data(), &room.inputs[stride]);
      kernels_.keep_gains(work_out_terms(stride, room), sign_, stride, rows, room.trial.data(), room.x.data(),
                          room.costs.data());
    }
    for_variables(parcel,
                  [to = point.x.data(), from = room.x.data()](std::size_t at, std::size_t d) { to[d] = from[at]; });
    std::copy_n(room.costs.data(), parcel.groups, &point.costs[parcel.first_cost]);
    double total = 0;
    kernels_.f64.sum(Layout(parcel.groups, /*pack=*/false), {1, 0, parcel.groups}, room.costs.data(), &total);
    return total;
  }

  const InstructionSet& kernels_;
  const Landscape& landscape_;
  const Split split_;
  const double sign_;  ///< Turns a term into a cost.
  const BorrowedSeries lower_;
  const BorrowedSeries upper_;
  const BorrowedSeries shift_;
  Workers workers_;
  std::vector<Workspace> workspaces_;
  const std::vector<Parcel> parcels_;
  std::vector<double> totals_;
};

}  // namespace

std::optional<Split> split_base_function(const Landscape& landscape) {
  const std::unique_ptr<LocalTerms> local = local_terms_of(widest_instruction_set().f64, landscape);
  if (!local || local->families[0].count != 1 || local->families[0].reach != 0) return std::nullopt;
  // The value of such a function is affine in its one total, so two totals tell how. The second is large enough for any
  // offset to vanish beside it.
  constexpr double large = 0x1p200;
  double totals[strip] = {0, large};
  double values[strip];
  local->values(totals, values);
  return Split{{{.groups = landscape.dimension()}}, {.scale = values[1] / large, .offset = values[0]}};
}

std::unique_ptr<SplitEngine> make_cpu_split_engine(const InstructionSet& kernels, const Landscape& landscape,
                                                   Split split, std::size_t threads) {
  return std::make_unique<CpuSplitEngine>(kernels, landscape, std::move(split), threads);
}

}  // namespace blastopt::detail
