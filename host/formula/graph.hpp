// A formula as a graph of operations. The parser builds one, and so does calling a C++ functor with symbols.
#pragma once

#include <memory>
#include <optional>

#include "functions/bytecode.hpp"

namespace blastopt::detail {

inline constexpr std::size_t most_operations = 200'000;

class Graph {
 public:
  using Id = std::uint32_t;

  /// Inputs come before the nodes that use them. Node 0 is the constant 0, which stands in for absent inputs.
  struct Node {
    Op op = Op::constant;
    Id in[3] = {};
    double value = 0;        ///< Of a constant.
    std::int64_t place = 0;  ///< Of a variable, from 0; of a coordinate, its offset from the fold's own.
    bool per_coordinate = false;
    std::optional<double> pis{};  ///< Of a constant that was written as a multiple of pi.
  };

  explicit Graph(std::size_t dimension) : dimension_(dimension), nodes_(1) {}

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] std::optional<double> constant_value(Id id) const;

  // Each refuses to pass most_operations.
  Id constant(double value);
  Id constant_pi();
  Id variable(std::size_t coordinate);
  Id coordinate(std::int64_t offset);
  Id index();
  Id fold(Op op, Id term);
  /// Works out constants, and picks a cheaper operation where there is one.
  Id apply(Op op, Id a, Id b = 0, Id c = 0);
  /// A function as formulas name it, if there is one that takes so many arguments.
  std::optional<Id> call(std::string_view name, const std::vector<Id>& arguments);

  static std::vector<std::string_view> function_names();

 private:
  Id add(Node node);
  std::optional<Id> small_power(Id base, double exponent);
  std::optional<Id> over_pi(Id angle);

  std::size_t dimension_;
  std::vector<Node> nodes_;
  Id usual_coordinates_[2] = {};  ///< At offsets 0 and 1, once they exist.
};

std::shared_ptr<const Bytecode> compile(const Graph& graph, Graph::Id root);

}  // namespace blastopt::detail
