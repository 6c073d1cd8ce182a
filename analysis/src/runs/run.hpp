// A run folder in memory, at about a hundred bytes a sample.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ndevm/analysis/sample.hpp"
#include "report/report_spec.hpp"

namespace ndevm::analysis {

/// A sample's numbers. A measure that was not taken is negative.
struct Point {
  std::uint64_t index = 0;
  double extreme_vertices = 0;
  double input = 0;
  double output = 0;
  double sweep = -1;
  double time = -1;
  double instructions = -1;
  double peak_bytes = -1;
  std::uint64_t input_digest = 0;  ///< Hashes of the digests' text; 0 if there is none.
  std::uint64_t digest = 0;
  std::size_t first_time = 0;
  std::uint32_t repetitions = 0;
  std::uint8_t dimension = 0;
  Status status = Status::ok;
  bool out_of_memory = false;
  bool near_floor = false;

  bool ok() const { return status == Status::ok; }
  bool failed() const { return !ok() && status != Status::skipped; }
  bool timed() const { return ok() && time > 0; }
  double size(SizeKind kind) const;
};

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
  int dimension = 0;  ///< The highest, if it is swept.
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

  std::span<const double> times(const Point& point) const {
    return std::span(all_times).subspan(point.first_time, point.repetitions);
  }
  std::size_t count(Status status) const;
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

struct Run {
  /// The manifest's fields other than the spec, as text; also "libraries.NAME", "machines.ID".
  std::map<std::string, std::string> about;
  std::string name;
  ReportSpec report;
  std::vector<Workload> workloads;  ///< In the spec's order.
  std::vector<Series> series;       ///< By label, then workload, in the spec's order.
  std::vector<std::string> labels;
  std::vector<std::string> machines;
  std::vector<Sample> first_failures;
  std::size_t samples = 0;

  std::string field(const std::string& key) const;
  double number(const std::string& key) const;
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

/// The position of `value` in `list`, to which it is appended if it is new.
std::size_t rank_in(std::vector<std::string>& list, const std::string& value);

/// FNV-1a. Histories store it, so it must not change.
std::uint64_t stable_hash(std::string_view text);

}  // namespace ndevm::analysis
