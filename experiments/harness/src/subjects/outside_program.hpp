// A program that answers each line with a line. It starts when first needed, and after a failure.
#pragma once

#include <memory>

#include "spec/spec.hpp"
#include "subjects/kept_process.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {

class OutsideProgram {
 public:
  OutsideProgram(std::vector<std::string> words, std::filesystem::path folder,
                 const CallLimits& limits)
      : words_(std::move(words)), folder_(std::move(folder)), limits_(limits) {}

  /// A folder that lasts as long as this start of the program. Throws InputError if it cannot
  /// start.
  const std::filesystem::path& scratch() { return process().scratch(); }

  /// The answer, without its line end. Throws ProgramFailure.
  std::string ask(const nlohmann::ordered_json& request);

  /// The share of the time of the last `ask` that the program lost to other processes.
  [[nodiscard]] double lost_share() const { return lost_share_; }

  /// Ends the program, and throws ProgramFailure with `cause` and its last words.
  [[noreturn]] void fail(StepStatus status, const std::string& cause);

 private:
  friend class Launcher;

  KeptProcess& process();
  void await_line();
  [[noreturn]] void fail_as_ended(KeptProcess::Ending ending);

  std::vector<std::string> words_;
  std::filesystem::path folder_;
  CallLimits limits_;
  std::unique_ptr<KeptProcess> process_;
  bool is_starting_ = false;
  /// As they were at its first answer. To seek them anew would take longer than many calls.
  std::vector<pid_t> processes_;
  double lost_share_ = 0;
};

/// What a worker starts programs with. It outlasts a selection, and so do they.
class Launcher {
 public:
  Launcher() = default;
  /// Closes each program's standard input, and gives them a moment to end by themselves.
  ~Launcher();
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;

  /// Where commands start. Throws Unsupported unless the user has allowed them.
  [[nodiscard]] const std::filesystem::path& folder() const;
  OutsideProgram& program_for(const Algorithm& algorithm);
  /// A folder that is removed however this process ends. From then on TMPDIR is inside it.
  const std::filesystem::path& scratch();

  std::optional<std::filesystem::path> allowed_folder;
  CallLimits limits;

 private:
  /// By label.
  std::map<std::string, OutsideProgram> programs_;
  std::optional<KeptProcess> scratch_keeper_;
};

/// For a program that ended so, as waitpid gives it, without doing its work.
StepStatus status_of_failure(int status);

/// A program's text for a message: quoted, on one line, and cut if it is long.
std::string quoted_words(std::string_view text);

}  // namespace ndevm::experiments
