// Hands out the inputs that still lack a sample, a few at a time.
#pragma once

#include <deque>

#include "runner/sample_set.hpp"

namespace ndevm::experiments {

struct Assignment {
  std::size_t workload;
  std::vector<std::uint64_t> indices;
};

/// Workloads take turns, so that a slow spell of the machine does not fall on one of them.
class Schedule {
 public:
  Schedule(const Spec& spec, const Shard& shard, const SampleSet& done, std::uint64_t most_inputs,
           int jobs);

  /// None when all is handed out.
  std::optional<Assignment> next();

  /// The samples to take, for each workload and within it each algorithm.
  [[nodiscard]] std::vector<std::uint64_t> remaining() const;

 private:
  struct Cursor {
    std::uint64_t next = 0;
    std::uint64_t end = 0;
    std::uint64_t stride = 0;
    /// For each algorithm.
    std::vector<std::uint64_t> input_counts;
  };
  [[nodiscard]] bool is_due(const SampleKey& key) const;

  const Spec* spec_;
  Shard shard_;
  const SampleSet* done_;
  std::vector<Cursor> cursors_;
  /// The workloads that may have inputs left, the next one first.
  std::deque<std::size_t> turns_;
};

}  // namespace ndevm::experiments
