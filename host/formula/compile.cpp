// From a graph to bytecode: order the nodes that are needed, and reuse each register after its last reader.
#include <algorithm>
#include <map>
#include <set>

#include "host/formula/graph.hpp"
#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

using Id = Graph::Id;
using Node = Graph::Node;

bool is_fold(const Node& node) { return node.op == Op::sum || node.op == Op::product; }

class Pool {
 public:
  std::uint32_t take() {
    if (free_.empty()) return used_++;
    const std::uint32_t number = free_.back();
    free_.pop_back();
    return number;
  }
  void give_back(std::uint32_t number) { free_.push_back(number); }
  [[nodiscard]] std::uint32_t used() const { return used_; }

 private:
  std::vector<std::uint32_t> free_;
  std::uint32_t used_ = 0;
};

class Compiler {
 public:
  explicit Compiler(const Graph& graph)
      : nodes_(graph.nodes()), dimension_(graph.dimension()), operands_(nodes_.size()) {}

  Bytecode compile(Id root) {
    bytecode_.constants = {0};
    const std::vector<Id> order = needed_by(root, false);
    for (const Id id : order) {
      if (nodes_[id].per_coordinate) continue;
      for (const Id reader : readers_in(id)) {
        for (const Id input : nodes_[reader].in) last_reader_[input] = id;
      }
    }
    for (const Id id : order) {
      if (nodes_[id].op == Op::constant) {
        operands_[id] = {Operand::constant, static_cast<std::uint32_t>(bytecode_.constants.size())};
        bytecode_.constants.push_back(nodes_[id].value);
      } else if (!nodes_[id].per_coordinate) {
        emit_for_points(id);
      }
    }
    Operand result = operands_[root];
    if (result.kind == Operand::constant) {
      bytecode_.code.push_back({.out = {Operand::slot, slots_.take()}, .in = {result, {}, {}}});
      result = bytecode_.code.back().out;
    }
    bytecode_.result = result.number;
    bytecode_.slots = slots_.used();
    return std::move(bytecode_);
  }

 private:
  /// In order. Within a body, what is worked out once for each point is left out.
  [[nodiscard]] std::vector<Id> needed_by(Id root, bool body_only) const {
    std::set<Id> seen = {root};
    for (std::vector<Id> open = {root}; !open.empty();) {
      const Node& node = nodes_[open.back()];
      open.pop_back();
      for (const Id input : node.in) {
        if ((!body_only || nodes_[input].per_coordinate) && seen.insert(input).second) open.push_back(input);
      }
    }
    return {seen.begin(), seen.end()};
  }

  /// The nodes that run when this one does.
  [[nodiscard]] std::vector<Id> readers_in(Id id) const {
    return is_fold(nodes_[id]) ? needed_by(nodes_[id].in[0], true) : std::vector{id};
  }

  [[nodiscard]] Instruction instruction_for(const Node& node) const {
    return {.op = node.op, .in = {operands_[node.in[0]], operands_[node.in[1]], operands_[node.in[2]]}};
  }

  void emit_for_points(Id id) {
    const Node& node = nodes_[id];
    operands_[id] = {Operand::slot, slots_.take()};
    const std::vector<Id> readers = readers_in(id);
    if (is_fold(node)) {
      emit_fold(id, readers);
    } else {
      Instruction& step = bytecode_.code.emplace_back(instruction_for(node));
      step.out = operands_[id];
      step.place = static_cast<std::uint32_t>(node.place);
      ++bytecode_.cost;
    }
    for (const Id reader : readers) release(reader, id, Operand::slot, last_reader_, slots_);
  }

  void emit_fold(Id id, const std::vector<Id>& body) {
    std::int64_t lowest = 0;
    std::int64_t highest = 0;
    std::map<Id, Id> last_reader;
    for (const Id member : body) {
      lowest = std::min(lowest, nodes_[member].place);
      highest = std::max(highest, nodes_[member].place);
      for (const Id input : nodes_[member].in) last_reader[input] = member;
    }
    const auto terms =
        static_cast<std::uint32_t>(std::max<std::int64_t>(0, static_cast<std::int64_t>(dimension_) - highest + lowest));
    bytecode_.code.push_back(
        {.op = nodes_[id].op, .out = operands_[id], .place = terms, .body = static_cast<std::uint32_t>(body.size())});
    bytecode_.cost += terms * body.size();
    Pool temporaries;
    for (const Id member : body) {
      const Node& node = nodes_[member];
      Instruction& step = bytecode_.code.emplace_back(instruction_for(node));
      release(member, member, Operand::temporary, last_reader, temporaries);
      step.out = operands_[member] = {Operand::temporary, temporaries.take()};
      if (node.op == Op::coordinate || node.op == Op::index)
        step.place = static_cast<std::uint32_t>(node.place - lowest);
    }
    if (temporaries.used() > most_temporaries) {
      refuse("a term of the formula holds {} values at once; the limit is {}", temporaries.used(), most_temporaries);
    }
    bytecode_.temporaries = std::max(bytecode_.temporaries, temporaries.used());
  }

  /// Gives back the registers of those inputs of `reader` that nothing reads after `now`.
  void release(Id reader, Id now, Operand::Kind kind, std::map<Id, Id>& last_reader, Pool& pool) const {
    for (const Id input : nodes_[reader].in) {
      const auto found = last_reader.find(input);
      if (operands_[input].kind != kind || found == last_reader.end() || found->second != now) continue;
      pool.give_back(operands_[input].number);
      last_reader.erase(found);
    }
  }

  const std::vector<Node>& nodes_;
  std::size_t dimension_;
  std::vector<Operand> operands_;
  std::map<Id, Id> last_reader_;
  Pool slots_;
  Bytecode bytecode_;
};

}  // namespace

std::shared_ptr<const Bytecode> compile(const Graph& graph, Graph::Id root) {
  return std::make_shared<const Bytecode>(Compiler(graph).compile(root));
}

}  // namespace blastopt::detail
