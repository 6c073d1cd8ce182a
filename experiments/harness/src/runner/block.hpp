// Measuring a block: a few shapes of one workload, held in memory together, over which the
// repetitions pass in turn.
#pragma once

#include <map>

#include "runner/trial.hpp"
#include "runner/worker_handle.hpp"

namespace ndevm::experiments {

/// One build's workers.
struct Side {
  Side(const Program& program, const Limits& limits)
      : native(program, WorkerHandle::Mode::native, limits),
        counting(program, WorkerHandle::Mode::under_valgrind, limits) {}

  WorkerHandle native;
  WorkerHandle counting;
  /// By algorithm and then dimension, the calls that the process which now runs it has made.
  std::map<std::size_t, std::map<int, std::uint64_t>> calls_made;
};

/// For each shape, a trial of each algorithm that runs on it.
using BlockTrials = std::vector<std::vector<Trial>>;

/// Measures the first so many of `indices`: at least one, and as many as fit in memory together.
/// With two sides, each timed call of the one is next to the same call of the other. Returns each
/// side's trials.
std::vector<BlockTrials> measure_block(const Spec& spec, const Workload& workload,
                                       const std::filesystem::path& data,
                                       std::span<const std::uint64_t> indices,
                                       std::span<Side> sides);

}  // namespace ndevm::experiments
