// The one runner. A block is a few inputs, held in memory together, over which the repetitions pass
// in turn. It has one side, or two that are measured in alternation.
//
//   Block block(sides, seed);
//   block.add(0, trial);                 // for each side, input and algorithm
//   block.check_and_time();
//   block.count(*analysis::find_measure("instructions"));
//   use(block.finish());
#pragma once

#include "runner/side.hpp"

namespace ndevm::experiments {

class Block {
 public:
  Block(std::span<Side> sides, std::uint64_t seed)
      : sides_(sides.begin(), sides.end()), seed_(seed) {}

  /// It is known by its sample's index and its algorithm, and may be on one side only.
  void add(std::size_t side, Trial trial);
  Trial& trial(std::size_t side, std::uint64_t index, std::size_t algorithm) {
    return *sides_[side].find(index, algorithm);
  }

  /// Makes one input on each side, and returns roughly the words of memory that it takes.
  std::uint64_t describe(std::uint64_t index);
  /// Brings each trial up to its `repetitions`, in passes that the seed shuffles. For further
  /// rounds, raise those and call it again.
  void time();
  /// The same, but one result of each trial is checked too.
  void check_and_time();
  /// Of each trial whose `measures` name it.
  void count(const analysis::MeasureRow& measure);
  /// Takes counters and compares the answers. Returns each side's trials.
  std::vector<BlockTrials> finish();

 private:
  /// The timed calls of the next pass; empty after the last.
  std::vector<Step> next_pass();

  std::vector<SideBlock> sides_;
  std::uint64_t seed_;
  std::uint64_t passes_ = 0;
};

/// Measures the first so many of `indices` as the spec says: at least one, and as many as fit in
/// memory together.
std::vector<BlockTrials> measure_block(const Spec& spec, const Workload& workload,
                                       const std::filesystem::path& data,
                                       std::span<const std::uint64_t> indices,
                                       std::span<Side> sides);

}  // namespace ndevm::experiments
