#include "regress/verdict_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <fstream>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/output_guard.hpp"
#include "regress/measurement.hpp"
#include "regress/pairing.hpp"

namespace ndevm::experiments {
namespace {

/// The summary's last line, which Markdown does not show.
constexpr std::string_view summary_mark = "<!-- ndevm regress -->";

bool has_summary_mark(const std::filesystem::path& file) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(summary_mark)) return true;
  }
  return false;
}

bool manifest_has(const std::filesystem::path& run, const char* key) {
  std::ifstream manifest(analysis::manifest_path(run));
  return nlohmann::json::parse(manifest, nullptr, false).contains(key);
}

}  // namespace

VerdictFolder::VerdictFolder(const std::filesystem::path& folder)
    : summary_(folder / "compare.md") {
  // The first releases left no marks, but unlike `ndevm pair` they locked the folder itself.
  const auto is_paired = [&](const char* side) { return manifest_has(folder / side, "pairing"); };
  const bool is_of_early_gate =
      exists(folder / ".lock") && std::ranges::all_of(side_folders, is_paired);
  if (!is_of_early_gate && exists(summary_) && !has_summary_mark(summary_))
    refuse_to_replace(summary_, "was not written by ndevm regress");
  for (const char* side : side_folders) {
    if (!is_of_early_gate && analysis::holds_run(folder / side) &&
        !manifest_has(folder / side, regress_mark))
      refuse_to_replace(folder / side, "holds a run that ndevm regress did not write");
  }
  analysis::RunFolder base(folder / side_folders[0]);
  analysis::RunFolder changed(folder / side_folders[1]);
  lock_ = Descriptor(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  if (flock(lock_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw InputError(folder.string() + ": in use by another ndevm regress");
  check_writable(summary_);
  remove(summary_);
  if (is_of_early_gate) remove(folder / ".lock");
  base.discard();
  changed.discard();
}

void VerdictFolder::write_summary(const std::string& markdown) const {
  write_file(summary_, markdown + '\n' + std::string(summary_mark) + '\n');
}

}  // namespace ndevm::experiments
