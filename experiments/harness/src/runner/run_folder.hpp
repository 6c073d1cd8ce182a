// A run folder open for appending. Whenever the process dies, the folder can be opened again.
#pragma once

#include <chrono>
#include <functional>

#include "runner/sample_set.hpp"

namespace ndevm::experiments {

/// Creates the folder, and keeps other processes out of it until this one ends.
void lock_folder(const std::filesystem::path& folder);
bool holds_a_run(const std::filesystem::path& folder);
/// Removes the samples and the manifest.
void discard_run(const std::filesystem::path& folder);

class RunFolder {
 public:
  using Outdated = std::function<bool(const analysis::Sample&, const SampleKey&)>;

  /// Starts a run in a locked folder, or resumes the one that is there, without its `outdated`
  /// samples. Throws InputError, with what differs, if that is another run.
  RunFolder(const std::filesystem::path& folder, const Spec& spec, const nlohmann::json& manifest,
            const Outdated& outdated);
  ~RunFolder();
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;

  [[nodiscard]] const SampleSet& samples() const { return samples_; }

  /// Names the machine in each, and leaves out the samples that are there already.
  void append(std::vector<analysis::Sample> samples);
  /// Waits for the disk and closes the file. A network file system may report a failed write no
  /// sooner than this.
  void finish();

 private:
  void resume(const nlohmann::json& manifest, const Outdated& outdated);
  [[noreturn]] void fail_to_write() const;

  std::filesystem::path folder_;
  std::filesystem::path file_;
  std::string machine_;
  SampleSet samples_;
  int descriptor_ = -1;
  std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
};

}  // namespace ndevm::experiments
