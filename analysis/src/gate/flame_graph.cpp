#include "gate/flame_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "documents/escape.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

// Sizes in pixels.
constexpr double kFlameWidth = 1152;
constexpr double kFlameRow = 20;
constexpr double kFlameLetter = 7.3;
constexpr double kNarrowestBox = 2;

/// Grey for no change, to a full red for a doubling or a full blue for a halving. The root makes a
/// change of a few percent visible.
std::string colour_of_change(double was, double is) {
  const double change = was == is ? 0 : std::abs(is - was) / std::max(was, is);
  const double strength = std::sqrt(std::min(1.0, 2 * change));
  const auto mixed = [&](int full) { return std::lround(228 + (full - 228) * strength); };
  return is > was ? fmt::format("rgb({},{},{})", mixed(250), mixed(135), mixed(110))
                  : fmt::format("rgb({},{},{})", mixed(115), mixed(170), mixed(245));
}

std::string label_within(double width, const std::string& name, const std::string& change) {
  const auto room = static_cast<std::size_t>(std::max(0.0, (width - 6) / kFlameLetter));
  if (text_width(name) + text_width(change) < room) return name + ' ' + change;
  return room < 4 ? "" : shortened(name, room);
}

template <class Width>
std::string draw_flames(const CallChanges& changes, const Width& width_of) {
  const std::vector<CallTree::Node>& nodes = changes.is.nodes();
  std::vector<double> widths(nodes.size());
  for (std::size_t at = nodes.size() - 1; at > 0; --at) {
    widths[at] += width_of(changes.was.nodes()[at].own, nodes[at].own);
    widths[nodes[at].parent] += widths[at];
  }
  if (widths[0] <= 0) return {};
  const double scale = kFlameWidth / widths[0];
  const std::vector<double> was = changes.was.totals();
  const std::vector<double> is = changes.is.totals();

  std::vector<double> left(nodes.size());
  std::vector<double> top(nodes.size());
  std::string boxes;
  double height = 0;
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    const double width = widths[at] * scale;
    if (width < kNarrowestBox) continue;
    std::vector<std::size_t> children = nodes[at].children;
    std::ranges::stable_sort(children, std::greater(), [&](std::size_t of) { return widths[of]; });
    double next = left[at];
    for (const std::size_t child : children) {
      left[child] = next;
      top[child] = top[at] + kFlameRow;
      next += widths[child] * scale;
    }
    const std::string name = at == 0 ? "all" : nodes[at].frame.function;
    const std::string change = was[at] == 0  ? "(new)"
                               : is[at] == 0 ? "(gone)"
                                             : percent_change(is[at] / was[at]);
    boxes += fmt::format(
        "<g><title>{}: {:.0f} to {:.0f} instructions {}</title>"
        "<rect x=\"{:.1f}\" y=\"{}\" width=\"{:.1f}\" height=\"{}\" fill=\"{}\"/>"
        "<text x=\"{:.1f}\" y=\"{}\"{}>{}</text></g>\n",
        escape_html(name), was[at], is[at], change, left[at], top[at], width - 1, kFlameRow - 1,
        colour_of_change(was[at], is[at]), left[at] + 3, top[at] + 14,
        nodes[at].frame.in_library ? " font-style=\"italic\"" : " font-weight=\"bold\"",
        escape_html(label_within(width, name, change)));
    height = std::max(height, top[at] + kFlameRow);
  }
  return fmt::format(
      "<svg viewBox=\"0 0 {} {}\" style=\"min-width: 56rem; max-width: none; max-height: none; "
      "font: 12px monospace\">\n{}</svg>",
      kFlameWidth, height, boxes);
}

}  // namespace

std::string flame_graph_of_rise(const CallChanges& changes) {
  return draw_flames(changes, [](double was, double is) { return std::max(0.0, is - was); });
}

std::string flame_graph_of_all(const CallChanges& changes) {
  return draw_flames(changes, [](double was, double is) { return std::max(was, is); });
}

}  // namespace ndevm::analysis
