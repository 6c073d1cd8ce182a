#include "ndevm/analysis/gate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "gate/verdicts.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "runs/measures.hpp"

namespace ndevm::analysis {
namespace {

constexpr int kAcceptFormatVersion = 1;

struct GateResult {
  std::vector<CaseVerdict> cases;
  std::vector<std::string> warnings;

  template <class Predicate>
  std::size_t count(Predicate predicate) const {
    return std::ranges::count_if(cases, predicate);
  }
  std::size_t count(Verdict verdict) const {
    return std::ranges::count(cases, verdict, &CaseVerdict::verdict);
  }
};

void apply_accept_file(const std::filesystem::path& path, GateResult& result) {
  const nlohmann::json json = read_json_file(path);
  const Field file(json, path.string() + ":");
  if (!json.is_array()) {
    if (file.find("format_version")) file.check_format_version(kAcceptFormatVersion);
    file.allow_keys({"format_version", "accept"});
  }
  std::vector<std::string> names(result.cases.size());
  std::ranges::transform(result.cases, names.begin(), &CaseVerdict::name);
  for (const Field& entry : json.is_array() ? file.items_if_any() : file.items_of("accept")) {
    entry.allow_keys({"case", "reason"});
    const std::string name = entry.require("case").text();
    const std::string reason = entry.require("reason").text();
    if (trim(reason).empty()) entry.require("reason").fail("say why the change is intended");
    const auto found = std::ranges::find(result.cases, name, &CaseVerdict::name);
    if (found == result.cases.end()) {
      result.warnings.push_back(
          fmt::format("The accept file names {}, which is no case; the nearest is {}.",
                      excerpt(name), excerpt(nearest_name(name, names))));
    } else if (found->now_fails) {
      result.warnings.push_back(name + " now fails, which cannot be accepted.");
    } else if (found->verdict != Verdict::regression) {
      result.warnings.push_back(name +
                                " needs no acceptance; remove its entry, or it will hide "
                                "the next regression.");
    } else {
      found->accepted = reason;
    }
  }
}

void add_run_warnings(const Run& base, const Run& candidate, const GateOptions& options,
                      GateResult& result) {
  const auto warn = [&](bool applies, const std::string& text) {
    if (applies) result.warnings.push_back(text);
  };
  const auto any_has = [&](const Measure& measure) {
    return result.count([&](const CaseVerdict& of) { return of.find(measure.name, false); }) > 0;
  };
  const std::size_t open = result.count(Verdict::inconclusive);
  warn(open > 0, fmt::format("Inconclusive: {}.", counted(open, "case")));
  const std::size_t apart = result.count(Verdict::not_comparable);
  warn(apart > 0, fmt::format("Not comparable: {}.", counted(apart, "case")));
  warn(any_has(kTime) && !are_paired(base, candidate) && !options.gate_unpaired_time,
       "The times come from two separate runs, so they only advise. Pair them with ./run_all.sh "
       "regress, or give --gate-time.");
  const std::string was = toolchain(base, kInstructions);
  const std::string is = toolchain(candidate, kInstructions);
  warn(was != is, fmt::format("The toolchains differ: {} against {}.", was, is));
  warn(base.field("flags") != candidate.field("flags"), "The builds have different flags.");
}

std::string verdict_text(const CaseVerdict& of) {
  return of.accepted.empty() ? to_string(of.verdict) : "regression (accepted)";
}

Table cases_table(const GateResult& result, bool only_notable) {
  Table table{.title = only_notable ? "Cases to look at" : "Every case, new against base"};
  table.columns = {{"Case", CellKind::text},
                   {"Verdict", CellKind::text},
                   {"Instructions"},
                   {"Exponent"},
                   {"Memory"},
                   {"Time"},
                   {"Time interval", CellKind::interval},
                   {"Why", CellKind::text}};
  for (const CaseVerdict& of : result.cases) {
    if (only_notable && of.verdict == Verdict::unchanged) continue;
    const auto change = [&](const Measure& measure) {
      const Check* check = of.find(measure.name, false);
      return check ? percent_change(check->value) : "";
    };
    const Check* growth = of.find(kInstructions.name, true);
    if (!growth) growth = of.find(kTime.name, true);
    const Check* time = of.find(kTime.name, false);
    std::string interval;
    if (time && time->interval) {
      interval =
          interval_cell(percent_change(time->interval->low), percent_change(time->interval->high));
    }
    std::vector<std::string> why = of.notes;
    if (!of.accepted.empty()) why.push_back("accepted: " + of.accepted);
    table.rows.push_back({of.name, verdict_text(of), change(kInstructions),
                          growth ? fixed(growth->value, 3) : "", change(kMemory), change(kTime),
                          interval, fmt::to_string(fmt::join(why, "; "))});
  }
  table.drop_empty_columns();
  return table;
}

nlohmann::ordered_json case_json(const CaseVerdict& of) {
  using Json = nlohmann::ordered_json;
  Json json;
  json["case"] = of.name;
  json["verdict"] = to_string(of.verdict);
  json["fails_gate"] = of.fails_gate();
  json["notes"] = of.notes;
  if (!of.accepted.empty()) json["accepted"] = of.accepted;
  for (const Check& check : of.checks) {
    Json& entry = json[check.measure + (check.growth ? "_growth" : "")];
    entry["verdict"] = to_string(check.verdict);
    entry[check.growth ? "rise" : "ratio"] = check.value;
    if (check.interval) {
      entry["low"] = check.interval->low;
      entry["high"] = check.interval->high;
    }
    if (check.advisory) entry["advisory"] = true;
  }
  return json;
}

void conclude(const GateResult& result, const GateOptions& options, GateOutcome& outcome) {
  const std::size_t failing = result.count([](const auto& of) { return of.fails_gate(); });
  const std::size_t shared = result.count([](const auto& of) { return of.in_base && of.in_new; });
  const std::size_t compared = result.count([](const auto& of) { return !of.checks.empty(); });
  const std::size_t uncounted =
      result.count([](const auto& of) { return of.in_new && !of.find(kInstructions.name, false); });
  outcome.exit_status = 2;
  if (shared == 0) {
    outcome.headline = "Nothing could be compared: the runs have no case in common";
  } else if (failing > 0) {
    outcome.exit_status = 1;
    outcome.headline = fmt::format("The gate fails: {} of {} regressed", failing,
                                   counted(result.cases.size(), "case"));
  } else if (compared == 0) {
    outcome.headline =
        "Nothing could be compared: no case has the same inputs and a comparable measure";
  } else if (options.require_instructions && uncounted > 0) {
    outcome.headline = "Instructions could not be compared in " + counted(uncounted, "case");
  } else {
    outcome.exit_status = 0;
    outcome.headline = fmt::format("The gate passes: {} of {} compared", compared,
                                   counted(result.cases.size(), "case"));
  }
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
  GateResult result{judge_cases(before, after, options)};
  add_run_warnings(before, after, options, result);
  if (!options.accept_file.empty()) apply_accept_file(options.accept_file, result);
  GateOutcome outcome;
  conclude(result, options, outcome);

  nlohmann::ordered_json json;
  json["exit_status"] = outcome.exit_status;
  json["summary"] = outcome.headline;
  json["paired"] = are_paired(before, after);
  std::vector<std::string> counts;
  for (const Verdict verdict : {Verdict::regression, Verdict::improvement, Verdict::unchanged,
                                Verdict::inconclusive, Verdict::not_comparable}) {
    json["counts"][to_string(verdict)] = result.count(verdict);
    counts.push_back(fmt::format("{} {}", to_string(verdict), result.count(verdict)));
  }
  json["warnings"] = result.warnings;
  json["cases"] = nlohmann::ordered_json::array();
  for (const CaseVerdict& of : result.cases) json["cases"].push_back(case_json(of));
  outcome.json = json_text(json);

  const std::string tally = fmt::format("Commit {} against {}: {}.", commit_of(after),
                                        commit_of(before), fmt::join(counts, ", "));
  const Table all = cases_table(result, false);
  const Table notable = cases_table(result, true);
  outcome.text = to_terminal(all) + '\n';
  outcome.markdown = fmt::format("### {}\n\n{}\n\n", outcome.headline, escape_markdown(tally));
  for (const std::string& warning : result.warnings) {
    outcome.text += "Warning: " + one_line(warning) + '\n';
    outcome.markdown += "> Warning: " + escape_markdown(warning) + "\n\n";
  }
  outcome.text += fmt::format("{}\n{}.\n", one_line(tally), outcome.headline);
  if (!notable.rows.empty()) outcome.markdown += to_markdown(notable) + '\n';
  outcome.markdown +=
      "<details><summary>All cases</summary>\n\n" + to_markdown(all) + "\n</details>\n";
  return outcome;
}

}  // namespace ndevm::analysis
