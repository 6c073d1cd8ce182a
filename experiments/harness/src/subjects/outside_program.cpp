#include "subjects/outside_program.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>

#include "ndevm/support/text.hpp"
#include "worker/lost_time.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::chrono::milliseconds program_watch_interval{20};
constexpr std::size_t longest_answer_bytes = 1 << 20;
/// However short a call's limit is, an interpreter needs time to load.
constexpr double least_seconds_to_read_a_first_request = 5;

}  // namespace

StepStatus status_of_failure(int status) {
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) return StepStatus::killed;
  // A scheduler sends these to every process of a job. Shells and Java exit with 128 more.
  const int number = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - 128;
  return number == SIGTERM || number == SIGINT || number == SIGHUP ? StepStatus::stopped
                                                                   : StepStatus::crash;
}

std::string quoted_words(std::string_view text) {
  constexpr std::size_t longest = 1000;
  std::string words;
  for (const char letter : trim(text.substr(0, longest))) {
    if (letter == '\n') {
      words += " | ";
    } else {
      words += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return fmt::format("\"{}{}\"", words, text.size() > longest ? "..." : "");
}

KeptProcess& OutsideProgram::process() {
  if (!process_) {
    process_ = std::make_unique<KeptProcess>(words_, folder_, limits_.memory_mb);
    is_starting_ = true;
    processes_.clear();
  }
  return *process_;
}

void OutsideProgram::fail(StepStatus status, const std::string& cause) {
  std::string message = "the program " + cause;
  process_->exchange({});
  if (!trim(process_->errors).empty()) {
    message += "; its standard error ends with " + quoted_words(process_->errors);
  }
  process_.reset();
  throw ProgramFailure(status, message);
}

void OutsideProgram::fail_as_ended(KeptProcess::Ending ending) {
  if (ending.out_of_memory) {
    fail(StepStatus::out_of_memory,
         fmt::format("passed the memory limit of {} MB", limits_.memory_mb));
  }
  const int status = ending.status;
  std::string cause = WIFEXITED(status) ? fmt::format("exited with status {} before it answered",
                                                      WEXITSTATUS(status))
                                        : failure_of(status);
  if (!process_->output.empty()) cause += ", having written " + quoted_words(process_->output);
  fail(status_of_failure(status), cause);
}

void OutsideProgram::await_line() {
  KeptProcess& running = *process_;
  Seconds waited{};
  for (auto last = std::chrono::steady_clock::now();
       running.output.find('\n') == std::string::npos;) {
    if (running.ending) fail_as_ended(*running.ending);
    if (running.output.size() > longest_answer_bytes) {
      fail(StepStatus::crash,
           "wrote over 1 MiB without a line end: " + quoted_words(running.output));
    }
    if (is_starting_ && running.has_read_all()) {
      is_starting_ = false;
      waited = {};
    }
    const double limit =
        std::max(limits_.seconds, is_starting_ ? least_seconds_to_read_a_first_request : 0);
    if (waited.count() >= limit) {
      std::string cause = is_starting_ ? fmt::format("read no request in {} s", limit)
                                       : fmt::format("passed the time limit of {} s", limit);
      cause += running.output.empty() ? " (is its standard output flushed?)"
                                      : ", having written " + quoted_words(running.output);
      fail(StepStatus::timeout, cause);
    }
    running.exchange(program_watch_interval);
    // A long gap is a suspended run, and not the program's time.
    const auto now = std::chrono::steady_clock::now();
    waited += std::min<Seconds>(now - std::exchange(last, now), 5 * program_watch_interval);
  }
  is_starting_ = false;
}

std::string OutsideProgram::ask(const nlohmann::ordered_json& request) {
  KeptProcess& running = process();
  if (!is_starting_) running.errors.clear();
  const ProcessWatch watch(processes_);
  running.write(request.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
  await_line();
  lost_share_ = watch.lost_share(allowed_cpus());
  if (processes_.empty()) {
    for (const auto& [id, bytes] : running.processes()) processes_.push_back(id);
  }
  // Such a line may look like an answer, but it is to another request or to none.
  if (!running.has_read_all()) {
    fail(StepStatus::crash, "wrote to standard output unasked: " + quoted_words(running.output));
  }
  running.exchange({});
  if (running.output.find('\n') + 1 != running.output.size()) {
    fail(StepStatus::crash,
         "wrote more than one line to standard output: " + quoted_words(running.output));
  }
  running.output.pop_back();
  return std::exchange(running.output, {});
}

const std::filesystem::path& Launcher::folder() const {
  if (!allowed_folder) throw Unsupported("a command needs --allow-commands");
  return *allowed_folder;
}

OutsideProgram& Launcher::program_for(const Algorithm& algorithm) {
  return programs_.try_emplace(algorithm.label, algorithm.command, folder(), limits).first->second;
}

const std::filesystem::path& Launcher::scratch() {
  if (!scratch_keeper_) {
    scratch_keeper_.emplace(std::vector<std::string>(), folder(), 0);
    setenv("TMPDIR", (scratch_keeper_->scratch() / "tmp").c_str(), 1);
  }
  return scratch_keeper_->scratch();
}

Launcher::~Launcher() {
  const auto deadline = std::chrono::steady_clock::now() + time_for_programs_to_end;
  for (auto& [label, program] : programs_) {
    if (program.process_) program.process_->close_input();
  }
  for (auto& [label, program] : programs_) {
    try {
      while (program.process_ && !program.process_->ending &&
             std::chrono::steady_clock::now() < deadline) {
        program.process_->exchange(program_watch_interval);
        program.process_->output.clear();
      }
    } catch (const std::exception&) {
      // The wait is a courtesy: a program that cannot be watched is killed like one that is late.
    }
  }
}

}  // namespace ndevm::experiments
