// Tables, figures, summary.json and report.html, as a pure function of a run folder.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace ndevm::analysis {

struct ReportOptions {
  std::filesystem::path out;          ///< Empty: the run folder itself.
  std::vector<std::string> variants;  ///< Keep only these variants or labels. Empty: all.
  double width_cm = 17;               ///< Of a figure.
  double font_size = 9;               ///< In points.
  /// Make `out` a compact run folder: with the manifest and compressed samples, without
  /// samples.csv, absolute paths or secrets.
  bool publish = false;
  std::vector<std::string> workloads;  ///< Keep only these. Empty: all.
  /// A JSON file with a "report" object, or a whole spec. It is laid over the run's own.
  std::filesystem::path style;
  std::string font;  ///< The family of a figure's text. Empty: the spec's, or else sans-serif.
  /// With `publish`: files of the user's that go with the run as they are. No others are copied.
  std::vector<std::filesystem::path> sources;
};

struct ReportOutcome {
  std::string text;                   ///< About a screen of main tables and findings.
  std::string summary_json;           ///< The content of summary.json.
  std::vector<std::string> warnings;  ///< About writing the report, for standard error.
  std::size_t failed_samples = 0;     ///< Wrong, timed out or crashed.
  std::size_t missed_figures = 0;     ///< Published exact figures that the run contradicts.
  bool all_skipped = false;

  /// 1 for a failed sample or a missed figure, 2 if every sample was skipped, else 0.
  int exit_status() const {
    if (failed_samples + missed_figures > 0) return 1;
    return all_skipped ? 2 : 0;
  }
};

/// Throws InputError for a folder that is not a run, or has a newer format.
ReportOutcome write_report(const std::filesystem::path& folder, const ReportOptions& options = {});

/// The content of every table that `write_report` would write, by file name. Draws and writes
/// nothing.
std::map<std::string, std::string> report_tables(const std::filesystem::path& folder,
                                                 const ReportOptions& options = {});

/// Checks a spec's "report" object against the names in the rest of the spec, and that its font is
/// installed. Throws InputError with the JSON path and the nearest valid name; the caller adds the
/// file.
void validate_report_spec(const nlohmann::json& report, const std::vector<std::string>& workloads,
                          const std::vector<std::string>& labels);

}  // namespace ndevm::analysis
