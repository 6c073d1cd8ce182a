// What a TIFF's pages stand for, from the description that ImageJ, OME or tifffile left in it.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "tiff_page.hpp"

namespace ndevm::formats {

/// What the description is read against.
struct TiffFacts {
  std::string description;
  std::size_t pages = 0;
  /// How many planes could lie one behind the other after a single page.
  std::size_t room_for_planes = 0;
  PageFormat page;
  /// Pixels for each unit, across and down.
  std::array<double, 2> resolution{1, 1};
  /// The ResolutionUnit tag says that this unit is the centimetre.
  bool per_centimetre = false;
};

struct TiffStack {
  enum class Writer { unknown, imagej, ome, tifffile };
  Writer writer = Writer::unknown;
  /// Within a plane and over the planes, the fastest first.
  std::vector<GridAxis> plane_axes;
  std::vector<GridAxis> axes;
  /// The page of each plane; empty if they are the same.
  std::vector<std::size_t> plane_pages;
  /// Across, down and between slices; 0 where unknown.
  std::array<double, 3> spacing{};
  std::string unit;
  double slope = 1;
  double intercept = 0;

  /// Throws if there are absurdly many.
  [[nodiscard]] std::size_t planes() const;
};

/// Throws unless the file holds the planes that are described.
TiffStack describe_stack(const Source& source, const TiffFacts& facts);

}  // namespace ndevm::formats
