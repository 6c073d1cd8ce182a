#include "history/history_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <tuple>

#include "documents/escape.hpp"
#include "documents/table.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kHistoryFigures = 24;
constexpr std::size_t kHistoryPanels = 12;  // In a figure.
constexpr std::size_t kHistoryTraces = 11;  // This and the next two are for a panel.
constexpr std::size_t kHistoryMarks = 8;
constexpr std::size_t kHistoryEntriesDrawn = 500;
constexpr std::size_t kHistoryDots = 32'000;  // In the page.

std::size_t first_drawn_entry(const Timeline& timeline) {
  return timeline.entries.size() - std::min(timeline.entries.size(), kHistoryEntriesDrawn);
}

// The curves of one measure in one timeline, which may share figures.
struct CurveGroup {
  const Timeline* timeline;
  const MeasureCurves* curves;
  std::vector<std::pair<Urgency, const CaseCurve*>> ranked;
  std::size_t figures = 0;
};

CurveGroup ranked_group(const Timeline& timeline, const MeasureCurves& curves) {
  CurveGroup group{&timeline, &curves};
  for (const CaseCurve& curve : curves.cases) {
    if (curve.stretches.back().positions.back() < first_drawn_entry(timeline)) continue;
    group.ranked.emplace_back(
        curve.changes.empty() ? Urgency{} : urgency_of(timeline, curve.changes.back()), &curve);
  }
  std::ranges::stable_sort(
      group.ranked, [](const auto& one, const auto& other) { return one.first < other.first; });
  return group;
}

// Figures that show a change come first. The groups take turns, so that none crowds out the rest.
void share_out_figures(std::vector<CurveGroup>& groups) {
  std::vector<std::tuple<bool, std::size_t, Urgency, CurveGroup*>> claims;
  for (CurveGroup& group : groups) {
    for (std::size_t at = 0; at < group.ranked.size(); at += kHistoryPanels) {
      const Urgency urgency = group.ranked[at].first;
      claims.emplace_back(urgency.entry == nullptr, at, urgency, &group);
    }
  }
  std::sort(claims.begin(), claims.end());
  claims.resize(std::min(claims.size(), kHistoryFigures));
  for (const auto& claim : claims) ++std::get<CurveGroup*>(claim)->figures;
}

class TimelineFigure {
 public:
  TimelineFigure(const Timeline& timeline, const MeasureRow& measure)
      : timeline_(timeline), measure_(measure), first_(first_drawn_entry(timeline)) {
    for (const HistoryEntry* entry : std::span(timeline.entries).subspan(first_)) {
      commits_.names.push_back(shortened(short_commit(entry->commit), 9));
    }
  }

  Figure of(std::span<const CaseCurve* const> curves) {
    Figure figure;
    for (const CaseCurve* curve : curves) {
      Panel& panel =
          figure.panels.emplace_back(Panel{curve->name, commits_, {measure_.unit, true}});
      add_traces(*curve, panel);
      add_marks(*curve, panel);
    }
    figure.caption = caption();
    return figure;
  }

 private:
  void add_traces(const CaseCurve& curve, Panel& panel) {
    std::vector<Trace>& traces = panel.traces;
    for (const Stretch& stretch : curve.stretches) {
      Trace trace{measure_.name};
      for (std::size_t at = 0; at < stretch.values.size(); ++at) {
        if (stretch.positions[at] < first_) continue;
        trace.dots.push_back(
            {static_cast<double>(stretch.positions[at] - first_), stretch.values[at]});
        if (stretch.values[at] == 0) panel.y.log = false;
      }
      trace.line = trace.dots;
      if (!trace.dots.empty()) traces.push_back(std::move(trace));
    }
    if (traces.size() <= kHistoryTraces) return;
    // The oldest stretches share one trace, of dots alone.
    const auto joined = traces.end() - (kHistoryTraces - 1);
    for (const Trace& old : std::span(traces.begin() + 1, joined)) {
      traces[0].dots.insert(traces[0].dots.end(), old.dots.begin(), old.dots.end());
    }
    traces[0].line.clear();
    traces.erase(traces.begin() + 1, joined);
    lines_left_out_ = true;
  }

  void add_marks(const CaseCurve& curve, Panel& panel) {
    for (const LastingChange& change : curve.changes) {
      if (change.creep || change.to < first_) continue;
      panel.marks.push_back(static_cast<double>(change.to - first_));
    }
    if (panel.marks.size() <= kHistoryMarks) return;
    panel.marks.erase(panel.marks.begin(), panel.marks.end() - kHistoryMarks);
    marks_left_out_ = true;
  }

  std::string caption() const {
    std::string text = fmt::format(
        "{} on {}: {}, as the geometric mean over a case's inputs. A vertical line marks a step. "
        "The curve breaks where the inputs{} changed.",
        timeline_.entries[0]->spec, timeline_.entries[0]->machine, measure_.words(),
        measure_.depends_on == DependsOn::toolchain || measure_.depends_on == DependsOn::vector_path
            ? " or the toolchain"
            : "");
    if (first_ > 0) {
      text += fmt::format(" Only the last {} of {} runs are drawn.", kHistoryEntriesDrawn,
                          timeline_.entries.size());
    }
    if (lines_left_out_) {
      text += fmt::format(" Only a curve's last {} pieces are drawn as lines.", kHistoryTraces - 1);
    }
    if (marks_left_out_) {
      text += fmt::format(" Only a curve's last {} steps are marked.", kHistoryMarks);
    }
    return text;
  }

  const Timeline& timeline_;
  const MeasureRow& measure_;
  std::size_t first_;
  Axis commits_{"Commit"};
  bool lines_left_out_ = false;
  bool marks_left_out_ = false;
};

}  // namespace

HistoryFigures history_figures(const std::vector<Timeline>& timelines) {
  std::vector<CurveGroup> groups;
  for (const Timeline& timeline : timelines) {
    for (const MeasureCurves& curves : timeline.measures) {
      groups.push_back(ranked_group(timeline, curves));
    }
  }
  share_out_figures(groups);

  HistoryFigures result;
  std::size_t curves = 0;
  std::size_t changed_left_out = 0;
  for (const CurveGroup& group : groups) {
    std::vector<const CaseCurve*> shown(
        std::min(group.ranked.size(), group.figures * kHistoryPanels));
    for (std::size_t at = 0; at < shown.size(); ++at) shown[at] = group.ranked[at].second;
    std::ranges::sort(shown, {}, &CaseCurve::name);
    for (std::size_t at = 0; at < shown.size(); at += kHistoryPanels) {
      const auto part = std::span(shown).subspan(at, std::min(kHistoryPanels, shown.size() - at));
      result.figures.push_back(TimelineFigure(*group.timeline, group.curves->measure).of(part));
      result.figures.back().name = fmt::format("history-{}", result.figures.size());
    }
    curves += group.curves->cases.size();
    result.curves_left_out += group.curves->cases.size() - shown.size();
    for (const CaseCurve& curve : group.curves->cases) changed_left_out += !curve.changes.empty();
    for (const CaseCurve* curve : shown) changed_left_out -= !curve->changes.empty();
  }
  thin_figures(result.figures, kHistoryDots);
  if (result.curves_left_out > 0) {
    result.note = fmt::format(
        "The figures leave out {} of {}, {} of them with a lasting change. Each measure shows "
        "its latest changes first.",
        result.curves_left_out, counted(curves, "curve"),
        changed_left_out == 0 ? "none" : std::to_string(changed_left_out));
  }
  return result;
}

}  // namespace ndevm::analysis
