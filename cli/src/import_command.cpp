#include <fmt/format.h>

#include <algorithm>

#include "ndevm/analysis/import.hpp"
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

std::vector<analysis::BenchmarkOutput> outputs_to_import(const ImportArguments& given) {
  std::vector<analysis::BenchmarkOutput> outputs;
  for (const std::string& file : given.files) {
    std::string text = read_text_file(file);
    // Counted twice, the same times would look twice as certain.
    const auto same = std::ranges::find(outputs, text, &analysis::BenchmarkOutput::text);
    if (same != outputs.end()) {
      throw InputError(fmt::format("{}: repeats {}; give it once", file, same->file));
    }
    for (const char* name : {"manifest.json", "summary.json", "samples.csv", "costs.csv"}) {
      std::error_code absent;
      if (!equivalent(given.out / name, file, absent)) continue;
      throw InputError(file + ": the run would overwrite it; choose another --out");
    }
    outputs.push_back({file, std::move(text)});
  }
  return outputs;
}

Outcome import_files(const ImportArguments& given) {
  const auto run = analysis::import_benchmarks(outputs_to_import(given), given.options);
  for (const char* name : {"manifest.json", "samples.jsonl", "samples.jsonl.gz"}) {
    if (given.fresh || !exists(given.out / name)) continue;
    throw InputError(given.out.string() +
                     ": holds a run. Give --fresh to discard it, or choose another --out.");
  }
  if (std::ranges::count(run.samples, analysis::Status::skipped, &analysis::Sample::status) ==
      std::ssize(run.samples)) {
    throw InputError(fmt::format("{}: every benchmark was skipped, the first with {}",
                                 given.files.front(), excerpt(run.samples.front().message)));
  }
  analysis::write_imported_run(given.out, run);
  return reported_outcome(given.out);
}

Action declare_import(CLI::App& app) {
  auto given = std::make_shared<ImportArguments>();
  analysis::ImportOptions& options = given->options;
  app.add_option("FILE", given->files, "JSON or CSV of Google Benchmark or hyperfine")->required();
  add_path_option(app, "--out", given->out, "The folder to write to")->required();
  app.add_flag("--fresh", given->fresh, "Discard the run that --out holds");
  app.add_option("--size", options.size,
                 "The argument that is the size, by name or from 1 (default: the first)");
  app.add_flag("--cpu-time", options.cpu_time,
               "Take Google Benchmark's CPU time, unless a benchmark asks for real or manual time");
  app.add_option("--counter", options.counters,
                 "A user counter that repeats exactly, to be fitted and gated; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--commit", options.commit, "The commit that was measured");
  app.add_option("--name", options.name, "The run's name in a history (default: the program's)");
  app.add_option("--machine", options.machine, "Names the kind of machine that ran them");
  return [given] { return import_files(*given); };
}

const CommandRegistration import_command(
    {"import", "Make a run of the results of Google Benchmark or hyperfine, and report on it",
     "ndevm import sort.json --out results/sort", declare_import});

}  // namespace
}  // namespace ndevm::cli
