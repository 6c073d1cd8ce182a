#include "report/forms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "ndevm/support/text.hpp"
#include "report/cells.hpp"

namespace ndevm::analysis {
namespace {

struct FittedForm {
  const Series* series = nullptr;
  std::string measure;
  const PowerFit* fit = nullptr;
  const GrowthFit* growth = nullptr;
};

// Time first. A series that has too few sizes for a power law has too few for a form.
std::vector<FittedForm> fitted_forms(const Summary& summary) {
  std::vector<FittedForm> all;
  for (const Cost& cost : summary.costs) {
    all.push_back({cost.series, "time", &cost.fit, &cost.growth});
    for (const MeasureFit& each : cost.measure_fits) {
      if (each.measure != "output_size")
        all.push_back({cost.series, each.measure, &each.fit, &each.growth});
    }
  }
  std::erase_if(all, [](const FittedForm& form) { return !form.fit->ok(); });
  std::ranges::stable_sort(
      all, {}, [](const FittedForm& form) { return form.measure == "time" ? "" : form.measure; });
  return all;
}

// Two candidates may share a form, and differ only in whether they have a fixed cost.
std::string rivals_of(const GrowthPiece& piece) {
  constexpr std::size_t most = 4;
  std::vector<std::string> forms;
  for (const GrowthCandidate& candidate : piece.candidates) rank_in(forms, candidate.model.form());
  forms.erase(forms.begin());
  if (forms.size() > most) {
    forms[most - 1] = fmt::format("and {} more", forms.size() - (most - 1));
    forms.resize(most);
  }
  return listed(forms, ", ");
}

std::string change_after(const GrowthFit& growth, std::size_t piece) {
  if (piece >= growth.changes.size()) return "";
  return interval_cell(significant(growth.changes[piece].low, 1),
                       significant(growth.changes[piece].high, 1));
}

// Where the data allow both x and x^2, say, the best form is no finding.
bool is_unsettled(const FittedForm& form) {
  if (!form.growth->ok()) return false;
  std::vector<double> powers;
  for (const GrowthCandidate& each : form.growth->pieces.back().candidates)
    powers.push_back(each.model.power);
  const auto [least, most] = std::ranges::minmax(powers);
  return most - least >= 1;
}

// None unless the largest sizes have one form on every workload.
std::optional<Finding> judge_one_form(const Run& run, const std::vector<FittedForm>& forms) {
  std::string notes;
  bool changes = false;
  for (const auto& [series, measure, fit, growth] : forms) {
    if (!growth->ok() || growth->model().form() != forms[0].growth->model().form())
      return std::nullopt;
    const std::string place = forms.size() > 1 ? " on " + run.place(*series) : "";
    if (const std::size_t count = growth->pieces.size(); count > 1) {
      changes = true;
      notes += fmt::format(
          " Its growth changes{} somewhere from x = {}, and below that the form is {}.", place,
          change_after(*growth, count - 2), growth->pieces[count - 2].model().form());
    }
    if (const std::string rivals = rivals_of(growth->pieces.back()); !rivals.empty())
      notes += fmt::format(" The data{} also allow {}.", place, rivals);
  }
  const GrowthModel& model = forms[0].growth->model();
  const std::string detail(trim(notes));
  return Finding{
      fmt::format("The {} of {} {}{}.", forms[0].measure == "time" ? "time" : "instruction count",
                  forms[0].series->label,
                  model.coefficient == 0 ? "does not grow with x" : "grows as " + model.form(),
                  changes ? " at the largest sizes" : ""),
      detail,
      forms.size() == 1 || detail.empty() ? detail : "Some workloads allow other forms too."};
}

}  // namespace

Table forms_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("forms"), "The form of growth",
              fmt::format("x is {}, and times are in nanoseconds. A form allows for a fixed cost, "
                          "which lowers b. Rivals are forms that the data cannot rule out. Where "
                          "growth changes, each range of x has a row; b is of all together. "
                          "A form describes these inputs as much as the algorithm: it is steep "
                          "wherever x levels off while the work still grows.",
                          lower_case(spec.x_label))};
  table.columns = {text_column("Measure"),
                   label_column(run),
                   text_column("Workload"),
                   {"b"},
                   {"From x"},
                   {"To x"},
                   {"Form", CellKind::formula},
                   {"Rivals", CellKind::formula},
                   {"Fitted", CellKind::formula}};
  for (const auto& [series, measure, fit, growth] : fitted_forms(summary)) {
    const std::string place = run.place(*series);
    if (!growth->ok())
      table.rows.push_back(
          {measure, series->label, place, exponent_cell(*fit), "", "", growth->reason, "", ""});
    for (const GrowthPiece& piece : growth->pieces) {
      table.rows.push_back({measure, series->label, place, exponent_cell(*fit),
                            fmt::to_string(piece.sizes.low), fmt::to_string(piece.sizes.high),
                            piece.model().form(), rivals_of(piece), piece.model().equation()});
    }
  }
  return table;
}

void judge_forms(const Summary& summary, std::vector<Finding>& found) {
  std::map<std::size_t, std::vector<FittedForm>> by_label;
  for (const FittedForm& form : fitted_forms(summary)) {
    if (form.measure != "time" && form.measure != "instructions") continue;
    std::vector<FittedForm>& forms = by_label[form.series->label_rank];
    if (forms.empty() || forms[0].measure == form.measure) forms.push_back(form);
  }
  std::vector<std::string> others;
  std::vector<std::string> unsettled;
  for (const auto& [rank, forms] : by_label) {
    if (std::ranges::all_of(forms, is_unsettled))
      unsettled.push_back(forms[0].series->label);
    else if (auto one = judge_one_form(*summary.run, forms))
      found.push_back(std::move(*one));
    else
      others.push_back(forms[0].series->label);
  }
  if (!unsettled.empty()) {
    const std::string advice = "Measure more sizes, or repeat them more often.";
    found.push_back(
        {fmt::format("The data are too few to tell the growth of {}.", listed(unsettled, ", ")),
         advice, advice});
  }
  if (others.empty()) return;
  const std::string detail =
      "Either none fits, or it differs between workloads. The table of forms has each.";
  found.push_back(
      {fmt::format("No one form of growth describes {}.", listed(others, ", ")), detail, detail});
}

}  // namespace ndevm::analysis
