#include "ndevm/analysis/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "documents/escape.hpp"
#include "documents/page.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "report/findings.hpp"
#include "report/run_figures.hpp"
#include "report/run_tables.hpp"
#include "runs/sample_files.hpp"

namespace ndevm::analysis {
namespace {

// Dots in all figures together. Each costs about 80 bytes over the page, SVG, PDF and data.
constexpr std::size_t kDotBudget = 26'000;

void keep_variants(Run& run, const std::vector<std::string>& wanted) {
  if (wanted.empty()) return;
  std::vector<std::string> known;
  for (const Series& series : run.series) {
    rank_in(known, series.variant);
    rank_in(known, series.label);
  }
  for (const std::string& name : wanted) {
    if (std::ranges::count(known, name) == 0) {
      throw InputError("--variant: " + unknown_name("variant", name, known));
    }
  }
  const auto unwanted = [&](const auto& of) {
    return std::ranges::count(wanted, of.variant) + std::ranges::count(wanted, of.label) == 0;
  };
  std::erase_if(run.series, unwanted);
  std::erase_if(run.first_failures, unwanted);
}

std::string wrapped(const std::string& text) {
  constexpr std::size_t width = 98;
  std::string result = "- ";
  std::string_view rest = text;
  while (rest.size() > width) {
    const std::size_t space = rest.rfind(' ', width);
    if (space == std::string_view::npos) break;
    result += fmt::format("{}\n  ", rest.substr(0, space));
    rest.remove_prefix(space + 1);
  }
  return fmt::format("{}{}\n", result, rest);
}

Table provenance_table(const Run& run) {
  Table table{.title = "From the manifest",
              .columns = {{"Field", CellKind::text}, {"Value", CellKind::text}}};
  for (const auto& [key, value] : run.about) {
    if (!value.empty()) table.rows.push_back({key, value});
  }
  return table;
}

// A table of failures from an earlier report must not outlive them. Only what that report listed
// as its own is removed.
void remove_stale_files(const std::filesystem::path& out, const std::set<std::string>& current) {
  if (!exists(out / "summary.json")) return;
  const auto earlier = nlohmann::json::parse(read_file(out / "summary.json"), nullptr, false);
  if (!earlier.contains("files")) return;
  const std::set<std::string> ours = {".md", ".csv", ".tex", ".svg", ".pdf", ".gp", ".dat"};
  for (const nlohmann::json& name : earlier["files"]) {
    const std::filesystem::path file = name.is_string() ? name.get<std::string>() : "";
    if (current.contains(file) || file.has_parent_path() || !ours.contains(file.extension()))
      continue;
    std::error_code ignored;
    remove(out / file, ignored);
  }
}

class ReportWriter {
 public:
  ReportWriter(const Run& run, const ReportOptions& options, std::filesystem::path out)
      : run_(run),
        style_{options.width_cm, options.font_size},
        out_(std::move(out)),
        page_(run.report.title.empty() ? "Run " + run.name : run.report.title) {}

  ReportOutcome write() {
    const Summary summary = summarize(run_);
    FactTables facts = fact_tables(run_);
    count_samples();
    outcome_.missed_figures = facts.missed.size();
    nlohmann::ordered_json json = summary_json(summary);
    json["failed_samples"] = outcome_.failed_samples;
    json["missed_figures"] = facts.missed;

    page_.paragraph(fmt::format("{} on {}.", counted(run_.samples, "sample"),
                                counted(summary.cardinality.size(), "workload")));
    page_.paragraph(run_.report.note);
    json["findings"] = write_words("Findings", findings(summary, facts));
    json["cautions"] = write_words("Cautions", cautions(summary));
    write_tables("Failed and skipped samples", status_tables(run_));
    write_tables("Beside the published figures", std::move(facts.tables));
    write_tables("Sizes and times", measure_tables(summary));
    write_tables("Comparisons", contest_tables(summary));
    write_figures(run_figures(summary));
    page_.heading("Where this ran");
    page_.table(provenance_table(run_));

    json["files"] = files_;
    remove_stale_files(out_, files_);
    outcome_.summary_json = json_text(json);
    write_file(out_ / "summary.json", outcome_.summary_json);
    write_file(out_ / "report.html", page_.html());
    outcome_.text += fmt::format("{}Report: {}\n", words_, (out_ / "report.html").string());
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

  std::vector<std::string> write_words(const std::string& heading,
                                       const std::vector<Finding>& items) {
    std::vector<std::string> sentences;
    if (items.empty()) return sentences;
    page_.heading(heading);
    page_.list(items);
    words_ += heading + '\n';
    for (const Finding& item : items) {
      sentences.push_back(one_line(item.verdict + ' ' + item.detail));
      words_ += wrapped(sentences.back());
    }
    words_ += '\n';
    return sentences;
  }

  // A name from the spec can meet a default one; neither may overwrite the other.
  void make_unique(std::string& name, std::string_view kind) {
    while (!names_.insert(fmt::format("{} {}", kind, lower_case(name))).second) name += '_';
  }

  std::filesystem::path own_file(const std::string& name) {
    files_.insert(name);
    return out_ / name;
  }

  void write_tables(const std::string& heading, std::vector<Table> tables) {
    std::erase_if(tables, [](const Table& table) { return table.rows.empty(); });
    if (!tables.empty()) page_.heading(heading);
    for (Table& table : tables) {
      make_unique(table.name, "table");
      table.drop_empty_columns();
      write_file(own_file(table.name + ".md"), to_markdown(table));
      write_file(own_file(table.name + ".csv"), to_csv(table));
      write_file(own_file(table.name + ".tex"), to_latex(table));
      table.title = fmt::format("{} ({})", table.title, table.name);
      if (table.name.starts_with("fits-") && !table.headline) continue;  // Nothing was fitted.
      page_.table(table);
      if (table.headline) outcome_.text += to_terminal(table) + '\n';
    }
  }

  void write_figures(std::vector<Figure> figures) {
    thin_figures(figures, kDotBudget);
    if (figures.empty()) return;
    page_.heading("Figures");
    page_.paragraph(
        "Dots that would cover one another are drawn once. Fits and tables use every sample.");
    for (Figure& figure : figures) {
      make_unique(figure.name, "figure");
      const Drawing drawing = draw_figure(figure, style_, out_);
      page_.figure(figure, drawing);
      for (const char* extension : {".gp", ".dat", ".svg", ".pdf"})
        files_.insert(figure.name + extension);
      if (!drawing.problem.empty()) {
        rank_in(outcome_.warnings, "figures were not drawn: " + drawing.problem);
      }
    }
  }

  const Run& run_;
  FigureStyle style_;
  std::filesystem::path out_;
  Page page_;
  std::string words_;
  std::set<std::string> names_;
  std::set<std::string> files_;
  ReportOutcome outcome_;
};

}  // namespace

void remove_report(const std::filesystem::path& folder) {
  remove_stale_files(folder, {});
  for (const char* name : {"report.html", "samples.csv", "summary.json"}) remove(folder / name);
}

ReportOutcome write_report(const std::filesystem::path& folder, const ReportOptions& options) {
  if (!(options.font_size >= 4 && options.font_size <= 40)) {
    throw InputError("the font size must be from 4 to 40 points");
  }
  const double narrowest = 0.5 * options.font_size;
  if (!(options.width_cm >= narrowest && options.width_cm <= 200)) {
    throw InputError(
        fmt::format("at this font size, the width must be from {:g}cm to 200cm", narrowest));
  }
  if (!exists(folder / "manifest.json")) load_run(folder);  // Refuses before `out` is created.
  const std::filesystem::path out = options.out.empty() ? folder : options.out;
  std::error_code error;
  if (create_directories(out, error); error) {
    throw InputError(fmt::format("{}: cannot create: {}", out.string(), error.message()));
  }
  Run run = options.publish ? load_run_publishing(folder, out) : load_run_writing_csv(folder, out);
  keep_variants(run, options.variants);
  return ReportWriter(run, options, out).write();
}

}  // namespace ndevm::analysis
