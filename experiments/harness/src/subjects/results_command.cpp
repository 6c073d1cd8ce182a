#include "subjects/results_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "ndevm/support/error.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm::experiments {
namespace {

/// While it lives, the place is empty. Afterwards it holds what it held before.
class ClearedPlace {
 public:
  explicit ClearedPlace(const std::filesystem::path& place)
      : place_(place), aside_(place.string() + ".before-ndevm"), was_there_(exists(place)) {
    if (exists(aside_)) {
      throw InputError(
          fmt::format("{}: was set aside by a gate that did not finish; remove it, or "
                      "give it back the name {}",
                      aside_.string(), place.filename().string()));
    }
    if (!was_there_) return;
    rename(place_, aside_);
    if (is_directory(aside_)) create_directory(place_, aside_);
  }
  ~ClearedPlace() {
    std::error_code ignored;
    remove_all(place_, ignored);
    if (was_there_) rename(aside_, place_, ignored);
  }
  ClearedPlace(const ClearedPlace&) = delete;
  ClearedPlace& operator=(const ClearedPlace&) = delete;

 private:
  std::filesystem::path place_;
  std::filesystem::path aside_;
  bool was_there_;
};

std::filesystem::path place_of_results(const ResultsCommand& command) {
  const std::filesystem::path given = command.invocation.folder / command.results;
  std::filesystem::path place = weakly_canonical(given);
  if (!place.has_filename()) place = place.parent_path();
  const std::string folder = canonical(command.invocation.folder) / "";
  if (folder.starts_with((place / "").string()) || is_other(place) || given == "/dev/stdout") {
    throw InputError(
        fmt::format("--results {}: must be a file or folder that only the command "
                    "writes, or - for its standard output",
                    command.results.string()));
  }
  return place;
}

using CaseKey = std::tuple<std::string, std::string, std::uint64_t>;

CaseKey case_key(const analysis::Sample& of) { return {of.workload, of.label, of.index}; }

/// One call gives a repetition of every benchmark, so they share the calls.
struct SharedCalls {
  ResultsCommand command;
  std::vector<std::map<CaseKey, analysis::Sample>> reports;
  std::optional<ProgramFailure> failure;

  std::vector<analysis::Readings> call_again() {
    try {
      std::vector<analysis::Readings> sources = command.call();
      auto& report = reports.emplace_back();
      for (analysis::Sample& sample : analysis::import_readings(sources, command.options).samples)
        report[case_key(sample)] = sample;
      return sources;
    } catch (const ProgramFailure& error) {
      failure = error;
      return {};
    }
  }
};

class ReportedBenchmark final : public ReportingSubject {
 public:
  ReportedBenchmark(const analysis::Sample& sample, std::shared_ptr<SharedCalls> calls)
      : ReportingSubject(sample), key_(case_key(sample)), calls_(std::move(calls)) {}

 private:
  analysis::Sample next_report() override {
    if (taken_ == calls_->reports.size() && !calls_->failure) calls_->call_again();
    if (taken_ == calls_->reports.size()) throw ProgramFailure(*calls_->failure);
    auto found = calls_->reports[taken_++].extract(key_);
    if (found) return std::move(found.mapped());
    throw ProgramFailure(StepStatus::crash, fmt::format("call {} did not report it", taken_));
  }

  CaseKey key_;
  std::shared_ptr<SharedCalls> calls_;
  std::size_t taken_ = 0;
};

}  // namespace

std::vector<analysis::Readings> ResultsCommand::call() const {
  const TemporaryFolder scratch;
  const bool is_printed = results == "-";
  const std::filesystem::path place =
      is_printed ? scratch.path() / "output" : place_of_results(*this);
  const ClearedPlace cleared(place);
  require_success(run_to_end(invocation, {.output = is_printed ? place : "", .time_limit = limit}));
  if (!exists(place)) throw ProgramFailure(StepStatus::crash, "did not write " + results.string());
  try {
    return analysis::read_results(place, options);
  } catch (const InputError& error) {
    throw ProgramFailure(StepStatus::crash, std::string("wrote no results: ") + error.what());
  }
}

void ResultsCommand::rehearse() const { SharedCalls{*this}.call_again(); }

Suite results_suite(const ResultsCommand& command,
                    const std::vector<analysis::Readings>& expected) {
  const auto calls = std::make_shared<SharedCalls>(SharedCalls{command});
  Suite suite(calls->call_again());
  if (calls->failure) {
    if (expected.empty()) throw InputError(std::string("the command ") + calls->failure->what());
    *suite.sources = expected;
  }
  suite.subject = [calls](std::size_t, analysis::Sample& sample) {
    sample.replay = calls->command.invocation.words.back();
    return std::make_unique<ReportedBenchmark>(sample, calls);
  };
  return suite;
}

}  // namespace ndevm::experiments
