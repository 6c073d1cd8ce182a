#include "runner/schedule.hpp"

namespace ndevm::experiments {

Schedule::Schedule(const Spec& spec, const Shard& shard, const SampleSet& done,
                   std::uint64_t most_inputs, int jobs)
    : spec_(&spec), shard_(shard), done_(&done) {
  for (const Workload& workload : spec.workloads) {
    turns_.push_back(cursors_.size());
    Cursor& cursor = cursors_.emplace_back();
    for (const Algorithm& algorithm : spec.algorithms) {
      cursor.input_counts.push_back(input_count(workload, algorithm));
    }
    cursor.end = std::ranges::max(cursor.input_counts);
    // Equal parts, a multiple of the jobs, so that none is left with an input or two to repeat.
    const std::uint64_t inputs = cursor.end / shard.count + 1;
    const std::uint64_t parts = (inputs / (most_inputs * jobs + 2) + 1) * jobs;
    cursor.stride = std::min(most_inputs, (inputs + parts - 1) / parts);
  }
}

bool Schedule::is_due(const SampleKey& key) const {
  return key.index < cursors_[key.workload].input_counts[key.algorithm] &&
         is_in_shard(*spec_, key.workload, key.index, shard_) && !done_->contains(key);
}

std::optional<Assignment> Schedule::next() {
  while (!turns_.empty()) {
    Assignment assignment{turns_.front()};
    turns_.pop_front();
    Cursor& cursor = cursors_[assignment.workload];
    for (; cursor.next < cursor.end && assignment.indices.size() < cursor.stride; ++cursor.next) {
      for (std::size_t algorithm = 0; algorithm < cursor.input_counts.size(); ++algorithm) {
        if (!is_due({assignment.workload, cursor.next, algorithm})) continue;
        assignment.indices.push_back(cursor.next);
        break;
      }
    }
    if (cursor.next < cursor.end) turns_.push_back(assignment.workload);
    if (!assignment.indices.empty()) return assignment;
  }
  return {};
}

std::vector<std::uint64_t> Schedule::remaining() const {
  std::vector<std::uint64_t> counts;
  for (std::size_t workload = 0; workload < cursors_.size(); ++workload) {
    for (std::size_t algorithm = 0; algorithm < spec_->algorithms.size(); ++algorithm) {
      std::uint64_t& count = counts.emplace_back();
      for (std::uint64_t index = 0; index < cursors_[workload].input_counts[algorithm]; ++index) {
        if (is_due({workload, index, algorithm})) ++count;
      }
    }
  }
  return counts;
}

}  // namespace ndevm::experiments
