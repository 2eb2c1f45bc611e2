#include "kernels/cpu/local_terms.hpp"

#include <algorithm>

namespace blastopt::detail {
namespace {

constexpr std::size_t longest_reach = 8;

class FormulaTermsOf final : public LocalTerms {
 public:
  FormulaTermsOf(const FormulaKernels<double>& formula, const Landscape& landscape)
      : formula_(formula), affine_(landscape.affine), layout_(landscape.dimension()) {
    families = {{landscape.dimension() - formula.neighbours, formula.neighbours, formula.folds}};
    layout_.packed = true;  // Totals come as packed lines leave them.
  }

  void terms(std::size_t /*family*/, const double* sites, std::size_t stride, double* out) override {
    formula_.terms(sites, stride, out);
  }

  void values(double* totals, double* out) override {
    formula_.finish(layout_, {totals, 0, strip}, {totals, totals, affine_}, totals, out);  // It reads no coordinate.
  }

 private:
  const FormulaKernels<double>& formula_;
  Affine affine_;
  Layout layout_;
};

class ProgramTerms final : public LocalTerms {
 public:
  ProgramTerms(const Program& program, std::size_t dimension) : program_(program), slots_(program.slots * strip) {
    for (const double constant : program.constants) constants_.insert(constants_.end(), strip, constant);
    for (const Instruction& step : program.code) {
      if (step.op != Op::sum) continue;
      heads_.push_back(&step);
      families.push_back({step.place, dimension - step.place, 1});
    }
  }

  static bool suits(const Program& program, std::size_t dimension) {
    const auto is_slot = [](Operand operand) { return operand.kind == Operand::slot; };
    return std::ranges::all_of(program.code, [&](const Instruction& step) {
      if (step.op == Op::sum) return step.place > 0 && dimension - step.place <= longest_reach;
      return step.op != Op::product && step.op != Op::variable &&
             (is_slot(step.out) || std::ranges::none_of(step.in, is_slot));
    });
  }

  void terms(std::size_t family, const double* sites, std::size_t stride, double* out) override {
    temporaries_.resize(std::max(temporaries_.size(), program_.temporaries * stride));
    const std::span body(heads_[family] + 1, heads_[family]->body);
    for (const Instruction& step : body) {
      double* to = &step == &body.back() ? out : &temporaries_[step.out.number * stride];
      if (step.op == Op::coordinate) {
        std::copy_n(sites + (1 + step.place) * stride, stride, to);
      } else if (step.op == Op::index) {
        std::transform(sites, sites + stride, to, [&](double first) { return first + step.place; });
      } else {
        compute(step, temporaries_.data(), stride, to);
      }
    }
  }

  void values(double* totals, double* out) override {
    for (std::size_t at = 0; at < program_.code.size(); at += 1 + program_.code[at].body) {
      const Instruction& step = program_.code[at];
      double* to = &slots_[step.out.number * strip];
      if (step.op == Op::sum) {
        std::copy_n(totals, strip, to);
        totals += strip;
      } else {
        compute(step, slots_.data(), strip, to);
      }
    }
    std::copy_n(&slots_[program_.result * strip], strip, out);
  }

 private:
  void compute(const Instruction& step, const double* registers, std::size_t stride, double* to) const {
    const auto input = [&](Operand operand) {
      return operand.kind == Operand::constant ? Input<double>::repeated(&constants_[operand.number * strip])
                                               : Input<double>::each(registers + operand.number * stride);
    };
    widest_instruction_set().f64.apply(step.op, input(step.in[0]), input(step.in[1]), input(step.in[2]), stride, to);
  }

  const Program& program_;
  std::vector<const Instruction*> heads_;
  std::vector<double> constants_;
  std::vector<double> temporaries_;
  std::vector<double> slots_;
};

}  // namespace

std::unique_ptr<LocalTerms> local_terms_of(const Landscape& landscape) {
  if (!landscape.pivot.empty()) return nullptr;
  if (landscape.program && ProgramTerms::suits(*landscape.program, landscape.dimension())) {
    auto terms = std::make_unique<ProgramTerms>(*landscape.program, landscape.dimension());
    return terms->families.empty() ? nullptr : std::move(terms);
  }
  if (!landscape.formula) return nullptr;
  const FormulaKernels<double>& formula = widest_instruction_set().f64.formulas[*landscape.formula];
  return formula.terms == nullptr ? nullptr : std::make_unique<FormulaTermsOf>(formula, landscape);
}

}  // namespace blastopt::detail
