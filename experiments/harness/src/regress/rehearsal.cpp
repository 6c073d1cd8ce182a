#include "regress/rehearsal.hpp"

#include "regress/pairing.hpp"
#include "subjects/google_benchmark.hpp"
#include "subjects/results_command.hpp"

namespace ndevm::experiments {
namespace {

/// The runner and its workers read the working tree's spec and data for both sides, and rightly so.
/// They stay in the folder that they start in, which tells them from the spec's commands.
void rehearse_commands(RegressRequest request, const Revision& revision,
                       const std::filesystem::path& runner, const FileListener& listener) {
  request.selection.samples = request.selection.repetitions = 1;
  request.selection.measures = {"time"};
  const TemporaryFolder scratch;
  Invocation pair = pair_command(request, runner, {revision, revision, scratch.path()});
  pair.folder = canonical(scratch.path());
  pair.on_file = [&](const FileUse& use) {
    if (use.folder != pair.folder) listener(use);
  };
  run_to_end(pair);
}

}  // namespace

void rehearse(const RegressRequest& request, const Revision& revision,
              const std::filesystem::path& runner, const FileListener& listener) {
  Invocation program = revision.program;
  program.on_file = listener;
  listener({program.words[0], true});
  if (!request.spec.empty()) {
    program.words.emplace_back("--version");
    if (revision.has_commands) rehearse_commands(request, revision, runner, listener);
  } else if (request.run.empty()) {
    program = google_benchmark_rehearsal(program, request.filter);
  }
  if (request.results.empty()) {
    run_to_end(program, {.output = "/dev/null", .time_limit = request.limit()});
  } else {
    ResultsCommand{program, request.results, request.import, request.limit()}.rehearse();
  }
}

}  // namespace ndevm::experiments
