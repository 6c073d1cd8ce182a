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
  std::uint64_t shapes = 0;  ///< How many succeeded; 0 in a line that does not say.
};

struct HistoryEntry {
  std::string spec;
  std::string commit;  ///< With a "+" after it if the checkout was modified.
  std::string machine;
  std::string started;
  std::map<std::string, std::string> toolchains;  ///< By measure.
  std::map<std::string, HistoryCase> cases;
  std::string subject;  ///< The first line of the commit's message.
};

/// A torn last line is left out, with a word in `warnings`. Any other bad line is an InputError
/// with the file and the line.
std::vector<HistoryEntry> read_history(const std::filesystem::path& path,
                                       std::vector<std::string>* warnings = nullptr);

}  // namespace ndevm::analysis
