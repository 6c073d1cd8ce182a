// Pictures of shapes: flat in 1D and 2D, shaded in 3D, and projected wireframes from 4D up.
//
// Projections are parallel, so that an axis has one direction all over the picture. What cannot be
// drawn, for its size or for the options, throws InputError.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ndevm/components.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// Where the eye is, in degrees: round X3 from X1 towards X2, and up from their plane.
struct Viewpoint {
  double azimuth = -58;
  double elevation = 24;
};

enum class PictureFormat { svg, png };

struct DrawOptions {
  PictureFormat format = PictureFormat::svg;
  /// "shape", "brinks", "couplets", "sections", "differences", "boundary" or "components".
  std::string show = "shape";
  /// The axis that couplets, sections and differences lie across, by default the first, or that
  /// brinks run along, by default each.
  std::optional<int> axis;
  /// For three or more dimensions.
  std::optional<Viewpoint> view;
  Connectivity connectivity = Connectivity::face;
  /// A scan is drawn to its spacing, and a 2D image or array as a viewer shows it.
  Units units;
};

struct Drawing {
  /// The bytes of the SVG or PNG file.
  std::string file;
  /// How many of each thing are shown, such as {"couplets", 3}.
  std::vector<std::pair<std::string, std::size_t>> counts;
};

Drawing draw(const Shape& shape, const DrawOptions& options = {});
/// These very components, a colour for each. `options.show` must be "components".
Drawing draw(const Components& parts, const DrawOptions& options);

/// The format that a file's ending names. Refuses a file that could not be written.
PictureFormat picture_format(const std::filesystem::path& path);

}  // namespace ndevm::formats
