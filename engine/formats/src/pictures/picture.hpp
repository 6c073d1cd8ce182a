// A flat picture as a list of marks, from which both SVG and PNG are made.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// As 0xRRGGBB.
using Colour = std::uint32_t;
using Spot = std::array<Coord, 2>;
using Trail = std::vector<Spot>;

/// With a fill, the trails are loops under the even-odd rule. Strokes have round ends, so a trail
/// from a spot to itself is a dot.
struct Mark {
  std::optional<Colour> fill;
  std::optional<Colour> stroke;
  double width = 0;
  std::vector<Trail> trails;
  /// Fills the union of the loops instead. They must all run the same way round.
  bool unites = false;
};

struct Caption {
  Spot start;
  Colour colour;
  std::string text;
};

/// Which axis of a flat shape is upright on the page, and which way it points.
enum class Facing { second_down, second_up, first_down };

/// An image and its array look alike, as in a viewer. Other shapes are drawn as a graph is.
inline Facing facing_of(const Units& units, int dimension) {
  if (dimension == 2 && units.axis_order == AxisOrder::array) return Facing::first_down;
  return units.grid_sizes.empty() ? Facing::second_up : Facing::second_down;
}

struct Picture {
  static constexpr int caption_size = 200;

  std::array<double, 2> pixels;
  /// Left, top, width and height, in spots divided by 10^decimals.
  std::array<double, 4> frame;
  int decimals = 0;
  Facing facing = Facing::second_down;
  /// Each covers those before it.
  std::vector<Mark> marks;
  std::vector<Caption> captions;
};

/// Okabe and Ito's colours, which stay distinct under colour blindness.
inline constexpr std::array<Colour, 7> part_colours{0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7,
                                                    0x56b4e9, 0xd55e00, 0xf0e442};

/// Loops that fill exactly a 2D shape.
std::vector<Trail> outline_of(const Shape& shape);

std::string svg_of(const Picture& picture);
/// On white, at twice `pixels`. The frame must start at 0, without decimals and with y down.
std::string png_of(const Picture& picture);

}  // namespace ndevm::formats
