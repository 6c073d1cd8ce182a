// Bounding boxes can all meet though no two shapes do, as with rings around one centre. Where a
// sweep over the boxes finds too much, space is halved and the shapes are cropped to each half. The
// pieces have tighter boxes, and each half is searched in the same way.
//
// Only whole points matter, since the lowest point that two shapes share has a coordinate of one of
// their vertices on each axis. So a region is a closed box, and its halves are one step apart.
#include "ops/near_pairs.hpp"

#include <deque>
#include <limits>
#include <optional>

#include "core/storage.hpp"
#include "ndevm/modelling.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {
namespace {

/// What a region holds of a shape. `shape` may reach further, but `bounds` do not.
struct Piece {
  Box bounds;
  const Shape* shape;
  std::size_t object;
  /// A bit for each axis on which it may have a vertex's coordinate in the region.
  unsigned axes = ~0U;
};

/// The lower half has the coordinates up to `last`.
struct Halving {
  int axis;
  Coord last;
};

class NearPairSearch {
 public:
  NearPairSearch(std::span<const Shape> shapes, std::vector<ShapePair>& pairs)
      : shapes_(shapes), dimension_(shapes[0].dimension()), pairs_(pairs) {}

  void search(std::span<const Piece> pieces, const Box& region) {
    if (sweep(pieces, false)) return;
    const std::optional<Halving> cut = choose_halving(pieces, region);
    if (!cut) return;
    if (cut->axis < 0) {
      sweep(pieces, true);
      return;
    }
    std::array halves{region, region};
    halves[0].high[cut->axis] = cut->last;
    halves[1].low[cut->axis] = cut->last + 1;
    for (const Box& half : halves) {
      std::deque<Shape> cropped;
      std::vector<Piece> inside;
      for (const Piece& piece : pieces) {
        if (const auto part = within(piece, half, cut->axis, cropped)) inside.push_back(*part);
      }
      search(inside, half);
    }
  }

 private:
  /// Past this a sweep has boxes side by side, and it is quicker to part them first.
  static constexpr std::size_t comparisons_for_each = 1024;

  /// Halving every axis once can make 2^n pieces of a shape.
  [[nodiscard]] std::size_t pairs_for_each_object() const {
    return forced.as_if_large ? 0 : std::size_t{2} << dimension_;
  }

  /// Adds the pairs whose boxes meet, or none if that is more work than their contacts justify.
  bool sweep(std::span<const Piece> pieces, bool must_finish) {
    std::vector<Bounded> boxes;
    boxes.reserve(pieces.size());
    for (const Piece& piece : pieces) boxes.push_back({piece.bounds, boxes.size()});
    const std::size_t first = pairs_.size();
    std::size_t allowed = pairs_for_each_object() * pieces.size();
    std::size_t sampled = first;
    std::size_t swept = 0;
    const auto add = [&](const Bounded& one, const Bounded& other) {
      if (~(pieces[one.object].axes | pieces[other.object].axes) == 0) {
        pairs_.emplace_back(one.object, other.object);
      }
    };
    const auto goes_on = [&](std::size_t compared) {
      const std::size_t found = pairs_.size() - first;
      if (must_finish) return true;
      if (compared > 8 * pieces.size() + comparisons_for_each * (++swept + found / 16))
        return false;
      if (found <= allowed) return true;
      // Pairs that touch are output, so any number of those is in order.
      allowed *= 2;
      return sample_touches(pieces,
                            std::span(pairs_).subspan(std::exchange(sampled, pairs_.size())));
    };
    const bool finished = sweep_bounds(boxes, add, goes_on);
    if (!finished) pairs_.resize(first);
    for (auto& [one, other] : std::span(pairs_).subspan(first)) {
      one = pieces[one].object;
      other = pieces[other].object;
      if (std::pair(shapes_[one].vertex_count(), other) <
          std::pair(shapes_[other].vertex_count(), one)) {
        std::swap(one, other);
      }
    }
    return finished;
  }

  static bool sample_touches(std::span<const Piece> pieces, std::span<const ShapePair> pairs) {
    const std::size_t stride = pairs.size() / 32 + 1;
    for (std::size_t at = stride / 2; at < pairs.size(); at += stride) {
      if (touches(*pieces[pairs[at].first].shape, *pieces[pairs[at].second].shape)) return true;
    }
    return false;
  }

  /// At the median of the vertices, on the axis that has many of them and few pieces to cut. None
  /// if no two pieces can have their lowest shared point in the region. Axis -1 if just one point
  /// is left that can be so.
  [[nodiscard]] std::optional<Halving> choose_halving(std::span<const Piece> pieces,
                                                      const Box& region) const {
    std::array<std::vector<Coord>, max_dimension> inside;
    for (const Piece& piece : pieces) {
      for (const Point vertex : piece.shape->vertices()) {
        for (int axis = 0; axis < dimension_; ++axis) {
          const Coord value = vertex[axis];
          if (value >= region.low[axis] && value <= region.high[axis])
            inside[axis].push_back(value);
        }
      }
    }
    Halving best{-1, 0};
    double best_worth = 0;
    for (int axis = 0; axis < dimension_; ++axis) {
      std::vector<Coord>& values = inside[axis];
      if (values.empty()) return std::nullopt;
      const auto [least, most] = std::ranges::minmax(values);
      if (least == most) continue;
      const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
      std::ranges::nth_element(values, middle);
      const Coord last = std::min(*middle, most - 1);
      const auto crossing = std::ranges::count_if(pieces, [&](const Piece& piece) {
        return piece.bounds.low[axis] <= last && piece.bounds.high[axis] > last;
      });
      const double worth = static_cast<double>(values.size()) /
                           static_cast<double>(std::ssize(pieces) + 4 * crossing);
      if (worth <= best_worth) continue;
      best = {axis, last};
      best_worth = worth;
    }
    return best;
  }

  /// The part of a piece in one half of its region. A new shape is kept in `cropped`.
  std::optional<Piece> within(Piece piece, const Box& half, int cut_axis,
                              std::deque<Shape>& cropped) const {
    const auto meets = [&](const Box& box) {
      return boxes_meet(box.low, box.high, half.low, half.high);
    };
    if (!meets(piece.bounds)) return std::nullopt;
    const bool is_cut = piece.bounds.low[cut_axis] < half.low[cut_axis] ||
                        piece.bounds.high[cut_axis] > half.high[cut_axis];
    if (is_cut && !is_box(piece.shape->vertex_count(), dimension_)) {
      // One step wider, to keep the cells that only touch the half.
      Box window;
      for (int axis = 0; axis < dimension_; ++axis) {
        window.low[axis] = half.low[axis];
        window.high[axis] = half.high[axis];
        if (window.low[axis] > std::numeric_limits<Coord>::min()) --window.low[axis];
        if (window.high[axis] < std::numeric_limits<Coord>::max()) ++window.high[axis];
      }
      piece.shape = &cropped.emplace_back(crop(*piece.shape, window));
      if (piece.shape->empty()) return std::nullopt;
      piece.bounds = {window.high, window.low};
      piece.axes = ~0U << dimension_;
      for (const Point vertex : piece.shape->vertices()) {
        for (int axis = 0; axis < dimension_; ++axis) {
          const Coord value = vertex[axis];
          piece.bounds.low[axis] = std::min(piece.bounds.low[axis], value);
          piece.bounds.high[axis] = std::max(piece.bounds.high[axis], value);
          if (value >= half.low[axis] && value <= half.high[axis]) piece.axes |= 1U << axis;
        }
      }
    }
    for (int axis = 0; axis < dimension_; ++axis) {
      piece.bounds.low[axis] = std::max(piece.bounds.low[axis], half.low[axis]);
      piece.bounds.high[axis] = std::min(piece.bounds.high[axis], half.high[axis]);
    }
    return piece;
  }

  std::span<const Shape> shapes_;
  int dimension_;
  std::vector<ShapePair>& pairs_;
};

}  // namespace

std::vector<ShapePair> near_pairs(std::span<const Shape> shapes, std::span<const Bounded> objects) {
  std::vector<ShapePair> pairs;
  if (objects.empty()) return pairs;
  std::vector<Piece> pieces;
  pieces.reserve(objects.size());
  for (const auto& [bounds, object] : objects) pieces.push_back({bounds, &shapes[object], object});
  Box everywhere;
  everywhere.low.fill(std::numeric_limits<Coord>::min());
  everywhere.high.fill(std::numeric_limits<Coord>::max());
  NearPairSearch(shapes, pairs).search(pieces, everywhere);
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs;
}

}  // namespace ndevm::detail
