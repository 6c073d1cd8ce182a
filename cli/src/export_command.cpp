#include <iostream>
#include <memory>

#include "ndevm/analysis/history.hpp"
#include "ndevm/support/files.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_export(CLI::App& app) {
  struct Arguments {
    std::string run;
    std::string format = "google-benchmark";
    std::string out;
  };
  auto given = std::make_shared<Arguments>();
  app.add_option("DIR", given->run, "A run folder")->required();
  app.add_option("--format", given->format, "The tool that will read it")
      ->check(CLI::IsMember({"google-benchmark", "github-action-benchmark"}))
      ->capture_default_str();
  app.add_option("-o,--out", given->out, "The JSON file to write")->required();
  return [given] {
    check_named_file(given->out);
    using analysis::ExportFormat;
    const ExportFormat format = given->format == "google-benchmark"
                                    ? ExportFormat::google_benchmark
                                    : ExportFormat::github_action_benchmark;
    std::vector<std::string> warnings;
    write_named_file(given->out, analysis::export_run(given->run, format, warnings));
    for (const std::string& warning : warnings) std::cerr << "ndevm: warning: " << warning << '\n';
    Outcome outcome{{{"file", given->out}, {"format", given->format}}, "Wrote " + given->out};
    add_warnings(warnings, outcome);
    return outcome;
  };
}

const CommandRegistration export_command(
    {"export", "Write a run for Google Benchmark's compare.py or github-action-benchmark",
     "ndevm export results/latest --format google-benchmark -o latest.json", declare_export});

}  // namespace
}  // namespace ndevm::cli
