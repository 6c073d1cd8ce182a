// The list of intended changes, each of a whole case or of one of its measures, and the thresholds
// of cases that have their own.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

class AcceptFile {
 public:
  struct Acceptance {
    std::string case_name;
    std::string measure;  ///< Empty for the whole case.
    std::string reason;
    double highest_ratio;
  };
  using Thresholds = std::vector<std::pair<double GateOptions::*, double>>;

  /// An empty path stands for a file without entries. Throws InputError.
  explicit AcceptFile(const std::filesystem::path& path);

  /// `options`, with the case's own thresholds.
  [[nodiscard]] GateOptions options_for(const std::string& case_name, GateOptions options) const;

  /// Marks what the file excuses, offers entries for what it does not, and warns of each entry that
  /// has no effect.
  void apply(RunVerdict& result) const;

 private:
  std::vector<Acceptance> acceptances_;
  std::map<std::string, Thresholds> by_name_;
  std::vector<std::pair<std::string, Thresholds>> by_pattern_;
};

}  // namespace ndevm::analysis
