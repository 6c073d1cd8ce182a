// What the bundled operations' invariants share. A check returns what is violated, or nothing.
#pragma once

#include <functional>
#include <string>

#include "check/answer.hpp"

namespace ndevm::experiments {

/// XOR of shapes is XOR of their vertex sets, so the XOR of the vertices' hashes stands for a
/// shape.
std::uint64_t parity_of(VertexView vertices);
/// The `parts`, whose parity this is, XOR back to the shape.
std::string unless_restored(std::uint64_t parity, const Shape& shape, const char* parts);

/// The boxes XOR back to the shape, and do not overlap.
std::string tiling_violation(std::size_t count, const std::function<Box(std::size_t)>& box_at,
                             const Shape& shape);

/// Finds whether a cell is filled from the definition: an odd number of vertices lie at or below
/// its low corner on every axis.
class CellOracle {
 public:
  explicit CellOracle(const Shape& shape);

  [[nodiscard]] bool filled(const Point& cell) const;

 private:
  int dimension_;
  std::vector<Coord> coordinates_;
};

inline constexpr std::size_t probes_per_source = 16;

/// Adds the cells beside a spread of the vertices.
void add_probes(VertexView vertices, std::vector<Point>& probes);
/// These cells, and some beside the result's own vertices, are filled just where `expected` says.
std::string probe_violation(const Shape& result, std::vector<Point> probes,
                            const std::function<bool(const Point&)>& expected);

/// Whether two centroids of a shape with these bounds differ by no more than rounding.
bool are_close(const Centroid& one, const Centroid& other, const Box& bounds);

/// The image labels as many cells as the shape holds.
std::string cell_count_violation(const LabelImage& image, const Shape& shape);
/// Labelling the shape's runs finds as many components.
std::string count_violation(std::size_t components, const Shape& shape, Connectivity connectivity);

}  // namespace ndevm::experiments
