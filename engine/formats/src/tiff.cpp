// TIFF images and stacks through libtiff. X1 is the width, X2 the height and X3 runs over the
// slices.
#include <algorithm>

#include "ndevm/support/refuse.hpp"
#include "tiff_page.hpp"
#include "tiff_stack.hpp"

namespace ndevm::formats {
namespace {

/// libtiff takes a page whose link to the next is cut off for the last.
void check_last_link(const TiffFile& file) {
  const bool big = TIFFIsBigTIFF(file.get()) != 0;
  const toff_t start = TIFFCurrentDirOffset(file.get());
  const std::string_view page = file.bytes().substr(std::min<toff_t>(start, file.bytes().size()));
  std::string count(page.substr(0, big ? 8 : 2));
  if (TIFFIsBigEndian(file.get()) == 0) std::ranges::reverse(count);
  std::uint64_t tags = 0;
  for (const unsigned char part : count) tags = tags << 8 | part;
  if (page.size() < (big ? 16 + 20 * tags : 6 + 12 * tags)) refuse("the file is cut short");
}

/// Where each page starts, without thumbnails and transparency masks.
std::vector<toff_t> full_pages(TiffFile& file) {
  std::vector<toff_t> pages;
  const toff_t first = TIFFCurrentDirOffset(file.get());
  while (true) {
    const auto kind = file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0);
    if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0) {
      pages.push_back(TIFFCurrentDirOffset(file.get()));
    }
    if (TIFFLastDirectory(file.get()) != 0) break;
    if (TIFFReadDirectory(file.get()) == 0) {
      at_place(fmt::format("page {}", pages.size() + 1), [&] { file.check(false); });
    }
    file.forgive();
  }
  check_last_link(file);
  if (pages.empty()) pages.push_back(first);
  return pages;
}

PageFormat open_page(TiffFile& file, toff_t start) {
  if (TIFFSetSubDirectory(file.get(), start) == 0) file.check(false);
  file.forgive();
  file.take_warning();
  return PageFormat(file);
}

/// Turns the rows and columns as stored into the picture that the Orientation tag means. Its values
/// 2 to 4 mirror the columns, both or the rows, and 5 to 8 are 1 to 4 after a transposition.
void turn_upright(Grid& grid, int orientation) {
  if (orientation == ORIENTATION_TOPLEFT || grid.sizes.size() < 2) return;
  const bool transposed = orientation >= ORIENTATION_LEFTTOP;
  const int mirror = (orientation - 1) % 4;
  const std::size_t stored_width = grid.sizes[0];
  if (transposed) std::swap(grid.sizes[0], grid.sizes[1]);
  const std::size_t width = grid.sizes[0];
  const std::size_t height = grid.sizes[1];
  const std::size_t bytes = bytes_per_cell(grid.type);
  const std::vector<std::byte> stored = grid.cells;
  for (std::size_t at = 0; at < stored.size() / bytes; ++at) {
    const std::size_t x = mirror == 1 || mirror == 2 ? width - 1 - at % width : at % width;
    const std::size_t y = mirror >= 2 ? height - 1 - at / width % height : at / width % height;
    const std::size_t from =
        at - at % (width * height) + (transposed ? x * stored_width + y : y * stored_width + x);
    std::copy_n(&stored[from * bytes], bytes, &grid.cells[at * bytes]);
  }
}

class TiffReader {
 public:
  explicit TiffReader(const Source& source)
      : source_(source),
        file_(source.bytes.stored),
        pages_(full_pages(file_)),
        format_(open_page(file_, pages_[0])),
        stack_(describe_stack(
            source, {file_.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""),
                     pages_.size(),
                     room_for_planes(),
                     format_,
                     {file_.field<float>(TIFFTAG_XRESOLUTION, 1),
                      file_.field<float>(TIFFTAG_YRESOLUTION, 1)},
                     file_.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, 0) == RESUNIT_CENTIMETER})),
        choices_(source) {}

  Grid read() {
    count_cells({format_.width, format_.height}, source_.options.limits);
    const std::vector<std::size_t> planes = choose_planes();
    Grid grid = read_plane(planes[0]);
    const bool is_flat = grid.sizes.size() == 2;
    grid.sizes.insert(grid.sizes.end(), kept_sizes_.begin(), kept_sizes_.end());
    grid.cells.reserve(count_cells(grid.sizes, source_.options.limits) * bytes_per_cell(grid.type));
    for (const std::size_t plane : std::span(planes).subspan(1)) {
      const Grid slice = read_plane(plane);
      if (grid.needs_choice.empty()) grid.needs_choice = slice.needs_choice;
      append_slice(grid, slice);
    }
    grid.slope = stack_.slope;
    grid.intercept = stack_.intercept;
    grid.axis_order = AxisOrder::image;
    if (format_.orientation >= ORIENTATION_LEFTTOP) std::swap(stack_.spacing[0], stack_.spacing[1]);
    if (is_flat) grid.geometry = geometry(grid.sizes.size());
    return grid;
  }

 private:
  using Writer = TiffStack::Writer;

  [[nodiscard]] std::uint64_t plane_bytes() const {
    return std::uint64_t{format_.width} * format_.height * format_.samples * (format_.bits / 8);
  }

  /// ImageJ gives a stack past 4 GiB one page, with the other planes' cells behind it.
  [[nodiscard]] std::size_t room_for_planes() const {
    const std::uint64_t start = TIFFGetStrileOffset(file_.get(), 0);
    const bool plain =
        pages_.size() == 1 && TIFFIsTiled(file_.get()) == 0 && !format_.planar &&
        format_.bits % 8 == 0 &&
        file_.field<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE;
    if (!plain || start < pages_[0] || start > file_.bytes().size() || plane_bytes() == 0) return 0;
    return (file_.bytes().size() - start) / plane_bytes();
  }

  [[nodiscard]] bool is_one_run() const { return stack_.planes() > pages_.size(); }

  /// Those of the chosen channel and frame, in the grid's order.
  std::vector<std::size_t> choose_planes() {
    std::vector<std::size_t> planes{0};
    std::size_t stride = 1;
    for (const GridAxis& axis : stack_.axes) {
      if (const std::optional<std::size_t> index = choices_.take(axis)) {
        for (std::size_t& plane : planes) plane += *index * stride;
      } else {
        kept_sizes_.push_back(axis.size);
        if (axis.kind != AxisKind::space) stack_.spacing[2] = 0;
        const std::size_t count = planes.size();
        for (std::size_t at = count; at < count * axis.size; ++at) {
          planes.push_back(planes[at - count] + stride);
        }
      }
      stride *= axis.size;
    }
    return planes;
  }

  Grid read_plane(std::size_t plane) {
    Grid slice{.type = format_.type()};
    if (is_one_run()) {
      const std::uint64_t start = TIFFGetStrileOffset(file_.get(), 0) + plane * plane_bytes();
      Bytes{file_.bytes().substr(start, plane_bytes())}.append(0, plane_bytes(), slice.cells);
      to_native_order(slice.cells, bytes_per_cell(slice.type), TIFFIsBigEndian(file_.get()) != 0);
    } else {
      slice.cells = read_page(stack_.plane_pages.empty() ? plane : stack_.plane_pages[plane]);
    }
    if (format_.sample_format == SAMPLEFORMAT_IEEEFP && format_.bits == 16) {
      widen_half_precision(slice);
    }
    for (const GridAxis& axis : stack_.plane_axes) slice.sizes.push_back(axis.size);
    AxisChoices(choices_).settle(slice, stack_.plane_axes);
    turn_upright(slice, format_.orientation);
    if (format_.photometric == PHOTOMETRIC_PALETTE) {
      slice.legend.palette = page_palette(file_, format_);
      // To ImageJ and OME a palette only says how measured values are shown.
      if (stack_.writer != Writer::imagej && stack_.writer != Writer::ome) {
        apply_palette(slice, source_.options);
      }
    }
    if (format_.photometric == PHOTOMETRIC_MINISWHITE) heed_min_is_white(slice);
    const auto compression = file_.field<std::uint16_t>(TIFFTAG_COMPRESSION, 0);
    if (compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG) {
      slice.needs_choice = "JPEG compression leaves noise in empty cells; give --threshold";
      if (!source_.options.labels.empty()) throw InputError(slice.needs_choice);
    }
    return slice;
  }

  /// ImageJ, OME and tifffile mean the stored values, and set this only to show them dark. Labels
  /// pick those too, as they pick a palette's indices. Otherwise it is a picture, as to Pillow.
  void heed_min_is_white(Grid& slice) const {
    if (stack_.writer != Writer::unknown || is_by_tifffile_ || !source_.options.labels.empty()) {
      return;
    }
    if (slice.type != CellType::uint8 || format_.samples > 1) {
      slice.needs_choice =
          "it stores white as 0, and programs differ on what that means at this depth; --threshold "
          "and --label go by the stored values";
      return;
    }
    for (std::byte& cell : slice.cells) cell ^= static_cast<std::byte>((1 << format_.bits) - 1);
  }

  std::vector<std::byte> read_page(std::size_t page) {
    return at_place(fmt::format("page {}", page + 1), [&] {
      const PageFormat format = open_page(file_, pages_[page]);
      if (format != format_) {
        refuse("it has {}, but page 1 has {}", format.summary(), format_.summary());
      }
      std::vector<std::byte> samples = read_page_samples(file_, format_);
      // libtiff only warns of data that does not fit its rows, and makes up the pixels.
      const std::string damage = file_.take_warning();
      if (!damage.empty() && !damage.starts_with("Old-style LZW"))
        refuse("it is damaged: {}", damage);
      return samples;
    });
  }

  [[nodiscard]] std::optional<Geometry> geometry(std::size_t dimension) const {
    if (dimension > stack_.spacing.size() || stack_.spacing == std::array<double, 3>{}) return {};
    const std::vector<double> spacing(stack_.spacing.begin(), stack_.spacing.begin() + dimension);
    if (std::ranges::count(spacing, 0) == 0)
      return Geometry{.spacing = spacing, .unit = stack_.unit};
    source_.warn("its spacing is not known on every axis, so it has no physical measures");
    return {};
  }

  const Source& source_;
  TiffFile file_;
  std::vector<toff_t> pages_;
  PageFormat format_;
  TiffStack stack_;
  bool is_by_tifffile_ =
      std::string_view(file_.field<const char*>(TIFFTAG_SOFTWARE, "")).starts_with("tifffile");
  AxisChoices choices_;
  /// Of the axes over the planes that stay axes of the grid.
  std::vector<std::size_t> kept_sizes_;
};

}  // namespace

Grid parse_tiff(const Source& source) { return TiffReader(source).read(); }

}  // namespace ndevm::formats
