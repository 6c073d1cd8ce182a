// The history file: a line of JSON for each run's name, commit and machine, the oldest commit
// first.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

/// What some inputs of a case cost.
struct HistoryCosts {
  std::string inputs;  ///< A digest of those that succeeded.
  /// By measure or counter: the geometric mean over them. Only a counter's can be 0.
  std::map<std::string, double> values;
  std::optional<Interval> quartiles;  ///< Of the time, if it was taken more than once.
};

struct HistoryCase {
  HistoryCosts whole;
  std::map<double, HistoryCosts> sizes;
  std::uint64_t shapes = 0;  ///< How many inputs succeeded; 0 in a line that does not say.
};

struct HistoryEntry {
  std::string spec;
  std::string commit;  ///< With a "+" after it if the checkout was modified.
  std::string machine;
  std::string started;
  std::map<std::string, std::string> toolchains;  ///< By measure; none where it is not known.
  std::map<std::string, HistoryCase> cases;
  std::string subject;  ///< The first line of the commit's message.
  std::string date;     ///< Of the commit, as in "2024-05-31T12:00:00Z"; empty if it is not known.
  std::string recipe;   ///< See `RunOrigin`.
  /// As it stands in the file. It is written back unchanged, in whichever version it is.
  std::string line;
};

/// A torn last line is left out, with a word in `warnings`. Any other bad line is an InputError
/// with the file and the line.
std::vector<HistoryEntry> read_history(const std::filesystem::path& path,
                                       std::vector<std::string>* warnings = nullptr);

/// In the newest version, without the newline.
std::string history_line(const HistoryEntry& entry);

/// Seven or more hexadecimal digits. A shorter name is more likely a build's number.
inline bool is_hash(std::string_view name) {
  return name.size() >= 7 && name.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

}  // namespace ndevm::analysis
