// What another tool's results say, in terms that all tools share. Importing has two steps:
//
//   std::vector<Readings> sources = read_results("target/criterion");
//   ImportedRun run = import_readings(sources);
//
// Only the second settles sizes and the names of cases, because it sees all the benchmarks.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/analysis/import.hpp"

namespace ndevm::analysis {

/// What a benchmark's case is called.
struct CaseName {
  std::string workload;
  /// Also has settings such as "/iterations:3", for benchmarks that differ in nothing else.
  std::string with_settings;
};

/// A number in a benchmark's name or among its parameters, which may be its size.
struct SizeCandidate {
  /// As in BM/1024, BM/1M, BM<16> and sha-256. The last is the size only if the user names it.
  enum class Kind : std::uint8_t { plain, with_suffix, of_template, on_request };

  std::string name;  ///< Empty if the tool gives none.
  double value = 0;
  CaseName case_name;  ///< If this is the size.
  Kind kind = Kind::plain;
};

/// One benchmark at one size. Two of one name in one output are two benchmarks.
struct Reading {
  std::string name;    ///< As the tool prints it. It becomes the sample's fact "benchmark".
  CaseName case_name;  ///< If it has no size.
  /// Benchmarks of one family have the same candidates but for their values, and take the same one.
  std::string family;
  std::vector<SizeCandidate> candidates;
  std::string clock = "real_time";

  std::vector<double> times_ns;            ///< Of one call, in each repetition.
  std::vector<double> processor_times_ns;  ///< Likewise; empty if the tool does not say.
  bool summary_only = false;  ///< The one time stands for repetitions that the output lacks.
  std::map<std::string, std::vector<double>> numbers;  ///< Counters, rates and memory figures.
  std::map<std::string, std::string> texts;
  Status status = Status::ok;
  std::string message;

  /// Of Google Benchmark's last repetition; 0 if it reported only aggregates.
  std::uint64_t iterations = 0;
  std::uint64_t threads = 0;

  /// A failure outweighs a skip, and either outweighs any number of good repetitions.
  void lower_status(Status to, const std::string& why);
};

/// One output of one tool.
struct Readings {
  std::string tool;
  std::string file;     ///< Names it in messages.
  std::string program;  ///< This and the next four are empty if the output does not say.
  std::string cpu;
  std::string compiler;
  std::string started;
  std::string commit;
  bool dirty = false;
  bool rivals = false;  ///< Its workloads are ways to do one thing, to be set against the first.
  /// The tool's custom is that the first of several plain numbers is the size.
  bool size_comes_first = false;
  std::vector<std::string> notes;
  std::vector<Reading> benchmarks;
};

/// A file or Criterion's folder, or a text. It may hold several outputs, and none of them is empty.
/// Both throw InputError.
std::vector<Readings> read_results(const std::filesystem::path& path,
                                   const ImportOptions& options = {});
std::vector<Readings> read_output(const BenchmarkOutput& output, const ImportOptions& options = {});

/// The benchmarks that --benchmark_list_tests names, with nothing measured. A case's name may
/// depend on the other benchmarks, so whoever runs them one by one takes the cases from all
/// together.
Readings google_benchmarks_named(const std::vector<std::string>& names,
                                 const ImportOptions& options = {});

/// Throws InputError for an option that no benchmark has a use for.
void check_options_apply(const std::vector<Readings>& sources, const ImportOptions& options);

/// The samples are in the order of the readings. A benchmark that is in several sources gets the
/// repetitions of all, in order. Throws InputError.
ImportedRun import_readings(const std::vector<Readings>& sources,
                            const ImportOptions& options = {});

}  // namespace ndevm::analysis
