// Which of a spec's samples a run holds, at a bit each.
#pragma once

#include <unordered_map>

#include "ndevm/analysis/sample.hpp"
#include "spec/spec.hpp"

namespace ndevm::experiments {

/// A sample's place in its spec.
struct SampleKey {
  std::size_t workload;
  std::uint64_t index;
  std::size_t algorithm;
};

class SampleSet {
 public:
  explicit SampleSet(const Spec& spec);

  /// Throws InputError if the spec has no such sample.
  [[nodiscard]] SampleKey key_of(const analysis::Sample& sample) const;
  [[nodiscard]] bool contains(const SampleKey& key) const;
  /// False if it is there already.
  bool insert(const analysis::Sample& sample);
  [[nodiscard]] const RunCounts& counts() const { return counts_; }

 private:
  const Spec* spec_;
  std::unordered_map<std::string, std::size_t> workloads_;
  std::unordered_map<std::string, std::size_t> labels_;
  std::vector<std::vector<bool>> present_;
  RunCounts counts_;
};

/// Every algorithm's samples of an input fall in one shard, so that they can be compared.
bool is_in_shard(const Spec& spec, std::size_t workload, std::uint64_t index, const Shard& shard);

/// How many of a workload's first `inputs` fall in the shard.
std::uint64_t inputs_in_shard(const Spec& spec, std::size_t workload, std::uint64_t inputs,
                              const Shard& shard);
std::uint64_t planned_samples(const Spec& spec, const Shard& shard);

/// As in: workload "3d", index 7, boundary/fast
std::string name_of(const analysis::Sample& sample);

}  // namespace ndevm::experiments
