// One line of a run's samples.jsonl: what one algorithm did on one input.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/call_tree.hpp"
#include "ndevm/analysis/measures.hpp"

namespace ndevm::analysis {

enum class Status : std::uint8_t { ok, wrong, timeout, crash, skipped };

std::string_view to_string(Status status);

/// How much of a result the variant handed over to be checked.
enum class Checked : std::uint8_t { whole, facts, nothing };

/// Instructions by the name of a function.
using FunctionCounts = std::map<std::string, std::uint64_t>;

/// How many in a million executed instructions read like the key, which has no addresses: as in
/// "imul %rcx,%rax" or "jne". Rare ones are left out.
using MachineCode = std::map<std::string, std::uint64_t>;

/// A run holds one sample for each workload, index and label.
struct Sample {
  std::string workload;
  std::uint64_t index = 0;  ///< Counts on through the steps of a sweep.
  std::string label;
  std::string operation;
  std::string variant;
  /// Labels of one group compute the same result and are compared. Empty stands for `operation`.
  std::string group;
  bool reference = false;  ///< The group is compared against this label, else against its first.
  std::string machine;     ///< Names the kind of CPU. Times are never pooled across machines.

  int dimension = 0;
  std::uint64_t extreme_vertices = 0;  ///< Of all operands together.
  /// In vertices, a box counting as 2^n, where that is not `extreme_vertices`.
  std::optional<std::uint64_t> input_size;
  std::uint64_t output_size = 0;
  std::optional<double> sweep;  ///< The value of the workload's swept parameter.
  /// Exact facts about the input and the result, as text: "content", "boxes", "components", ...
  std::map<std::string, std::string> facts;

  std::vector<double> times_ns;  ///< One call's time in each repetition, in order.
  std::uint64_t batch = 1;       ///< Calls timed together in a repetition.
  // `instructions`, `peak_bytes` and every other row of measures.hpp, by its field. The mean of a
  // benchmark's iterations may be a fraction.
#define NDEVM_MEMBER(name, field, ...) std::optional<double> field;
  NDEVM_COUNTED_MEASURES(NDEVM_MEMBER)
#undef NDEVM_MEMBER

  std::string input_digest;  ///< Hexadecimal.
  std::string digest;        ///< Of the canonical result; hexadecimal.
  Status status = Status::ok;
  bool out_of_memory = false;  ///< The cause of a crash.
  std::string message;         ///< Why the status is not `ok`.
  std::string replay;          ///< A command that repeats it. Failures have one.

  /// What the variant counted. They take no part in checking a result.
  std::map<std::string, std::uint64_t> counters;
  /// The value of each swept parameter. `sweep` repeats it where there is only one.
  std::map<std::string, double> parameters;
  /// Another tool measured it: there is no shape, and no result was checked.
  bool imported = false;
  /// Where `instructions` went, as `main_functions` in profile.hpp gives it; empty if unknown.
  FunctionCounts functions;
  Checked checked = Checked::whole;
  /// The engine's paths that a call took, as in "dense" or "dense_ranks+sparse"; empty if none.
  std::string path;
  /// The size of an input that is no shape; 0 if it has none. Such a sample has no `dimension` or
  /// `extreme_vertices`.
  std::optional<double> size;
  /// The same as `functions` by call path and line, as `main_calls` gives it; empty if unknown.
  CallTree calls;
  /// For each of `times_ns`, the processor time of that call; empty if unknown.
  std::vector<double> processor_times_ns;
  MachineCode machine_code;  ///< Empty if unknown.
  /// For each of `times_ns`, what the call lost to other processes; empty if none lost anything.
  /// `lost_ns` was taken off the time. `disturbed_ns` could not be, and is an estimate.
  std::vector<double> lost_ns;
  std::vector<double> disturbed_ns;

  bool has_shapes() const { return !imported && !size; }
  /// False where the variant did not hand over a result, nor say how large it is.
  bool has_output_size() const {
    return (has_shapes() && checked == Checked::whole) || output_size != 0;
  }
  /// The member of one of `counted_measures()`.
  std::optional<double>& count(const MeasureRow& measure);
  const std::optional<double>& count(const MeasureRow& measure) const;
  bool operator==(const Sample&) const = default;
};

/// Why `name` cannot name a counter; empty if it can. It becomes a column and a file name, so it is
/// 1 to 40 letters, digits and underscores, starts with a letter, and is no field of a sample.
std::string counter_name_problem(std::string_view name);

/// One line of JSON without the newline. Adds `time_ns`, the median of `times_ns`.
std::string to_json_line(const Sample& sample);

/// Throws InputError with the cause; the caller adds the file and the line.
Sample parse_sample(std::string_view line);
Sample sample_from_json(const nlohmann::json& object);

/// Streams a run folder's samples.jsonl, or else its samples.jsonl.gz. A torn last line is left
/// out; any other bad line is an InputError.
void read_samples(const std::filesystem::path& folder, const std::function<void(Sample&&)>& visit);

}  // namespace ndevm::analysis
