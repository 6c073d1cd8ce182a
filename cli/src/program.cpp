#include "ndevm/cli/program.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <iostream>
#include <map>
#include <new>

#include "command.hpp"
#include "ndevm/memory_limit.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/temporaries.hpp"

namespace ndevm::cli {
namespace {

constexpr int exit_success = 0;
constexpr int exit_finding = 1;
constexpr int exit_bad_input = 2;

std::map<std::string, Command>& registered_commands() {
  static std::map<std::string, Command> commands;
  return commands;
}

struct CommonFlags {
  bool as_json = false;
  bool overwrite = false;
};

bool writes_files(const CLI::App& app) {
  return std::ranges::any_of(std::array{"--out", "--output", "--markdown"},
                             [&](auto flag) { return app.get_option_no_throw(flag) != nullptr; });
}

void add_common_flags(CLI::App& app, CommonFlags& flags) {
  app.add_flag("--json", flags.as_json, "Print the result as one JSON object");
  if (writes_files(app)) {
    app.add_flag("--overwrite", flags.overwrite,
                 "Let an output replace an input, or a file in --out that ndevm did not write");
  }
  for (CLI::App* child : app.get_subcommands({})) {
    if (!child->get_name().empty()) add_common_flags(*child, flags);
  }
}

int print_outcome(const Outcome& outcome, bool as_json) {
  if (as_json) {
    std::cout << outcome.json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)
              << '\n';
  } else if (!outcome.text.empty()) {
    std::cout << outcome.text << (outcome.text.ends_with('\n') ? "" : "\n");
  }
  // A network file system may report a failed write only when a descriptor is closed.
  if (!std::cout.flush() || close(dup(STDOUT_FILENO)) != 0) {
    throw std::runtime_error("cannot write to standard output");
  }
  if (!outcome.failure.empty()) throw std::runtime_error(outcome.failure);
  return outcome.finding ? exit_finding : exit_success;
}

/// A write past `ulimit -f` then fails like any other. Unlike ignoring the signal, a handler is not
/// passed on to the programs that are measured.
void survive_file_size_limit() {
  if (std::signal(SIGXFSZ, [](int) {}) == SIG_IGN) std::signal(SIGXFSZ, SIG_IGN);
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("Experiments on orthogonal polytopes in the Extreme Vertices Model", "ndevm");
  app.set_version_flag("--version", "ndevm " NDEVM_VERSION);
  app.footer("Example:\n  ndevm run paper --out results/mine");
  app.require_subcommand(0, 1);

  std::map<std::string, Action> actions;
  for (const auto& [name, command] : registered_commands()) {
    CLI::App* child = app.add_subcommand(name, command.summary);
    child->footer("Example:\n  " + command.example);
    child->group(command.summary.empty() ? "" : "Commands");
    actions[name] = command.declare(*child);
  }
  CommonFlags flags;
  add_common_flags(app, flags);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ArgumentMismatch& error) {
    // The value of an unknown flag is taken for a file, and then there seems to be one too many.
    const std::vector<std::string> unknown = app.remaining(/*recurse=*/true);
    unknown.empty() ? app.exit(error) : app.exit(CLI::ExtrasError(unknown));
    return exit_bad_input;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_success : exit_bad_input;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return exit_bad_input;
  }
  const OutputGuard guard(flags.overwrite);
  const Outcome outcome = actions.at(app.get_subcommands().front()->get_name())();
  return print_outcome(outcome, flags.as_json);
}

}  // namespace

CommandRegistration::CommandRegistration(Command command) {
  const std::string name = command.name;
  registered_commands().emplace(name, std::move(command));
}

}  // namespace ndevm::cli

int ndevm::run_program(int argc, char** argv) {
  cli::survive_file_size_limit();
  clean_up_on_signals();
  try {
    return cli::parse_and_run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::cerr << "ndevm: out of memory: the work needs more than "
              << tightest_memory_limit().to_string() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "ndevm: " << error.what() << '\n';
  }
  return cli::exit_bad_input;
}
