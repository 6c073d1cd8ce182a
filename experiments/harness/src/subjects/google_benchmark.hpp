// Two builds of a Google Benchmark executable, measured through its command line alone.
#pragma once

#include <array>
#include <map>
#include <set>

#include "ndevm/analysis/import.hpp"
#include "ndevm/analysis/profile.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm::experiments {

struct BuiltProgram {
  std::filesystem::path file;
  /// Where it runs.
  std::filesystem::path folder;
  /// What it needs besides this process's variables, as NAME=VALUE.
  std::vector<std::string> environment;
};

class BenchmarkPair {
 public:
  using Names = std::set<std::string>;

  /// Asks both for the benchmarks that match `filter`, or for all if it is empty. Throws InputError
  /// if one names none.
  BenchmarkPair(BuiltProgram base, BuiltProgram changed, const std::string& filter,
                std::chrono::seconds limit);

  [[nodiscard]] Names names() const;

  /// In a round, each benchmark runs briefly in a new process of each side, one after the other.
  void time(const Names& names, std::uint64_t rounds);

  /// Instructions an iteration, of benchmarks that have been timed. Counts that differ by half of
  /// `threshold` are kept only if they repeat far more closely. Returns the reason for each
  /// benchmark left without.
  std::map<std::string, std::string> count(const Names& names, double threshold);

  /// Of the base and of the changed program.
  [[nodiscard]] std::array<analysis::ImportedRun, 2> runs(analysis::ImportOptions options) const;

 private:
  struct Benchmark {
    std::vector<analysis::BenchmarkOutput> outputs;
    /// Of the process that ended its measuring, if one did.
    Completion failure;
    std::chrono::duration<double> processor_time{};
    std::optional<analysis::Profile> profile;
  };
  struct Build {
    BuiltProgram program;
    std::map<std::string, Benchmark> benchmarks;
  };
  struct Count;

  void list(Build& build, const std::string& filter) const;
  void time_once(Build& build, const std::string& name) const;
  [[nodiscard]] Count count_once(const Build& build, const std::string& name, double seconds) const;
  void count_both(const std::string& name, double threshold);

  std::array<Build, 2> builds_;
  std::chrono::seconds limit_;
};

}  // namespace ndevm::experiments
