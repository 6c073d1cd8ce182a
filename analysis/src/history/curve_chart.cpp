#include "history/curve_chart.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kRunsDrawn = 500;
constexpr double kChartHeight = 200;  // In the SVG's units. Each run is 2 wide.

struct ReadableUnit {
  double size = 1;
  std::string_view name;
};

ReadableUnit unit_for(double value, const MeasureRow& measure) {
  std::array<std::string_view, 4> names = {"", "k", "M", "G"};
  if (measure.unit == "ns") names = {"ns", "µs", "ms", "s"};
  if (measure.unit == "bytes") names = {"B", "KiB", "MiB", "GiB"};
  const double factor = measure.unit == "bytes" ? 1024 : 1000;
  ReadableUnit unit{1, names[0]};
  for (std::size_t at = 1; at < names.size() && value >= unit.size * factor; ++at) {
    unit = {unit.size * factor, names[at]};
  }
  return unit;
}

class CurveChart {
 public:
  CurveChart(const Timeline& timeline, const Curve& curve)
      : timeline_(timeline), curve_(curve), first_run_(first_drawn_run(timeline)) {
    first_point_ = std::ranges::lower_bound(curve.points, first_run_, {}, &CurvePoint::run) -
                   curve.points.begin();
    const auto drawn = std::span(curve.points).subspan(first_point_);
    const auto [least, most] = std::ranges::minmax(drawn, {}, &CurvePoint::value);
    is_log_ = least.value > 0;
    // A flat curve must look flat, so the axis spans at least 4%.
    const double margin =
        std::max((scaled(most.value) - scaled(least.value)) / 12, is_log_ ? 0.02 : 0.5);
    low_ = is_log_ ? scaled(least.value) - margin : 0;
    high_ = scaled(most.value) + margin;
    unit_ = unit_for(drawn.back().value, curve.measure);
  }

  [[nodiscard]] std::string html() const {
    const HistoryEntry& first = *timeline_.entries[first_run_];
    const HistoryEntry& last = *timeline_.entries.back();
    return fmt::format(
        R"(<div class="chart" data-unit="{}" data-values="{}"><div class="y">{}{}{}</div>)"
        R"(<svg viewBox="0 0 {} {}" preserveAspectRatio="none" tabindex="0" role="img" )"
        R"(aria-label="Over the commits">{}{}{}</svg><div class="x">{}{}</div><output></output></div>)",
        unit_.name, values(), tick(1), tick(0.5), tick(0), 2 * runs(), kChartHeight, marks(),
        dots(), curve_.measure.is_time() ? fitted_levels() : exact_levels(), end_label(first),
        end_label(last));
  }

 private:
  [[nodiscard]] std::size_t runs() const { return timeline_.entries.size() - first_run_; }
  [[nodiscard]] double scaled(double value) const { return is_log_ ? std::log(value) : value; }
  [[nodiscard]] long x_of(std::size_t point) const {
    return 2 * static_cast<long>(curve_.points[point].run - first_run_) + 1;
  }
  [[nodiscard]] long y_of(double value) const {
    return std::lround(kChartHeight *
                       std::clamp((high_ - scaled(value)) / (high_ - low_), 0.0, 1.0));
  }
  [[nodiscard]] bool breaks_at(std::size_t point) const {
    return !curve_.points[point].break_reason.empty();
  }

  [[nodiscard]] std::string tick(double height) const {
    const double place = low_ + height * (high_ - low_);
    const double value = is_log_ ? std::exp(place) : place;
    const ReadableUnit unit = unit_for(value, curve_.measure);
    return fmt::format("<span>{} {}</span>", value == 0 ? "0" : significant(value / unit.size),
                       unit.name);
  }

  static std::string end_label(const HistoryEntry& entry) {
    const std::string day = day_of(entry);
    return "<span>" + escape_html(day.empty() ? shortened(short_commit(entry.commit), 16) : day) +
           "</span>";
  }

  [[nodiscard]] std::string values() const {
    std::vector<std::string> texts(runs());
    for (const CurvePoint& point : std::span(curve_.points).subspan(first_point_)) {
      texts[point.run - first_run_] = fmt::format("{:.4g}", point.value / unit_.size);
    }
    return fmt::to_string(fmt::join(texts, ","));
  }

  static std::string path(std::string_view look, const std::string& steps) {
    return steps.empty() ? "" : fmt::format(R"(<path class="{}" d="{}"/>)", look, steps);
  }

  // A dot is a line of no length with round ends, which stays round however the chart is stretched.
  [[nodiscard]] std::string dots() const {
    std::string spots;
    std::string bars;
    for (std::size_t at = first_point_; at < curve_.points.size(); ++at) {
      spots += fmt::format("M{} {}h0", x_of(at), y_of(curve_.points[at].value));
      const auto& quartiles = curve_.points[at].costs->quartiles;
      if (!quartiles || !curve_.measure.is_time()) continue;
      bars += fmt::format("M{} {}V{}", x_of(at), y_of(quartiles->low), y_of(quartiles->high));
    }
    return path("bars", bars) + path(runs() > 40 ? "dots" : "dots few", spots);
  }

  [[nodiscard]] std::string marks() const {
    const auto line_before = [&](std::size_t point) {
      return fmt::format("M{} 0v{}", x_of(point) - 1, kChartHeight);
    };
    std::string breaks;
    for (std::size_t at = first_point_ + 1; at < curve_.points.size(); ++at) {
      if (breaks_at(at)) breaks += line_before(at);
    }
    std::string rises;
    std::string falls;
    for (const CurveChange& change : curve_.changes) {
      if (change.to <= first_point_) continue;
      (change.ratio > 1 ? rises : falls) +=
          change.kind == ChangeKind::creep
              ? fmt::format("M{} 0H{}", x_of(std::max(change.from, first_point_)), x_of(change.to))
              : line_before(change.to);
    }
    return path("break", breaks) + path("rise", rises) + path("fall", falls);
  }

  [[nodiscard]] std::string exact_levels() const {
    std::string line;
    for (std::size_t at = first_point_; at < curve_.points.size(); ++at) {
      const long y = y_of(curve_.points[at].value);
      if (at == first_point_ || breaks_at(at)) {
        line += fmt::format("M{} {}", x_of(at) - 1, y);
      } else if (y != y_of(curve_.points[at - 1].value)) {
        line += fmt::format("H{}V{}", x_of(at) - 1, y);
      }
      if (at + 1 == curve_.points.size() || breaks_at(at + 1))
        line += fmt::format("H{}", x_of(at) + 1);
    }
    return path("level", line);
  }

  // From step to step: the median, sloping if there is creep, in a band of the middle 80% of runs.
  [[nodiscard]] std::string fitted_levels() const {
    std::string lines;
    std::string bands;
    for (std::size_t begin = first_point_, end = begin; begin < curve_.points.size(); begin = end) {
      double slope = 0;
      std::size_t next_step = curve_.points.size();
      for (const CurveChange& change : curve_.changes) {
        if (change.to <= begin) continue;
        if (change.kind != ChangeKind::creep) {
          next_step = std::min(next_step, change.to);
        } else if (change.from <= begin) {
          slope = std::log(change.ratio) / static_cast<double>(change.to - change.from);
        }
      }
      const auto growth = [&](std::size_t at) {
        return std::exp(slope * static_cast<double>(at - begin));
      };
      std::vector<double> levelled;
      for (; end < next_step && (end == begin || !breaks_at(end)); ++end) {
        levelled.push_back(curve_.points[end].value / growth(end));
      }
      std::ranges::sort(levelled);
      const auto left = [&](double share) {
        return fmt::format("{} {}", x_of(begin) - 1, y_of(quantile(levelled, share)));
      };
      const auto right = [&](double share) {
        return fmt::format("{} {}", x_of(end - 1) + 1,
                           y_of(quantile(levelled, share) * growth(end - 1)));
      };
      lines += fmt::format("M{} {}", left(0.5), right(0.5));
      bands += fmt::format("M{} {} {} {}z", left(0.1), right(0.1), right(0.9), left(0.9));
    }
    return path("band", bands) + path("level", lines);
  }

  const Timeline& timeline_;
  const Curve& curve_;
  std::size_t first_run_;
  std::size_t first_point_ = 0;
  bool is_log_ = true;  ///< Unless a count is 0.
  double low_ = 0;
  double high_ = 0;
  ReadableUnit unit_;
};

}  // namespace

std::size_t first_drawn_run(const Timeline& timeline) {
  return timeline.entries.size() - std::min(timeline.entries.size(), kRunsDrawn);
}

std::string curve_chart(const Timeline& timeline, const Curve& curve) {
  return CurveChart(timeline, curve).html();
}

std::string short_commit(const std::string& commit) {
  const bool is_long_hash = commit.size() > 12 && is_hash(commit.substr(0, commit.find('+')));
  return is_long_hash ? commit.substr(0, 7) + (commit.ends_with('+') ? "+" : "") : commit;
}

std::string day_of(const HistoryEntry& entry) {
  const std::string& moment = entry.date.empty() ? entry.started : entry.date;
  return moment.substr(0, moment.find_first_of("T "));
}

}  // namespace ndevm::analysis
