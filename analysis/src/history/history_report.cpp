// Reports a history's changes: as a page, as a table for the terminal, and as JSON.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <tuple>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "history/curve_chart.hpp"
#include "history/git_order.hpp"
#include "history/history_page.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kChangesPrinted = 200;
constexpr std::size_t kNamesWidth = 90;
constexpr std::size_t kSubjectWidth = 50;

nlohmann::ordered_json changes_json(const std::vector<ListedChange>& changes) {
  auto list = nlohmann::ordered_json::array();
  for (const ListedChange& each : changes) {
    const CurveChange& change = *each.change;
    nlohmann::ordered_json row = {{"spec", each.entry().spec},
                                  {"machine", each.entry().machine},
                                  {"case", each.curve->name},
                                  {"measure", each.curve->measure.name},
                                  {"kind", to_string(change.kind)},
                                  {"since", each.entry_at(change.from).commit},
                                  {"commit", each.entry().commit},
                                  {"subject", each.entry().subject},
                                  {"earliest", each.entry_at(change.earliest).commit},
                                  {"latest", each.entry_at(change.latest).commit},
                                  {"ratio", change.ratio},
                                  {"ratio_low", change.interval.low},
                                  {"ratio_high", change.interval.high},
                                  {"open", change.open}};
    if (const auto size = each.curve->size) {
      const bool is_whole = *size == std::floor(*size) && std::abs(*size) < 0x1p53;
      row["size"] =
          is_whole ? nlohmann::ordered_json(std::llround(*size)) : nlohmann::ordered_json(*size);
    }
    list.push_back(std::move(row));
  }
  return list;
}

// Open regressions come first.
std::string changes_text(std::vector<ListedChange> changes) {
  if (changes.empty()) return "";
  Table table{.title = "Steps and creep"};
  for (const char* title :
       {"Spec", "Machine", "Case", "Size", "Measure", "Kind", "Since", "Commit"}) {
    table.columns.push_back({title, CellKind::text});
  }
  table.columns.insert(
      table.columns.end(),
      {{"Change"}, {"95% interval"}, {"State", CellKind::text}, {"Subject", CellKind::text}});
  std::ranges::stable_sort(changes, {},
                           [](const ListedChange& each) { return !each.change->open; });
  if (changes.size() > kChangesPrinted) {
    table.note =
        fmt::format("These are {} of {}, and --json gives all.", kChangesPrinted, changes.size());
    changes.resize(kChangesPrinted);
  }
  for (const ListedChange& each : changes) {
    const auto& [timeline, curve, change] = each;
    table.rows.push_back(
        {each.entry().spec, each.entry().machine, curve->name,
         curve->size ? fmt::to_string(*curve->size) : "", curve->measure.name,
         std::string(to_string(change->kind)), short_commit(each.entry_at(change->from).commit),
         short_commit(each.entry().commit), percent_change(change->ratio), interval_words(*change),
         change->open ? "open" : "", shortened(each.entry().subject, kSubjectWidth)});
  }
  table.drop_empty_columns();
  const std::string key = table.shorten_names(kNamesWidth);
  return to_terminal(table) + key + '\n';
}

// Of one entry's changes, the largest comes first. The entries lie in one vector, in order.
std::vector<ListedChange> latest_first(std::vector<ListedChange> changes) {
  std::ranges::stable_sort(changes, std::greater(), [](const ListedChange& each) {
    return std::tuple(&each.entry(), !each.is_creep(), std::abs(std::log(each.change->ratio)));
  });
  return changes;
}

}  // namespace

HistoryOutcome write_history_page(const std::filesystem::path& history,
                                  const std::filesystem::path& page,
                                  const HistoryOptions& options) {
  HistoryOutcome outcome;
  std::vector<HistoryEntry> entries = read_history(history, &outcome.warnings);
  if (exists(page) && equivalent(history, page)) refuse_to_replace(page, "is the history itself");
  // The file is in order, unless its entries were added or merged where git could not be asked.
  const KnownCommits known(entries, options.repository, history);
  known.put_in_order(entries);
  for (HistoryEntry& entry : entries) known.describe(entry);

  const std::vector<Timeline> timelines = timelines_of(entries, options);
  if (!options.cases.empty() &&
      std::ranges::all_of(timelines, [](const Timeline& each) { return each.curves.empty(); })) {
    throw InputError(
        fmt::format("{}: no case has {} in its name", history.string(), excerpt(options.cases)));
  }
  const std::vector<ListedChange> changes = listed_changes(timelines);
  const std::vector<ListedChange> ranked = latest_first(changes);
  const std::size_t open =
      std::ranges::count_if(changes, [](const ListedChange& each) { return each.change->open; });
  const std::string tally =
      fmt::format("{} among {} in {}.", counted(open, "open regression"),
                  counted(changes.size(), "lasting change"), counted(entries.size(), "run"));
  const HistoryPage drawn = history_page(timelines, ranked, tally);
  write_named_file(page, drawn.html);
  outcome.text = fmt::format("{}{} Page: {}\n", changes_text(ranked), tally, page.string());
  outcome.json = json_text({{"page", page.string()},
                            {"entries", entries.size()},
                            {"changes", changes_json(changes)},
                            {"curves_left_out", drawn.curves_left_out}});
  return outcome;
}

}  // namespace ndevm::analysis
