#include "ndevm/experiments/detail/fill.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "hash.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/analysis/run.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "regress/measurement.hpp"

namespace ndevm::experiments {
namespace {

/// A run's name and machine come from the benchmarks' own output, so only a measurement shows which
/// entries of a history are this program's. A digest of the request, kept in the entries, spares
/// the next fill that measurement.
std::string recipe_of(const RegressRequest& request) {
  const nlohmann::json parts = {about_this_machine().at("machine"),
                                request.program,
                                request.run,
                                request.results,
                                request.import.name,
                                request.import.machine};
  return to_hex(hash_text(parts.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)));
}

class HistoryFiller {
 public:
  HistoryFiller(const RegressRequest& request, std::filesystem::path history)
      : request_(request),
        history_(std::move(history)),
        repository_(request.folder),
        builder_(repository_, request),
        origin_{repository_.top(), recipe_of(request)} {
    for (const analysis::KeptRun& run : analysis::runs_in_history(history_, repository_.top())) {
      kept_[run.commit].insert({run.spec, run.machine});
      if (run.recipe == origin_.recipe) ours_.insert({run.spec, run.machine});
    }
  }

  FillOutcome fill(const std::string& range) {
    std::vector<std::string> commits = repository_.commits_in(range);
    if (commits.empty())
      throw InputError(fmt::format("the range {} has no commit", excerpt(range)));
    // A commit without any entry is surely wanted, and shows whose the other entries are.
    std::ranges::stable_sort(commits, {},
                             [&](const auto& commit) { return kept_.contains(commit); });
    const Footprint working_tree = builder_.unbuilt_working_tree();
    for (const std::string& commit : commits) {
      const TemporaryFolder run;
      if (!has(commit) && !measure(commit, working_tree, run.path())) continue;
      if (has(commit)) {
        outcome_.skipped.push_back(commit);
        continue;
      }
      const auto filed =
          analysis::add_to_history(history_, run.path(), {}, analysis::PartialRun::refuse, origin_);
      warn_of(filed.warnings);
      outcome_.added.push_back(commit);
      announce(fmt::format("added {}, {} of {}", repository_.title(commit),
                           &commit - commits.data() + 1, commits.size()));
    }
    if (outcome_.failed.size() == commits.size())
      throw InputError("no commit could be measured: " + outcome_.failed.back().reason);
    return std::move(outcome_);
  }

 private:
  using Timeline = std::pair<std::string, std::string>;  ///< A run's name and its machine.

  [[nodiscard]] bool has(const std::string& commit) const {
    const auto found = kept_.find(commit);
    return found != kept_.end() && std::ranges::any_of(found->second, [&](const Timeline& each) {
             return ours_.contains(each);
           });
  }

  void warn_of(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
      if (!contains(outcome_.warnings, warning)) outcome_.warnings.push_back(warning);
    }
  }

  /// False if the commit fails. Old commits often do, and the others are still worth having.
  bool measure(const std::string& commit, const Footprint& working_tree,
               const std::filesystem::path& folder) {
    try {
      const Revision revision = builder_.at(commit);
      revision.footprint.require_apart_from(working_tree);
      Measurement measurement(request_, {&revision});
      measurement.take();
      measurement.write(0, folder);
      const analysis::Run run = analysis::load_run(folder);
      const auto has_result = [](const analysis::Series& of) {
        return of.count(analysis::Status::ok) > 0;
      };
      const std::string failure =
          run.first_failures.empty()
              ? ""
              : fmt::format("{}: {} failed: {}", revision.title, run.first_failures[0].workload,
                            run.first_failures[0].message);
      if (std::ranges::none_of(run.series, has_result))
        throw InputError(failure.empty() ? revision.title + ": no benchmark ran" : failure);
      if (!failure.empty()) warn_of({failure + "; only the benchmarks that succeeded are kept"});
      warn_of(measurement.notes());
      for (const std::string& machine : run.machines) ours_.insert({run.name, machine});
      return true;
    } catch (const InputError& error) {
      announce(error.what());
      outcome_.failed.push_back({commit, error.what()});
      return false;
    }
  }

  const RegressRequest& request_;
  std::filesystem::path history_;
  Repository repository_;
  Builder builder_;
  analysis::RunOrigin origin_;
  std::map<std::string, std::set<Timeline>> kept_;  ///< By commit.
  std::set<Timeline> ours_;
  FillOutcome outcome_;
};

}  // namespace

FillOutcome fill_history(const RegressRequest& request, const std::string& range,
                         const std::filesystem::path& history) {
  check_measures(request);
  FillOutcome outcome;
  run_interruptibly([&] { outcome = HistoryFiller(request, history).fill(range); });
  return outcome;
}

}  // namespace ndevm::experiments
