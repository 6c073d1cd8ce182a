#include "gate/blame_views.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "documents/escape.hpp"
#include "documents/page.hpp"
#include "gate/flame_graph.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kFunctionsShown = 5;
constexpr std::size_t kCallsShown = 12;

/// Only library functions follow it on its path.
std::string source_of_rise(const std::vector<Frame>& path) {
  const auto own = std::find_if(path.rbegin(), path.rend(),
                                [](const Frame& frame) { return !frame.in_library; });
  return own == path.rend() ? "" : source_of(*own);
}

}  // namespace

Table functions_table(const CaseVerdict& of, const CallChanges& changes) {
  Table table{.title = "Where instructions rose in " + of.name};
  table.columns = {
      {"Function", CellKind::text}, {"Base"}, {"New"}, {"Rise"}, {"Line", CellKind::text}};
  for (const auto& [name, base, candidate] : of.functions) {
    if (table.rows.size() == kFunctionsShown) break;
    table.rows.push_back({name, std::to_string(base), std::to_string(candidate),
                          std::to_string(candidate - base),
                          source_of_rise(changes.path_of_rise(name))});
  }
  table.drop_empty_columns();
  return table;
}

std::string call_path_lines(const CaseVerdict& of, const CallChanges& changes) {
  const std::vector<Frame> path = changes.path_of_rise(of.functions.at(0).name);
  const std::size_t skipped = path.size() - std::min(path.size(), kCallsShown);
  std::string lines = skipped == 0 ? "" : fmt::format("    ({})\n", counted(skipped, "caller"));
  for (std::size_t at = skipped; at < path.size(); ++at) {
    const std::string source = source_of(path[at]);
    lines += fmt::format("    {}{}{}\n", at == 0 ? "" : "> ", one_line(path[at].function),
                         source.empty() ? "" : " at " + one_line(source));
  }
  return lines;
}

nlohmann::ordered_json functions_json(const CaseVerdict& of, const CallChanges& changes) {
  auto rows = nlohmann::ordered_json::array();
  for (const auto& [name, base, candidate] : of.functions) {
    nlohmann::ordered_json row = {{"name", name}, {"base", base}, {"new", candidate}};
    const std::vector<Frame> path = changes.path_of_rise(name);
    if (const std::string source = source_of_rise(path); !source.empty()) row["source"] = source;
    for (const Frame& frame : path) {
      nlohmann::ordered_json call = {{"name", frame.function}};
      if (frame.line != 0) call["source"] = source_of(frame);
      if (frame.in_library) call["library"] = true;
      row["path"].push_back(std::move(call));
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

void add_profiles(const RunVerdict& result, const Run& before, const Run& after,
                  const std::string& tally, GateOutcome& outcome) {
  Page page("Where the instructions went");
  page.paragraph(outcome.headline + ". " + tally);
  page.paragraph(
      "Each box is a function, and lies under its caller. Red ones ran more instructions than "
      "before, blue ones fewer, and grey ones as many. Your own functions are bold, and a "
      "library's are italic. Point at a box for its whole name and its counts.");
  for (const CaseVerdict& of : result.cases) {
    if (!of.fails_gate()) continue;
    const CallChanges changes(before, after, of);
    if (changes.empty()) continue;
    outcome.profiles.push_back({of.name, to_callgrind(changes.base, of.name + " (base)"),
                                to_callgrind(changes.candidate, of.name + " (new)")});
    page.heading(of.name);
    page.paragraph(fmt::to_string(fmt::join(of.notes, "; ")));
    if (!of.functions.empty()) page.table(functions_table(of, changes));
    if (std::string rise = flame_graph_of_rise(changes); !rise.empty()) {
      page.figure({"What was added", "A box is as wide as the instructions added in and under it."},
                  {.svg = std::move(rise)});
    }
    page.figure(
        {"The whole profile", fmt::format("A box is as wide as its instructions, summed over {}.",
                                          after.inputs.counted(changes.inputs))},
        {.svg = flame_graph_of_all(changes)});
  }
  if (!outcome.profiles.empty()) outcome.page = page.html();
}

}  // namespace ndevm::analysis
