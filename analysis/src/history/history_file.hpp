// The history file: a line of JSON for each spec, commit and machine, in the order they were added.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ndevm::analysis {

struct HistoryCase {
  std::string inputs;  ///< A digest of the shapes that succeeded.
  /// By measure or counter: the geometric mean over those shapes. Only a counter's can be 0.
  std::map<std::string, double> values;
};

struct HistoryEntry {
  std::string spec;
  std::string commit;  ///< With a "+" after it if the checkout was modified.
  std::string machine;
  std::string started;
  std::map<std::string, std::string> toolchains;  ///< By measure.
  std::map<std::string, HistoryCase> cases;
};

/// Throws InputError with the file and the line.
std::vector<HistoryEntry> read_history(const std::filesystem::path& path);

}  // namespace ndevm::analysis
