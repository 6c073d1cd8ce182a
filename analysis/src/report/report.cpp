#include "ndevm/analysis/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "documents/escape.hpp"
#include "documents/page.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "record/publish.hpp"
#include "record/report_folder.hpp"
#include "record/samples_table.hpp"
#include "report/custom_views.hpp"
#include "report/findings.hpp"
#include "report/run_figures.hpp"
#include "report/run_tables.hpp"
#include "report/terminal.hpp"
#include "report/work.hpp"

namespace ndevm::analysis {
namespace {

// Dots in all figures together. Each costs about 80 bytes over the page, SVG, PDF and data.
constexpr std::size_t kDotBudget = 26'000;
constexpr std::size_t kCustomDotBudget = 4'000;  // For each figure of the user's.
constexpr std::size_t kMostVerdicts = 10;
constexpr std::size_t kMostPageRows = 200;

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

std::vector<Finding> first_verdicts(std::vector<Finding> all) {
  if (all.size() <= kMostVerdicts) return all;
  const std::size_t rest = all.size() - (kMostVerdicts - 1);
  all.resize(kMostVerdicts - 1);
  all.push_back({fmt::format("{} more findings are in the report.", rest)});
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
    count_samples();
    plan_tables();
    plan_figures();
    findings_ = findings(summary_, spec_, views_.checks);
    outcome_.missed_figures = views_.checks.missed.size();
  }

  ReportOutcome write(const std::filesystem::path& out,
                      std::function<void(std::ostream&)> write_samples) {
    ReportFiles report{summary_json(summary_), {}, std::move(write_samples)};
    nlohmann::ordered_json& json = report.summary;
    json["failed_samples"] = outcome_.failed_samples;
    json["missed_figures"] = views_.checks.missed;
    json["findings"] = sentences_of(findings_);
    json["cautions"] = sentences_of(cautions_);
    for (const TableSection& section : sections_) {
      for (const Table& table : section.tables) {
        report.documents[table.name + ".md"] = to_markdown(table);
        report.documents[table.name + ".csv"] = to_csv(table);
        report.documents[table.name + ".tex"] = to_latex(table);
      }
    }
    std::vector<Drawing> drawings;
    for (const Figure& figure : figures_) {
      const auto& [svg, problem, files] = drawings.emplace_back(draw_figure(figure, style_));
      for (const auto& [name, content] : files) report.documents[name] = content;
      if (!problem.empty()) rank_in(views_.warnings, "figures were not drawn: " + problem);
    }
    outcome_.warnings = views_.warnings;
    json["warnings"] = outcome_.warnings;
    report.documents[kPageFile] = page(drawings).html();
    outcome_.summary_json = store_report(run_.folder, out, std::move(report));
    outcome_.text = fmt::format("{}Report: {}\n", terminal_text(), (out / kPageFile).string());
    return outcome_;
  }

 private:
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
    sections_ = {{"Failed and skipped samples", status_tables(run_, spec_)},
                 {"Tables of this experiment", std::move(own)},
                 {"Beside the published figures", std::move(published)},
                 {"Comparisons", contest_tables(summary_, spec_)},
                 {"Sizes and costs", measure_tables(summary_, spec_)}};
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

  [[nodiscard]] Page page(const std::vector<Drawing>& drawings) const {
    Page page(spec_.title.empty() ? "Run " + run_.name : spec_.title);
    std::set<std::string_view> workloads;
    for (const Series& series : run_.series) workloads.insert(series.workload);
    page.paragraph(fmt::format("{} on {}.", counted(run_.samples, "sample"),
                               counted(workloads.size(), "workload")));
    std::vector<Finding> verdicts = first_verdicts(findings_);
    if (outcome_.failed_samples > 0) verdicts.insert(verdicts.begin(), cautions_.front());
    page.verdicts(verdicts);
    if (!figures_.empty()) page.figure(figures_.front(), drawings.front());
    page.contents();
    page.paragraph(spec_.note);
    for (const auto& [heading, items] :
         {std::pair("Findings", &findings_), std::pair("Cautions", &cautions_)}) {
      if (items->empty()) continue;
      page.heading(heading);
      page.list(*items);
    }
    for (const TableSection& section : sections_) {
      if (!section.tables.empty()) page.heading(section.heading);
      for (const Table& table : section.tables) {
        if (table.name.starts_with("fits-") && !table.headline) continue;  // Nothing was fitted.
        page.table(with_file_name(table), kMostPageRows);
      }
    }
    if (figures_.size() > 1) {
      page.heading("Figures");
      page.paragraph(
          "Dots that would cover one another are drawn once. Fits and tables use every sample.");
    }
    for (std::size_t at = 1; at < figures_.size(); ++at) page.figure(figures_[at], drawings[at]);
    page.heading("Where this ran");
    page.table(provenance_table(run_));
    return page;
  }

  [[nodiscard]] std::string terminal_text() const {
    std::vector<Table> shown;
    for (const TableSection& section : sections_) {
      for (const Table& table : section.tables) {
        const bool is_work = table.name == spec_.file_name("work");
        const bool is_first_custom = &table == sections_[1].tables.data();
        if (is_work || is_first_custom || table.headline) {
          shown.push_back(with_file_name(is_work ? work_exponents_table(summary_, spec_) : table));
        }
      }
    }
    return terminal_summary(first_verdicts(findings_), cautions_, std::move(shown));
  }

  CustomViews views_;
  Run part_;        ///< Empty unless there is a filter.
  const Run& run_;  ///< What the standard tables and figures show.
  ReportSpec spec_;
  Summary summary_;
  std::vector<Finding> findings_;
  std::vector<Finding> cautions_;
  FigureStyle style_;
  std::vector<TableSection> sections_;
  std::vector<Figure> figures_;  ///< The main one first.
  std::set<std::string> names_{kSamplesTableFile};
  ReportOutcome outcome_;
};

}  // namespace

ReportOutcome write_report(const std::filesystem::path& folder, const ReportOptions& options) {
  const std::string problem = figure_size_problem(options.width_cm, options.font_size);
  if (!problem.empty()) throw InputError(problem);
  if (options.publish && !options.workloads.empty()) {
    throw InputError("--publish keeps the whole run, so it cannot go with --workload");
  }
  const std::filesystem::path out = options.out.empty() ? folder : options.out;
  if (options.publish) {
    const TemporaryFolder copy;
    copy_for_publishing(folder, copy.path());
    const Run run = load_run(copy.path());
    return ReportWriter(run, options).write(out, {});
  }
  SamplesTable samples;
  const ReportFilter by_workload{.workloads = options.workloads};
  const Run run = load_run(folder, [&](const Sample& sample) {
    if (by_workload.keeps(sample)) samples.add(sample);
  });
  return ReportWriter(run, options).write(out, [&](std::ostream& csv) { samples.write(csv); });
}

}  // namespace ndevm::analysis
