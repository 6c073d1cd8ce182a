#include "record/report_folder.hpp"

#include <array>
#include <boost/crc.hpp>
#include <fstream>
#include <optional>
#include <set>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/refuse.hpp"
#include "record/folder_files.hpp"

namespace ndevm::analysis {
namespace {

constexpr const char* kSummaryFile = "summary.json";

struct StoredReport {
  std::string samples_digest;
  std::set<std::string> files;
};

/// Empty if `folder` has no report of ours.
StoredReport stored_report(const std::filesystem::path& folder) {
  std::ifstream file(folder / kSummaryFile);
  const auto summary = nlohmann::json::parse(file, nullptr, false);
  if (!summary.contains("files") || !summary.contains("findings")) return {};
  StoredReport report{summary.value("samples_digest", ""),
                      {kSummaryFile, kPageFile, kSamplesTableFile}};
  // A run folder may come from anyone, so its list cannot name just any file.
  const std::set<std::string> endings = {".md", ".csv", ".tex", ".svg", ".pdf", ".gp", ".dat"};
  for (const nlohmann::json& listed : summary["files"]) {
    const std::filesystem::path name = listed.is_string() ? listed.get<std::string>() : "";
    if (!name.has_parent_path() && endings.contains(name.extension())) report.files.insert(name);
  }
  return report;
}

/// Tells runs apart, whatever the order of their samples.
std::string samples_digest(const std::filesystem::path& run) {
  std::uint64_t sum = 0;
  read_sample_lines(run, [&](std::string_view line) {
    boost::crc_32_type checksum;
    checksum.process_bytes(line.data(), line.size());
    sum += checksum();
  });
  return fmt::format("{:x}", sum);
}

void refuse_if_not_ours(const std::filesystem::path& folder, const std::string& name,
                        const StoredReport& earlier) {
  if (earlier.files.contains(name) || !exists(symlink_status(folder / name))) return;
  refuse_to_replace(folder / name, "was not written by ndevm");
}

void remove_report_files(const std::filesystem::path& folder, const std::set<std::string>& names) {
  for (const std::string& name : names) refuse_if_input(folder / name);
  for (const std::string& name : names) remove_output(folder / name);
}

}  // namespace

std::string store_report(const std::filesystem::path& run, const std::filesystem::path& out,
                         ReportFiles files) {
  const bool is_published = !files.write_samples;
  if (is_published && exists(out / kSamplesFile)) {
    refuse("{}: holds a run's own {}; publish into another folder", out.string(), kSamplesFile);
  }
  StoredReport earlier = stored_report(out);
  const std::string digest = samples_digest(run);
  std::error_code absent;
  const bool holds_a_run = exists(out / kSamplesFile) || exists(out / kPublishedSamplesFile);
  if (holds_a_run) {
    if (!equivalent(run, out, absent) && samples_digest(out) != digest) {
      refuse_to_replace(out, "holds another run");
    }
  } else if (!earlier.files.empty() && earlier.samples_digest != digest) {
    refuse_to_replace(out, "holds the report of another run");
  }

  std::vector<std::string> listed;
  for (const auto& [name, content] : files.documents) {
    refuse_if_not_ours(out, name, earlier);
    if (name != kPageFile) listed.push_back(name);
  }
  refuse_if_not_ours(out, kSummaryFile, earlier);
  if (!is_published) refuse_if_not_ours(out, kSamplesTableFile, earlier);
  if (is_published && !holds_a_run) refuse_if_not_ours(out, kManifestFile, earlier);
  files.summary["samples_digest"] = digest;
  files.summary["files"] = listed;
  std::string summary = json_text(files.summary);

  create_folder(out);
  FileBatch batch;
  // First, so that whatever else is in place is on its list.
  batch.add(out / kSummaryFile, summary);
  for (const auto& [name, content] : files.documents) batch.add(out / name, content);
  if (is_published) {
    for (const char* name : {kPublishedSamplesFile, kManifestFile}) {
      batch.update(out / name, [&](std::ostream& file) { file << read_file(run / name); });
    }
  } else {
    batch.add(out / kSamplesTableFile, files.write_samples);
  }
  // A table of failures from an earlier report must not outlive them.
  std::erase_if(earlier.files, [&](const std::string& name) {
    return name == kSummaryFile || files.documents.contains(name) ||
           (name == kSamplesTableFile && !is_published);
  });
  batch.commit([&] { remove_report_files(out, earlier.files); });
  return summary;
}

void check_report_folder(const std::filesystem::path& folder, bool holds_the_run) {
  const StoredReport earlier = stored_report(folder);
  if (!earlier.files.empty() && !holds_the_run) {
    refuse_to_replace(folder, "holds the report of another run");
  }
  for (const char* name : {kSummaryFile, kPageFile, kSamplesTableFile}) {
    refuse_if_not_ours(folder, name, earlier);
    refuse_if_input(folder / name);
  }
}

void remove_report(const std::filesystem::path& folder) {
  remove_report_files(folder, stored_report(folder).files);
}

}  // namespace ndevm::analysis
