// A run's samples as CSV, gathered while the run is loaded.
#pragma once

#include <fstream>
#include <vector>

#include "ndevm/analysis/sample.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "record/name_order.hpp"

namespace ndevm::analysis {

/// The counters' columns are known only at the end, so the rows wait in a file of their own.
class SamplesTable {
 public:
  void add(const Sample& sample);
  void write(std::ostream& csv);

 private:
  struct Row {
    std::size_t bytes;
    std::size_t cells;
  };

  TemporaryFolder spool_folder_;
  std::fstream spool_{spool_folder_.path() / "rows",
                      std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary};
  NameOrder columns_;
  std::vector<Row> rows_;
};

}  // namespace ndevm::analysis
