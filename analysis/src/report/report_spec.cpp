#include "report/report_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <functional>
#include <set>

#include "ndevm/analysis/report.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

bool is_file_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '-' || letter == '_';
}

class ReportSpecParser {
 public:
  /// Null lists accept any name.
  ReportSpecParser(const std::vector<std::string>* workloads,
                   const std::vector<std::string>* labels)
      : workloads_(workloads), labels_(labels) {}

  ReportSpec parse(const Field& report) {
    report.allow_keys({"title", "note", "x", "x_label", "names", "published", "ratios", "tables"});
    ReportSpec spec{.title = report.text_or("title"), .note = report.text_or("note")};
    if (const auto x = report.find("x")) parse_size(*x, spec);
    spec.x_label = report.text_or("x_label", spec.x_label);
    for (const auto& [standard, name] : report.members_of("names")) {
      check_standard_name(standard, name);
      spec.names[standard] = claim_file_name(name);
    }
    if (const auto published = report.find("published")) {
      spec.published = parse_published(*published);
    }
    for (const auto& ratio : report.items_of("ratios")) spec.ratios.push_back(parse_ratio(ratio));
    for (const auto& table : report.items_of("tables")) spec.tables.push_back(parse_table(table));
    return spec;
  }

 private:
  std::string workload(const Field& place) const {
    return workloads_ ? place.choice("workload", *workloads_) : place.text();
  }
  std::string label(const Field& place) const {
    return labels_ ? place.choice("label", *labels_) : place.text();
  }
  void check_workload_key(const std::string& key, const Field& place) const {
    if (workloads_ && std::ranges::find(*workloads_, key) == workloads_->end()) {
      place.fail(unknown_name("workload", key, *workloads_));
    }
  }

  static void parse_size(const Field& x, ReportSpec& spec) {
    const std::vector<std::string> names = {"extreme_vertices", "input_size", "input_plus_output",
                                            "sweep"};
    constexpr std::array titles = {"Extreme vertices", "Input vertices",
                                   "Input plus output vertices", "Swept parameter"};
    spec.x_name = x.choice("size", names);
    const auto kind = std::ranges::find(names, spec.x_name) - names.begin();
    spec.x = static_cast<SizeKind>(kind);
    spec.x_label = titles.at(kind);
  }

  static void check_standard_name(const std::string& standard, const Field& place) {
    const std::vector<std::string> valid = {"cardinality",
                                            "costs",
                                            "memory",
                                            "speedups",
                                            "growth",
                                            "ratios",
                                            "status",
                                            "failures",
                                            "fits-OPERATION",
                                            "time-OPERATION",
                                            "speedup-OPERATION",
                                            "variants-OPERATION"};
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
      check_workload_key(name, row);
      row.allow_keys(keys);
      for (const std::string& key : keys) rows[name][key] = row.require(key).number();
    }
    return rows;
  }

  Published parse_published(const Field& place) const {
    place.allow_keys({"source", "cardinality", "fits"});
    Published published{.source = place.require("source").text()};
    if (const auto table = place.find("cardinality")) {
      table->allow_keys({"tolerance", "note", "rows"});
      published.cardinality = parse_rows(*table, {"max", "min", "median", "mean", "sd"});
      published.tolerance = table->number_or("tolerance", published.tolerance);
      if (published.tolerance < 0) table->require("tolerance").fail("expected 0 or more");
      published.cardinality_note = table->text_or("note");
    }
    if (const auto table = place.find("fits")) {
      table->allow_keys({"operation", "variant", "note", "rows"});
      published.fits = parse_rows(*table, {"a", "b", "r2"});
      published.operation = table->require("operation").text();
      published.variant = table->require("variant").text();
      published.fits_note = table->text_or("note");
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

  ColumnSpec parse_column(const Field& place, const std::vector<std::string>& earlier) const {
    place.allow_keys({"title", "fact", "label", "time", "unit", "divide", "scale", "published"});
    ColumnSpec column{.title = place.require("title").text(), .fact = place.text_or("fact")};
    if (const auto name = place.find("label")) column.label = label(*name);
    for (const auto& name : place.items_of("time")) column.time.push_back(label(name));
    if (const auto unit = place.find("unit")) {
      const std::map<std::string, double> units = {{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}};
      column.unit_ns = units.at(unit->choice("unit", {"ns", "us", "ms", "s"}));
    }
    for (const auto& title : place.items_of("divide")) {
      column.divide.push_back(std::ranges::find(earlier, title.choice("earlier column", earlier)) -
                              earlier.begin());
    }
    if (place.find("divide") && column.divide.size() != 2) {
      place.require("divide").fail("expected the titles of two earlier columns");
    }
    if (column.fact.empty() + column.time.empty() + column.divide.empty() != 2) {
      place.fail("give exactly one of \"fact\", \"time\" and \"divide\"");
    }
    column.scale = place.number_or("scale", 1);
    for (const auto& [name, value] : place.members_of("published")) {
      check_workload_key(name, value);
      column.published[name] = value.display();
    }
    return column;
  }

  TableSpec parse_table(const Field& place) {
    place.allow_keys({"name", "title", "note", "rows", "columns"});
    TableSpec table{claim_file_name(place.require("name")), place.require("title").text(),
                    place.text_or("note")};
    for (const auto& row : place.require("rows").items_if_any())
      table.rows.push_back(workload(row));
    std::vector<std::string> titles;
    for (const auto& column : place.require("columns").items_if_any()) {
      table.columns.push_back(parse_column(column, titles));
      titles.push_back(table.columns.back().title);
    }
    return table;
  }

  const std::vector<std::string>* workloads_;
  const std::vector<std::string>* labels_;
  std::set<std::string> file_names_ = {"samples"};
};

}  // namespace

std::string ReportSpec::file_name(const std::string& standard) const {
  if (const auto found = names.find(standard); found != names.end()) return found->second;
  // The default name holds an operation's, which comes from a file that anyone may have written.
  std::string name = standard.substr(0, 80);
  std::ranges::replace_if(name, std::not_fn(is_file_letter), '_');
  return name;
}

ReportSpec parse_report_spec(const Field& report) {
  return ReportSpecParser(nullptr, nullptr).parse(report);
}

void validate_report_spec(const nlohmann::json& report, const std::vector<std::string>& workloads,
                          const std::vector<std::string>& labels) {
  ReportSpecParser(&workloads, &labels).parse(Field(report, "report"));
}

}  // namespace ndevm::analysis
