// What a runner and a worker say to each other: one JSON object a line. The two may come from
// different builds, so fields may be added, but any other change needs a new version.
//
//   worker: {"protocol": 1, "vector_path": ...}       once, at start
//   runner: {"about": true}                           worker: its build and machine
//   runner: {"select": {seed, data, workload, algorithms}}         no reply; forgets all inputs
//           with `commands`: {folder, seconds, memory_mb}, without which none is run
//   runner: {"steps": [[task, index, algorithm], ...]}
//   worker: a Reply once the inputs are ready, then one for each step, up to the first not `ok`
#pragma once

#include <chrono>
#include <nlohmann/json.hpp>
#include <optional>

#include "check/answer.hpp"
#include "ndevm/analysis/sample.hpp"
#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

inline constexpr int protocol_version = 1;

/// What a worker gives its outside programs once the runner has hung up.
inline constexpr std::chrono::seconds time_for_programs_to_end{2};

/// `call` runs the variant unmeasured. `digest` and `invariants` take the result of the step
/// before; the latter digests it too. A worker takes a task that it does not know for `describe`,
/// so `counters` is asked only of one that has replied `has_counters`.
enum class Task { describe, call, time, instructions, memory, digest, invariants, counters };

constexpr bool is_check(Task task) { return task == Task::digest || task == Task::invariants; }

struct Step {
  Task task;
  std::uint64_t index;
  /// A position in the selected algorithms.
  std::size_t algorithm;
};

struct InputSummary {
  int dimension = 0;
  std::uint64_t extreme_vertices = 0;
  /// In vertices, a box counting as 2^n.
  std::uint64_t size = 0;
  /// Roughly the words of memory that it takes.
  std::uint64_t weight = 0;
  std::string digest;
  std::map<std::string, std::string> facts;
};

/// `killed` is by SIGKILL, and `stopped` by a signal that asks. Either may be someone else's doing.
enum class Verdict { crash, ok, unsupported, bad_input, out_of_memory, killed, timeout, stopped };

struct Reply {
  Verdict verdict = Verdict::ok;
  /// Why it is not `ok`; if it is, the invariant that the result violates.
  std::string message;
  /// Nanoseconds, instructions or bytes.
  std::uint64_t value = 0;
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
};

void to_json(nlohmann::json& json, const Step& step);
void from_json(const nlohmann::json& json, Step& step);
void to_json(nlohmann::json& json, const Reply& reply);
void from_json(const nlohmann::json& json, Reply& reply);

/// With the newline.
std::string to_line(const nlohmann::json& message);

}  // namespace ndevm::experiments
