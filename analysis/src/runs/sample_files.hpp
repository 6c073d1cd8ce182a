// A run's samples in another form, gathered while the run is loaded.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runs/name_order.hpp"
#include "runs/run.hpp"

namespace ndevm::analysis {

class SampleFiles {
 public:
  explicit SampleFiles(bool publish) : publish_(publish) {}

  void add(const Sample& sample);

  /// Writes `out`/samples.csv or, to publish, makes `out` a run folder of its own, with the
  /// manifest.json of `folder` and samples.jsonl.gz.
  void write(const std::filesystem::path& folder, const std::filesystem::path& out);

 private:
  struct Line {
    std::size_t workload = 0;
    std::uint64_t index = 0;
    std::string text;
    std::size_t cells = 0;  ///< Of the further columns, which are known only at the end.
  };

  void write_csv(std::ostream& csv) const;
  void write_gzip(std::ostream& out);

  bool publish_;
  NameOrder workloads_;
  NameOrder columns_;
  std::vector<Line> lines_;
};

}  // namespace ndevm::analysis
