#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "documents/escape.hpp"
#include "documents/page.hpp"
#include "history/curves.hpp"
#include "history/history_figures.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kChangesListed = 200;
constexpr std::size_t kSubjectWidth = 72;
constexpr FigureStyle kHistoryStyle{.width_cm = 24};

struct ChangeRow {
  const HistoryEntry* from;
  const HistoryEntry* to;
  std::string case_name;
  std::string measure;
  std::string kind;
  double ratio;
  Urgency urgency;
};

std::string kind_of(const LastingChange& change) {
  if (change.creep) return "creep";
  return change.unconfirmed ? "unconfirmed step" : "step";
}

std::vector<ChangeRow> change_rows(const std::vector<Timeline>& timelines) {
  std::vector<ChangeRow> rows;
  for (const Timeline& timeline : timelines) {
    for (const auto& [measure, cases] : timeline.measures) {
      for (const CaseCurve& curve : cases) {
        for (const LastingChange& change : curve.changes) {
          rows.push_back({timeline.entries[change.from], timeline.entries[change.to], curve.name,
                          measure.name, kind_of(change), change.ratio,
                          urgency_of(timeline, change)});
        }
      }
    }
  }
  return rows;
}

nlohmann::ordered_json changes_json(const std::vector<ChangeRow>& rows) {
  auto list = nlohmann::ordered_json::array();
  for (const ChangeRow& row : rows) {
    list.push_back({{"spec", row.to->spec},
                    {"machine", row.to->machine},
                    {"case", row.case_name},
                    {"measure", row.measure},
                    {"kind", row.kind},
                    {"since", row.from->commit},
                    {"commit", row.to->commit},
                    {"subject", row.to->subject},
                    {"ratio", row.ratio}});
  }
  return list;
}

Table changes_table(std::vector<ChangeRow> rows) {
  Table table{
      .title = "Steps and creep",
      .note =
          "A step is a lasting change between two neighbouring entries. Creep passes the "
          "same threshold in smaller moves. A + marks a checkout with uncommitted changes."};
  for (const char* title : {"Spec", "Machine", "Case", "Measure", "Kind", "Since", "Commit"}) {
    table.columns.push_back({title, CellKind::text});
  }
  table.columns.push_back({"Change"});
  table.columns.push_back({"Subject", CellKind::text});
  std::ranges::stable_sort(rows, std::less(), &ChangeRow::urgency);
  rows.resize(std::min(rows.size(), kChangesListed));
  for (const ChangeRow& row : rows) {
    table.rows.push_back({row.to->spec, row.to->machine, row.case_name, row.measure, row.kind,
                          short_commit(row.from->commit), short_commit(row.to->commit),
                          percent_change(row.ratio), shortened(row.to->subject, kSubjectWidth)});
  }
  table.drop_empty_columns();
  return table;
}

}  // namespace

HistoryOutcome write_history_page(const std::filesystem::path& history,
                                  const std::filesystem::path& page,
                                  const HistoryOptions& options) {
  HistoryOutcome outcome;
  const std::vector<HistoryEntry> entries = read_history(history, &outcome.warnings);
  if (exists(page) && equivalent(history, page)) {
    throw InputError(page.string() +
                     ": this is the history itself; name another file for the page");
  }
  const std::vector<Timeline> timelines = timelines_of(entries, options);
  const std::vector<ChangeRow> changes = change_rows(timelines);
  const Table table = changes_table(changes);
  const HistoryFigures drawn = history_figures(timelines);

  std::string tally = fmt::format("{} in {}.", counted(changes.size(), "lasting change"),
                                  counted(entries.size(), "run"));
  if (table.rows.size() < changes.size()) {
    tally += fmt::format(" The table has the latest {}, and --json gives all.", table.rows.size());
  }
  if (!drawn.note.empty()) tally += ' ' + drawn.note;

  Page content("History");
  content.paragraph(tally);
  if (!table.rows.empty()) {
    content.table(table);
    outcome.text = to_terminal(table) + '\n';
  }
  for (const Figure& figure : drawn.figures) {
    const Drawing drawing = draw_figure(figure, kHistoryStyle);
    content.figure(figure, drawing);
    if (!drawing.problem.empty()) rank_in(outcome.warnings, drawing.problem);
  }
  write_named_file(page, content.html());
  outcome.text += fmt::format("{} Page: {}\n", tally, page.string());
  outcome.json = json_text({{"page", page.string()},
                            {"entries", entries.size()},
                            {"changes", changes_json(changes)},
                            {"curves_left_out", drawn.curves_left_out}});
  return outcome;
}

}  // namespace ndevm::analysis
