// A run that is being written: a new one, or one that goes on.
#pragma once

#include "ndevm/analysis/run_folder.hpp"
#include "runner/sample_set.hpp"

namespace ndevm::experiments {

class Recording {
 public:
  using Outdated = std::function<bool(const analysis::Sample&, const SampleKey&)>;

  Recording(const std::filesystem::path& path, const Spec& spec) : folder(path), samples(spec) {}

  /// Starts a run, or resumes the one that is there, without its `outdated` samples. Throws
  /// InputError, with what differs, if that is another run.
  void begin(const nlohmann::json& manifest, const Outdated& outdated);
  /// Names the machine in each, and leaves out the samples that are there already.
  void append(std::vector<analysis::Sample> measured);

  analysis::RunFolder folder;
  SampleSet samples;

 private:
  std::string machine_;
};

}  // namespace ndevm::experiments
