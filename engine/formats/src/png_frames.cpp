#include "png_frames.hpp"

#include <zlib.h>

#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

std::uint64_t png_number(std::string_view bytes, std::size_t at) {
  std::uint64_t number = 0;
  for (const unsigned char part : bytes.substr(at, 4)) number = number << 8 | part;
  return number;
}

std::string png_chunk(std::string_view type, std::string_view data) {
  const auto bytes_of = [](std::uint32_t number) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift);
    return bytes;
  };
  const std::string body = std::string(type).append(data);
  return bytes_of(data.size()) + body +
         bytes_of(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

}  // namespace

std::vector<PngFrame> png_frames(std::string_view file) {
  if (file.substr(12, 4) != "IHDR") refuse("not a readable PNG: it does not start with IHDR");
  const std::string_view header = file.substr(16, 13);
  const PngFrame whole{png_number(header, 0), png_number(header, 4), 0, 0,
                       PngFrame::Disposal::cleared};
  std::vector<PngFrame> frames;
  std::string palette;
  for (std::string_view rest = file.substr(8); rest.size() >= 12;) {
    const std::string_view type = rest.substr(4, 4);
    const std::string_view data = rest.substr(8, png_number(rest, 0));
    rest.remove_prefix(std::min(rest.size(), data.size() + 12));
    if (type == "IEND") break;
    // The plain image counts as a frame, as in Pillow, even where the animation leaves it out.
    if (type == "IDAT" && frames.empty()) frames.push_back(whole);
    if (type == "PLTE" || type == "tRNS") palette += png_chunk(type, data);
    if (type == "fdAT" && frames.size() > 1 && data.size() > 4) {
      frames.back().png += png_chunk("IDAT", data.substr(4));
    }
    if (type != "fcTL") continue;
    if (data.size() != 26 || palette.size() > 2000) refuse("its animation is damaged");
    const PngFrame& frame = frames.emplace_back(PngFrame{
        png_number(data, 4), png_number(data, 8), png_number(data, 12), png_number(data, 16),
        static_cast<PngFrame::Disposal>(data[24]), data[25] != 0,
        std::string(file.substr(0, 8)) +
            png_chunk("IHDR", std::string(data.substr(4, 8)).append(header.substr(8))) + palette});
    if (frame.left + frame.width > whole.width || frame.top + frame.height > whole.height ||
        frame.width == 0) {
      refuse("frame {} lies outside its image", frames.size());
    }
  }
  for (PngFrame& frame : frames) frame.png += png_chunk("IEND", "");
  if (frames.size() == 1) frames.clear();
  return frames;
}

}  // namespace ndevm::formats
