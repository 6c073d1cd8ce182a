#include "ndevm/analysis/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <span>

#include "documents/escape.hpp"
#include "documents/page.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "record/publish.hpp"
#include "record/repeating.hpp"
#include "record/report_folder.hpp"
#include "record/samples_table.hpp"
#include "report/custom_views.hpp"
#include "report/findings.hpp"
#include "report/published.hpp"
#include "report/run_figures.hpp"
#include "report/run_tables.hpp"
#include "report/terminal.hpp"
#include "report/terms.hpp"

namespace ndevm::analysis {
namespace {

// Dots in all figures together. Each costs about 80 bytes over the page, SVG, PDF and data.
constexpr std::size_t kDotBudget = 26'000;
constexpr std::size_t kCustomDotBudget = 4'000;  // For each figure of the user's.
constexpr std::size_t kMostVerdicts = 10;        // On a screen, and above the main figure.

Run narrowed(Run run, const ReportFilter& filter) {
  std::vector<std::string> workloads(run.workloads.size());
  std::ranges::transform(run.workloads, workloads.begin(), &Workload::name);
  for (const std::string& name : filter.workloads) {
    if (!contains(workloads, name))
      throw InputError("--workload: " + unknown_name("workload", name, workloads));
  }
  NameOrder known;
  for (const Series& series : run.series) {
    known.rank(series.variant);
    known.rank(series.label);
  }
  for (const std::string& name : filter.variants) {
    if (!known.contains(name)) {
      throw InputError("--variant: " + unknown_name("variant", name, known.names()));
    }
  }
  const auto unwanted = [&](const auto& of) { return !filter.keeps(of); };
  for (const Series& series : run.series) {
    if (!unwanted(series)) continue;
    run.samples -= series.points.size();
    run.samples_left_out += series.points.size();
  }
  std::erase_if(run.series, unwanted);
  std::erase_if(run.first_failures, unwanted);
  for (Workload& workload : run.workloads) {
    if (!filter.keeps_workload(workload.name)) workload.vertices.clear();
  }
  return run;
}

Table provenance_table(const Run& run) {
  Table table{.title = "From the manifest",
              .columns = {{"Field", CellKind::text}, {"Value", CellKind::text}}};
  for (const auto& [key, value] : run.about) {
    if (!value.empty()) table.rows.push_back({key, value});
  }
  return table;
}

struct TableSection {
  std::string heading;
  std::vector<Table> tables;
};

std::vector<std::string> sentences_of(const std::vector<Finding>& items) {
  std::vector<std::string> sentences;
  sentences.reserve(items.size());
  for (const Finding& item : items) sentences.push_back(one_line(item.verdict + ' ' + item.detail));
  return sentences;
}

std::vector<Finding> first_verdicts(std::vector<Finding> all, const char* place_of_rest) {
  if (all.size() <= kMostVerdicts) return all;
  const std::size_t rest = all.size() - (kMostVerdicts - 1);
  all.resize(kMostVerdicts - 1);
  all.push_back({fmt::format("{} more findings are {}.", rest, place_of_rest)});
  return all;
}

/// Everything is worked out before the first file is written, so that a refusal leaves none.
class ReportWriter {
 public:
  ReportWriter(const Run& whole, const ReportOptions& options)
      : views_{whole, {options.variants, options.workloads}},
        part_(views_.filter.keeps_all() ? Run() : narrowed(whole, views_.filter)),
        run_(views_.filter.keeps_all() ? whole : part_),
        spec_(report_spec_of(whole, options.style)),
        summary_(summarize(run_, spec_)),
        cautions_(cautions(summary_)),
        style_{options.width_cm, options.font_size} {
    views_.published = spec_.published;
    count_samples();
    plan_tables();
    agreement_ = agreement(summary_, spec_);
    findings_ = findings(summary_, views_.checks);
    outcome_.missed_figures = views_.checks.missed.size();
  }

  [[nodiscard]] std::map<std::string, std::string> table_files() const {
    std::map<std::string, std::string> files;
    for (const TableSection& section : sections_) {
      for (const Table& table : section.tables) {
        files[table.name + ".md"] = to_markdown(table);
        files[table.name + ".csv"] = to_csv(table);
        files[table.name + ".tex"] = to_latex(table);
      }
    }
    return files;
  }

  /// `store` writes the files, and returns the summary's text.
  ReportOutcome write(const std::filesystem::path& out, const ReportOptions& options,
                      const std::function<std::string(ReportFiles)>& store) {
    choose_font(options.font);
    plan_figures();
    ReportFiles report{summary_json(summary_), table_files()};
    nlohmann::ordered_json& json = report.summary;
    json["failed_samples"] = outcome_.failed_samples;
    json["missed_figures"] = views_.checks.missed;
    json["findings"] = sentences_of(all_findings());
    json["cautions"] = sentences_of(cautions_);
    std::vector<Drawing> drawings;
    for (const Figure& figure : figures_) {
      const auto& [svg, problem, files] = drawings.emplace_back(draw_figure(figure, style_));
      for (const auto& [name, content] : files) report.documents[name] = content;
      if (!problem.empty()) rank_in(views_.warnings, "figures were not drawn: " + problem);
    }
    outcome_.warnings = views_.warnings;
    json["warnings"] = outcome_.warnings;
    report.documents[kPageFile] = page(drawings, options.publish).html();
    outcome_.summary_json = store(std::move(report));
    outcome_.text = fmt::format("{}Report: {}\n", terminal_text(), (out / kPageFile).string());
    return outcome_;
  }

 private:
  void choose_font(const std::string& flag) {
    if (flag.empty() && spec_.font.empty()) return;
    style_.font = flag.empty() ? spec_.font : flag;
    if (const std::string problem = font_problem(style_.font); !problem.empty()) {
      throw InputError(
          flag.empty()
              ? fmt::format("report.font: {}; \"ndevm report --font\" chooses another", problem)
              : "--font: " + problem);
    }
  }

  [[nodiscard]] std::vector<Finding> all_findings() const {
    std::vector<Finding> all = agreement_;
    all.insert(all.end(), findings_.begin(), findings_.end());
    return all;
  }

  void count_samples() {
    outcome_.all_skipped = run_.samples > 0;
    for (const Series& series : run_.series) {
      outcome_.failed_samples += std::ranges::count_if(series.points, &Point::failed);
      if (series.count(Status::skipped) < series.points.size()) outcome_.all_skipped = false;
    }
  }

  // A run's own spec cannot be mended afterwards, so a fault in it must not cost the whole report.
  template <class View, class Spec>
  void add_view(std::vector<View>& views, View (CustomViews::*make)(const Spec&),
                const Spec& spec) {
    try {
      View view = (views_.*make)(spec);
      if (!holds_nothing(view)) {
        views.push_back(std::move(view));
      } else if (views_.filter.keeps_all() || spec.from_style) {
        views_.warnings.push_back(
            fmt::format("{} is left out: no sample has what it asks for", spec.name));
      }
    } catch (const InputError& error) {
      if (spec.from_style) throw;
      views_.warnings.push_back(fmt::format("{} is left out: {}", spec.name, error.what()));
    }
  }

  static bool holds_nothing(const Table& table) { return table.rows.empty(); }
  static bool holds_nothing(const Figure& figure) { return figure.panels.empty(); }

  // A name from the spec can meet a default one; neither may overwrite the other.
  void claim_name(std::string& name, const char* ending) {
    while (!names_.insert(lower_case(name) + ending).second) name += '_';
  }

  void plan_tables() {
    std::vector<Table> own;
    std::vector<Table> published;
    for (const TableSpec& table : spec_.tables)
      add_view(table.is_checked() ? published : own, &CustomViews::table, table);
    published.push_back(work_table(summary_, spec_));
    std::vector<Table> opening = {trendlines_table(summary_, spec_)};
    std::vector<Table> costs = measure_tables(summary_, spec_);
    std::vector<Table>& with_sizes = spec_.published.cardinality.empty() ? costs : opening;
    with_sizes.insert(with_sizes.begin(), cardinality_table(summary_, spec_));
    sections_ = {{"Beside " + spec_.published.source, std::move(opening)},
                 {"Failed and skipped samples", status_tables(run_, spec_)},
                 {"Tables of this experiment", std::move(own)},
                 {"Beside the published figures", std::move(published)},
                 {"Comparisons", contest_tables(summary_, spec_)},
                 {"Sizes and costs", std::move(costs)}};
    for (TableSection& section : sections_) {
      std::erase_if(section.tables, [](const Table& table) { return table.rows.empty(); });
      for (Table& table : section.tables) {
        claim_name(table.name, ".csv");
        table.drop_empty_columns();
      }
    }
  }

  void plan_figures() {
    for (const FigureSpec& figure : spec_.figures) add_view(figures_, &CustomViews::figure, figure);
    for (const Figure& figure : figures_) {
      const std::string problem = figure_size_problem(figure.width_cm.value_or(style_.width_cm),
                                                      figure.font_size.value_or(style_.font_size));
      if (!problem.empty()) throw InputError(fmt::format("{}: {}", figure.name, problem));
    }
    thin_figures(figures_, kCustomDotBudget * std::max<std::size_t>(figures_.size(), 1));
    std::vector<Figure> standard = run_figures(summary_, spec_);
    thin_figures(standard, kDotBudget);
    std::ranges::move(standard, std::back_inserter(figures_));
    for (Figure& figure : figures_) claim_name(figure.name, ".gp");
    const auto main = std::ranges::find(figures_, spec_.main, &Figure::name);
    if (main != figures_.end()) {
      std::rotate(figures_.begin(), main, main + 1);
    } else if (!spec_.main.empty() && views_.filter.keeps_all()) {
      views_.warnings.push_back(fmt::format("main: there is no figure \"{}\"", spec_.main));
    }
  }

  static Table with_file_name(Table table) {
    table.title = fmt::format("{} ({})", table.title, table.name);
    return table;
  }

  // Under the names that their source gives them.
  [[nodiscard]] std::vector<Table> opening_tables() const {
    std::vector<Table> tables = sections_[kOpening].tables;
    for (Table& table : tables) {
      const std::string& name = table.name == spec_.file_name("cardinality")
                                    ? spec_.published.cardinality_table
                                    : spec_.published.fits_table;
      if (!name.empty()) table.title = name + ": " + table.title;
    }
    return tables;
  }

  void add_results(Page& page) const {
    page.findings(placed(cautions_, /*first=*/true));
    if (!agreement_.empty()) {
      page.heading(sections_[kOpening].heading);
      page.findings(agreement_);
      page.tables(opening_tables());
    }
    for (const auto& [heading, items] :
         {std::pair("Findings", first_verdicts(findings_, "below the contents")),
          {"Cautions", placed(cautions_, /*first=*/false)}}) {
      if (items.empty()) continue;
      page.heading(heading);
      page.findings(items);
    }
  }

  [[nodiscard]] Page page(const std::vector<Drawing>& drawings, bool is_published) const {
    Page page(spec_.title.empty() ? "Run " + run_.name : spec_.title, report_terms(run_, spec_));
    page.paragraph(spec_.note);
    add_results(page);
    if (!figures_.empty()) {
      page.heading("The main figure");
      page.figure(figures_.front(), drawings.front());
    }
    page.contents();
    if (findings_.size() > kMostVerdicts) {
      page.heading("Further findings");
      page.findings(std::span(findings_).subspan(kMostVerdicts - 1));
    }
    for (const TableSection& section : std::span(sections_).subspan(kOpening + 1)) {
      if (!section.tables.empty()) page.heading(section.heading);
      for (const Table& table : section.tables) {
        if (table.name.starts_with("fits-") && !table.headline) continue;  // Nothing was fitted.
        page.table(table);
      }
    }
    if (figures_.size() > 1) {
      page.heading("Figures");
      page.paragraph(
          "Dots that would cover one another are drawn once. Fits and tables use every sample.");
    }
    for (std::size_t at = 1; at < figures_.size(); ++at) page.figure(figures_[at], drawings[at]);
    page.heading("The data, and where they were measured");
    page.paragraph(fmt::format("This report is of {}.", counted(run_.samples, "sample")));
    page.files(is_published ? std::vector<std::string>{"summary.json"}
                            : std::vector<std::string>{"summary.json", kSamplesTableFile});
    page.table(provenance_table(run_));
    if (is_published && !run_.imported()) {
      page.heading("To repeat this run");
      for (const std::string& step : steps_to_repeat(read_manifest(run_.folder)))
        page.paragraph(step);
    }
    return page;
  }

  [[nodiscard]] std::string terminal_text() const {
    std::vector<Table> opening = opening_tables();
    std::ranges::transform(opening, opening.begin(), with_file_name);
    std::vector<Table> shown;
    for (const TableSection& section : std::span(sections_).subspan(kOpening + 1)) {
      for (const Table& table : section.tables) {
        if (&table == sections_[kOwn].tables.data() || table.headline)
          shown.push_back(with_file_name(table));
      }
    }
    return terminal_summary(opening, std::move(shown),
                            first_verdicts(all_findings(), "in the report"), cautions_);
  }

  static constexpr std::size_t kOpening = 0, kOwn = 2;  // Among the sections.

  CustomViews views_;
  Run part_;        ///< Empty unless there is a filter.
  const Run& run_;  ///< What the standard tables and figures show.
  ReportSpec spec_;
  Summary summary_;
  std::vector<Finding> agreement_;
  std::vector<Finding> findings_;
  std::vector<Finding> cautions_;
  FigureStyle style_;
  std::vector<TableSection> sections_;
  std::vector<Figure> figures_;  ///< The main one first.
  std::set<std::string> names_{kSamplesTableFile};
  ReportOutcome outcome_;
};

}  // namespace

std::map<std::string, std::string> report_tables(const std::filesystem::path& folder,
                                                 const ReportOptions& options) {
  const Run run = load_run(folder);
  return ReportWriter(run, options).table_files();
}

ReportOutcome write_report(const std::filesystem::path& folder, const ReportOptions& options) {
  const std::string problem = figure_size_problem(options.width_cm, options.font_size);
  if (!problem.empty()) throw InputError(problem);
  if (options.publish && !options.workloads.empty()) {
    throw InputError("--publish keeps the whole run, so it cannot go with --workload");
  }
  const std::filesystem::path out = options.out.empty() ? folder : options.out;
  if (options.publish) {
    const TemporaryFolder copy;
    const auto warnings = copy_for_publishing(folder, options.sources, copy.path());
    const Run run = load_run(copy.path());
    ReportOutcome outcome = ReportWriter(run, options).write(out, options, [&](ReportFiles files) {
      return store_published_run(run, out, std::move(files));
    });
    outcome.warnings.insert(outcome.warnings.end(), warnings.begin(), warnings.end());
    return outcome;
  }
  SamplesTable samples;
  const ReportFilter by_workload{.workloads = options.workloads};
  const Run run = load_run(folder, [&](const Sample& sample) {
    if (by_workload.keeps(sample)) samples.add(sample);
  });
  return ReportWriter(run, options).write(out, options, [&](ReportFiles files) {
    return store_report(run, out, std::move(files), [&](std::ostream& csv) { samples.write(csv); });
  });
}

}  // namespace ndevm::analysis
