#include <CLI/CLI.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "host/support/errors.hpp"

namespace blastopt::cli {
namespace {

void declare(CLI::App& app, const Command& command) {
  CLI::App* parser = app.add_subcommand(std::string(command.name), std::string(command.summary));
  parser->footer("Examples:\n" + std::string(command.examples));
  for (const Flag& flag : command.flags) {
    const std::string help(flag.help);
    CLI::Option* option = flag.value.empty() ? parser->add_flag(flag.name, help)
                                             : parser->add_option(flag.name, help)->type_name(std::string(flag.value));
    option->group(std::string(flag.group))->take_all();
  }
}

Arguments collect(const CLI::App& parser, const Command& command) {
  for (const std::string& extra : parser.remaining()) {
    if (!extra.starts_with('-')) detail::refuse("unexpected argument {}", detail::quote(extra));
    detail::find_named(command.flags, "option", extra.substr(0, extra.find('=')));
  }
  Arguments arguments;
  for (const Flag& flag : command.flags) {
    const std::vector<std::string>& values = parser.get_option(flag.name)->results();
    if (values.empty()) continue;
    if (flag.value.empty() && values.back() != "true" && values.back() != "1") {
      detail::refuse("{} is given the value {}; it takes none", flag.name, detail::quote(values.back()));
    }
    if (values.size() > 1 && !flag.repeatable && !flag.value.empty()) {
      detail::refuse("{} is given {} times; give it once", flag.name, values.size());
    }
    arguments.given[flag.name] = values;
  }
  return arguments;
}

ExitStatus dispatch(int count, char** words) {
  const std::vector<Command> commands = {run_command(),    peaks_command(), eval_command(),      sweep_command(),
                                         report_command(), bench_command(), reproduce_command(), list_command()};
  CLI::App app("Derivative-free global optimisation on a SIMD and GPU batch evaluator.", "blastopt");
  app.set_version_flag("--version", "blastopt " BLASTOPT_VERSION);
  app.allow_extras()->require_subcommand(0, 1);
  for (const Command& command : commands) declare(app, command);
  app.footer("Example:\n  blastopt run --function rastrigin --dim 100\nEach command has a --help of its own.");
  if (count > 1 && words[1][0] != '-') detail::find_named(commands, "command", words[1]);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text);
    print(text.str());
    return done;
  } catch (const CLI::ParseError& error) {
    detail::refuse("{}", error.what());
  }
  for (const std::string& extra : app.remaining()) detail::refuse("{} must follow a command", detail::quote(extra));
  for (const Command& command : commands) {
    const CLI::App& parser = *app.get_subcommand(std::string(command.name));
    if (parser.parsed()) return command.run(collect(parser, command));
  }
  std::cerr << app.help();
  return bad_input;
}

}  // namespace
}  // namespace blastopt::cli

int main(int count, char** words) {
  using namespace blastopt::cli;
  try {
    return dispatch(count, words);
  } catch (const blastopt::detail::BadInput& error) {
    complain(error.what());
    return bad_input;
  } catch (const std::bad_alloc&) {
    complain("out of memory");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return failed;
}
