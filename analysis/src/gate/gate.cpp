// The gate's verdicts as terminal text, Markdown and JSON.
#include "ndevm/analysis/gate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <nlohmann/json.hpp>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "documents/words.hpp"
#include "gate/blame_views.hpp"
#include "ndevm/analysis/verdicts.hpp"
#include "ndevm/support/json.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kCaseAndVerdictWidth = 64;
constexpr std::size_t kCasesExplained = 10;

std::string verdict_text(const CaseVerdict& of) {
  return to_string(of.verdict) + (of.accepted.empty() ? "" : " (accepted)");
}

bool is_of_counter(const Check& check) { return measure_named(check.measure).is_counter; }

// One cell for all: a column for each would grow with the number of algorithms.
std::string counters_cell(const CaseVerdict& of) {
  std::vector<std::string> changes;
  for (const Check& check : of.checks) {
    if (check.growth || !is_of_counter(check)) continue;
    changes.push_back(check.measure + ' ' + percent_change(check.value));
  }
  return fmt::to_string(fmt::join(changes, ", "));
}

Table cases_table(const RunVerdict& result, bool only_notable) {
  Table table{.title = only_notable ? "Cases to look at" : "Every case, new against base"};
  table.columns = {{"Case", CellKind::text}, {"Verdict", CellKind::text}};
  for (const MeasureRow& measure : measures())
    table.columns.push_back({capitalised(measure.words())});
  table.columns.insert(table.columns.end(), {{"Time interval", CellKind::interval},
                                             {"Could show"},
                                             {"Exponent"},
                                             {"Counters", CellKind::text},
                                             {"Why", CellKind::text}});
  for (const CaseVerdict& of : result.cases) {
    if (only_notable && of.verdict == Verdict::unchanged && of.unjudged.empty()) continue;
    std::vector<std::string>& row = table.rows.emplace_back(std::vector{of.name, verdict_text(of)});
    for (const MeasureRow& measure : measures()) {
      const Check* check = of.cost(measure.name);
      row.push_back(check ? percent_change(check->value) : "");
    }
    const Check* growth = of.growth(instructions_measure().name);
    if (!growth) growth = of.growth(time_measure().name);
    const Check* time = of.cost(time_measure().name);
    std::string interval;
    if (time && time->interval) {
      interval =
          interval_cell(percent_change(time->interval->low), percent_change(time->interval->high));
    }
    std::vector<std::string> why = of.notes;
    if (!of.unjudged.empty()) why.push_back("not judged: " + of.unjudged);
    if (!of.accepted.empty()) {
      why.push_back("accepted: " + of.accepted);
    } else {
      for (const Check& check : of.checks) {
        if (check.accepted.empty()) continue;
        why.push_back(fmt::format("{}{} accepted: {}", check.growth ? "growth of " : "",
                                  check.measure, check.accepted));
      }
    }
    row.insert(row.end(), {interval, of.detectable ? percent_change(*of.detectable) : "",
                           growth ? fixed(growth->value, 3) : "", counters_cell(of),
                           fmt::to_string(fmt::join(why, "; "))});
  }
  table.drop_empty_columns();
  return table;
}

struct Causes {
  std::string text;
  std::string markdown;
};

Causes causes_of(const RunVerdict& result, const Run& before, const Run& after) {
  Causes causes;
  std::size_t cases = 0;
  for (const CaseVerdict& of : result.cases) {
    if (!of.fails_gate() && !of.broken_in_new) continue;
    if (of.functions.empty() && of.replay.empty()) continue;
    if (++cases > kCasesExplained) continue;
    if (!of.functions.empty()) {
      const CallChanges changes(before, after, of);
      const Table table = functions_table(of, changes);
      causes.text += to_terminal(table);
      causes.markdown += to_markdown(table) + '\n';
      if (const std::string path = call_path_lines(of, changes); !path.empty()) {
        causes.text += "Call path:\n" + path;
        causes.markdown += "Call path:\n\n" + path + '\n';
      }
    }
    if (!of.replay.empty()) {
      const std::string command = one_line(of.replay);
      causes.text += fmt::format("Replay {}:\n  {}\n", one_line(of.name), command);
      causes.markdown += fmt::format("Replay {}:\n\n    {}\n\n", escape_markdown(of.name), command);
    }
    causes.text += '\n';
  }
  if (cases > kCasesExplained) {
    const std::string rest = fmt::format("--json has the same for {} more.\n\n",
                                         counted(cases - kCasesExplained, "case"));
    causes.text += rest;
    causes.markdown += rest;
  }
  std::vector<std::string> entries;
  for (const CaseVerdict& of : result.cases) {
    entries.insert(entries.end(), of.entries_to_accept.begin(), of.entries_to_accept.end());
  }
  if (!entries.empty()) {
    const std::string advice = fmt::format(
        "If this is intended, add to the list \"accept\" of the file given as --accept:\n\n    "
        "{}\n\n",
        fmt::join(entries, ",\n    "));
    causes.text += advice;
    causes.markdown += advice;
  }
  return causes;
}

nlohmann::ordered_json check_json(const Check& check) {
  nlohmann::ordered_json json;
  json["verdict"] = to_string(check.verdict);
  json[check.growth ? "rise" : "ratio"] = check.value;
  if (check.interval) {
    json["low"] = check.interval->low;
    json["high"] = check.interval->high;
  }
  if (check.added_exponent) json["added_exponent"] = *check.added_exponent;
  if (check.detectable) json["detectable"] = *check.detectable;
  if (check.repetitions_needed > 0) json["repetitions_needed"] = check.repetitions_needed;
  if (check.advisory) json["advisory"] = true;
  if (check.disturbed) json["disturbed"] = true;
  if (check.may_be_layout) json["may_be_layout"] = true;
  if (!check.accepted.empty()) json["accepted"] = check.accepted;
  return json;
}

nlohmann::ordered_json case_json(const CaseVerdict& of, const Run& before, const Run& after) {
  nlohmann::ordered_json json;
  json["case"] = of.name;
  json["verdict"] = to_string(of.verdict);
  json["fails_gate"] = of.fails_gate();
  json["judged"] = of.unjudged.empty();
  if (!of.unjudged.empty()) json["unjudged"] = of.unjudged;
  if (of.detectable) json["detectable"] = *of.detectable;
  json["notes"] = of.notes;
  if (!of.causes.empty()) json["causes"] = of.causes;
  for (const std::string& entry : of.entries_to_accept) {
    json["entries_to_accept"].push_back(nlohmann::ordered_json::parse(entry));
  }
  if (!of.accepted.empty()) json["accepted"] = of.accepted;
  // Counters have an object of their own, since one may be named "notes" or "time_growth".
  std::map<std::string, nlohmann::ordered_json> counters;
  for (const Check& check : of.checks) {
    if (!is_of_counter(check)) {
      json[check.measure + (check.growth ? "_growth" : "")] = check_json(check);
    } else if (check.growth) {
      counters[check.measure]["growth"] = check_json(check);
    } else {
      counters[check.measure].update(check_json(check));
    }
  }
  if (!counters.empty()) json["counters"] = counters;
  if (!of.vanished_counters.empty()) json["vanished_counters"] = of.vanished_counters;
  if (!of.new_counters.empty()) json["new_counters"] = of.new_counters;
  if (!of.not_compared.empty()) json["not_compared"] = of.not_compared;
  if (of.verdict == Verdict::regression) {
    json["functions"] = functions_json(of, CallChanges(before, after, of));
  }
  if (!of.replay.empty()) json["replay"] = of.replay;
  return json;
}

std::string commit_of(const Run& run) {
  const std::string commit = run.field("commit").substr(0, 10);
  return (commit.empty() ? "unknown" : commit) +
         (run.field("dirty") == "true" ? " (modified)" : "");
}

}  // namespace

GateOutcome compare_runs(const std::filesystem::path& base, const std::filesystem::path& candidate,
                         const GateOptions& options) {
  const Run before = load_run(base);
  const Run after = load_run(candidate);
  const RunVerdict result = judge_runs(before, after, options);
  GateOutcome outcome{.exit_status = result.exit_status, .headline = result.headline};

  nlohmann::ordered_json json;
  json["exit_status"] = outcome.exit_status;
  json["summary"] = outcome.headline;
  json["paired"] = result.paired;
  std::vector<std::string> counts;
  for (const Verdict verdict : {Verdict::regression, Verdict::improvement, Verdict::unchanged,
                                Verdict::inconclusive, Verdict::not_comparable}) {
    json["counts"][to_string(verdict)] = result.count(verdict);
    counts.push_back(fmt::format("{} {}", to_string(verdict), result.count(verdict)));
  }
  json["warnings"] = result.warnings;
  json["cases"] = nlohmann::ordered_json::array();
  for (const CaseVerdict& of : result.cases) json["cases"].push_back(case_json(of, before, after));
  outcome.json = json_text(json);

  const std::string tally = fmt::format("Commit {} against {}: {}.", commit_of(after),
                                        commit_of(before), fmt::join(counts, ", "));
  const Table all = cases_table(result, false);
  const Table notable = cases_table(result, true);
  const Causes causes = causes_of(result, before, after);
  Table narrow = all;
  const std::string full_names = narrow.shorten_names(kCaseAndVerdictWidth);
  outcome.text = to_terminal(narrow) + full_names + '\n' + causes.text;
  outcome.markdown = fmt::format("### {}\n\n{}\n\n", outcome.headline, escape_markdown(tally));
  for (const std::string& warning : result.warnings) {
    outcome.text += "Warning: " + one_line(warning) + '\n';
    outcome.markdown += "> Warning: " + escape_markdown(warning) + "\n\n";
  }
  outcome.text += fmt::format("{}\n{}.\n", one_line(tally), outcome.headline);
  if (!notable.rows.empty()) outcome.markdown += to_markdown(notable) + '\n' + causes.markdown;
  outcome.markdown +=
      "<details><summary>All cases</summary>\n\n" + to_markdown(all) + "\n</details>\n";
  add_profiles(result, before, after, tally, outcome);
  return outcome;
}

}  // namespace ndevm::analysis
