// A sweep that keeps each interval of the section open until a brink touches it.
#include "core/dispatch.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"

namespace ndevm::detail::planar {
namespace {

BoxList sweep_rectangles(const Brinks& brinks, const SizeWatch& watch) {
  constexpr Rank no_interval = ~Rank{0};
  BoxList boxes(2);
  std::vector<Coord>& corners = Access::coordinates(boxes);
  corners.reserve(brinks.rows.size() * 5 / 2);
  RowSet live(brinks.top());
  // For a live row, the brink at which the interval above it began.
  Buffer<Rank> began(std::size_t{brinks.top()} + 2, no_interval);
  const auto row_at = [&](Rank row) { return brinks.frame.coordinate(1, brinks.offset_of(row)); };
  for (Rank brink = 0; brink < brinks.columns.size(); ++brink) {
    const Key column = brinks.columns[brink];
    const Rank low = brinks.rows[2 * std::size_t{brink}];
    const Rank high = brinks.rows[2 * std::size_t{brink} + 1];
    const Rank under = live.before(low);
    const Rank first = began[under] == no_interval ? low : under;
    Rank last = high;
    for (Rank from = live.after(first - 1); from <= high;) {
      const Rank to = live.after(from);
      if (const Key start = brinks.columns[began[from]]; start != column) {
        corners.insert(corners.end(), {brinks.frame.coordinate(0, start), row_at(from),
                                       brinks.frame.coordinate(0, column), row_at(to)});
      }
      last = std::max(last, to);
      from = live.after(to);
    }
    live.toggle(low);
    live.toggle(high);
    for (Rank from = live.after(first - 1); from < last;) {
      const Rank to = live.after(from);
      began[from] = brink;
      began[to] = no_interval;
      from = live.after(to);
    }
    watch.note(corners.size());
  }
  return boxes;
}

}  // namespace

BoxList rectangles(const VertexView& vertices, const SizeWatch& watch) {
  return vectorised<sweep_rectangles>(Brinks({vertices}, RowCost::word), watch);
}

}  // namespace ndevm::detail::planar
