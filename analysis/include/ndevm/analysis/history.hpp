// Runs over time: a file of their summaries, a page that draws it, and exports for other tools.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "ndevm/analysis/gate.hpp"

namespace ndevm::analysis {

struct HistoryOptions {
  /// Only those on cost apply. Times here are never paired, hence the wider one.
  GateOptions thresholds{.time_threshold = 0.15};
};

struct HistoryOutcome {
  std::string text;
  std::string json;
  std::vector<std::string> warnings;
};

/// What to do with a shard, an unfinished run, or one with less than the entry it would replace.
enum class PartialRun : std::uint8_t { refuse, keep };

/// Appends the run's summary to `history`, creating it if need be, or replaces the one of the same
/// spec, commit and machine. An empty `commit` stands for the manifest's. Throws InputError.
HistoryOutcome add_to_history(const std::filesystem::path& history,
                              const std::filesystem::path& run, const std::string& commit = {},
                              PartialRun partial = PartialRun::refuse);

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
