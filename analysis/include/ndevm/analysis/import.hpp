// The results of other benchmarking tools, as a run that can be reported and compared.
//
//   ImportedRun run = import_benchmarks({{"sort.json", read_text_file("sort.json")}});
//   write_imported_run("results/sort", run);
//
// readings.hpp has the two steps of the first call, and reads a folder too.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "ndevm/analysis/sample.hpp"

namespace ndevm::analysis {

struct BenchmarkOutput {
  std::string file;  ///< Names it in messages.
  std::string text;  ///< In UTF-8. Console output may come before it.
};

struct ImportOptions {
  /// Take Google Benchmark's CPU time, except where a benchmark asks for real or manual time.
  bool cpu_time = false;
  /// The parameter or counter that is the size, by name or by position from 1, or "none". Of
  /// several with commas between, a benchmark takes the first that it has.
  std::string size;
  /// User counters that repeat exactly, and so can be gated. The others are kept as facts.
  std::vector<std::string> counters;
  /// Each of these, unless it is empty, replaces what the files say.
  std::string name;
  std::string machine;
  std::string commit;
};

// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct ImportedRun {
  /// One for each benchmark. `BM_Sort/1024` is index 1024 of the workload `BM_Sort`, whatever else
  /// was run, and its label names the clock. Its times are in the order of the outputs.
  std::vector<Sample> samples;
  /// Two runs whose repetitions were taken in alternation may be given the same "pairing".
  nlohmann::json manifest;
};

/// A benchmark that is in several outputs gets the repetitions of all. Throws InputError.
ImportedRun import_benchmarks(const std::vector<BenchmarkOutput>& outputs,
                              const ImportOptions& options = {});

/// Writes manifest.json and samples.jsonl, in place of any run and report that `folder` holds.
void write_imported_run(const std::filesystem::path& folder, const ImportedRun& run);

}  // namespace ndevm::analysis
