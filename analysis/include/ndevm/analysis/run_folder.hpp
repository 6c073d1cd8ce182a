// The run folder: a manifest, and a line for each sample. Nothing else names its files.
//
//   RunFolder folder("results/mine");
//   if (!holds_run(folder.path())) folder.write_manifest(manifest);
//   folder.append(samples);
//   folder.finish();
//
// Every function throws InputError, naming the file and the cause.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>

#include "ndevm/analysis/sample.hpp"

namespace ndevm::analysis {

/// The newest `format_version` of a manifest that can be read.
inline constexpr int kRunFormatVersion = 1;

/// Even an unfinished or a published one.
bool holds_run(const std::filesystem::path& folder);

/// For messages about a field of the manifest.
std::filesystem::path manifest_path(const std::filesystem::path& folder);

/// It has a `spec`, and a `format_version` that can be read.
nlohmann::json read_manifest(const std::filesystem::path& folder);

using SampleSink = std::function<void(const Sample&)>;

/// A folder open for writing. Other processes are kept out for as long as it lives. Whenever this
/// one dies, the folder can be opened again.
class RunFolder {
 public:
  /// Creates the folder. Refuses one in which the run or its report would replace a file that ndevm
  /// did not write, or the report of another run.
  explicit RunFolder(std::filesystem::path folder);
  ~RunFolder();
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return folder_; }

  /// Refuses a folder that holds a run, and names --fresh as the way to discard it.
  void require_no_run() const;
  /// Removes the run and its report.
  void discard();
  /// The same, but only once every sample that `produce` gives is safe on the disk.
  void replace(const nlohmann::json& manifest,
               const std::function<void(const SampleSink&)>& produce);

  void write_manifest(const nlohmann::json& manifest);
  /// Before appending to the run that is there: shows each sample to `keep` once, and removes
  /// those that it declines. Refuses a published run.
  void resume(const std::function<bool(const Sample&)>& keep);
  /// Waits for the disk at most every ten seconds.
  void append(std::span<const Sample> samples);
  /// Waits for the disk. A network file system may report a failed write no sooner than this.
  void finish();

 private:
  void open_samples();
  [[noreturn]] void fail_to_append() const;

  std::filesystem::path folder_;
  int lock_ = -1;
  int samples_ = -1;
  std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
};

}  // namespace ndevm::analysis
