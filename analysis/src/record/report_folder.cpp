#include "record/report_folder.hpp"

#include <array>
#include <fstream>
#include <optional>
#include <set>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/refuse.hpp"
#include "record/folder_files.hpp"
#include "record/repeating.hpp"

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

void refuse_if_not_ours(const std::filesystem::path& folder, const std::string& name,
                        const StoredReport& earlier) {
  if (earlier.files.contains(name) || !exists(symlink_status(folder / name))) return;
  refuse_to_replace(folder / name, "was not written by ndevm");
}

void remove_report_files(const std::filesystem::path& folder, const std::set<std::string>& names) {
  for (const std::string& name : names) refuse_if_input(folder / name);
  for (const std::string& name : names) remove_output(folder / name);
}

bool holds_samples(const std::filesystem::path& folder) {
  return exists(folder / kSamplesFile) || exists(folder / kPublishedSamplesFile);
}

/// The report that `out` holds, if it is of this run.
StoredReport replaceable_report(const Run& run, const std::filesystem::path& out) {
  StoredReport earlier = stored_report(out);
  std::error_code absent;
  if (holds_samples(out)) {
    if (!equivalent(run.folder, out, absent) && digest_sample_lines(out) != run.samples_digest) {
      refuse_to_replace(out, "holds another run");
    }
  } else if (!earlier.files.empty() && earlier.samples_digest != run.samples_digest) {
    refuse_to_replace(out, "holds the report of another run");
  }
  return earlier;
}

/// `add_data` puts further files into the batch.
std::string replace_report(const Run& run, const std::filesystem::path& out, ReportFiles files,
                           StoredReport earlier, const std::function<void(FileBatch&)>& add_data) {
  std::vector<std::string> listed;
  for (const auto& [name, content] : files.documents) {
    refuse_if_not_ours(out, name, earlier);
    if (name != kPageFile) listed.push_back(name);
  }
  refuse_if_not_ours(out, kSummaryFile, earlier);
  files.summary["samples_digest"] = run.samples_digest;
  files.summary["files"] = listed;
  std::string summary = json_text(files.summary);

  create_folder(out);
  FileBatch batch;
  // First, so that whatever else is in place is on its list.
  batch.add(out / kSummaryFile, summary);
  for (const auto& [name, content] : files.documents) batch.add(out / name, content);
  add_data(batch);
  // A table of failures from an earlier report must not outlive them.
  std::erase_if(earlier.files, [&](const std::string& name) {
    return name == kSummaryFile || files.documents.contains(name);
  });
  batch.commit([&] { remove_report_files(out, earlier.files); });
  return summary;
}

}  // namespace

std::string store_report(const Run& run, const std::filesystem::path& out, ReportFiles files,
                         const std::function<void(std::ostream&)>& write_samples) {
  StoredReport earlier = replaceable_report(run, out);
  refuse_if_not_ours(out, kSamplesTableFile, earlier);
  earlier.files.erase(kSamplesTableFile);
  return replace_report(run, out, std::move(files), earlier, [&](FileBatch& batch) {
    batch.add(out / kSamplesTableFile, write_samples);
  });
}

std::string store_published_run(const Run& run, const std::filesystem::path& out,
                                ReportFiles files) {
  if (exists(out / kSamplesFile)) {
    refuse("{}: holds a run's own {}; publish into another folder", out.string(), kSamplesFile);
  }
  StoredReport earlier = replaceable_report(run, out);
  std::set<std::filesystem::path> names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(run.folder)) {
    if (entry.is_regular_file()) names.insert(entry.path().lexically_relative(run.folder));
  }
  for (const std::filesystem::path& name : names) {
    if (!holds_samples(out) && name != kPublishedSamplesFile)
      refuse_if_not_ours(out, name, earlier);
  }
  // A source that is no longer named must not stay published.
  for (const std::filesystem::path& name : published_sources(out)) {
    if (!names.contains(name)) earlier.files.insert(name);
  }
  std::string summary = replace_report(run, out, std::move(files), earlier, [&](FileBatch& batch) {
    for (const std::filesystem::path& name : names) {
      create_folder((out / name).parent_path());
      batch.update(out / name, [&](std::ostream& file) { file << read_file(run.folder / name); });
    }
  });
  for (const std::filesystem::path& name : names) {
    const auto to_run =
        status(run.folder / name).permissions() & std::filesystem::perms::owner_exec;
    if (to_run != std::filesystem::perms::none)
      permissions(out / name, to_run, std::filesystem::perm_options::add);
  }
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
