// One layer of a chip's wiring: long wires on evenly spaced tracks, short jogs from track to track,
// and square vias. Sections across the wires are large, and those along them are small.
#include <utility>

#include "built_in.hpp"

namespace ndevm::generators {
namespace {

constexpr Coord track_pitch = 140;
constexpr Coord wire_width = 70;
constexpr Coord longest_wire = 1995;
constexpr Coord via_margin = 20;
/// Every coordinate is a multiple of it.
constexpr Coord layout_step = 5;

/// The layout is a square that grows with the count, so its density stays the same.
Coord track_count(const ParameterValues& values) {
  return whole_root(6 * values.range("count").high);
}

/// Of every five rectangles three are wires along X1, one is a jog and one a via.
Box wiring_rectangle(Coord tracks, Random& random) {
  const Coord x = layout_step * random.in({0, tracks * track_pitch / layout_step - 1});
  const Coord y = track_pitch * random.in({0, tracks - 1});
  switch (random.below(5)) {
    case 0:
      return {{x, y}, {x + wire_width, y + wire_width + track_pitch * random.in({1, 3})}};
    case 1:
      return {{x - via_margin, y - via_margin},
              {x + wire_width + via_margin, y + wire_width + via_margin}};
    default:
      return {{x, y},
              {x + layout_step * random.in({20, longest_wire / layout_step}), y + wire_width}};
  }
}

Drawing draw_wires(const ParameterValues& values, Random& random) {
  const Coord tracks = track_count(values);
  const bool is_turned = values.integer("direction") == 2;
  BoxList rectangles(2);
  for (std::int64_t left = random.in(values.range("count")); left > 0; --left) {
    Box rectangle = wiring_rectangle(tracks, random);
    if (is_turned) {
      std::swap(rectangle.low[0], rectangle.low[1]);
      std::swap(rectangle.high[0], rectangle.high[1]);
    }
    rectangles.add(rectangle);
  }
  return rectangles;
}

NDEVM_EARLY const GeneratorRegistration wires_generator(
    {.name = "wires",
     .description = "a wiring layout: wires on tracks, with jogs and vias",
     .form = Form::boxes,
     .parameters = {dimension_parameter({2, 2}, 2),
                    Parameter::range("count", "the number of rectangles", {0, max_boxes}),
                    Parameter::integer("direction", "the axis that the same wires run along",
                                       {1, 2}, 1)},
     .draw = draw_wires,
     .reach =
         [](const ParameterValues& values) {
           return track_count(values) * track_pitch + longest_wire;
         },
     .unseeded = {"direction"}});

}  // namespace
}  // namespace ndevm::generators
