// Everything that is measured is a Subject: one algorithm, ready to run on one input. It may be a
// function of this program, a program that answers requests, or a command. The runner decides when
// and how often it is called, and keeps what it replies.
#pragma once

#include <optional>
#include <stdexcept>

#include "ndevm/analysis/sample.hpp"
#include "ndevm/experiments/digest.hpp"

namespace ndevm::experiments {

struct InputSummary {
  /// These three are 0 for an input that is no shape.
  int dimension = 0;
  std::uint64_t extreme_vertices = 0;
  /// In vertices, a box counting as 2^n.
  std::uint64_t size = 0;
  /// Roughly the words of memory that it takes.
  std::uint64_t weight = 0;
  std::string digest;
  std::map<std::string, std::string> facts;
  /// What was said while it was read.
  std::vector<std::string> warnings;
};

/// `killed` is by SIGKILL, and `stopped` by a signal that asks. Either may be someone else's doing.
enum class StepStatus {
  crash,
  ok,
  unsupported,
  bad_input,
  out_of_memory,
  killed,
  timeout,
  stopped
};

struct Reply {
  StepStatus status = StepStatus::ok;
  /// Why it is not `ok`; if it is, the invariant that the result violates.
  std::string message;
  /// Nanoseconds, instructions or bytes.
  double value = 0;
  std::optional<InputSummary> input;
  std::optional<Answer> answer;
  /// Comes with the answer, unless the counters themselves do.
  bool has_counters = false;
  CounterValues counters;
  analysis::FunctionCounts functions;
  /// The failure was an outside program's, and the worker can go on.
  bool is_programs_failure = false;
  /// The engine's paths that a call took, as a sample has them.
  std::string path;
  /// Why a count has no value. The sample stays `ok`.
  std::string uncounted;
  /// With a time: the nanoseconds of it that were spent on a processor; 0 if that is unknown.
  double processor_time = 0;
  /// With a time: what it lost to other processes. The first is taken off, and the second is not.
  double lost_time = 0;
  double disturbed_time = 0;
  /// With instructions: the simulated measures by their names, and what was executed.
  std::map<std::string, double> simulated;
  analysis::MachineCode machine_code;
  analysis::CallTree calls;
  /// In place of a count: the file that Callgrind wrote. To read it under Valgrind would be slow.
  std::string dump;
};

/// Costs one sample. The program that failed is gone by then, and its caller is unharmed.
struct ProgramFailure : std::runtime_error {
  ProgramFailure(StepStatus kind, const std::string& message)
      : std::runtime_error(message), status(kind) {}

  StepStatus status;
};

/// Any function may throw. Unsupported skips the sample, InputError stops the run, and the rest
/// fail the sample. The subject is not called again after that.
class Subject {
 public:
  virtual ~Subject() = default;

  /// One repetition, with its nanoseconds as the value.
  virtual Reply time() = 0;
  /// A call that is not measured.
  virtual Reply call() { return time(); }
  /// Any measure but time.
  virtual Reply count(const analysis::MeasureRow& measure) {
    return {.uncounted = "it has no " + measure.words()};
  }
  /// The answer of the call just before. With `alone` no other answer will be compared with it, so
  /// this is the time for any further checks.
  virtual Reply check(bool /*alone*/) { return {}; }
  /// Asked for only if `check` has replied `has_counters`.
  virtual Reply counters() { return {}; }
  /// After each step that no check follows.
  virtual void drop_result() {}
};

}  // namespace ndevm::experiments
