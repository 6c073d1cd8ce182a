// The parts of a name in Google Benchmark, such as BM_Fill/rows:16/cols:2/real_time/threads:4.
#pragma once

#include <string>

#include "import/readings.hpp"

namespace ndevm::analysis {

/// A reading with its workload, size and clock, and nothing measured yet.
Reading reading_named(const std::string& name, const ImportOptions& options);

}  // namespace ndevm::analysis
