// The frames of an animated PNG, of which libpng knows nothing.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::formats {

/// A patch, which is drawn on what the frames before it left.
struct PngFrame {
  std::uint64_t width = 0;
  std::uint64_t height = 0;
  std::uint64_t left = 0;
  std::uint64_t top = 0;
  /// What becomes of it before the next is drawn.
  enum class Disposal { kept, cleared, undone };
  Disposal disposal = Disposal::kept;
  /// Its transparent pixels show what lies below.
  bool is_blended = false;
  /// Its pixels as a PNG of their own. Not for the first frame, which is the file's plain image.
  std::string png;
};

/// Of a file that libpng has read to its end. None if it is not animated.
std::vector<PngFrame> png_frames(std::string_view file);

}  // namespace ndevm::formats
