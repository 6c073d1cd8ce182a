// A report's files in a folder. Its summary lists them and names their run, so that a later report
// replaces these files and no others.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "ndevm/analysis/run.hpp"

namespace ndevm::analysis {

inline constexpr const char* kPageFile = "report.html";
inline constexpr const char* kSamplesTableFile = "samples.csv";

// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct ReportFiles {
  nlohmann::ordered_json summary;
  /// The content of the page, the tables and the figures, by file name.
  std::map<std::string, std::string> documents;
};

/// Writes the report on `run` into `out`, whole or not at all, with the table of all samples that
/// `write_samples` gives. Returns the summary's text.
std::string store_report(const Run& run, const std::filesystem::path& out, ReportFiles files,
                         const std::function<void(std::ostream&)>& write_samples);

/// The same, with the run itself in place of that table. `copy_for_publishing` has made the run.
std::string store_published_run(const Run& run, const std::filesystem::path& out,
                                ReportFiles files);

/// Before a run is measured into `folder`: refuses now what its report would be refused for, as far
/// as that can be known.
void check_report_folder(const std::filesystem::path& folder, bool holds_the_run);

void remove_report(const std::filesystem::path& folder);

}  // namespace ndevm::analysis
