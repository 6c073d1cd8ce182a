// What an eye sees of rectangles that lie across the axes of space.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "picture.hpp"
#include "world.hpp"

namespace ndevm::formats {

/// A parallel projection onto a page, whose y points down.
struct Camera {
  WorldVector right;
  WorldVector down;
  WorldVector to_eye;
  std::array<double, 2> origin{};

  [[nodiscard]] std::array<double, 2> operator()(const WorldVector& point) const {
    return {origin[0] + dot_product(point, right), origin[1] + dot_product(point, down)};
  }
};

struct Pane {
  WorldVector low;
  WorldVector high;
  /// The one on which it has no width.
  int axis;
  Colour colour;
  /// Whether a nearer pane hides some of it.
  bool is_overlapped = false;

  /// In order round it.
  [[nodiscard]] std::array<WorldVector, 4> corners() const;
};

/// The order of the panes is exact. Whether a pane or a point shows at all is found at samples.
class Sight {
 public:
  /// The page's units from one sample to the next.
  static constexpr double pitch = 4;

  /// The panes must not pierce each other, and must fall on a page of this width and height.
  Sight(std::vector<Pane> panes, const Camera& camera, std::array<double, 2> page);

  /// The panes that show, nearest first, cut up so that none hides any of an earlier one.
  [[nodiscard]] const std::vector<Pane>& panes() const { return seen_; }

  struct Stretch {
    WorldVector from;
    WorldVector to;
    bool shows;
  };
  /// A segment, cut where it passes behind a pane or comes out again.
  [[nodiscard]] std::vector<Stretch> stretches(const WorldVector& from,
                                               const WorldVector& to) const;

 private:
  void look_through(std::vector<Pane> panes, int axis);
  void look_at(Pane pane);
  [[nodiscard]] bool shows(const WorldVector& point) const;
  void spend(std::size_t steps);

  Camera camera_;
  int columns_;
  /// For each sample, its pane in `seen_`, or -1.
  std::vector<std::int32_t> nearest_;
  /// For each sample, how many to skip on the way to the next that has no pane.
  std::vector<std::uint16_t> skips_;
  std::vector<Pane> seen_;
  std::size_t steps_ = 0;
};

}  // namespace ndevm::formats
