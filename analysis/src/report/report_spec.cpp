#include "report/report_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <functional>
#include <set>

#include "documents/drawing.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "report/sample_filter.hpp"

namespace ndevm::analysis {
namespace {

// In the order of SizeKind. "size" is the first again, for inputs that are no shapes.
constexpr std::array kSizeNames = {"extreme_vertices", "input_size", "input_plus_output", "sweep",
                                   "size"};

bool is_file_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '-' || letter == '_';
}

class ReportSpecParser {
 public:
  /// Null lists accept any name.
  ReportSpecParser(const std::vector<std::string>* workloads,
                   const std::vector<std::string>* labels, bool has_shapes)
      : workloads_(workloads), labels_(labels), has_shapes_(has_shapes) {}

  /// What `report` leaves out stays as it is in `spec`. A table or figure replaces its namesake.
  ReportSpec parse(const Field& report, ReportSpec spec = {}, bool is_style = false) {
    report.allow_keys({"title", "note", "x", "x_label", "names", "published", "ratios", "tables",
                       "figures", "main", "font", "terms"});
    spec.title = report.text_or("title", spec.title);
    spec.note = report.text_or("note", spec.note);
    spec.font = report.text_or("font", spec.font);
    for (const auto& [word, meaning] : report.members_of("terms"))
      spec.terms[word] = meaning.text();
    if (const auto x = report.find("x")) {
      const std::vector<std::string> names(kSizeNames.begin(), kSizeNames.end());
      const auto at = std::ranges::find(names, x->choice("size", names)) - names.begin();
      spec.x = static_cast<SizeKind>(at % (names.size() - 1));
      spec.x_label.clear();
    }
    spec.x_label = report.text_or("x_label", spec.x_label);
    spec.main = report.text_or("main", spec.main);
    for (const auto& [standard, name] : report.members_of("names")) {
      check_standard_name(standard, name);
      spec.names[standard] = claim_file_name(name);
    }
    if (const auto published = report.find("published")) {
      spec.published = parse_published(*published);
    }
    for (const auto& ratio : report.items_of("ratios")) put(spec.ratios, parse_ratio(ratio));
    const std::string usual_x = size_name(spec.x, has_shapes_);
    for (const auto& table : report.items_of("tables")) {
      put(spec.tables, checked(named(parse_table_spec(table, usual_x), table, is_style)));
    }
    for (const auto& figure : report.items_of("figures")) {
      put(spec.figures, named(parse_figure_spec(figure, usual_x), figure, is_style));
    }
    return spec;
  }

 private:
  std::string workload(const Field& place) const {
    return workloads_ ? place.choice("workload", *workloads_) : place.text();
  }
  std::string label(const Field& place) const {
    return labels_ ? place.choice("label", *labels_) : place.text();
  }
  static void check(const char* kind, const PlacedName& name,
                    const std::vector<std::string>* known) {
    if (known && !contains(*known, name.text))
      refuse_at(name.place, unknown_name(kind, name.text, *known));
  }

  template <class Item>
  void put(std::vector<Item>& items, Item item) const {
    // A ratio's name is no file's, so several may share it.
    const auto earlier = std::ranges::find(items, item.name, &Item::name);
    if (earlier != items.end() && !std::is_same_v<Item, RatioSpec>) {
      *earlier = std::move(item);
    } else {
      items.push_back(std::move(item));
    }
  }

  template <class View>
  View named(View view, const Field& place, bool is_style) {
    view.name = claim_file_name(place.require("name"));
    view.from_style = is_style;
    for (const PlacedName& name : view.selection.workloads) check("workload", name, workloads_);
    return view;
  }

  TableSpec checked(TableSpec table) const {
    for (const PlacedName& row : table.rows.value_or(std::vector<PlacedName>{}))
      check("workload", row, workloads_);
    for (const ColumnSpec& column : table.columns) {
      if (column.label) check("label", *column.label, labels_);
      for (const PlacedName& name : column.time) check("label", name, labels_);
      for (const auto& [row, figure] : column.published) {
        if (table.rows) check("workload", {row, figure.place}, workloads_);
      }
    }
    return table;
  }

  static void check_standard_name(const std::string& standard, const Field& place) {
    std::vector<std::string> valid = {"cardinality", "costs",  "times",    "memory",     "speedups",
                                      "growth",      "ratios", "forms",    "trendlines", "status",
                                      "failures",    "work",   "measures", "counts"};
    for (const char* kind : {"fits", "speedup", "profile", "variants", "output_size"})
      valid.push_back(kind + std::string("-OPERATION"));
    for (const MeasureRow& measure : measures()) valid.push_back(measure.field + "-OPERATION");
    for (const std::string& name : valid) {
      const std::size_t dash = name.find('-');
      if (name == standard) return;
      if (dash != std::string::npos && standard.starts_with(name.substr(0, dash + 1))) return;
    }
    place.fail(unknown_name("table or figure", standard, valid));
  }

  std::string claim_file_name(const Field& place) {
    std::string name = place.text();
    if (name.empty() || name.size() > 80 || name[0] == '-' ||
        !std::ranges::all_of(name, is_file_letter)) {
      place.fail("a file name is 1 to 80 letters, digits, - and _, and does not start with -");
    }
    if (!file_names_.insert(lower_case(name)).second) {
      place.fail(fmt::format("the file name \"{}\" is taken", name));
    }
    return name;
  }

  PublishedRows parse_rows(const Field& table, const std::vector<std::string>& keys) const {
    PublishedRows rows;
    for (const auto& [name, row] : table.members_of("rows")) {
      check("workload", {name, row.path()}, workloads_);
      row.allow_keys(keys);
      for (const std::string& key : keys) rows[name][key] = row.require(key).number();
    }
    return rows;
  }

  Published parse_published(const Field& place) const {
    place.allow_keys({"source", "inputs", "cardinality", "fits"});
    Published published{.source = place.require("source").text()};
    if (const auto inputs = place.find("inputs")) published.inputs = inputs->whole(1, INT32_MAX);
    if (const auto table = place.find("cardinality")) {
      table->allow_keys({"table", "tolerance", "note", "rows"});
      published.cardinality_table = table->text_or("table");
      published.cardinality = parse_rows(*table, {"max", "min", "median", "mean", "sd"});
      published.tolerance = table->number_or("tolerance", published.tolerance);
      if (published.tolerance < 0) table->require("tolerance").fail("expected 0 or more");
      published.cardinality_note = table->text_or("note");
    }
    if (const auto table = place.find("fits")) {
      table->allow_keys(
          {"table", "operation", "variant", "note", "rows", "tolerance", "work_note"});
      published.fits_table = table->text_or("table");
      published.fits = parse_rows(*table, {"a", "b", "r2"});
      published.operation = table->require("operation").text();
      published.variant = table->require("variant").text();
      published.fits_note = table->text_or("note");
      published.work_note = table->text_or("work_note");
      published.exponent_tolerance = table->number_or("tolerance", published.exponent_tolerance);
      if (published.exponent_tolerance < 0) table->require("tolerance").fail("expected 0 or more");
    }
    return published;
  }

  RatioSide parse_side(const Field& place) const {
    place.allow_keys({"workload", "label"});
    RatioSide side;
    if (const auto name = place.find("workload")) side.workload = workload(*name);
    if (const auto name = place.find("label")) side.label = label(*name);
    if (side.workload.empty() && side.label.empty()) place.fail("name a label, a workload or both");
    return side;
  }

  RatioSpec parse_ratio(const Field& place) const {
    place.allow_keys({"name", "baseline", "subject", "workloads"});
    RatioSpec ratio{place.require("name").text(), parse_side(place.require("baseline")),
                    parse_side(place.require("subject"))};
    if (ratio.baseline.label.empty() != ratio.subject.label.empty() ||
        ratio.baseline.workload.empty() != ratio.subject.workload.empty()) {
      place.fail("baseline and subject must have the same keys");
    }
    for (const auto& name : place.items_of("workloads")) ratio.workloads.push_back(workload(name));
    return ratio;
  }

  const std::vector<std::string>* workloads_;
  const std::vector<std::string>* labels_;
  bool has_shapes_;
  std::set<std::string> file_names_ = {"samples"};
};

}  // namespace

std::string Published::shortfall(const Run& run, const std::vector<std::size_t>& counts) const {
  if (counts.empty() || std::ranges::min(counts) >= inputs) return "";
  const auto [least, most] = std::ranges::minmax(counts);
  return fmt::format("{} on {}{}, where {} has {}.",
                     least == most ? "Each of our rows rests" : "Some of our rows rest",
                     least == most ? "only " : "as few as ", run.inputs.counted(least), source,
                     inputs);
}

std::string ReportSpec::file_name(const std::string& standard) const {
  if (const auto found = names.find(standard); found != names.end()) return found->second;
  // The default name holds an operation's, which comes from a file that anyone may have written.
  std::string name = standard.substr(0, 80);
  std::ranges::replace_if(name, std::not_fn(is_file_letter), '_');
  return name;
}

ReportSpec report_spec_of(const Run& run, const std::filesystem::path& style) {
  // A stored run's spec may have been narrowed to some workloads and labels, so any name passes.
  ReportSpec spec;
  if (!run.report.is_null()) {
    spec = ReportSpecParser(nullptr, nullptr, run.has_shapes).parse(Field(run.report, "report"));
  }
  if (!style.empty()) {
    const nlohmann::json document = read_json_file(style);
    const Field whole(document, style.string() + ":");
    const bool is_spec = document.contains("report") || document.contains("workloads");
    spec = ReportSpecParser(nullptr, nullptr, run.has_shapes)
               .parse(is_spec ? whole.require("report") : whole, std::move(spec), true);
  }
  if (spec.x_label.empty())
    spec.x_label = find_quantity(run, size_name(spec.x, run.has_shapes)).title;
  return spec;
}

std::string size_name(SizeKind size, bool has_shapes) {
  if (size == SizeKind::extreme_vertices && !has_shapes) return kSizeNames.back();
  return kSizeNames.at(static_cast<std::size_t>(size));
}

void validate_report_spec(const nlohmann::json& report, const std::vector<std::string>& workloads,
                          const std::vector<std::string>& labels) {
  ReportSpecParser(&workloads, &labels, true).parse(Field(report, "report"));
  if (const auto font = Field(report, "report").find("font")) {
    if (const std::string problem = font_problem(font->text()); !problem.empty())
      font->fail(problem);
  }
}

}  // namespace ndevm::analysis
