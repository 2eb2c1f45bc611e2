// blastopt eval
#include "cli/flags.hpp"
#include "cli/terminal.hpp"
#include "host/files/table.hpp"
#include "host/problem/evaluator.hpp"
#include "host/support/errors.hpp"
#include "host/support/json.hpp"

namespace blastopt::cli {
namespace {

ExitStatus eval(const Arguments& arguments) {
  const detail::Hardware hardware = options_from(arguments);
  const std::string path = arguments.required("--points");
  const std::optional<std::size_t> dimension = arguments.count("--dim", 1, detail::most_variables);
  const detail::Table points = detail::read_table(path, dimension);
  if (dimension && points.columns != *dimension) {
    detail::refuse("--dim is {}, and the points in {} have {} coordinates", *dimension, detail::quote(path),
                   points.columns);
  }
  const detail::Problem problem = make_unbounded_problem(problem_from(arguments, points.columns));
  std::vector<double> values(points.rows);
  const std::function<bool()> stop = catch_interrupts();
  evaluate<double>(problem, hardware, points.cells, values, stop);
  if (stop()) return interrupted;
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
