// What one output of another tool says, in terms that all tools share.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "import/csv_rows.hpp"
#include "ndevm/analysis/import.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm::analysis {

/// One benchmark at one size.
struct Reading {
  std::string name;  ///< As the tool prints it.
  std::string workload;
  /// Also has the settings that `workload` leaves out, for benchmarks that differ in nothing else.
  std::string full_workload;
  std::string clock = "real_time";
  std::string size_name = "size";
  std::optional<double> size;
  std::vector<double> times_ns;
  bool summary_only = false;  ///< The one time stands for repetitions that the file lacks.
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> texts;
  Status status = Status::ok;
  std::string message;

  /// A failure outweighs a skip, and either outweighs any number of good repetitions.
  void lower_status(Status to, const std::string& why) {
    if (status == Status::crash || to == Status::ok || to == status) return;
    status = to;
    message = why;
  }
};

struct Readings {
  std::string tool;
  std::string file;
  std::string program;  ///< This and the next three are empty if the output does not say.
  std::string cpu;
  std::string started;
  std::string commit;
  bool rivals = false;  ///< Its workloads are ways to do one thing, to be set against the first.
  std::vector<std::string> notes;
  std::vector<Reading> benchmarks;
};

Readings read_google_benchmark(const Field& document, const ImportOptions& options);
Readings read_google_benchmark(const CsvRows& table, const ImportOptions& options);
Readings read_hyperfine(const Field& document, const ImportOptions& options);
Readings read_hyperfine(const CsvRows& table, const ImportOptions& options);

/// The place among `names` of the argument that `options` makes the size.
std::size_t size_argument(const std::vector<std::string>& names, const ImportOptions& options);

}  // namespace ndevm::analysis
