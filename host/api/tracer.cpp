#include "host/api/tracer.hpp"

#include <map>

#include "host/support/errors.hpp"

namespace blastopt {
namespace detail {
namespace {

[[noreturn]] void refuse_stray_term() {
  refuse("the functor uses a coordinate of a sum or product outside it, or inside another; loop over x[k] instead");
}

}  // namespace

std::shared_ptr<const Bytecode> Tracer::trace(const std::function<Symbol(const Symbols&)>& functor,
                                              std::size_t dimension) {
  Tracer tracer{Graph(dimension)};
  const Symbol value = functor(Symbols(tracer));
  if (value.loop_ != 0) refuse_stray_term();
  return compile(tracer.graph, tracer.node_of(value));
}

Symbol Tracer::symbol(Graph::Id node, std::uint32_t loop) {
  Symbol result;
  result.tracer_ = this;
  result.node_ = node;
  result.loop_ = loop;
  return result;
}

Graph::Id Tracer::node_of(Symbol symbol) {
  if (symbol.tracer_ != nullptr) return symbol.node_;
  // C++ has multiplied 2 * pi out before we see it.
  const double pis = symbol.constant_ / pi;
  if (pis == 0 || std::abs(pis) > 64 || pis != std::rint(pis)) return graph.constant(symbol.constant_);
  return graph.apply(Op::multiply, graph.constant(pis), graph.constant_pi());
}

Symbol Tracer::call(std::string_view operation, std::initializer_list<Symbol> arguments) {
  static const std::map<std::string_view, Op> operators = {
      {"negate", Op::negate}, {"+", Op::add},  {"-", Op::subtract},   {"*", Op::multiply},
      {"/", Op::divide},      {"<", Op::less}, {"<=", Op::less_equal}};
  Tracer for_constants{Graph(1)};
  Tracer* tracer = &for_constants;
  std::uint32_t loop = 0;
  for (const Symbol& argument : arguments) {
    if (argument.tracer_ != nullptr) tracer = argument.tracer_;
    if (argument.loop_ != 0 && loop != 0 && argument.loop_ != loop) refuse_stray_term();
    loop = std::max(loop, argument.loop_);
  }
  std::vector<Graph::Id> inputs;
  for (const Symbol& argument : arguments) inputs.push_back(tracer->node_of(argument));
  const auto found = operators.find(operation);
  const Graph::Id node = found == operators.end()
                             ? tracer->graph.call(operation, inputs).value_or(0)
                             : tracer->graph.apply(found->second, inputs[0], inputs.size() > 1 ? inputs[1] : 0);
  if (const std::optional<double> value = tracer->graph.constant_value(node)) return *value;
  return tracer->symbol(node, loop);
}

Loop Tracer::open(const Symbols& x) {
  Tracer& tracer = *x.tracer_;
  const std::uint32_t loop = ++tracer.loops;
  return {tracer.symbol(tracer.graph.coordinate(0), loop), tracer.symbol(tracer.graph.coordinate(1), loop),
          tracer.symbol(tracer.graph.index(), loop) - 1};
}

Symbol Tracer::close(const Loop& loop, bool product, Symbol term) {
  if (term.loop_ != 0 && term.loop_ != loop.x.loop_) refuse_stray_term();
  Tracer& tracer = *loop.x.tracer_;
  return tracer.symbol(tracer.graph.fold(product ? Op::product : Op::sum, tracer.node_of(term)), 0);
}

Loop open_loop(const Symbols& x) { return Tracer::open(x); }
Symbol close_loop(const Loop& loop, bool product, Symbol term) { return Tracer::close(loop, product, term); }

}  // namespace detail

Symbol Symbol::call(std::string_view operation, std::initializer_list<Symbol> arguments) {
  return detail::Tracer::call(operation, arguments);
}

std::size_t Symbols::size() const { return tracer_->graph.dimension(); }

Symbol Symbols::operator[](std::size_t coordinate) const {
  if (coordinate >= size()) detail::refuse("the functor reads x[{}], but there are {} variables", coordinate, size());
  return tracer_->symbol(tracer_->graph.variable(coordinate), 0);
}

}  // namespace blastopt
