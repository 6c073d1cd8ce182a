#include "regress/measurement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <fstream>
#include <random>

#include "commands/command_subject.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "subjects/google_benchmark.hpp"
#include "subjects/results_command.hpp"
#include "worker/bench.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t rounds_at_a_time = 16;

std::vector<std::string> measures_on_offer(const RegressRequest& request) {
  if (!request.results.empty()) return {"time"};
  return {"time", "instructions", "resident_memory"};
}

/// The command is one benchmark, named after its text.
Suite command_suite(const RegressRequest& request, const Invocation& command) {
  const analysis::Reading whole{.name = request.run,
                                .case_name = {request.run, request.run},
                                .clock = request.import.cpu_time ? "cpu_time" : "real_time"};
  Suite suite({analysis::Readings{.tool = "ndevm regress",
                                  .program = request.run,
                                  .cpu = about_this_machine().at("cpu"),
                                  .benchmarks = {whole}}});
  suite.subject = [&request, command](std::size_t, analysis::Sample& sample) {
    sample.replay = request.run;
    return std::make_unique<CommandSubject>(
        command, CommandSubject::Settings{.limits = {request.limit().count(), 0},
                                          .output = "/dev/null",
                                          .cpu_time = request.import.cpu_time});
  };
  return suite;
}

Suite suite_of(const RegressRequest& request, const Revision& revision,
               const std::vector<analysis::Readings>& of_base) {
  const Invocation& program = revision.program;
  if (request.run.empty())
    return google_benchmark_suite(program, request.filter, request.import, request.limit());
  if (request.results.empty()) return command_suite(request, program);
  try {
    return results_suite({program, request.results, request.import, request.limit()}, of_base);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", revision.title, error.what()));
  }
}

/// As they sign an executable's .comment section; empty if none has.
std::string compilers_of(const std::filesystem::path& program) {
  std::set<std::string> compilers;
  std::ifstream bytes(program, std::ios::binary);
  for (std::string text; std::getline(bytes, text, '\0');) {
    const bool is_signature = text.starts_with("GCC: (") || text.find("clang version ") < 20;
    if (is_signature && text.size() < 200) compilers.insert(text);
  }
  return fmt::to_string(fmt::join(compilers, ", "));
}

/// Instructions, and then the simulated measures that come with them.
std::vector<analysis::MeasureRow> callgrind_measures() {
  std::vector<analysis::MeasureRow> rows = {*analysis::find_measure("instructions")};
  std::ranges::copy_if(analysis::measures(), std::back_inserter(rows),
                       &analysis::MeasureRow::is_simulated);
  return rows;
}

/// Between two counts, as the gate sees it; 0 if one is missing.
double log_distance(const analysis::MeasureRow& measure, const analysis::Sample& one,
                    const analysis::Sample& other) {
  if (!one.count(measure) || !other.count(measure)) return 0;
  return std::abs(
      measure.log_change(*one.count(measure), *other.count(measure), one.instructions.value_or(0)));
}

bool is_benchmark(const Trial& trial) { return trial.sample.message != not_a_benchmark; }

}  // namespace

void check_measures(const RegressRequest& request) {
  if (!request.spec.empty()) return;
  const std::vector<std::string> valid = measures_on_offer(request);
  for (const std::string& measure : request.selection.measures) {
    if (!contains(valid, measure))
      throw InputError("--measures, for this program: " + unknown_name("measure", measure, valid));
  }
  if (contains(request.selection.measures, "instructions") && find_on_path("valgrind").empty()) {
    throw InputError("counting instructions needs valgrind on the PATH");
  }
}

void record_revision(const Revision& revision, nlohmann::json& manifest) {
  const bool knew_of_edits =
      manifest.value("commit", "") == revision.commit && manifest.value("dirty", false);
  manifest["commit"] = revision.commit;
  manifest["commit_subject"] = revision.subject;
  manifest["dirty"] = revision.dirty || knew_of_edits;
  manifest[regress_mark] = true;
}

Measurement::Measurement(const RegressRequest& request,
                         const std::vector<const Revision*>& revisions,
                         const std::set<std::string>& workloads)
    : request_(request), options_(request.import) {
  options_.counters.clear();  // Only a call shows which there are.
  nlohmann::json shared = about_this_machine();
  // Other tools' machines are named as `import` names them, so that their curves join in a history.
  if (options_.machine.empty() && !request.run.empty() && request.results.empty())
    options_.machine = shared.at("machine");
  shared.erase("machine");
  std::random_device entropy;
  if (revisions.size() == 2) shared["pairing"] = fmt::format("{:08x}{:08x}", entropy(), entropy());

  std::vector<analysis::Readings> sources;
  std::map<std::tuple<std::string, std::string, std::uint64_t>, std::size_t> numbers;
  std::vector<std::pair<std::size_t, Trial>> trials;
  for (const Revision* revision : revisions) {
    const Suite suite = suite_of(request, *revision, sources);
    sources_.push_back(suite.sources);
    std::ranges::copy(*suite.sources, std::back_inserter(sources));
    nlohmann::json& manifest = manifests_.emplace_back(shared);
    record_revision(*revision, manifest);
    const std::string compiler =
        request.run.empty() ? compilers_of(revision->program.words[0]) : "";
    if (!compiler.empty()) manifest["compiler"] = compiler;

    analysis::ImportedRun run = analysis::import_readings(*suite.sources, options_);
    auto bench = std::make_unique<Bench>();
    for (std::size_t position = 0; position < run.samples.size(); ++position) {
      analysis::Sample& sample = run.samples[position];
      if (!workloads.empty() && !workloads.contains(sample.workload)) continue;
      sample.status = analysis::Status::ok;
      sample.message.clear();
      sample.times_ns.clear();
      sample.processor_times_ns.clear();
      const std::size_t number =
          numbers.try_emplace({sample.workload, sample.label, sample.index}, numbers.size())
              .first->second;
      bench->add(sample.index, number, suite.subject(position, sample));
      trials.emplace_back(sides_.size(),
                          Trial{.algorithm = number, .sample = sample, .warm_up = 0});
    }
    sides_.emplace_back(std::move(bench));
  }
  analysis::check_options_apply(sources, options_);

  block_.emplace(sides_, 0);
  for (const auto& [side, trial] : trials) block_->add(side, trial);
  cases_.resize(numbers.size());
  for (const auto& [side, trial] : trials)
    cases_[trial.algorithm][side] = &block_->trial(side, trial.sample.index, trial.algorithm);
}

bool Measurement::wants(const std::string& measure) const {
  const std::vector<std::string>& named = request_.selection.measures;
  return contains(named.empty() ? measures_on_offer(request_) : named, measure);
}

void Measurement::take() {
  announce(fmt::format("measuring each benchmark ({})", cases_.size()));
  // The first round shows which can be counted.
  time_up_to(1);
  for (const std::string& counter : request_.import.counters) {
    const auto has_it = [&](const Case& of) {
      return std::ranges::any_of(
          of, [&](const auto& side) { return side.second->sample.counters.contains(counter); });
    };
    if (std::ranges::none_of(cases_, has_it))
      throw InputError("--counter: no benchmark has a counter " + excerpt(counter));
  }
  if (wants("instructions")) count_instructions();
  if (wants("time")) time_up_to(request_.selection.repetitions.value_or(rounds_at_a_time));
  if (wants("resident_memory")) count("resident_memory", cases_);
}

void Measurement::time_up_to(std::uint64_t rounds) {
  for (const Case& of : cases_) {
    for (const auto& [side, trial] : of) trial->repetitions = rounds;
  }
  block_->time();
}

void Measurement::time_further(const std::set<std::string>& workloads) {
  for (const Case& of : cases_) {
    for (const auto& [side, trial] : of) {
      if (workloads.contains(trial->sample.workload)) trial->repetitions += rounds_at_a_time;
    }
  }
  block_->time();
}

void Measurement::count(const std::string& measure, const std::vector<Case>& cases) {
  const auto ask_for = [&](const std::vector<std::string>& measures) {
    for (const Case& of : cases) {
      for (const auto& [side, trial] : of) trial->measures = measures;
    }
  };
  ask_for({measure});
  block_->count(*analysis::find_measure(measure));
  ask_for({});
}

void Measurement::drop_counts(const Case& of, const std::string& measure,
                              const std::string& reason) {
  const analysis::MeasureRow& dropped = *analysis::find_measure(measure);
  uncounted_[{dropped.words(), reason}].push_back(of.begin()->second->sample.facts["benchmark"]);
  for (const auto& [side, trial] : of) {
    analysis::Sample& sample = trial->sample;
    sample.count(dropped).reset();
    if (dropped.is_simulated) continue;
    for (const analysis::MeasureRow& row : callgrind_measures()) sample.count(row).reset();
    sample.functions.clear();
    sample.calls = {};
    sample.machine_code.clear();
  }
}

/// A count that depends on chance must not pass for an exact one. So where two sides differ by half
/// the threshold, each is counted again and must repeat within a fifth of their gap. A lone side
/// must repeat within a fifth of the threshold.
void Measurement::count_instructions() {
  const bool is_asked_for = !request_.selection.measures.empty();
  const std::vector<analysis::MeasureRow> rows = callgrind_measures();
  // After a count: the gap in one measure if it needs a closer look, and otherwise 0.
  const auto gap = [&](const Case& of, const analysis::MeasureRow& row) {
    const double threshold = request_.gate.*threshold_of(row);
    if (of.size() == 1) return threshold;
    const double distance = log_distance(row, of.at(0)->sample, of.at(1)->sample);
    return distance > std::log1p(threshold) / 2 ? distance : 0;
  };
  const auto differs = [&](const Case& of) {
    for (const auto& [side, trial] : of) {
      if (trial->sample.instructions) continue;
      drop_counts(of, "instructions",
                  trial->has_stopped() ? "it failed" : trial->uncounted["instructions"]);
      return false;
    }
    return std::ranges::any_of(rows, [&](const auto& row) { return gap(of, row) > 0; });
  };

  const bool has_valgrind = !find_on_path("valgrind").empty();
  std::vector<Case> counted;
  for (const Case& of : cases_) {
    const auto has_failed = [](const auto& side) { return side.second->has_stopped(); };
    const auto is_slow = [](const auto& side) {
      return side.second->sample.times_ns[0] > 1e9 * longest_to_count.count();
    };
    if (of.size() != sides_.size() || std::ranges::any_of(of, has_failed)) continue;
    if (!has_valgrind) {
      drop_counts(of, "instructions", "valgrind is not on the PATH");
    } else if (!is_asked_for && std::ranges::any_of(of, is_slow)) {
      drop_counts(of, "instructions", "it runs too long for Valgrind");
    } else {
      counted.push_back(of);
    }
  }
  if (!counted.empty())
    announce(fmt::format("counting the instructions of each ({})", counted.size()));
  count("instructions", counted);
  std::erase_if(counted, std::not_fn(differs));

  std::map<const Trial*, analysis::Sample> first;
  for (const Case& of : counted) {
    for (const auto& [side, trial] : of) first[trial] = trial->sample;
  }
  count("instructions", counted);
  std::erase_if(counted, std::not_fn(differs));
  for (const Case& of : counted) {
    for (const analysis::MeasureRow& row : rows) {
      const auto moved = [&](const auto& side) {
        return log_distance(row, side.second->sample, first.at(side.second)) > gap(of, row) / 5;
      };
      if (gap(of, row) > 0 && std::ranges::any_of(of, moved))
        drop_counts(of, row.name, "its count does not repeat");
    }
  }
}

void Measurement::write(std::size_t side, const std::filesystem::path& folder) const {
  analysis::ImportedRun run = analysis::import_readings(*sources_.at(side), options_);
  nlohmann::json known = manifests_[side];
  // The results' own word comes first, as it does for `import`.
  if (run.manifest.contains("compiler")) known.erase("compiler");
  run.manifest.update(known);
  analysis::RunFolder(folder).replace(run.manifest, [&](const analysis::SampleSink& add) {
    for (const Case& of : cases_) {
      if (!of.contains(side) || !is_benchmark(*of.at(side))) continue;
      analysis::Sample sample = of.at(side)->sample;
      sample.machine = run.samples.front().machine;
      if (!wants("time")) sample.times_ns.clear();
      add(sample);
    }
  });
}

std::vector<std::string> Measurement::notes() const {
  std::vector<std::string> notes;
  notes.reserve(uncounted_.size());
  for (const auto& [why, names] : uncounted_)
    notes.push_back(fmt::format("No {} for {}: {}.", why.first, first_few(names), why.second));
  return notes;
}

}  // namespace ndevm::experiments
