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

#include "subjects/subject.hpp"

namespace ndevm::experiments {

inline constexpr int protocol_version = 1;

/// What a worker gives its outside programs once the runner has hung up.
inline constexpr std::chrono::seconds time_for_programs_to_end{2};

/// `call` runs the variant unmeasured. `digest` and `invariants` take the result of the step
/// before; the latter digests it too. A `count` is sent as the name of its measure. A worker takes
/// a task that it does not know for `describe`, so `counters` is asked only of one that has replied
/// `has_counters`.
enum class Task { describe, call, time, count, digest, invariants, counters };

constexpr bool is_check(Task task) { return task == Task::digest || task == Task::invariants; }

struct Step {
  Task task;
  std::uint64_t index;
  /// A position in the selected algorithms.
  std::size_t algorithm;
  /// What a `count` takes.
  const analysis::MeasureRow* measure = nullptr;
};

void to_json(nlohmann::json& json, const Step& step);
void from_json(const nlohmann::json& json, Step& step);
void to_json(nlohmann::json& json, const Reply& reply);
void from_json(const nlohmann::json& json, Reply& reply);

/// With the newline.
std::string to_line(const nlohmann::json& message);

}  // namespace ndevm::experiments
