// A program that answers each line with a line. It starts when first needed, and after a failure.
#pragma once

#include <memory>

#include "spec/spec.hpp"
#include "subjects/kept_process.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {

/// Costs one sample. The program is gone by then, and the worker is unharmed.
struct ProgramFailure : std::runtime_error {
  ProgramFailure(Verdict kind, const std::string& message)
      : std::runtime_error(message), verdict(kind) {}

  Verdict verdict;
};

class OutsideProgram {
 public:
  OutsideProgram(std::vector<std::string> words, std::filesystem::path folder, const Limits& limits)
      : words_(std::move(words)), folder_(std::move(folder)), limits_(limits) {}

  /// A folder that lasts as long as this start of the program. Throws InputError if it cannot
  /// start.
  const std::filesystem::path& scratch() { return process().scratch(); }

  /// The answer, without its line end. Throws ProgramFailure.
  std::string ask(const nlohmann::ordered_json& request);

  /// Ends the program, and throws ProgramFailure with `cause` and its last words.
  [[noreturn]] void fail(Verdict verdict, const std::string& cause);

  /// Closes each one's standard input, and gives them a moment to end by themselves.
  static void let_end(std::map<std::string, OutsideProgram>& programs);

 private:
  KeptProcess& process();
  void await_line();
  [[noreturn]] void fail_as_ended(KeptProcess::Ending ending);

  std::vector<std::string> words_;
  std::filesystem::path folder_;
  Limits limits_;
  std::unique_ptr<KeptProcess> process_;
  bool is_starting_ = false;
};

/// A program's text for a message: quoted, on one line, and cut if it is long.
std::string quoted_words(std::string_view text);

}  // namespace ndevm::experiments
