#include "regress/bisection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ndevm/support/error.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "regress/symptoms.hpp"

namespace ndevm::experiments {
namespace {

class Bisector {
 public:
  Bisector(const RegressRequest& request, const Repository& repository, const Builder& builder,
           const Pairing& whole, const analysis::RunVerdict& gate)
      : request_(request), repository_(repository), builder_(builder), whole_(whole) {
    for (const analysis::CaseVerdict& of : gate.cases) {
      if (of.fails_gate()) regressed_.push_back(of);
    }
    // Narrowed to a case that one side lacks, that side would have nothing to measure.
    if (std::ranges::all_of(regressed_, [](const auto& of) { return of.in_base && of.in_new; })) {
      for (const analysis::CaseVerdict& of : regressed_) workloads_.insert(of.workload);
    }
  }

  Bisection run() && {
    const std::string& head = whole_.changed.commit;
    const auto fork = repository_.merge_base(whole_.base.commit, head);
    if (fork == whole_.base.commit) {
      search(whole_.base, line_to_working_tree(*fork));
    } else if (!fork) {
      result_.notes.emplace_back(
          "No commit is named: the two sides share no history in this clone.");
    } else if (const auto start = built(*fork)) {
      const Probe probe = test(*start, whole_.changed);
      if (probe == Probe::bad) search(*start, line_to_working_tree(*fork));
      if (probe == Probe::good) {
        result_.notes.push_back(
            fmt::format("No commit is named: nothing regressed since {}, where the two sides part. "
                        "The base has gained what this branch lacks.",
                        repository_.title(*fork)));
      }
    }
    conclude();
    return std::move(result_);
  }

 private:
  /// HEAD is not taken on trust: the working tree has edits, untracked files and old build
  /// settings.
  [[nodiscard]] std::vector<std::string> line_to_working_tree(const std::string& start) const {
    std::vector<std::string> line = repository_.line(start, whole_.changed.commit);
    line.emplace_back();
    return line;
  }

  /// The line starts at `start` and ends in a bad commit.
  void search(const Revision& start, const std::vector<std::string>& line) {
    const auto positions =
        first_bad_positions(line.size() - 1, [&](std::size_t at) { return test(start, line[at]); });
    result_.suspects.clear();
    for (const std::size_t at : positions) result_.suspects.push_back(line[at]);
    if (positions.size() == 1 && !line[positions[0]].empty())
      search_merged(line[positions[0]], line[positions[0] - 1]);
  }

  /// A merged branch is judged against its own start, since it lacks what was gained meanwhile.
  void search_merged(const std::string& commit, const std::string& good_parent) {
    for (const std::string& parent : repository_.parents(commit)) {
      const auto fork = repository_.merge_base(good_parent, parent);
      if (!fork || *fork == parent) continue;
      const auto start = built(*fork);
      if (start && test(*start, parent) == Probe::bad)
        return search(*start, repository_.line(*fork, parent));
    }
  }

  void skip(const std::string& commit, const std::string& reason) {
    announce("skipped: " + reason);
    result_.skipped.emplace_back(commit, reason);
  }

  std::optional<Revision> built(const std::string& commit) {
    try {
      Revision revision = builder_.at(commit);
      revision.footprint.require_apart_from(whole_.changed.footprint);
      return revision;
    } catch (const InputError& error) {
      skip(commit, error.what());
      return std::nullopt;
    }
  }

  Probe test(const Revision& start, const std::string& commit) {
    const auto revision = built(commit);
    return revision ? test(start, *revision) : Probe::untestable;
  }

  Probe test(const Revision& start, const Revision& revision) {
    const std::string title = repository_.title(revision.commit);
    const TemporaryFolder out;
    const Pairing pairing{start, revision, out.path(), workloads_};
    analysis::RunVerdict gate;
    try {
      revision.footprint.require_apart_from(start.footprint);
      measure_pairing(request_, pairing);
      gate = judge_pairing(request_, pairing);
    } catch (const InputError& error) {
      skip(revision.commit, fmt::format("{}: {}", title, error.what()));
      return Probe::untestable;
    }
    std::vector<std::string> shown;
    std::string unknown;
    for (const analysis::CaseVerdict& of : regressed_) {
      const Probe probe = shows_symptom(of, gate);
      if (probe == Probe::bad) shown.push_back(of.name);
      if (probe == Probe::untestable) unknown = of.name;
    }
    if (shown.empty() && !unknown.empty()) {
      skip(revision.commit, fmt::format("{}: {} could not be compared", title, unknown));
      return Probe::untestable;
    }
    announce(fmt::format("{} is {}", title, shown.empty() ? "good" : "bad"));
    shown_[revision.commit] = shown;
    return shown.empty() ? Probe::good : Probe::bad;
  }

  void conclude() {
    std::vector<std::string>& suspects = result_.suspects;
    std::vector<std::string>& notes = result_.notes;
    if (suspects.size() > 1 && suspects.back().empty() && !whole_.changed.dirty)
      suspects.pop_back();
    if (suspects.size() > 1) {
      notes.emplace_back("The first bad commit is one of these; all but the last were skipped:");
      for (const std::string& commit : suspects)
        notes.push_back("  " +
                        (commit.empty() ? "the uncommitted changes" : repository_.title(commit)));
    } else if (!suspects.empty() && suspects[0].empty()) {
      notes.emplace_back(whole_.changed.dirty
                             ? "No commit is bad: the regression is in the uncommitted changes."
                             : "No commit is bad: HEAD passes when built afresh. Look at untracked "
                               "files and at the settings of the working tree's build.");
    } else if (!suspects.empty()) {
      notes.push_back(fmt::format("The first bad commit is {}.", repository_.title(suspects[0])));
      const std::vector<std::string>& shown = shown_[suspects[0]];
      if (!shown.empty() && shown.size() < regressed_.size()) {
        notes.push_back(
            fmt::format("It accounts for {}. For the other cases, bisect again from it.",
                        fmt::join(shown, ", ")));
      }
    }
    for (const auto& [commit, reason] : result_.skipped) notes.push_back("Skipped: " + reason);
  }

  const RegressRequest& request_;
  const Repository& repository_;
  const Builder& builder_;
  const Pairing& whole_;
  std::vector<analysis::CaseVerdict> regressed_;
  std::set<std::string> workloads_;
  /// The regressed cases of each commit that was tested.
  std::map<std::string, std::vector<std::string>> shown_;
  Bisection result_;
};

}  // namespace

Bisection bisect(const RegressRequest& request, const Repository& repository,
                 const Builder& builder, const Pairing& whole, const analysis::RunVerdict& gate) {
  return Bisector(request, repository, builder, whole, gate).run();
}

}  // namespace ndevm::experiments
