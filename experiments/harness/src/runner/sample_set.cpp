#include "runner/sample_set.hpp"

#include <fmt/format.h>

#include "ndevm/support/error.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {

Shard Shard::parse(const std::string& text) {
  constexpr std::uint64_t max_shards = 1'000'000;
  if (const std::size_t slash = text.find('/'); slash != std::string::npos) {
    const auto index = parse_number<std::uint64_t>(text.substr(0, slash));
    const auto count = parse_number<std::uint64_t>(text.substr(slash + 1));
    if (index && count && *index < *count && *count <= max_shards) return {*index, *count};
  }
  throw InputError(fmt::format("shard {}: must be I/K, with I from 0 to K-1 and K up to {}",
                               excerpt(text), max_shards));
}

SampleSet::SampleSet(const Spec& spec) : spec_(&spec), present_(spec.workloads.size()) {
  for (const Workload& workload : spec.workloads)
    workloads_.emplace(workload.name, workloads_.size());
  for (const Algorithm& algorithm : spec.algorithms)
    labels_.emplace(algorithm.label, labels_.size());
}

SampleKey SampleSet::key_of(const analysis::Sample& sample) const {
  const auto workload = workloads_.find(sample.workload);
  const auto algorithm = labels_.find(sample.label);
  if (workload == workloads_.end() || algorithm == labels_.end() ||
      sample.index >=
          input_count(spec_->workloads[workload->second], spec_->algorithms[algorithm->second])) {
    throw InputError(
        fmt::format("the sample of {} is not in the manifest's spec", name_of(sample)));
  }
  return {workload->second, sample.index, algorithm->second};
}

bool SampleSet::contains(const SampleKey& key) const {
  const std::size_t bit = key.index * spec_->algorithms.size() + key.algorithm;
  return bit < present_[key.workload].size() && present_[key.workload][bit];
}

bool SampleSet::insert(const analysis::Sample& sample) {
  const SampleKey key = key_of(sample);
  if (contains(key)) return false;
  std::vector<bool>& bits = present_[key.workload];
  const std::size_t bit = key.index * spec_->algorithms.size() + key.algorithm;
  if (bit >= bits.size()) bits.resize(2 * bit + 1);
  bits[bit] = true;
  ++counts_.samples;
  if (sample.status == analysis::Status::skipped) {
    ++counts_.skipped;
  } else if (sample.status != analysis::Status::ok) {
    ++counts_.failed;
  }
  return true;
}

bool is_in_shard(const Spec& spec, std::size_t workload, std::uint64_t index, const Shard& shard) {
  // Diagonally, so that no shard gets all of a sweep's largest inputs, or of the one-file
  // workloads.
  const std::uint64_t steps = spec.workloads[workload].steps.size();
  return (index % steps + index / steps + workload) % shard.count == shard.index;
}

std::uint64_t inputs_in_shard(const Spec& spec, std::size_t workload, std::uint64_t inputs,
                              const Shard& shard) {
  if (shard.count == 1) return inputs;
  std::uint64_t count = 0;
  for (std::uint64_t index = 0; index < inputs; ++index) {
    if (is_in_shard(spec, workload, index, shard)) ++count;
  }
  return count;
}

std::uint64_t planned_samples(const Spec& spec, const Shard& shard) {
  std::uint64_t planned = 0;
  for (std::size_t workload = 0; workload < spec.workloads.size(); ++workload) {
    for (const Algorithm& algorithm : spec.algorithms) {
      planned +=
          inputs_in_shard(spec, workload, input_count(spec.workloads[workload], algorithm), shard);
    }
  }
  return planned;
}

std::string name_of(const analysis::Sample& sample) {
  return fmt::format("workload \"{}\", index {}, {}", sample.workload, sample.index, sample.label);
}

}  // namespace ndevm::experiments
