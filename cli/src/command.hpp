// A command is one file in this folder that defines a CommandRegistration.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>

namespace ndevm::cli {

/// What a command found. The program prints `json` under --json, and `text` otherwise.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct Outcome {
  nlohmann::ordered_json json;
  std::string text;
  /// A wrong answer, failed case, regression or missed expectation: exit status 1.
  bool finding = false;
  /// Why the result is no answer. It is printed all the same; then this goes to standard error,
  /// with exit status 2.
  std::string failure;
};

/// Runs after parsing. What it throws goes to standard error, with exit status 2.
using Action = std::function<Outcome()>;

struct Command {
  std::string name;
  /// A command without a summary is left out of --help.
  std::string summary;
  std::string example;
  /// Adds the command's arguments to `app`. The action owns the variables they are parsed into.
  Action (*declare)(CLI::App& app);
};

struct CommandRegistration {
  explicit CommandRegistration(Command command);
};

}  // namespace ndevm::cli
