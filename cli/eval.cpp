// blastopt eval
#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/files/table.hpp"
#include "host/formula/parser.hpp"
#include "host/problem/prepared_function.hpp"
#include "host/support/errors.hpp"
#include "host/support/json.hpp"

namespace blastopt::cli {
namespace {

/// What the objective says of the points. It only settles doubts about their file.
std::optional<std::size_t> likely_dimension(const Arguments& arguments) {
  if (const auto name = arguments.text("--function")) {
    const std::size_t own = detail::find_named(detail::catalogue(), "function", *name).dimension;
    return own > 0 ? std::optional(own) : std::nullopt;
  }
  const auto formula = arguments.text("--expr");
  const auto least = formula ? detail::implied_dimension(*formula, detail::most_variables) : std::nullopt;
  return least > 1 ? least : std::nullopt;  // A formula in x1 alone may be given longer points.
}

ExitStatus eval(const Arguments& arguments) {
  const detail::Hardware hardware = options_from(arguments);
  const std::string path = arguments.required("--points");
  const std::vector<std::string> names = names_from(arguments);
  const std::optional<std::size_t> dimension = arguments.count("--dim", 1, detail::most_variables);
  detail::Table table = detail::read_table(path,
                                           dimension        ? dimension
                                           : !names.empty() ? names.size()
                                                            : likely_dimension(arguments),
                                           names);
  const std::size_t columns = table.columns;
  const std::vector<double> points = numbers_of(std::move(table));
  if (dimension && columns != *dimension)
    detail::refuse("--dim is {}, and the points in {} have {} coordinates", *dimension, detail::quote(path), columns);
  if (!names.empty() && columns != names.size())
    detail::refuse("there are {} variables, and the points in {} have {} coordinates", names.size(),
                   detail::quote(path), columns);
  detail::PreparedFunction function(problem_from(arguments, columns), hardware);
  std::vector<double> values(points.size() / columns);
  const std::function<bool()> stop = catch_interrupts();
  function.evaluate<double>(points, values, stop);
  if (stop()) return interrupted;
  if (const std::size_t failures = detail::count_marked(values, detail::failed_point); failures > 0)
    complain(fmt::format("{} of {} points failed", failures, values.size()).c_str());
  const std::string out = arguments.text("--out").value_or("-");
  if (out != "-") detail::write_values(out, values);
  if (arguments.has("--json")) {
    print(detail::to_text(values));
  } else if (out == "-") {
    print(detail::format_csv(values));
  }
  return done;
}

}  // namespace

Command eval_command() {
  const Flags own = {{"--points", "FILE", "A point in each row, as CSV or .npy; - for standard input"},
                     {"--out", "FILE", "Write the values here, as .npy if the name says so"},
                     json_flag()};
  return {"eval", "Evaluate a batch of points",
          "  echo 3,2 | blastopt eval --function himmelblau --points -\n"
          "  blastopt eval --function ackley --points points.npy --out values.npy",
          own + problem_flags() + machine_flags(), eval};
}

}  // namespace blastopt::cli
