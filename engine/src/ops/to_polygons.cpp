// A component's brinks run straight through the points where two of its cells meet at a corner. A
// sweep cuts them there into edges, and links the edges' ends along the rows. At such a point each
// ring turns around one of the two empty cells. The filled ones are joined elsewhere, which parts
// the empty ones, so no ring passes the point twice.
#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/sorter.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/row_set.hpp"
#include "ndevm/components.hpp"
#include "ndevm/polygons.hpp"

namespace ndevm {
namespace detail {
namespace {

/// Edge e along X2 runs from corner 2e up to corner 2e + 1.
class RingTracer {
 public:
  explicit RingTracer(const VertexView& vertices)
      : brinks_({vertices}, RowCost::word),
        live_(brinks_.top()),
        open_(std::size_t{brinks_.top()} + 2, OpenEdge{0, false}) {}

  /// Appends the rings of the component that has `count` brinks from `first`.
  void add_polygon(std::size_t first, std::size_t count, Polygons& found) {
    if (count == 2) return add_rectangle(first, found);
    corners_.clear();
    columns_.clear();
    for (std::size_t brink = first; brink < first + count; ++brink) cut_into_edges(brink);
    // A ring's least corner comes first, and the first of all is on the outline.
    for (std::uint32_t start = 0; start < corners_.size(); start += 2) {
      if (corners_[start].across != traced) add_ring(start, found);
    }
    found.end_polygon();
  }

 private:
  static constexpr std::uint32_t traced = ~std::uint32_t{0};

  struct RingCorner {
    Rank row;
    /// The other end of its edge along X1.
    std::uint32_t across;
  };
  /// An edge along X1 whose end the sweep has yet to reach.
  struct OpenEdge {
    std::uint32_t corner;
    bool is_filled_below;
  };

  [[nodiscard]] Coord column_of(std::size_t brink) const {
    return brinks_.frame.coordinate(0, brinks_.columns[brink]);
  }
  [[nodiscard]] Coord height_of(Rank row) const {
    return brinks_.frame.coordinate(1, brinks_.offset_of(row));
  }

  void add_rectangle(std::size_t brink, Polygons& found) const {
    const Coord left = column_of(brink);
    const Coord right = column_of(brink + 1);
    const Coord bottom = height_of(brinks_.rows[2 * brink]);
    const Coord top = height_of(brinks_.rows[2 * brink + 1]);
    found.add_ring(std::array{left, bottom, right, bottom, right, top, left, top});
    found.end_polygon();
  }

  void close_at(std::uint32_t corner) {
    const std::uint32_t other = open_[corners_[corner].row].corner;
    corners_[corner].across = other;
    corners_[other].across = corner;
  }

  void end_brink_at(std::uint32_t corner, bool is_filled_below) {
    const Rank row = corners_[corner].row;
    if (live_.contains(row)) {
      close_at(corner);
    } else {
      open_[row] = {corner, is_filled_below};
    }
    live_.toggle(row);
  }

  void cut_into_edges(std::size_t brink) {
    const Rank low = brinks_.rows[2 * brink];
    const Rank high = brinks_.rows[2 * brink + 1];
    const Coord column = column_of(brink);
    for (Rank from = low; from < high;) {
      const Rank next = live_.after(from);
      const bool is_filled_left = open_[next].is_filled_below;
      const std::uint32_t bottom = checked_index(corners_.size() + 1) - 1;
      const Rank to = std::min(next, high);
      columns_.push_back(column);
      corners_.push_back({from, 0});
      corners_.push_back({to, 0});
      if (from == low) {
        end_brink_at(bottom, is_filled_left);
      } else {
        close_at(is_filled_left ? bottom - 1 : bottom);
        open_[from] = {is_filled_left ? bottom : bottom - 1, is_filled_left};
      }
      if (to == high) end_brink_at(bottom + 1, !is_filled_left);
      from = to;
    }
  }

  /// An outline leaves its least corner along X1, and a hole along X2.
  void add_ring(std::uint32_t start, Polygons& found) {
    bool goes_across = start == 0;
    std::uint32_t corner = start;
    do {
      found.coordinates.push_back(columns_[corner / 2]);
      found.coordinates.push_back(height_of(corners_[corner].row));
      const std::uint32_t across = std::exchange(corners_[corner].across, traced);
      corner = goes_across ? across : corner ^ 1;
      goes_across = !goes_across;
    } while (corner != start);
    found.ring_ends.push_back(found.coordinates.size() / 2);
  }

  planar::Brinks brinks_;
  planar::RowSet live_;
  Buffer<OpenEdge> open_;
  Buffer<RingCorner> corners_;
  /// Of each edge.
  Buffer<Coord> columns_;
};

Polygons trace_rings(const Components& parts) {
  const std::span<const Key> all = Access::words(parts.vertices());
  const auto width = static_cast<int>(Access::frame(parts.vertices()).words_per_vertex());
  struct Part {
    const Key* words;
    std::size_t vertices;
  };
  Buffer<Part> sorted;
  for (const VertexView part : parts) sorted.push_back({Access::words(part).data(), part.size()});
  Sorter<Part>().sort(sorted, 0, width,
                      [](const Part& part, int word) { return part.words[word]; });

  Polygons found;
  found.coordinates.reserve(parts.vertices().size() * 3);
  found.ring_ends.reserve(parts.size());
  found.polygon_ends.reserve(parts.size());
  RingTracer tracer(parts.vertices());
  for (const Part& part : sorted) {
    tracer.add_polygon((part.words - all.data()) / width / 2, part.vertices / 2, found);
  }
  return found;
}

}  // namespace
}  // namespace detail

Polygons polygons(const Shape& shape, const RunOptions& options) {
  if (shape.dimension() != 2) {
    throw std::invalid_argument("polygons are for 2D shapes, and this one is " +
                                std::to_string(shape.dimension()) + "D");
  }
  const Components parts = components(shape, {.threads = options.threads});
  return parts.empty() ? Polygons{} : detail::trace_rings(parts);
}

}  // namespace ndevm
