#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "documents/escape.hpp"
#include "documents/page.hpp"
#include "history/history_file.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "runs/measures.hpp"
#include "statistics/shifts.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kTimeWindow = 3;
constexpr std::size_t kHistoryDots = 32'000;
constexpr FigureStyle kHistoryStyle{.width_cm = 24};

// The entries of one spec on one machine.
using Timeline = std::vector<const HistoryEntry*>;

// Neighbouring values of a case that can be compared: the same inputs and toolchain.
struct Stretch {
  std::string conditions;
  std::vector<std::size_t> positions;
  std::vector<double> values;
};

std::string short_commit(const std::string& commit) {
  const bool is_hash =
      commit.size() > 12 && commit.find_first_not_of("0123456789abcdef+") == std::string::npos;
  return is_hash ? commit.substr(0, 7) + (commit.ends_with('+') ? "+" : "") : commit;
}

std::map<std::string, std::vector<Stretch>> stretches_of(const Timeline& timeline,
                                                         const Measure& measure) {
  std::map<std::string, std::vector<Stretch>> cases;
  for (std::size_t at = 0; at < timeline.size(); ++at) {
    const auto tools = timeline[at]->toolchains.find(measure.name);
    for (const auto& [name, stored] : timeline[at]->cases) {
      const auto value = stored.values.find(measure.name);
      if (value == stored.values.end()) continue;
      const std::string conditions =
          stored.inputs + (tools == timeline[at]->toolchains.end() ? "" : tools->second);
      std::vector<Stretch>& stretches = cases[name];
      if (stretches.empty() || stretches.back().conditions != conditions) {
        stretches.push_back({conditions});
      }
      stretches.back().positions.push_back(at);
      stretches.back().values.push_back(value->second);
    }
  }
  return cases;
}

class HistoryDrawer {
 public:
  explicit HistoryDrawer(const HistoryOptions& options) : options_(options) {
    table_.title = "Steps and creep";
    table_.note =
        "A step is a lasting change between two neighbouring entries. Creep passes the same "
        "threshold in smaller moves. A + marks a checkout with uncommitted changes.";
    for (const char* title : {"Spec", "Machine", "Case", "Measure", "Kind", "Since", "Commit"}) {
      table_.columns.push_back({title, CellKind::text});
    }
    table_.columns.push_back({"Change"});
  }

  void add(const Timeline& timeline, const Measure& measure) {
    Axis commits{"Commit"};
    for (const HistoryEntry* entry : timeline) {
      commits.names.push_back(shortened(short_commit(entry->commit), 9));
    }
    Figure figure{fmt::format("history-{}", figures_.size() + 1),
                  fmt::format("{} on {}: {}, as the geometric mean over a case's shapes. A "
                              "vertical line marks a step. The curve breaks where the inputs or "
                              "the toolchain changed.",
                              timeline[0]->spec, timeline[0]->machine, measure.name)};
    for (const auto& [name, stretches] : stretches_of(timeline, measure)) {
      Panel& panel = figure.panels.emplace_back(Panel{name, commits, {measure.unit, true}});
      for (const Stretch& stretch : stretches) {
        Trace& trace = panel.traces.emplace_back(Trace{measure.name});
        for (std::size_t at = 0; at < stretch.values.size(); ++at) {
          trace.dots.push_back({static_cast<double>(stretch.positions[at]), stretch.values[at]});
        }
        trace.line = trace.dots;
        add_shifts(timeline, measure, stretch, panel);
      }
    }
    if (!figure.panels.empty()) figures_.push_back(std::move(figure));
  }

  HistoryOutcome write(const std::filesystem::path& path, std::size_t entries) {
    HistoryOutcome outcome;
    Page page("History");
    const std::string tally = fmt::format(
        "{} in {}.", counted(table_.rows.size(), "lasting change"), counted(entries, "run"));
    page.paragraph(tally);
    if (!table_.rows.empty()) {
      page.table(table_);
      outcome.text = to_terminal(table_) + '\n';
    }
    thin_figures(figures_, kHistoryDots);
    for (const Figure& figure : figures_) {
      const Drawing drawing = draw_figure(figure, kHistoryStyle, {});
      page.figure(figure, drawing);
      if (!drawing.problem.empty()) rank_in(outcome.warnings, drawing.problem);
    }
    write_file(path, page.html());
    outcome.text += fmt::format("{} Page: {}\n", tally, path.string());
    outcome.json =
        json_text({{"page", path.string()}, {"entries", entries}, {"changes", changes_}});
    return outcome;
  }

 private:
  double threshold(const Measure& measure) const {
    if (measure.is_time()) return options_.time_threshold;
    return measure.value == kMemory.value ? options_.memory_threshold
                                          : options_.instructions_threshold;
  }

  void add_shifts(const Timeline& timeline, const Measure& measure, const Stretch& stretch,
                  Panel& panel) {
    const std::size_t window = measure.is_time() ? kTimeWindow : 1;
    for (const Shift& shift : find_shifts(stretch.values, threshold(measure), window)) {
      const HistoryEntry& from = *timeline[stretch.positions[shift.from]];
      const HistoryEntry& to = *timeline[stretch.positions[shift.to]];
      std::string kind = shift.creep ? "creep" : "step";
      if (!shift.creep) {
        panel.marks.push_back(static_cast<double>(stretch.positions[shift.to]));
        const bool one_run = shift.to + 1 == stretch.values.size() || shift.from == 0;
        if (measure.is_time() && one_run) kind = "unconfirmed step";
      }
      table_.rows.push_back({to.spec, to.machine, panel.title, measure.name, kind,
                             short_commit(from.commit), short_commit(to.commit),
                             percent_change(shift.ratio)});
      changes_.push_back({{"spec", to.spec},
                          {"machine", to.machine},
                          {"case", panel.title},
                          {"measure", measure.name},
                          {"kind", kind},
                          {"since", from.commit},
                          {"commit", to.commit},
                          {"ratio", shift.ratio}});
    }
  }

  const HistoryOptions& options_;
  Table table_;
  std::vector<Figure> figures_;
  nlohmann::ordered_json changes_ = nlohmann::ordered_json::array();
};

}  // namespace

HistoryOutcome write_history_page(const std::filesystem::path& history,
                                  const std::filesystem::path& page,
                                  const HistoryOptions& options) {
  const std::vector<HistoryEntry> entries = read_history(history);
  if (exists(page) && equivalent(history, page)) {
    throw InputError(page.string() +
                     ": this is the history itself; name another file for the page");
  }
  std::map<std::pair<std::string, std::string>, Timeline> timelines;
  for (const HistoryEntry& entry : entries)
    timelines[{entry.spec, entry.machine}].push_back(&entry);
  HistoryDrawer drawer(options);
  for (const auto& [key, timeline] : timelines) {
    for (const Measure& measure : kMeasures) drawer.add(timeline, measure);
  }
  return drawer.write(page, entries.size());
}

}  // namespace ndevm::analysis
