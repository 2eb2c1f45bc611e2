#include "host/formula/parser.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

using Id = Graph::Id;

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; }

class Parser {
 public:
  Parser(std::string_view text, std::size_t dimension) : graph(dimension), text_(text) {
    if (text.size() > longest_formula)
      refuse("the formula has {} characters; the limit is {}", text.size(), longest_formula);
  }

  Id sum() {
    Id value = product();
    for (;;) {
      const bool plus = take("+");
      if (!plus && !take("-")) return value;
      value = graph.apply(plus ? Op::add : Op::subtract, value, product());
    }
  }

  /// Skips blanks, and moves past `token` if that is next.
  bool take(std::string_view token) {
    skip_blanks();
    if (!text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  void expect_end() {
    skip_blanks();
    if (at_ < text_.size()) expected("an operator, such as *");
  }

  [[noreturn]] void expected(std::string_view what) const {
    fail(at_,
         fmt::format("expected {}, but found {}", what, at_ < text_.size() ? quote(text_.substr(at_)) : "the end"));
  }

  Graph graph;
  std::size_t highest_variable = 0;
  bool any_dimension = false;

 private:
  [[noreturn]] void fail(std::size_t at, std::string_view message) const {
    refuse("the formula {}, column {}: {}", quote(text_), at + 1, message);
  }

  void skip_blanks() {
    while (at_ < text_.size() && std::isspace(static_cast<unsigned char>(text_[at_])) != 0) ++at_;
  }

  void expect(std::string_view token) {
    if (!take(token)) expected(quote(token));
  }

  Id product() {
    Id value = signed_power();
    for (;;) {
      const bool times = take("*");
      if (!times && !take("/")) return value;
      value = graph.apply(times ? Op::multiply : Op::divide, value, signed_power());
    }
  }

  Id signed_power() {
    if (++depth_ > deepest_nesting) fail(at_, fmt::format("it is nested past the limit of {}", deepest_nesting));
    Id value = 0;
    if (take("-")) {
      value = graph.apply(Op::negate, signed_power());
    } else if (take("+")) {
      value = signed_power();
    } else {
      value = atom();
      if (take("^") || take("**")) value = graph.apply(Op::power, value, signed_power());
    }
    --depth_;
    return value;
  }

  Id atom() {
    if (take("(")) {
      const Id value = sum();
      expect(")");
      return value;
    }
    const std::size_t start = at_;
    if (at_ < text_.size() && (is_digit(text_[at_]) || text_[at_] == '.')) return graph.constant(number<double>());
    if (at_ == text_.size() || !is_letter(text_[at_])) expected("a number, a name or '('");
    while (at_ < text_.size() && (is_letter(text_[at_]) || is_digit(text_[at_]))) ++at_;
    const std::string_view name = text_.substr(start, at_ - start);
    return take("(") ? call(name, start) : named_value(name, start);
  }

  template <class T>
  T number() {
    skip_blanks();
    T value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::result_out_of_range) fail(at_, "the number is out of range");
    if (error != std::errc{}) expected(std::is_integral_v<T> ? "a whole number" : "a number");
    at_ = static_cast<std::size_t>(end - text_.data());
    return value;
  }

  Id named_value(std::string_view name, std::size_t start) {
    if (name == "pi") return graph.constant_pi();
    if (name == "e") return graph.constant(std::numbers::e);
    if (name == "n") {
      any_dimension = true;
      return graph.constant(static_cast<double>(graph.dimension()));
    }
    if (name == "x" && take("[")) return subscript(start);
    if (name == "x" || name == "i") {
      require_fold(name, start);
      return name == "x" ? graph.coordinate(0) : graph.index();
    }
    if (name[0] != 'x' || !std::ranges::all_of(name.substr(1), is_digit))
      unknown("name", name, start, {"x1", "x", "i", "n", "pi", "e"});
    at_ = start + 1;
    return variable(number<std::uint32_t>(), start);
  }

  /// x[3], x[n - 1] or x[i + 1]
  Id subscript(std::size_t start) {
    const bool relative = take("i");
    std::int64_t place = 0;
    if (relative) {
      require_fold("i", start);
    } else if (take("n")) {
      any_dimension = true;
      place = static_cast<std::int64_t>(graph.dimension());
    } else {
      place = number<std::uint32_t>();
    }
    if (take("+")) {
      place += number<std::uint32_t>();
    } else if (take("-")) {
      place -= number<std::uint32_t>();
    }
    expect("]");
    return relative ? graph.coordinate(place) : variable(place, start);
  }

  Id variable(std::int64_t number, std::size_t start) {
    if (number < 1 || number > static_cast<std::int64_t>(graph.dimension())) {
      fail(start, number < 1 ? "variables are numbered from 1"
                             : fmt::format("there is no x{} in {} variables", number, graph.dimension()));
    }
    highest_variable = std::max(highest_variable, static_cast<std::size_t>(number));
    return graph.variable(static_cast<std::size_t>(number - 1));
  }

  void require_fold(std::string_view name, std::size_t start) const {
    if (open_folds_ == 0)
      fail(start, fmt::format("{} has a meaning only inside sum() or prod(); the first variable is x1", name));
  }

  Id call(std::string_view name, std::size_t start) {
    if (name == "sum" || name == "prod") {
      any_dimension = true;
      ++open_folds_;
      const Id term = sum();
      --open_folds_;
      expect(")");
      return graph.fold(name == "sum" ? Op::sum : Op::product, term);
    }
    std::vector<std::string_view> names = Graph::function_names();
    if (std::ranges::find(names, name) == names.end()) {
      names.insert(names.end(), {"sum", "prod"});
      unknown("function", name, start, names);
    }
    std::vector<Id> arguments = {name == "where" ? comparison() : sum()};
    while (take(",")) arguments.push_back(sum());
    expect(")");
    const std::optional<Id> value = graph.call(name, arguments);
    if (!value)
      fail(start,
           fmt::format("{} does not take {} argument{}", name, arguments.size(), arguments.size() == 1 ? "" : "s"));
    return *value;
  }

  Id comparison() {
    const Id left = sum();
    const bool less = take("<");
    if (!less && !take(">")) expected("<, <=, > or >=");
    const Op op = take("=") ? Op::less_equal : Op::less;
    const Id right = sum();
    return less ? graph.apply(op, left, right) : graph.apply(op, right, left);
  }

  [[noreturn]] void unknown(std::string_view kind, std::string_view name, std::size_t start,
                            const std::vector<std::string_view>& valid) const {
    fail(start, suggestion_for(kind, name, valid));
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  std::size_t open_folds_ = 0;
};

}  // namespace

std::shared_ptr<const Bytecode> compile_formula(std::string_view text, std::size_t dimension) {
  Parser parser(text, dimension);
  const Id root = parser.sum();
  parser.expect_end();
  return compile(parser.graph, root);
}

Relation compile_relation(std::string_view text, std::size_t dimension) {
  Parser parser(text, dimension);
  Id left = parser.sum();
  const bool at_most = parser.take("<=");
  const bool at_least = !at_most && parser.take(">=");
  if (!at_most && !at_least && !parser.take("==")) parser.expected("<=, >= or ==");
  const Id right = parser.sum();
  parser.expect_end();
  // A constant stays a bound, whose size sets the tolerance of an equality.
  const std::optional<double> bound = parser.graph.constant_value(right);
  if (!bound) left = parser.graph.apply(Op::subtract, left, right);
  return {compile(parser.graph, left), at_most ? -infinity : bound.value_or(0),
          at_least ? infinity : bound.value_or(0)};
}

std::optional<std::size_t> implied_dimension(std::string_view text, std::size_t most) {
  Parser parser(text, most);
  parser.sum();
  parser.expect_end();
  return parser.any_dimension || parser.highest_variable == 0 ? std::nullopt : std::optional(parser.highest_variable);
}

}  // namespace blastopt::detail
