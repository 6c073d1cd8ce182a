#include <fmt/format.h>

#include <algorithm>

#include "ndevm/analysis/readings.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

struct ImportArguments {
  std::vector<std::string> files;
  std::filesystem::path out;
  bool fresh = false;
  analysis::ImportOptions options;
};

bool say_the_same(const analysis::Readings& one, const analysis::Readings& other) {
  return std::ranges::equal(one.benchmarks, other.benchmarks, [](const auto& a, const auto& b) {
    return a.name == b.name && a.times_ns == b.times_ns;
  });
}

std::vector<analysis::Readings> sources_to_import(const ImportArguments& given) {
  std::vector<analysis::Readings> sources;
  for (const std::string& file : given.files) {
    for (analysis::Readings& source : analysis::read_results(file, given.options)) {
      // Counted twice, the same times would look twice as certain.
      for (const analysis::Readings& earlier : sources) {
        if (!say_the_same(earlier, source)) continue;
        throw InputError(fmt::format("{}: repeats {}; give it once", file, earlier.file));
      }
      sources.push_back(std::move(source));
    }
  }
  analysis::check_options_apply(sources, given.options);
  return sources;
}

Outcome import_files(const ImportArguments& given) {
  const auto run = analysis::import_readings(sources_to_import(given), given.options);
  if (std::ranges::count(run.samples, analysis::Status::skipped, &analysis::Sample::status) ==
      std::ssize(run.samples)) {
    throw InputError(fmt::format("{}: every benchmark was skipped, the first with {}",
                                 given.files.front(), excerpt(run.samples.front().message)));
  }
  analysis::RunFolder folder(given.out);
  if (!given.fresh) folder.require_no_run();
  folder.replace(run.manifest, [&](const analysis::SampleSink& store) {
    std::ranges::for_each(run.samples, store);
  });
  return reported_outcome(given.out);
}

Action declare_import(CLI::App& app) {
  auto given = std::make_shared<ImportArguments>();
  analysis::ImportOptions& options = given->options;
  app.add_option("FILE", given->files,
                 "Results of Google Benchmark, hyperfine, pytest-benchmark, JMH, Catch2 or Go, or "
                 "Criterion's folder")
      ->required();
  add_path_option(app, "--out", given->out, "The folder to write to")->required();
  app.add_flag("--fresh", given->fresh, "Discard the run that --out holds");
  app.add_option("--size", options.size,
                 "The parameter or counter that is the size, by name or by position from 1, or "
                 "none. Separate several by commas");
  app.add_flag("--cpu-time", options.cpu_time,
               "Take Google Benchmark's CPU time, unless a benchmark asks for real or manual time");
  app.add_option("--counter", options.counters,
                 "A counter that repeats exactly, such as allocs_per_op, to be fitted and gated; "
                 "may be repeated")
      ->allow_extra_args(false);
  app.add_option("--commit", options.commit, "The commit that was measured");
  app.add_option("--name", options.name, "The run's name in a history (default: the program's)");
  app.add_option("--machine", options.machine, "Names the kind of machine that ran them");
  return [given] { return import_files(*given); };
}

const CommandRegistration import_command(
    {"import", "Make a run of the results of another benchmarking tool, and report on it",
     "ndevm import sort.json --out results/sort", declare_import});

}  // namespace
}  // namespace ndevm::cli
