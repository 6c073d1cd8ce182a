// The text formats of shapes, and what they share. Their messages name the file.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

inline constexpr int shape_format_version = 1;

ShapeFile parse_json_shape(std::string_view text, const std::string& file,
                           const ReadOptions& options);
ShapeFile parse_box_table(std::string_view text, const std::string& file,
                          const ReadOptions& options);

/// Runs the engine's part of reading, and notes how long it takes.
template <class Build>
ShapeFile convert_to_shape(Units units, Build build) {
  const auto start = std::chrono::steady_clock::now();
  Shape shape = build();
  return {std::move(shape), std::move(units), std::chrono::steady_clock::now() - start};
}

/// How a file names its boxes and their ends, for messages.
struct BoxNames {
  std::function<std::string(std::size_t box)> place;
  /// The low corner's coordinates, and then the high corner's.
  std::vector<std::string> ends;
};

/// The union of boxes given corner after corner. Warns of those without width, and throws for a
/// reversed one.
ShapeFile unite_listed_boxes(std::span<const Coord> corners, int decimals, const BoxNames& names,
                             const ReadOptions& options);

}  // namespace ndevm::formats
