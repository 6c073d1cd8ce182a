#include <fmt/format.h>

#include <iostream>
#include <map>
#include <memory>

#include "command.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::cli {
namespace {

double centimetres(const std::string& length) {
  const std::map<std::string, double> units = {
      {"cm", 1}, {"mm", 0.1}, {"in", 2.54}, {"pt", 2.54 / 72}};
  std::string_view rest = length;
  const auto value = take_number<double>(rest);
  const auto unit = units.find(lower_case(trim(rest)));
  if (!value || unit == units.end()) {
    throw InputError(fmt::format("--width: {} is not a length in cm, mm, in or pt, such as 8.5cm",
                                 excerpt(length)));
  }
  return *value * unit->second;
}

Action declare_report(CLI::App& app) {
  struct Arguments {
    std::string folder;
    std::string out;
    std::string style;
    std::string width = "17cm";
    analysis::ReportOptions options;
  };
  auto given = std::make_shared<Arguments>();
  app.add_option("DIR", given->folder, "A run folder")->required();
  auto* out = app.add_option("--out", given->out, "Write here instead of into DIR");
  app.add_option("--variant", given->options.variants,
                 "Only this variant or label; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--width", given->width, "Width of a figure")->capture_default_str();
  app.add_option("--workload", given->options.workloads, "Keep only this workload; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--style", given->style,
                 "A JSON file of further figures and tables, as in a spec's \"report\"");
  app.add_option("--font-size", given->options.font_size, "In figures, in points")
      ->capture_default_str();
  app.add_option("--font", given->options.font,
                 "In figures: an installed family, such as \"DejaVu Serif\", or serif");
  auto* publish =
      app.add_flag("--publish", given->options.publish,
                   "Make --out a compact run folder, with compressed samples and no samples.csv")
          ->needs(out);
  app.add_option("--source", given->options.sources,
                 "Publish these files too, as they are: your own variant's source, or a script")
      ->check(CLI::ExistingFile)
      ->needs(publish);
  return [given] {
    given->options.out = given->out;
    given->options.style = given->style;
    given->options.width_cm = centimetres(given->width);
    const analysis::ReportOutcome report = analysis::write_report(given->folder, given->options);
    for (const std::string& warning : report.warnings) std::cerr << "ndevm: " << warning << '\n';
    if (report.exit_status() == 2) throw InputError(given->folder + ": every sample was skipped");
    return Outcome{nlohmann::ordered_json::parse(report.summary_json), report.text,
                   report.exit_status() == 1};
  };
}

const CommandRegistration report_command(
    {"report", "Rebuild a run's tables, figures and page, without timing anything",
     "ndevm report results/latest --out column --variant fast --width 8.5cm", declare_report});

}  // namespace
}  // namespace ndevm::cli
