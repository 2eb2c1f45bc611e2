// Records what a functor does with symbols.
#pragma once

#include <functional>

#include "blastopt/symbol.hpp"
#include "host/formula/graph.hpp"

namespace blastopt::detail {

struct Tracer {
  Graph graph;
  std::uint32_t loops = 0;

  static std::shared_ptr<const Bytecode> trace(const std::function<Symbol(const Symbols&)>& functor,
                                               std::size_t dimension);

  static Symbol call(std::string_view operation, std::initializer_list<Symbol> arguments);
  static Loop open(const Symbols& x);
  static Symbol close(const Loop& loop, bool product, Symbol term);

  Symbol symbol(Graph::Id node, std::uint32_t loop);
  Graph::Id node_of(Symbol symbol);
};

}  // namespace blastopt::detail
