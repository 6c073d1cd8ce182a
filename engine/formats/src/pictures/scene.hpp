// Things in space, and the picture that a camera takes of them.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "sight.hpp"

namespace ndevm::formats {

/// A segment, or a dot if its ends are the same. Its width is for a picture with little in it.
struct Wire {
  WorldVector from;
  WorldVector to;
  Colour colour;
  double width;
};

struct Scene {
  /// Filled loops, for flat pictures.
  std::vector<std::pair<Colour, std::vector<std::vector<WorldVector>>>> areas;
  std::vector<Pane> panes;
  /// Each covers those before it.
  std::vector<Wire> wires;
  /// Whether wires behind panes show faintly, if they are few.
  bool has_ghosts = false;
  /// The direction of each of the shape's axes, and what the colours mean.
  std::vector<WorldVector> axes;
  std::vector<std::pair<Colour, std::string>> key;
};

/// `share` of the way from one colour to another.
Colour blend(Colour from, Colour to, double share);

/// Scales and moves the camera so that the scene fills the page.
Picture picture_of(Scene scene, Camera& camera);

}  // namespace ndevm::formats
