// Each polygon is swept alone, counting how often its outline and its holes wind around the rows
// between its edges. That checks it, and cuts it into rectangles. All of those are united at once.
// A hole is first cut up alone, since it may run either way, or both if it crosses itself.
#include <algorithm>
#include <cstdlib>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/limits.hpp"
#include "core/sorter.hpp"
#include "drivers/planar/row_set.hpp"
#include "ndevm/polygons.hpp"
#include "plan/rules.hpp"

namespace ndevm {
namespace detail {
namespace {

void check_layout(const Polygons& given) {
  const auto divides = [](const std::vector<std::size_t>& ends, std::size_t count) {
    return std::ranges::is_sorted(ends) && (ends.empty() ? 0 : ends.back()) == count;
  };
  if (given.coordinates.size() % 2 != 0 || !divides(given.polygon_ends, given.ring_ends.size()) ||
      !divides(given.ring_ends, given.coordinates.size() / 2)) {
    throw std::invalid_argument("each point must belong to a ring, and each ring to a polygon");
  }
}

/// Rises with the coordinate.
Key as_key(Coord coordinate) {
  return static_cast<Key>(coordinate) ^ Key { 1 } << 63;
}

/// An edge along X2.
struct Side {
  Coord column;
  Rank low;
  Rank high;
  /// 1 if it runs down, and else -1.
  std::int16_t turn;
  bool is_of_hole;
};

/// Whether a polygon is just the corners of a rectangle, with or without the first again.
bool is_rectangle(const Polygons& given, std::size_t polygon) {
  if (given.polygon_ends[polygon] != given.first_ring(polygon) + 1) return false;
  const std::span<const Coord> ring = given.ring(given.first_ring(polygon));
  const bool has_four =
      ring.size() == 8 || (ring.size() == 10 && ring[0] == ring[8] && ring[1] == ring[9]);
  const auto starts_across = [&](int axis) {
    return ring[axis] == ring[2 + axis] && ring[3 - axis] == ring[5 - axis] &&
           ring[4 + axis] == ring[6 + axis] && ring[7 - axis] == ring[1 - axis];
  };
  return has_four && (starts_across(0) || starts_across(1));
}

/// The sides of some polygons' rings, which are counted in that order.
struct Sides {
  Sides(const Polygons& given, std::span<const std::size_t> polygons) {
    for (const std::size_t polygon : polygons) {
      const std::size_t outline = given.first_ring(polygon);
      for (std::size_t ring = outline; ring < given.polygon_ends[polygon]; ++ring) {
        add_ring(given.ring(ring), polygon, ring - outline);
        ends_.push_back(all_.size());
      }
    }
    if (all_.empty()) return;
    const auto [least, most] = std::ranges::minmax(heights_);
    least_ = least;
    for (Key& height : heights_) height -= least;
    Buffer<Rank> rows(checked_index(heights_.size()));
    numbering = number_values(heights_, most - least, rows.size() / 2, rows.data());
    for (std::size_t side = 0; side < all_.size(); ++side) {
      all_[side].low = rows[2 * side];
      all_[side].high = rows[2 * side + 1];
    }
  }

  [[nodiscard]] Coord height_of(Rank row) const {
    return static_cast<Coord>((numbering.value_of(row) + least_) ^ Key{1} << 63);
  }

  [[nodiscard]] std::span<Side> of_ring(std::size_t ring) {
    return {all_.data() + ends_[ring], all_.data() + ends_[ring + 1]};
  }

  Numbering numbering;

 private:
  void add_ring(std::span<const Coord> ring, std::size_t polygon, std::size_t number) {
    for (std::size_t at = 0; at < ring.size(); at += 2) {
      const std::size_t next = at + 2 == ring.size() ? 0 : at + 2;
      const auto [x, y, next_y] = std::tuple(ring[at], ring[at + 1], ring[next + 1]);
      if (y == next_y) continue;
      if (x != ring[next]) {
        throw BadPolygon(polygon, "ring " + std::to_string(number) + " has a slanted edge", {x, y});
      }
      all_.push_back({x, 0, 0, static_cast<std::int16_t>(next_y < y ? 1 : -1), false});
      heights_.push_back(as_key(std::min(y, next_y)));
      heights_.push_back(as_key(std::max(y, next_y)));
    }
  }

  Buffer<Side> all_;
  Buffer<std::size_t> ends_ = Buffer<std::size_t>(1, 0);
  Buffer<Key> heights_;
  Key least_ = 0;
};

struct Cutout {
  Coord left;
  Coord right;
  Rank low;
  Rank high;
};

class WindingSweep {
 public:
  explicit WindingSweep(const Sides& sides)
      : sides_(sides),
        live_(sides.numbering.top),
        bands_(std::size_t{sides.numbering.top} + 2, Band{}) {}

  /// The rectangles that are inside an outline and in none of its holes, until the next call.
  std::span<const Cutout> cut(std::span<Side> own, std::size_t polygon) {
    polygon_ = polygon;
    pieces_.clear();
    sorter_.sort_by(own, [](const Side& side) { return as_key(side.column); });
    for (const Side& side : own) {
      column_ = side.column;
      split_at(side.low);
      split_at(side.high);
      for (Rank row = side.low; row < side.high;) {
        row = live_.after(row);
        flush(row);
        (side.is_of_hole ? bands_[row].holes : bands_[row].outline) += side.turn;
      }
      merge_at(side.low);
      merge_at(side.high);
    }
    return pieces_;
  }

 private:
  /// Reaches from row `from` up to the live row that indexes it, and from column `since` on.
  struct Band {
    Coord since = 0;
    Rank from = 0;
    std::int32_t outline = 0;
    std::int32_t holes = 0;
  };

  void split_at(Rank row) {
    if (live_.contains(row)) return;
    Band& above = bands_[live_.after(row)];
    bands_[row] = above;
    above.from = row;
    live_.toggle(row);
  }

  void merge_at(Rank row) {
    const Rank above = live_.after(row);
    const Band& band = bands_[row];
    if (band.outline != bands_[above].outline || band.holes != bands_[above].holes) return;
    flush(row);
    flush(above);
    bands_[above].from = band.from;
    live_.toggle(row);
  }

  /// Checks and hands over the part of a band that the sweep has passed.
  void flush(Rank row) {
    Band& band = bands_[row];
    const Coord since = std::exchange(band.since, column_);
    if (since == column_ || (band.outline == 0 && band.holes == 0)) return;
    const char* fault = band.outline == 0            ? "a hole lies outside its outline"
                        : std::abs(band.outline) > 1 ? "a ring goes twice around an area"
                        : band.holes > 1             ? "its holes overlap"
                                                     : nullptr;
    if (fault != nullptr) throw BadPolygon(polygon_, fault, {since, sides_.height_of(band.from)});
    if (band.holes != 0) return;
    pieces_.push_back({since, column_, band.from, row});
    // A ring that weaves across itself has quadratically many.
    if (++made_ % 65536 == 0) check_result_size(made_, 32 * sizeof(Coord), Counted::boxes);
  }

  const Sides& sides_;
  Sorter<Side> sorter_;
  Buffer<Cutout> pieces_;
  std::uint64_t made_ = 0;
  planar::RowSet live_;
  Buffer<Band> bands_;
  std::size_t polygon_ = 0;
  Coord column_ = 0;
};

BoxList rectangles_of(const Polygons& given) {
  BoxList rectangles(2);
  rectangles.reserve(given.coordinates.size() / 4);
  std::vector<Coord>& corners = Access::coordinates(rectangles);
  // Most polygons of a layout are rectangles already.
  Buffer<std::size_t> others;
  for (std::size_t polygon = 0; polygon < given.size(); ++polygon) {
    if (is_rectangle(given, polygon)) {
      const std::span<const Coord> ring = given.ring(given.first_ring(polygon));
      corners.insert(corners.end(), {std::min(ring[0], ring[4]), std::min(ring[1], ring[5]),
                                     std::max(ring[0], ring[4]), std::max(ring[1], ring[5])});
    } else if (given.first_ring(polygon) != given.polygon_ends[polygon]) {
      others.push_back(polygon);
    }
  }
  Sides sides(given, others);
  WindingSweep sweep(sides);
  Buffer<Side> own;
  std::size_t ring = 0;
  for (const std::size_t polygon : others) {
    const std::size_t end = ring + given.polygon_ends[polygon] - given.first_ring(polygon);
    own.clear();
    own.append(sides.of_ring(ring));
    while (++ring < end) {
      for (const Cutout& piece : sweep.cut(sides.of_ring(ring), polygon)) {
        own.push_back({piece.left, piece.low, piece.high, 1, true});
        own.push_back({piece.right, piece.low, piece.high, -1, true});
      }
    }
    for (const Cutout& piece : sweep.cut(own, polygon)) {
      corners.insert(corners.end(), {piece.left, sides.height_of(piece.low), piece.right,
                                     sides.height_of(piece.high)});
    }
  }
  return rectangles;
}

}  // namespace
}  // namespace detail

BadPolygon::BadPolygon(std::size_t index, const std::string& cause, const Point& place)
    : std::invalid_argument("polygon " + std::to_string(index) + ": " + cause + " at (" +
                            std::to_string(place[0]) + ", " + std::to_string(place[1]) + ")"),
      polygon(index),
      fault(cause),
      at(place) {}

Shape shape_from_polygons(const Polygons& polygons, const RunOptions& options) {
  detail::check_layout(polygons);
  return Shape::from_boxes(detail::rectangles_of(polygons), options);
}

}  // namespace ndevm
