// Checks a stored run by computing its inputs and results again.
#include <fmt/format.h>

#include <set>

#include "ndevm/analysis/run_folder.hpp"
#include "runner/command_record.hpp"
#include "runner/manifest.hpp"
#include "runner/progress.hpp"
#include "runner/sample_set.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::size_t problems_to_keep = 20;

std::string stored_difference(const analysis::Sample& stored, const analysis::Sample& found,
                              const Algorithm& algorithm) {
  if (found.status != analysis::Status::ok) {
    return fmt::format("now {}: {}", to_string(found.status), found.message);
  }
  std::string difference;
  const auto compare = [&](const char* field, const auto& was, const auto& is) {
    if (!difference.empty() || was == is) return;
    difference = fmt::format("{} is stored as {}, but is {}", field, nlohmann::json(was).dump(),
                             nlohmann::json(is).dump());
  };
  compare("input_digest", stored.input_digest, found.input_digest);
  compare("extreme_vertices", stored.extreme_vertices, found.extreme_vertices);
  compare("digest", stored.digest, found.digest);
  if (!algorithm.size_may_vary) compare("output_size", stored.output_size, found.output_size);
  for (const auto& [name, value] : stored.facts) {
    if (found.facts.contains(name)) compare(name.c_str(), value, found.facts.at(name));
  }
  return difference;
}

class Verifier {
 public:
  Verifier(const Spec& spec, std::filesystem::path data)
      : spec_(spec),
        data_(std::move(data)),
        side_(std::make_unique<WorkerHandle>(Program(), WorkerHandle::Mode::native, CallLimits())) {
  }

  void check(const analysis::Sample& stored, const SampleKey& key) {
    const Workload& workload = spec_.workloads[key.workload];
    Trial trial = begin_trial(spec_, workload, key.index, key.algorithm, data_);
    if (stored.status != analysis::Status::ok) {
      ++result.unchecked;
      return;
    }
    if (trial.has_stopped()) return pass_over(trial.sample);
    // An input's samples lie together, and share one making of it.
    if (const std::pair input(key.workload, key.index);
        std::exchange(current_input_, input) != input) {
      side_.select(spec_, workload, data_);
    }
    std::vector tasks = {Task::describe, Task::call};
    if (trial.awaits_check()) tasks.push_back(Task::digest);
    side_.perform(tasks, trial);
    if (trial.sample.status == analysis::Status::skipped) {
      pass_over(trial.sample);
    } else if (const std::string cause =
                   stored_difference(stored, trial.sample, spec_.algorithms[key.algorithm]);
               !cause.empty()) {
      reject(stored, cause);
    } else {
      ++result.matched;
    }
  }

  void reject(const analysis::Sample& stored, const std::string& cause) {
    if (++result.mismatched <= problems_to_keep)
      result.problems.push_back(name_of(stored) + ": " + cause);
  }

  Verification result;

 private:
  void pass_over(const analysis::Sample& skipped) {
    ++result.unchecked;
    if (!labels_passed_over_.insert(skipped.label).second) return;
    result.refusals.push_back(name_of(skipped) + ": " + skipped.message);
  }

  std::set<std::string> labels_passed_over_;
  const Spec& spec_;
  std::filesystem::path data_;
  Side side_;
  std::optional<std::pair<std::size_t, std::uint64_t>> current_input_;
};

}  // namespace

Verification verify_run(const std::filesystem::path& folder, const std::filesystem::path& data,
                        const Selection& selection, const CommandPermission& commands) {
  const nlohmann::json manifest = analysis::read_manifest(folder);
  Spec spec = spec_in_manifest(manifest, folder);
  permit_commands(commands, manifest, spec);
  const Shard shard = Shard::parse(manifest.value("shard", "0/1"));
  Spec chosen = spec;
  apply_selection(selection, chosen);

  // For each workload and within it each algorithm: the inputs to check, and how many are here.
  std::vector<std::uint64_t> limits(spec.workloads.size() * spec.algorithms.size());
  std::vector<std::uint64_t> expected(limits.size());
  // What was chosen keeps the spec's order.
  std::size_t position = 0;
  for (const Workload& workload : chosen.workloads) {
    while (spec.workloads[position].name != workload.name) ++position;
    std::size_t label = 0;
    for (const Algorithm& algorithm : chosen.algorithms) {
      while (spec.algorithms[label].label != algorithm.label) ++label;
      const std::size_t kind = position * spec.algorithms.size() + label;
      limits[kind] = input_count(workload, algorithm);
      expected[kind] = inputs_in_shard(spec, position, limits[kind], shard);
    }
  }

  Verifier verifier(spec, data);
  for (const Algorithm& algorithm : chosen.algorithms) {
    if (!algorithm.is_outside() || spec.command_folder) continue;
    verifier.result.refusals.push_back(refusal_of_command(algorithm));
  }
  SampleSet seen(spec);
  Progress progress(expected, 0);
  analysis::read_samples(folder, [&](analysis::Sample&& sample) {
    const SampleKey key = seen.key_of(sample);
    const std::size_t kind = key.workload * spec.algorithms.size() + key.algorithm;
    if (!seen.insert(sample)) return verifier.reject(sample, "is stored twice");
    if (!is_in_shard(spec, key.workload, key.index, shard)) {
      return verifier.reject(sample, "belongs to another shard");
    }
    if (key.index >= limits[kind]) return;
    const auto start = std::chrono::steady_clock::now();
    verifier.check(sample, key);
    progress.add(kind,
                 std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    progress.show();
  });
  const std::uint64_t planned = planned_samples(spec, shard);
  verifier.result.missing = planned - std::min(planned, seen.counts().samples);
  return verifier.result;
}

}  // namespace ndevm::experiments
