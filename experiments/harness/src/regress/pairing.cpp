#include "regress/pairing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t rounds_at_a_time = 16;
constexpr int most_extensions = 3;
constexpr std::array side_folders = {"base", "new"};

/// The changed program does the pairing, because only it knows the variants that the spec names.
void pair_on_spec(const RegressRequest& request, const Pairing& pairing) {
  const std::string changed = pairing.changed.program.file;
  std::vector<std::string> words = {changed, "pair", "--fresh"};
  const auto add = [&](const char* flag, const auto& value) {
    words.push_back(fmt::format("--{}={}", flag, value));
  };
  const Selection& selection = request.selection;
  add("base", pairing.base.program.file.string());
  if (!pairing.base.command_folder.empty()) {
    add("base-folder", pairing.base.command_folder.string());
    add("new-folder", pairing.changed.command_folder.string());
  }
  for (const std::string& variable : pairing.base.program.environment) add("base-env", variable);
  for (const std::string& variable : pairing.changed.program.environment) add("new-env", variable);
  add("out", pairing.out.string());
  if (!request.data.empty()) add("data", request.data.string());
  if (selection.seed) add("seed", *selection.seed);
  if (selection.samples) add("samples", *selection.samples);
  if (selection.repetitions) add("repetitions", *selection.repetitions);
  for (const std::string& measure : selection.measures) add("measures", measure);
  for (const std::string& variant : selection.variants) add("variant", variant);
  for (const std::string& workload : pairing.workloads) add("workload", workload);
  if (pairing.workloads.empty()) {
    for (const std::string& workload : selection.workloads) add("workload", workload);
  }
  words.push_back(request.spec);
  const Completion done = run_to_end({.words = words}, {.shown = true});
  if (!done.ok())
    throw InputError(
        fmt::format("the spec could not be measured: {} pair {}", changed, done.failure));
}

BenchmarkPair::Names benchmarks_of(const std::array<analysis::ImportedRun, 2>& runs,
                                   const std::set<std::string>& workloads) {
  BenchmarkPair::Names names;
  for (const analysis::ImportedRun& run : runs) {
    for (const analysis::Sample& sample : run.samples) {
      if (workloads.empty() || workloads.contains(sample.workload))
        names.insert(sample.facts.at("benchmark"));
    }
  }
  return names;
}

std::set<std::string> workloads_of_unsettled_time(const analysis::RunVerdict& gate) {
  std::set<std::string> workloads;
  for (const analysis::CaseVerdict& of : gate.cases) {
    const analysis::Check* time = of.cost("time");
    if (time != nullptr && time->verdict == analysis::Verdict::inconclusive && !time->may_be_layout)
      workloads.insert(of.workload);
  }
  return workloads;
}

std::vector<std::string> uncounted_notes(const std::map<std::string, std::string>& reasons) {
  constexpr std::size_t most_names = 5;
  std::map<std::string, std::vector<std::string>> by_reason;
  for (const auto& [name, reason] : reasons) by_reason[reason].push_back(name);
  std::vector<std::string> notes;
  for (auto& [reason, names] : by_reason) {
    if (names.size() > most_names + 1) {
      names[most_names] = fmt::format("and {} more", names.size() - most_names);
      names.resize(most_names + 1);
    }
    notes.push_back(fmt::format("No instructions for {}: {}.", fmt::join(names, ", "), reason));
  }
  return notes;
}

std::vector<std::string> pair_benchmarks(const RegressRequest& request, const Pairing& pairing) {
  const std::vector<std::string>& measures = request.selection.measures;
  const bool timed = measures.empty() || contains(measures, "time");
  const bool counted = measures.empty() || contains(measures, "instructions");
  const analysis::ImportOptions options{.cpu_time = request.cpu_time};
  BenchmarkPair programs(pairing.base.program, pairing.changed.program, request.filter,
                         std::chrono::seconds(request.timeout_seconds));
  // The first round shows which workload each benchmark belongs to.
  programs.time(programs.names(), 1);
  const BenchmarkPair::Names names = benchmarks_of(programs.runs(options), pairing.workloads);

  std::vector<std::string> notes;
  if (counted && find_on_path("valgrind").empty()) {
    notes.emplace_back("No instructions were counted: valgrind is not on the PATH.");
  } else if (counted) {
    announce(fmt::format("counting the instructions of each benchmark ({})", names.size()));
    notes = uncounted_notes(programs.count(names, request.gate.instructions_threshold));
  }
  if (timed) {
    announce(fmt::format("timing each benchmark ({})", names.size()));
    programs.time(names, request.selection.repetitions.value_or(rounds_at_a_time) - 1);
  }
  for (int extension = 0;; ++extension) {
    auto runs = programs.runs(options);
    for (std::size_t side = 0; side < runs.size(); ++side) {
      std::erase_if(runs[side].samples, [&](const analysis::Sample& sample) {
        return !names.contains(sample.facts.at("benchmark"));
      });
      for (analysis::Sample& sample : runs[side].samples) {
        if (!timed) sample.times_ns.clear();
      }
      analysis::write_imported_run(pairing.out / side_folders[side], runs[side]);
    }
    if (request.selection.repetitions || extension == most_extensions) return notes;
    const std::set<std::string> unsettled =
        workloads_of_unsettled_time(judge_pairing(request, pairing));
    if (unsettled.empty()) return notes;
    announce(fmt::format("timing again, for the noise: {}", fmt::join(unsettled, ", ")));
    programs.time(benchmarks_of(runs, unsettled), rounds_at_a_time);
  }
}

/// A program may not know its commit, but git does.
void record_revision(const Revision& revision, const std::filesystem::path& folder) {
  nlohmann::json manifest = analysis::read_manifest(folder);
  const bool knew_of_edits =
      manifest.value("commit", "") == revision.commit && manifest.value("dirty", false);
  manifest["commit"] = revision.commit;
  manifest["commit_subject"] = revision.subject;
  manifest["dirty"] = revision.dirty || knew_of_edits;
  analysis::RunFolder(folder).write_manifest(manifest);
}

}  // namespace

void check_measures(const RegressRequest& request) {
  if (!request.spec.empty()) return;
  const std::vector<std::string> valid = {"time", "instructions"};
  for (const std::string& measure : request.selection.measures) {
    if (!contains(valid, measure))
      throw InputError("--measures, without --spec: " + unknown_name("measure", measure, valid));
  }
  if (contains(request.selection.measures, "instructions") && find_on_path("valgrind").empty()) {
    throw InputError("counting instructions needs valgrind on the PATH");
  }
}

std::vector<std::string> measure_pairing(const RegressRequest& request, const Pairing& pairing) {
  std::vector<std::string> notes;
  if (request.spec.empty()) {
    notes = pair_benchmarks(request, pairing);
  } else {
    pair_on_spec(request, pairing);
  }
  record_revision(pairing.base, pairing.out / side_folders[0]);
  record_revision(pairing.changed, pairing.out / side_folders[1]);
  return notes;
}

analysis::RunVerdict judge_pairing(const RegressRequest& request, const Pairing& pairing) {
  return analysis::judge_runs(analysis::load_run(pairing.out / side_folders[0]),
                              analysis::load_run(pairing.out / side_folders[1]), request.gate);
}

}  // namespace ndevm::experiments
