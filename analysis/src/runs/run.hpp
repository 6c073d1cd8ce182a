// A run folder in memory, at about a hundred bytes a sample.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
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
  Status status = Status::ok;
  bool out_of_memory = false;
  bool near_floor = false;

  bool ok() const { return status == Status::ok; }
  bool failed() const { return !ok() && status != Status::skipped; }
  bool timed() const { return ok() && time > 0; }
  double size(SizeKind kind) const;
};

/// The samples of one label on one workload and one kind of machine, by ascending index.
struct Series {
  std::string workload;
  std::string label;
  std::string operation;
  std::string variant;
  std::string group;
  std::string machine;
  bool reference = false;
  int dimension = 0;
  std::vector<Point> points;
  std::vector<double> all_times;
  /// Of the sample with the lowest index.
  std::map<std::string, std::string> facts;
  std::string message;

  std::span<const double> times(const Point& point) const {
    return std::span(all_times).subspan(point.first_time, point.repetitions);
  }
  std::size_t count(Status status) const;
};

struct Workload {
  std::string name;
  int dimension = 0;
  std::string swept;             ///< The parameter's name, if there is a sweep.
  std::vector<double> vertices;  ///< Of each shape, once.
};

struct Run {
  /// The manifest's fields other than the spec, as text; also "libraries.NAME", "machines.ID".
  std::map<std::string, std::string> about;
  std::string name;
  ReportSpec report;
  std::vector<Workload> workloads;  ///< In the spec's order.
  std::vector<Series> series;       ///< By label, then workload, in the spec's order.
  std::vector<std::string> machines;
  std::vector<Sample> first_failures;
  std::size_t samples = 0;

  std::string field(const std::string& key) const;
  double number(const std::string& key) const;
  /// The workload's name, with the machine where the run has several.
  std::string place(const Series& of) const;
};

/// `visit` sees each sample as it is read. Throws InputError.
Run load_run(const std::filesystem::path& folder,
             const std::function<void(const Sample&)>& visit = {});

/// Points of the same index in both series, whatever their status.
std::vector<std::pair<const Point*, const Point*>> same_shapes(const Series& first,
                                                               const Series& second);

/// The position of `value` in `list`, to which it is appended if it is new.
std::size_t rank_in(std::vector<std::string>& list, const std::string& value);

/// FNV-1a. Histories store it, so it must not change.
std::uint64_t stable_hash(std::string_view text);

}  // namespace ndevm::analysis
