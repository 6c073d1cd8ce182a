// A Google Benchmark executable, measured through its command line alone. Each call runs one
// benchmark briefly, in a new process.
#pragma once

#include "subjects/suite.hpp"

namespace ndevm::experiments {

/// Runs each benchmark that matches `filter` as briefly as it can.
Invocation google_benchmark_rehearsal(Invocation program, const std::string& filter);

/// The benchmarks that match `filter`, or all if it is empty. Throws InputError if there are none.
Suite google_benchmark_suite(const Invocation& program, const std::string& filter,
                             const analysis::ImportOptions& options, Seconds limit);

}  // namespace ndevm::experiments
