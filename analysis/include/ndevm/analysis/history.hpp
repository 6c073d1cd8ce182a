// Runs over time: a file of their summaries, a page that draws it, and exports for other tools.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "ndevm/analysis/gate.hpp"

namespace ndevm::analysis {

struct HistoryOptions {
  /// Only those on cost apply. A change in time must also stand out from its curve's own noise, so
  /// its threshold can be low.
  GateOptions thresholds{.time_threshold = 0.01};
  /// Only the cases whose name holds this text.
  std::string cases;
  /// A folder in the repository whose commits these are. The history's own folder is tried too.
  std::filesystem::path repository = ".";
};

struct HistoryOutcome {
  std::string text;
  std::string json;
  std::vector<std::string> warnings;
};

/// What to do with a shard, an unfinished run, or one with less than the entry it would replace.
enum class PartialRun : std::uint8_t { refuse, keep };

struct RunOrigin {
  /// As in `HistoryOptions`.
  std::filesystem::path repository = ".";
  /// Any text that is the same whenever one program is measured on one kind of machine. By it,
  /// `history fill` knows the name and the machine of a run that it has yet to make.
  std::string recipe;
};

/// Files the run's summary in `history`, in git's order, creating it if need be. It replaces one of
/// the same spec, commit and machine. An empty `commit` stands for the manifest's. Throws
/// InputError.
HistoryOutcome add_to_history(const std::filesystem::path& history,
                              const std::filesystem::path& run, const std::string& commit = {},
                              PartialRun partial = PartialRun::refuse,
                              const RunOrigin& origin = {});

struct KeptRun {
  std::string spec;
  std::string machine;
  std::string commit;  ///< The whole hash, if the repository knows it.
  std::string recipe;
};

/// None if there is no such file.
std::vector<KeptRun> runs_in_history(const std::filesystem::path& history,
                                     const std::filesystem::path& repository = ".");

/// Writes one self-contained page of bounded size, which says what it leaves out. The outcome's
/// JSON lists every step and creep with its commit.
HistoryOutcome write_history_page(const std::filesystem::path& history,
                                  const std::filesystem::path& page,
                                  const HistoryOptions& options = {});

enum class ExportFormat : std::uint8_t { google_benchmark, github_action_benchmark };

/// JSON, with finite numbers only. A warning names the cases that the format cannot hold; if that
/// is all of them, it throws InputError.
std::string export_run(const std::filesystem::path& run, ExportFormat format,
                       std::vector<std::string>& warnings);

}  // namespace ndevm::analysis
