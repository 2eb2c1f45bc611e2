// Arithmetic on a graph's nodes, so that code can build a formula as it would be written.
#pragma once

#include "host/formula/graph.hpp"

namespace blastopt::detail {

struct Expression {
  Graph* graph;
  Graph::Id id;

  [[nodiscard]] Expression constant(double value) const { return {graph, graph->constant(value)}; }
  [[nodiscard]] Expression with(Op op) const { return {graph, graph->apply(op, id)}; }
  [[nodiscard]] Expression with(Op op, Expression other) const { return {graph, graph->apply(op, id, other.id)}; }
  /// `yes` where this is not 0.
  [[nodiscard]] Expression choose(Expression yes, Expression no) const {
    return {graph, graph->apply(Op::choose, id, yes.id, no.id)};
  }
  [[nodiscard]] Expression squared() const { return *this * *this; }

  Expression operator-() const { return with(Op::negate); }
  Expression operator+(Expression other) const { return with(Op::add, other); }
  Expression operator-(Expression other) const { return with(Op::subtract, other); }
  Expression operator*(Expression other) const { return with(Op::multiply, other); }
  Expression operator/(Expression other) const { return with(Op::divide, other); }
  Expression operator<(Expression other) const { return with(Op::less, other); }
  Expression operator+(double number) const { return *this + constant(number); }
  Expression operator*(double number) const { return number == 1 ? *this : *this * constant(number); }
  friend Expression operator-(double number, Expression x) { return x.constant(number) - x; }
};

}  // namespace blastopt::detail
