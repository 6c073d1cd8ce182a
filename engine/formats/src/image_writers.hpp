// Masks and labels as PNG and TIFF. X1 is the width, X2 the height and X3 runs over a TIFF's pages.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/formats/geometry.hpp"

namespace ndevm::formats {

inline constexpr std::size_t max_png_side = 1'000'000;

/// Throws if a side is past that limit.
void check_png_sides(const std::vector<std::size_t>& sizes);

// Cells have the first axis fastest, and two axes or in a TIFF three. Labels take the fewest of 8,
// 16 and (in TIFF) 32 bits.

/// One bit a pixel, so that filled cells show white.
void put_png(std::ostream& out, const std::vector<std::size_t>& sizes,
             std::span<const std::uint8_t> mask);
void put_png(std::ostream& out, const std::vector<std::size_t>& sizes,
             std::span<const std::uint32_t> labels);

/// Keeps the geometry's spacing and unit, as ImageJ does.
void put_tiff(std::ostream& out, const std::vector<std::size_t>& sizes,
              std::span<const std::uint8_t> mask, const std::optional<Geometry>& geometry);
void put_tiff(std::ostream& out, const std::vector<std::size_t>& sizes,
              std::span<const std::uint32_t> labels, const std::optional<Geometry>& geometry);

}  // namespace ndevm::formats
