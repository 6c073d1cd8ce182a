// A run folder in memory, as typed data.
//
//   const Run run = load_run("results/latest");
//   for (const Series& series : run.series) {
//     for (const Point& point : series.points) use(point.extreme_vertices, point.time);
//   }
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ndevm/analysis/sample.hpp"

namespace ndevm::analysis {

/// What a cost is fitted against. `sweep` is the swept parameter with the most values. For an
/// input that is no shape, `extreme_vertices` stands for its size.
enum class SizeKind : std::uint8_t { extreme_vertices, input_size, input_plus_output, sweep };

/// A sample's numbers. A measure that was not taken is negative.
struct Point {
  std::uint64_t index = 0;
  double extreme_vertices = 0;  ///< Negative if the input is no shape.
  double input = 0;
  double output = 0;  ///< Negative if the result has no size.
  double sweep = -1;
  double time = -1;  ///< The median of its repetitions, in nanoseconds.
  // `instructions`, `peak_bytes` and every other row of measures.hpp, by its field.
#define NDEVM_MEMBER(name, field, ...) double field = -1;
  NDEVM_COUNTED_MEASURES(NDEVM_MEMBER)
#undef NDEVM_MEMBER
  std::uint64_t input_digest = 0;  ///< Hashes of the digests' text; 0 if there is none.
  std::uint64_t digest = 0;
  std::size_t first_time = 0;
  std::uint32_t repetitions = 0;
  std::uint8_t dimension = 0;
  Status status = Status::ok;
  bool out_of_memory = false;
  bool near_floor = false;
  /// As shares of the time on the clock: what other processes took and was taken off `time`, and
  /// what they took and is still in it.
  float lost = 0;
  float disturbed = 0;

  bool ok() const { return status == Status::ok; }
  bool failed() const { return !ok() && status != Status::skipped; }
  bool timed() const { return ok() && time > 0; }
  bool has_shapes() const { return extreme_vertices >= 0; }
  double size(SizeKind kind) const;
};

/// Times are not to be trusted if other processes took more than this share of them.
inline constexpr double kMostDisturbance = 0.1;

/// Numbers by name, with one for each point of a series; NaN where a sample has none.
using Columns = std::map<std::string, std::vector<double>>;

/// The samples of one label on one workload and one kind of machine, by ascending index.
struct Series {
  std::string workload;
  std::string label;
  std::string operation;
  std::string variant;
  std::string group;
  std::string machine;
  bool reference = false;
  bool outside = false;  ///< The variant is a command.
  int dimension = 0;     ///< The highest, if it is swept.
  std::vector<Point> points;
  std::vector<double> all_times;
  /// Of the sample with the lowest index.
  std::map<std::string, std::string> facts;
  std::string message;
  Columns counters;
  Columns numeric_facts;
  Columns parameters;  ///< The swept ones.
  /// The algorithm's options as text, with the defaults of those that the spec leaves out.
  std::map<std::string, std::string> options;
  std::size_t workload_rank = 0;  ///< Its place in `Run::workloads`.
  std::size_t label_rank = 0;     ///< Its place among the spec's algorithms.
  /// By index, of the samples that have them.
  std::map<std::uint64_t, FunctionCounts> functions;
  std::map<std::uint64_t, CallTree> calls;
  std::map<std::uint64_t, std::string> replays;
  Checked checked = Checked::whole;  ///< The least among its `ok` samples.
  bool starts_process = false;       ///< Each of its times includes the start of a process.
  /// By index, of the samples that have them.
  std::map<std::uint64_t, std::vector<double>> processor_times;
  std::map<std::uint64_t, MachineCode> machine_code;

  std::span<const double> times(const Point& point) const {
    return std::span(all_times).subspan(point.first_time, point.repetitions);
  }
  std::size_t count(Status status) const;
  /// `Point::lost` or `Point::disturbed`: of the total time, or the points' mean if that is more.
  double share_of_time(float Point::*part) const;
  bool is_disturbed() const { return share_of_time(&Point::disturbed) > kMostDisturbance; }
  /// A measure or a counter of one of `points`; none if it was not taken.
  std::optional<double> value(const Point& point, const MeasureRow& measure) const;
  /// The median of a timed point's first `passes` repetitions, or of all if it has no more.
  double time_over(const Point& point, std::size_t passes) const;
};

struct Workload {
  std::string name;
  std::vector<int> dimensions;  ///< Ascending; several if the dimension is swept.
  /// The swept parameters, the one with the most values first.
  std::vector<std::string> swept;
  /// The generator's parameters that the spec sets to one number.
  std::map<std::string, double> settings;
  std::vector<double> vertices;  ///< Of each shape, once.

  /// None if it is swept.
  std::optional<int> dimension() const;
};

/// What a run calls its inputs and their size: the manifest's "inputs".
struct InputWords {
  std::string one = "shape";
  std::string many = "shapes";
  std::string size = "Extreme vertices";  ///< The title of an axis.

  /// As in "1 shape" and "2 shapes".
  std::string counted(std::size_t count) const;
};

// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct Run {
  /// The manifest's fields other than the spec, as text; also "libraries.NAME", "machines.ID".
  std::map<std::string, std::string> about;
  std::string name;
  nlohmann::json report;            ///< The spec's "report" object; null if it has none.
  std::vector<Workload> workloads;  ///< In the spec's order.
  std::vector<Series> series;       ///< By label, then workload, in the spec's order.
  std::vector<std::string> labels;
  std::vector<std::string> machines;
  std::vector<Sample> first_failures;
  std::size_t samples = 0;
  std::size_t samples_left_out = 0;  ///< Of workloads that were not loaded.
  std::filesystem::path folder;      ///< As it was given to `load_run`.
  bool has_shapes = true;            ///< Some of its inputs are shapes.
  InputWords inputs;
  std::string samples_digest;  ///< Tells runs apart, whatever the order of their samples.

  /// Another tool measured it. Its points have no `extreme_vertices` or `output`.
  bool imported() const { return about.contains("imported_from"); }
  std::string field(const std::string& key) const;
  double number(const std::string& key) const;
  /// As in "shape 7", or "size 1024" for an imported benchmark.
  std::string input_name(const Point& point) const;
  /// The workload's name, with the machine where the run has several.
  std::string place(const Series& of) const;
};

/// Loads the named `workloads`, or all of them. `visit` sees each of their samples as it is read.
/// Throws InputError.
Run load_run(const std::filesystem::path& folder,
             const std::function<void(const Sample&)>& visit = {},
             const std::vector<std::string>& workloads = {});

/// Points of the same index in both series, whatever their status.
std::vector<std::pair<const Point*, const Point*>> same_shapes(const Series& first,
                                                               const Series& second);

}  // namespace ndevm::analysis
