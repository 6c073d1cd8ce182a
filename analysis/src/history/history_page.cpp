#include "history/history_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "history/curve_chart.hpp"
#include "history/page_template.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kChartBytes = 12 << 20;
constexpr std::size_t kMostCharts = 6000;
constexpr std::size_t kMostRows = 2000;       // In each of the two lists of changes.
constexpr std::size_t kCommitsUnfolded = 12;  // In each list.
constexpr std::size_t kRowsUnfolded = 3;      // For each commit.
constexpr std::size_t kNotesOnChart = 4;

std::string ratio_html(const CurveChange& change) {
  return fmt::format(R"(<b class="{}">{}</b>)", change.ratio > 1 ? "rise" : "fall",
                     percent_change(change.ratio));
}

std::string folded(const std::string& summary, const std::string& content) {
  return fmt::format("<details><summary>{}</summary>\n{}</details>\n", summary, content);
}

std::string as_cards(const std::string& content) {
  return "<div class=\"cards\">" + content + "</div>\n";
}

class HistoryPageWriter {
 public:
  HistoryPageWriter(const std::vector<Timeline>& timelines,
                    const std::vector<ListedChange>& changes)
      : timelines_(timelines) {
    for (const ListedChange& each : changes) (each.change->open ? open_ : others_).push_back(each);
    // Open regressions have the first claim on room, and the sizes of unchanged cases the last.
    for (const ListedChange& each : open_) draw(*each.timeline, *each.curve);
    for (const ListedChange& each : others_) draw(*each.timeline, *each.curve);
    for (const bool sizes : {false, true}) {
      for (const Timeline& timeline : timelines) {
        for (const Curve& curve : timeline.curves) {
          if (curve.size.has_value() == sizes) draw(timeline, curve);
        }
      }
    }
    for (const Timeline& timeline : timelines) curves_ += timeline.curves.size();
  }

  [[nodiscard]] std::size_t curves_left_out() const { return curves_ - charts_.size(); }

  [[nodiscard]] std::string body(const std::string& tally) const {
    std::string html = fmt::format(
        "<h1>History</h1>\n<p>{} <a href=\"#curves\">All curves</a></p>\n<h2>Open "
        "regressions</h2>\n{}",
        escape_html(tally), open_.empty() ? "<p>None.</p>\n" : by_commit(open_));
    if (!others_.empty())
      html += "<h2>Falls, and rises that were undone</h2>\n" + by_commit(others_);
    html += R"(<h2 id="curves">Curves</h2>
<p class="note">Point at a run, or tap it, for its commit. A dot is a run, and its bar holds the middle
half of its repetitions. The blue line is the level, and its band holds 80% of the runs. An upright
line marks a <b class="rise">rise</b> or a <b class="fall">fall</b>, and one along the top marks
creep. At a dashed line the inputs or the
tools changed, and nothing is compared across it.</p>
<input type="search" placeholder="Find a case or a measure" aria-label="Find a curve" hidden>
)";
    if (curves_left_out() > 0) {
      html += fmt::format(
          "<p>This page leaves out {} of {}. Choose cases with <code>--case</code> to see "
          "more.</p>\n",
          curves_left_out(), counted(curves_, "curve"));
    }
    for (const Timeline& timeline : timelines_) html += curves_of(timeline);
    return html;
  }

 private:
  struct Chart {
    std::size_t number;
    std::string html;
  };

  void draw(const Timeline& timeline, const Curve& curve) {
    if (bytes_ > kChartBytes || charts_.size() == kMostCharts || charts_.contains(&curve) ||
        curve.points.back().run < first_drawn_run(timeline)) {
      return;
    }
    Chart chart{charts_.size(), curve_chart(timeline, curve)};
    bytes_ += chart.html.size();
    charts_.emplace(&curve, std::move(chart));
  }

  [[nodiscard]] std::string runs_id(const Timeline& timeline) const {
    return fmt::format("runs{}", &timeline - timelines_.data());
  }

  static std::string place_of(const HistoryEntry& entry) {
    return escape_html(entry.machine.empty() ? entry.spec : entry.spec + " on " + entry.machine);
  }

  static std::string measure_words(const Curve& curve) {
    return escape_html(curve.measure.words()) +
           (curve.size ? fmt::format(", size {}", *curve.size) : "");
  }

  [[nodiscard]] std::string change_html(const ListedChange& listed) const {
    const CurveChange& change = *listed.change;
    const auto commit = [&](std::size_t point) {
      return escape_html(short_commit(listed.entry_at(point).commit));
    };
    std::string name = escape_html(listed.curve->name);
    if (const auto chart = charts_.find(listed.curve); chart != charts_.end()) {
      name = fmt::format(R"(<a href="#curve{}">{}</a>)", chart->second.number, name);
    }
    std::string details = measure_words(*listed.curve);
    if (const std::string interval = interval_words(change); !interval.empty())
      details += "; " + interval;
    if (change.kind == ChangeKind::unconfirmed_step) details += "; unconfirmed";
    details += change.earliest == change.latest
                   ? "; since " + commit(change.from)
                   : fmt::format("; begins at one of {} to {}", commit(change.earliest),
                                 commit(change.latest));
    return fmt::format("{} {} <small>{}</small>", ratio_html(change), name, details);
  }

  // The changes that end at one entry, the largest first. The first may have its chart.
  [[nodiscard]] std::string commit_html(std::span<const ListedChange> changes,
                                        bool with_chart) const {
    const ListedChange& first = changes.front();
    const HistoryEntry& entry = first.entry();
    // No one commit is to blame for creep.
    std::string html =
        fmt::format("<section><h3>{}<code>{}</code> {} <small>{} {}</small></h3>\n",
                    first.is_creep() ? "Creep up to " : "", escape_html(short_commit(entry.commit)),
                    first.is_creep() ? "" : escape_html(entry.subject), escape_html(day_of(entry)),
                    timelines_.size() > 1 ? place_of(entry) : "");
    if (const auto chart = charts_.find(first.curve); with_chart && chart != charts_.end()) {
      html += fmt::format("<figure data-runs=\"{}\"><figcaption>{}</figcaption>{}</figure>\n",
                          runs_id(*first.timeline), change_html(first), chart->second.html);
      changes = changes.subspan(1);
    }
    std::string rows;
    std::string more;
    for (std::size_t at = 0; at < changes.size(); ++at) {
      (at < kRowsUnfolded ? rows : more) += "<li>" + change_html(changes[at]) + "</li>\n";
    }
    if (!rows.empty()) html += "<ul>" + rows + "</ul>\n";
    if (!more.empty())
      html +=
          folded(fmt::format("{} more", changes.size() - kRowsUnfolded), "<ul>" + more + "</ul>");
    return html + "</section>\n";
  }

  [[nodiscard]] std::string by_commit(std::span<const ListedChange> changes) const {
    std::string latest;
    std::string older;
    std::size_t commits = 0;
    const auto shown = changes.first(std::min(changes.size(), kMostRows));
    for (auto first = shown.begin(), end = first; first != shown.end(); first = end, ++commits) {
      while (end != shown.end() && &end->entry() == &first->entry() &&
             end->is_creep() == first->is_creep())
        ++end;
      const bool unfolded = commits < kCommitsUnfolded;
      (unfolded ? latest : older) += commit_html({first, end}, unfolded && first->change->open);
    }
    std::string html = as_cards(latest);
    if (!older.empty())
      html += folded(counted(commits - kCommitsUnfolded, "earlier commit"), as_cards(older));
    if (shown.size() == changes.size()) return html;
    return html +
           fmt::format("<p>These are the latest {} of {}; <code>--json</code> gives all.</p>\n",
                       shown.size(), changes.size());
  }

  // The curve's last few changes and breaks, in words.
  static std::string notes_on(const Timeline& timeline, const Curve& curve) {
    const auto commit = [&](std::size_t point) {
      return escape_html(short_commit(timeline.entries[curve.points[point].run]->commit));
    };
    std::multimap<std::size_t, std::string> notes;
    for (const CurveChange& change : curve.changes) {
      notes.emplace(change.to, fmt::format("{} {} {}", ratio_html(change),
                                           change.kind == ChangeKind::creep ? "creep up to" : "at",
                                           commit(change.to)));
    }
    for (std::size_t at = 0; at < curve.points.size(); ++at) {
      const std::string& reason = curve.points[at].break_reason;
      if (!reason.empty()) notes.emplace(at, escape_html(reason) + " from " + commit(at));
    }
    std::string html;
    while (notes.size() > kNotesOnChart) notes.erase(notes.begin());
    for (const auto& [at, note] : notes) html += "<li>" + note + "</li>";
    return html.empty() ? "" : "<ul>" + html + "</ul>";
  }

  [[nodiscard]] std::string curves_of(const Timeline& timeline) const {
    std::string cards;
    for (const Curve& curve : timeline.curves) {
      const auto chart = charts_.find(&curve);
      if (chart == charts_.end()) continue;
      cards += fmt::format(
          "<figure id=\"curve{}\" data-runs=\"{}\"><figcaption><b>{}</b> "
          "<small>{}</small></figcaption>{}{}</figure>\n",
          chart->second.number, runs_id(timeline), escape_html(curve.name), measure_words(curve),
          chart->second.html, notes_on(timeline, curve));
    }
    if (cards.empty()) return "";
    const auto drawn = std::span(timeline.entries).subspan(first_drawn_run(timeline));
    std::string runs;
    for (const HistoryEntry* entry : drawn) {
      const std::string day = day_of(*entry);
      runs += "<li>" +
              escape_html(short_commit(entry->commit) + (day.empty() ? "" : ", " + day) +
                          (entry->subject.empty() ? "" : ": " + entry->subject)) +
              "</li>\n";
    }
    return fmt::format(
        "<h3>{} <small>{}{}</small></h3>\n{}<ol id=\"{}\" "
        "hidden>{}</ol>\n",
        place_of(*drawn[0]),
        drawn.size() < timeline.entries.size() ? fmt::format("the last {} of ", drawn.size()) : "",
        counted(timeline.entries.size(), "run"), as_cards(cards), runs_id(timeline), runs);
  }

  const std::vector<Timeline>& timelines_;
  std::vector<ListedChange> open_;
  std::vector<ListedChange> others_;
  std::map<const Curve*, Chart> charts_;
  std::size_t bytes_ = 0;
  std::size_t curves_ = 0;
};

}  // namespace

std::string_view to_string(ChangeKind kind) {
  if (kind == ChangeKind::creep) return "creep";
  return kind == ChangeKind::step ? "step" : "unconfirmed step";
}

std::string interval_words(const SeriesChange& change) {
  if (change.interval.low == change.interval.high) return "";
  return percent_change(change.interval.low) + " to " + percent_change(change.interval.high);
}

HistoryPage history_page(const std::vector<Timeline>& timelines,
                         const std::vector<ListedChange>& changes, const std::string& tally) {
  const HistoryPageWriter writer(timelines, changes);
  const std::string body = writer.body(tally);
  // Only the script with this nonce may run, and no text in the body can know its own hash.
  return {fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-{0:016x}'">
<title>History</title>
<style>{1}</style>
</head>
<body>
{2}<script nonce="{0:016x}">{3}</script>
</body>
</html>
)",
                      stable_hash(body), kHistoryPageStyle, body, kHistoryPageScript),
          writer.curves_left_out()};
}

}  // namespace ndevm::analysis
