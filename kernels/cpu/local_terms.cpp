#include "kernels/cpu/local_terms.hpp"

#include <algorithm>

#include "kernels/cpu/registers.hpp"

namespace blastopt::detail {
namespace {

constexpr std::size_t longest_reach = 8;

class BuiltInTerms final : public LocalTerms {
 public:
  BuiltInTerms(const BaseFunctionKernels<double>& base_function, const Landscape& landscape)
      : base_function_(base_function), affine_(landscape.affine), layout_(landscape.dimension()) {
    families = {{landscape.dimension() - base_function.neighbours, base_function.neighbours, base_function.folds}};
    layout_.packed = true;  // The totals are whole already, as those of a packed line are.
    layout_.blocks = 1;
  }

  void terms(std::size_t /*family*/, const double* sites, std::size_t stride, double* out) override {
    base_function_.terms(sites, stride, out);
  }

  void values(double* totals, double* out) override {
    base_function_.finish(layout_, {totals, 0, strip}, {Series<double>::repeated(totals), affine_}, totals,
                          out);  // It reads no coordinate.
  }

 private:
  const BaseFunctionKernels<double>& base_function_;
  Affine affine_;
  Layout layout_;
};

class BytecodeTerms final : public LocalTerms {
 public:
  BytecodeTerms(const CpuKernels<double>& kernels, const Bytecode& bytecode, std::size_t dimension)
      : registers_(kernels, bytecode) {
    for (const Instruction& step : bytecode.code) {
      if (step.op != Op::sum) continue;
      heads_.push_back(&step);
      families.push_back({step.place, dimension - step.place, 1});
    }
  }

  static bool suits(const Bytecode& bytecode, std::size_t dimension) {
    const auto is_slot = [](Operand operand) { return operand.kind == Operand::slot; };
    return std::ranges::all_of(bytecode.code, [&](const Instruction& step) {
      if (step.op == Op::sum) return step.place > 0 && dimension - step.place <= longest_reach;
      return step.op != Op::product && step.op != Op::variable &&
             (is_slot(step.out) || std::ranges::none_of(step.in, is_slot));
    });
  }

  void terms(std::size_t family, const double* sites, std::size_t stride, double* out) override {
    const auto supply = [&](const Instruction& step, double* to) {
      if (step.op == Op::index) {
        std::transform(sites, sites + stride, to, [&](double first) { return first + step.place; });
      } else {
        std::copy_n(sites + (1 + step.place) * stride, stride, to);
      }
    };
    const auto unused = [](const double* /*slot*/, double* /*out*/) {};  // A body that suits reads no slot.
    std::copy_n(registers_.run_body(*heads_[family], stride, supply, unused), stride, out);
  }

  void values(double* totals, double* out) override {
    const auto next_total = [&](const Instruction& /*sum*/, double* slot) {
      std::copy_n(totals, strip, slot);
      totals += strip;
    };
    std::copy_n(registers_.run(strip, next_total), strip, out);
  }

 private:
  Registers<double> registers_;
  std::vector<const Instruction*> heads_;
};

}  // namespace

std::unique_ptr<LocalTerms> local_terms_of(const CpuKernels<double>& kernels, const Landscape& landscape) {
  if (!landscape.pivot.empty()) return nullptr;
  if (landscape.bytecode && BytecodeTerms::suits(*landscape.bytecode, landscape.dimension())) {
    auto terms = std::make_unique<BytecodeTerms>(kernels, *landscape.bytecode, landscape.dimension());
    return terms->families.empty() ? nullptr : std::move(terms);
  }
  if (!landscape.base_function) return nullptr;
  const BaseFunctionKernels<double>& base_function = kernels.base_functions[*landscape.base_function];
  return base_function.terms == nullptr ? nullptr : std::make_unique<BuiltInTerms>(base_function, landscape);
}

}  // namespace blastopt::detail
