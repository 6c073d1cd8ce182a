#include "regress/verdict_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <fstream>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/analysis/verdict_files.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/output_guard.hpp"
#include "regress/measurement.hpp"
#include "regress/pairing.hpp"

namespace ndevm::experiments {
namespace {

bool manifest_has(const std::filesystem::path& run, const char* key) {
  std::ifstream manifest(analysis::manifest_path(run));
  return nlohmann::json::parse(manifest, nullptr, false).contains(key);
}

}  // namespace

VerdictFolder::VerdictFolder(const std::filesystem::path& folder) {
  // The first releases left no marks, but unlike `ndevm pair` they locked the folder itself.
  const auto is_paired = [&](const char* side) { return manifest_has(folder / side, "pairing"); };
  const bool is_of_early_gate =
      exists(folder / ".lock") && std::ranges::all_of(side_folders, is_paired);
  analysis::check_verdict_files(folder, is_of_early_gate);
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
  analysis::remove_verdict_files(folder);
  if (is_of_early_gate) remove(folder / ".lock");
  base.discard();
  changed.discard();
}

}  // namespace ndevm::experiments
