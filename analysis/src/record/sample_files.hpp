// A run's samples in another form, gathered while the run is loaded.
#pragma once

#include <filesystem>
#include <memory>

#include "record/run.hpp"

namespace ndevm::analysis {

class SampleFile {
 public:
  virtual ~SampleFile() = default;
  virtual void add(const Sample& sample) = 0;
  /// `folder` is the run's. Nothing is written into `out` before this.
  virtual void write(const std::filesystem::path& folder, const std::filesystem::path& out) = 0;
};

/// samples.csv.
std::unique_ptr<SampleFile> csv_sample_file();

/// samples.jsonl.gz and the manifest, which make `out` a run folder of its own.
std::unique_ptr<SampleFile> published_sample_file();

}  // namespace ndevm::analysis
