// One algorithm on one input, while it is being measured, and the comparison of its result.
#pragma once

#include <span>

#include "ndevm/analysis/sample.hpp"
#include "spec/spec.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {

struct Trial {
  /// A position in the spec's algorithms.
  std::size_t algorithm = 0;
  analysis::Sample sample;
  /// The timed calls that it should have.
  std::uint64_t repetitions = 0;
  std::uint64_t warm_up = 1;
  /// The counts that may be taken of it.
  std::vector<std::string> measures;
  bool is_outside = false;
  bool keeps_facts = false;
  bool keeps_functions = true;
  bool keeps_calls = true;  ///< And its machine code.

  std::optional<Answer> answer;
  /// By measure, why it has no count.
  std::map<std::string, std::string> uncounted;
  std::vector<std::string> warnings;
  bool invariants_checked = false;
  bool has_counters = false;
  bool was_killed = false;
  /// All the waiting that it caused, for the estimate of time left.
  double seconds = 0;

  /// A wrong result is still measured.
  [[nodiscard]] bool has_stopped() const {
    return sample.status != analysis::Status::ok && sample.status != analysis::Status::wrong;
  }
  /// A spec may switch the check off.
  [[nodiscard]] bool awaits_check() const {
    return !answer && sample.checked != analysis::Checked::nothing;
  }
  [[nodiscard]] bool has_full_answer() const { return answer && !answer->partial; }

  /// Throws InputError for a reply of `bad_input`.
  void record(const Step& step, Reply&& reply);
};

/// It is skipped from the start if `data` lacks its file.
Trial begin_trial(const Spec& spec, const Workload& workload, std::uint64_t index,
                  std::size_t algorithm, const std::filesystem::path& data);

/// For each of one input's trials, whether another compiled variant that computes the same is among
/// those that `qualifies`. For an outside program, that variant must be the group's reference.
std::vector<bool> second_opinions(std::span<const Trial> trials,
                                  const std::function<bool(const Trial&)>& qualifies);

/// Marks as wrong each of one input's trials that differs from the reference of its group.
void compare_answers(std::span<Trial> trials);

}  // namespace ndevm::experiments
