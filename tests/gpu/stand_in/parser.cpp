// Reads as much of PTX as nvcc writes for our kernels.
#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstring>
#include <unordered_map>

#include "tests/gpu/stand_in/program.hpp"

namespace stand_in {
namespace {

using Kind = Instruction::Kind;

/// Words and single marks, without commas and comments.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { take(); }

  [[nodiscard]] std::string_view peek() const { return next_; }

  std::string_view take() {
    const auto drop = [&](std::size_t count) { text_.remove_prefix(std::min(count, text_.size())); };
    while (drop(text_.find_first_not_of(" \t\r\n,")), text_.starts_with("//")) drop(text_.find('\n'));
    const std::string_view token =
        text_.substr(0, std::max<std::size_t>(1, text_.find_first_of(" \t\r\n,;:{}()[]<>+|@!")));
    drop(token.size());
    return std::exchange(next_, token);
  }

  bool accept(std::string_view token) { return next_ == token && (take(), true); }

  void skip_past(std::string_view token) {
    while (!next_.empty() && take() != token) {
    }
  }

 private:
  std::string_view text_;
  std::string_view next_;
};

std::uint64_t number_in(std::string_view text) {
  const bool negative = text.starts_with('-');
  // The bits of a real number follow 0f or 0d.
  const bool hexadecimal = text.size() > 2 && text[0] == '0' && std::strchr("xXfFdD", text[1]) != nullptr;
  text.remove_prefix(hexadecimal ? 2 : negative ? 1 : 0);
  std::uint64_t value = 0;
  if (std::from_chars(text.begin(), text.end(), value, hexadecimal ? 16 : 10).ec != std::errc{})
    throw Fault("PTX has " + std::string(text) + " where a number belongs");
  return negative ? -value : value;
}

std::vector<std::string_view> parts_of(std::string_view opcode) {
  std::vector<std::string_view> parts;
  for (std::size_t dot = 0; dot != std::string_view::npos; opcode.remove_prefix(dot + 1))
    parts.push_back(opcode.substr(0, dot = opcode.find('.')));
  return parts;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(text) {}

  Program parse() {
    while (!tokens_.peek().empty()) {
      const std::string_view token = tokens_.take();
      if (token == ".entry" || token == ".func") function(token == ".entry");
      // There is only the shared memory that a launch asks for.
      if (token == ".extern" && tokens_.accept(".shared")) shared_name_ = declaration().name;
    }
    return std::move(program_);
  }

 private:
  struct Declared {
    std::string_view name;
    std::size_t size = 0;
    std::size_t alignment = 1;
  };
  struct Symbol {
    Space space;
    Slot slot;
  };

  /// As in `.align 8 .b8 name[16]`.
  Declared declaration() {
    Declared declared;
    while (tokens_.peek().starts_with('.')) {
      const std::string_view word = tokens_.take();
      if (word == ".align") declared.alignment = number_in(tokens_.take());
      if (std::isdigit(word.back()) != 0) declared.size = number_in(word.substr(2)) / 8;
    }
    declared.alignment = std::max(declared.alignment, declared.size);
    declared.name = tokens_.take();
    if (tokens_.accept("[") && !tokens_.accept("]")) {
      declared.size *= number_in(tokens_.take());
      tokens_.take();
    }
    return declared;
  }

  Slot allocate(Space space) {
    const Declared declared = declaration();
    std::size_t& top = space == Space::local ? local_top_ : parameter_top_;
    const Slot slot{(top + declared.alignment - 1) / declared.alignment * declared.alignment, declared.size};
    top = slot.offset + slot.size;
    program_.local_bytes = std::max(program_.local_bytes, local_top_);
    symbols_[declared.name] = {space, slot};
    return slot;
  }

  std::vector<Slot> parameter_list(Space space) {
    std::vector<Slot> slots;
    if (!tokens_.accept("(")) return slots;
    while (!tokens_.accept(")")) slots.push_back(allocate(space));
    return slots;
  }

  std::size_t function_named(std::string_view name) {
    const auto [entry, fresh] = functions_.try_emplace(name, program_.functions.size());
    if (fresh) program_.functions.push_back({std::string(name)});
    return entry->second;
  }

  void function(bool is_kernel) {
    symbols_.clear();
    registers_.clear();
    labels_.clear();
    branches_.clear();
    for (const char* name : special_registers) registers_.emplace(name, registers_.size());
    local_top_ = program_.local_bytes;
    parameter_top_ = 0;
    Function function{.name = {}, .is_kernel = is_kernel, .results = parameter_list(Space::local)};
    const std::string_view name = tokens_.take();
    function.name = name;
    function.parameters = parameter_list(is_kernel ? Space::parameters : Space::local);
    for (std::string_view token; (token = tokens_.take()) != "{";) {
      if (token == ";" || token.empty()) return;
      if (token == ".maxntid") function.most_threads = number_in(tokens_.take());
    }
    function.start = program_.code.size();
    function.caller = program_.registers++;
    current_ = function_named(name);
    program_.functions[current_] = std::move(function);
    scope();
    for (const auto& [place, label] : branches_) program_.code[place].number = labels_.at(label);
  }

  /// Up to its closing brace.
  void scope() {
    const std::size_t top = local_top_;
    while (!tokens_.accept("}")) {
      const std::string_view token = tokens_.peek();
      if (tokens_.accept("{")) {
        scope();
      } else if (token == ".local" || token == ".param") {
        allocate(Space::local);
        tokens_.take();
      } else if (token == ".reg" || token == ".pragma") {
        tokens_.skip_past(";");
      } else {
        statement();
      }
    }
    local_top_ = top;
  }

  std::uint32_t constant(std::uint64_t value) {
    const auto [entry, fresh] = program_.constants.try_emplace(value, program_.registers);
    program_.registers += fresh ? 1 : 0;
    return entry->second;
  }

  std::uint32_t operand(std::string_view token) {
    if (std::isdigit(token[0]) != 0 || token[0] == '-') return constant(number_in(token));
    if (token == shared_name_) return constant(0);
    if (token[0] != '%') {
      const auto symbol = symbols_.find(token);
      if (symbol == symbols_.end()) throw Fault("PTX names " + std::string(token) + ", which is not known");
      return constant(address_in(symbol->second.space, symbol->second.slot.offset));
    }
    const auto [entry, fresh] = registers_.try_emplace(token, program_.registers);
    if (fresh && token.find('.') != std::string_view::npos)
      throw Fault("the register " + std::string(token) + " is not known");
    program_.registers += fresh ? 1 : 0;
    return entry->second;
  }

  /// Up to the semicolon. Returns how many there were.
  std::size_t read_operands(Instruction& instruction) {
    std::size_t count = 0;
    for (std::string_view token; (token = tokens_.take()) != ";";) {
      if (token == "+") {
        instruction.number = static_cast<std::int64_t>(number_in(tokens_.take()));
      } else if (token == "|") {
        tokens_.take();  // Whether a shuffle's lane was in range, which nothing asks.
      } else if (token.find_first_of("{}[]") != 0) {
        instruction.operands.at(count++) = operand(token);
      }
    }
    return count;
  }

  std::vector<Slot> slot_list() {
    std::vector<Slot> slots;
    if (!tokens_.accept("(")) return slots;
    while (!tokens_.accept(")")) slots.push_back(symbols_.at(tokens_.take()).slot);
    return slots;
  }

  static void describe_access(const std::vector<std::string_view>& opcode, Instruction& instruction) {
    instruction.kind = opcode[0] == "ld" ? Kind::load : Kind::store;
    for (const std::string_view part : opcode) {
      if (part == "global") instruction.space = Space::global;
      if (part == "shared") instruction.space = Space::shared;
      if (part == "v2" || part == "v4") instruction.count = number_in(part.substr(1));
    }
    instruction.size = number_in(opcode.back().substr(1)) / 8;
    instruction.is_signed = opcode.back()[0] == 's';
  }

  void statement() {
    Instruction instruction;
    if (tokens_.accept("@")) {
      instruction.guard_negated = tokens_.accept("!");
      instruction.guard = operand(tokens_.take());
    }
    const std::string_view word = tokens_.take();
    if (tokens_.accept(":")) {
      labels_[word] = static_cast<std::int64_t>(program_.code.size());
      return;
    }
    const std::vector<std::string_view> opcode = parts_of(word);
    if (opcode[0] == "bra") {
      instruction.kind = Kind::branch;
      branches_.emplace_back(program_.code.size(), tokens_.take());
    } else if (opcode[0] == "call") {
      instruction.kind = Kind::call;
      instruction.number = static_cast<std::int64_t>(program_.calls.size());
      std::vector<Slot> results = slot_list();
      const std::size_t callee = function_named(tokens_.take());
      program_.calls.push_back({callee, slot_list(), std::move(results)});
    }
    const bool starts_with_vector = tokens_.peek() == "{";
    const std::size_t operands = read_operands(instruction);
    if (word == "ret") {
      instruction.kind = Kind::leave;
      instruction.number = static_cast<std::int64_t>(current_);
    } else if (word == "bar.sync" || word == "bar.warp.sync") {
      instruction.kind = word == "bar.sync" ? Kind::barrier : Kind::warp_barrier;
    } else if (word == "shfl.sync.bfly.b32" || word == "shfl.sync.down.b32" || word == "shfl.sync.idx.b32") {
      instruction.kind = Kind::shuffle;
      instruction.partner = opcode[2] == "bfly"   ? Partner::butterfly
                            : opcode[2] == "down" ? Partner::down
                                                  : Partner::named;
    } else if (opcode[0] == "ld" || opcode[0] == "st") {
      describe_access(opcode, instruction);
    } else if (opcode[0] == "mov" && operands > 2) {
      if (operands > 3) throw Fault("a move of more than two parts is not known");
      instruction.compute = repacking(!starts_with_vector, number_in(opcode[1].substr(1)));
    } else if (instruction.kind == Kind::compute) {
      Compute& known = arithmetic_[word];
      instruction.compute = known = known != nullptr ? known : arithmetic_for(opcode);
    }
    program_.code.push_back(instruction);
  }

  Tokens tokens_;
  Program program_;
  std::string_view shared_name_;
  std::unordered_map<std::string_view, std::size_t> functions_;
  std::unordered_map<std::string_view, Compute> arithmetic_;

  // Of the function being read.
  std::size_t current_ = 0;
  std::unordered_map<std::string_view, Symbol> symbols_;
  std::unordered_map<std::string_view, std::uint32_t> registers_;
  std::unordered_map<std::string_view, std::int64_t> labels_;
  std::vector<std::pair<std::size_t, std::string_view>> branches_;
  std::size_t local_top_ = 0;
  std::size_t parameter_top_ = 0;
};

}  // namespace

Program parse_ptx(std::string_view text) { return Parser(text).parse(); }

}  // namespace stand_in
