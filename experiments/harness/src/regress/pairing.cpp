#include "regress/pairing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "regress/measurement.hpp"

namespace ndevm::experiments {
namespace {

constexpr int most_extensions = 3;

/// The changed program is the runner, because only it knows the variants that the spec names.
void pair_on_spec(const RegressRequest& request, const Pairing& pairing) {
  const std::string& runner = pairing.changed.program.words[0];
  try {
    const Completion done = run_to_end(pair_command(request, runner, pairing), {.shown = true});
    if (!done.ok())
      throw InputError(
          fmt::format("the spec could not be measured: {} pair {}", runner, done.failure));
  } catch (...) {
    // They lack the mark by which the next gate would know them as its own.
    for (const char* side : side_folders) analysis::RunFolder(pairing.out / side).discard();
    throw;
  }
  for (std::size_t side = 0; side < side_folders.size(); ++side) {
    analysis::RunFolder folder(pairing.out / side_folders[side]);
    nlohmann::json manifest = analysis::read_manifest(folder.path());
    record_revision(side == 0 ? pairing.base : pairing.changed, manifest);
    folder.write_manifest(manifest);
  }
}

std::set<std::string> workloads_of_unsettled_time(const analysis::RunVerdict& gate) {
  std::set<std::string> workloads;
  for (const analysis::CaseVerdict& of : gate.cases) {
    const analysis::Check* time = of.cost("time");
    if (time == nullptr) continue;
    const bool is_noisy = time->verdict == analysis::Verdict::inconclusive && !time->may_be_layout;
    if (is_noisy || (!of.unjudged.empty() && time->repetitions_needed > 0))
      workloads.insert(of.workload);
  }
  return workloads;
}

}  // namespace

Invocation pair_command(const RegressRequest& request, const std::filesystem::path& runner,
                        const Pairing& pairing) {
  std::vector<std::string> words = {runner, "pair", "--fresh"};
  const auto add = [&](const std::string& flag, const auto& value) {
    words.push_back(fmt::format("--{}={}", flag, value));
  };
  for (std::size_t side = 0; side < side_folders.size(); ++side) {
    const Revision& revision = side == 0 ? pairing.base : pairing.changed;
    const std::string flag = side_folders[side];
    if (side == 0 || revision.program.words[0] != runner) add(flag, revision.program.words[0]);
    if (!revision.command_folder.empty()) add(flag + "-folder", revision.command_folder.string());
    for (const std::string& variable : revision.program.environment) add(flag + "-env", variable);
  }
  const Selection& selection = request.selection;
  add("out", pairing.out.string());
  if (!request.data.empty()) add("data", absolute(request.data).string());
  if (selection.seed) add("seed", *selection.seed);
  if (selection.samples) add("samples", *selection.samples);
  if (selection.repetitions) add("repetitions", *selection.repetitions);
  for (const std::string& measure : selection.measures) add("measures", measure);
  for (const std::string& variant : selection.variants) add("variant", variant);
  for (const std::string& workload : pairing.workloads) add("workload", workload);
  if (pairing.workloads.empty()) {
    for (const std::string& workload : selection.workloads) add("workload", workload);
  }
  words.push_back(exists(request.spec) ? absolute(request.spec) : request.spec);
  return {words};
}

std::vector<std::string> measure_pairing(const RegressRequest& request, const Pairing& pairing) {
  if (!request.spec.empty()) {
    pair_on_spec(request, pairing);
    return {};
  }
  Measurement measurement(request, {&pairing.base, &pairing.changed}, pairing.workloads);
  measurement.take();
  for (int extension = 0;; ++extension) {
    for (std::size_t side = 0; side < side_folders.size(); ++side)
      measurement.write(side, pairing.out / side_folders[side]);
    if (request.selection.repetitions || extension == most_extensions) break;
    const auto unsettled = workloads_of_unsettled_time(judge_pairing(request, pairing));
    if (unsettled.empty()) break;
    announce(fmt::format("timing again, for the noise: {}", fmt::join(unsettled, ", ")));
    measurement.time_further(unsettled);
  }
  return measurement.notes();
}

analysis::RunVerdict judge_pairing(const RegressRequest& request, const Pairing& pairing) {
  return analysis::judge_runs(analysis::load_run(pairing.out / side_folders[0]),
                              analysis::load_run(pairing.out / side_folders[1]), request.gate);
}

}  // namespace ndevm::experiments
