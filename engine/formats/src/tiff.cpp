// TIFF images and stacks through libtiff. X1 is the width, X2 the height and X3 runs over the
// slices.
#include <algorithm>

#include "refuse.hpp"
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

std::vector<std::byte> interleaved(const std::vector<std::byte>& planes, std::size_t samples,
                                   std::size_t width) {
  std::vector<std::byte> pixels(planes.size());
  const std::size_t count = planes.size() / (samples * width);
  for (std::size_t sample = 0; sample < samples; ++sample) {
    for (std::size_t pixel = 0; pixel < count; ++pixel) {
      std::copy_n(&planes[(sample * count + pixel) * width], width,
                  &pixels[(pixel * samples + sample) * width]);
    }
  }
  return pixels;
}

class TiffReader {
 public:
  explicit TiffReader(const Source& source)
      : source_(source),
        file_(source.bytes.stored),
        pages_(full_pages(file_)),
        format_(open_page(file_, pages_[0])),
        stack_(describe_stack(source, {file_.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""),
                                       pages_.size(),
                                       room_for_planes(),
                                       format_.width,
                                       format_.height,
                                       format_.samples,
                                       {file_.field<float>(TIFFTAG_XRESOLUTION, 1),
                                        file_.field<float>(TIFFTAG_YRESOLUTION, 1)}})) {}

  Grid read() {
    Grid grid{.sizes = grid_sizes()};
    const std::uint64_t cells = count_cells(grid.sizes, source_.options.limits);
    for (const std::size_t plane : chosen_planes()) {
      const Grid slice = read_plane(plane);
      grid.type = slice.type;
      grid.cells.reserve(cells * bytes_per_cell(grid.type));
      grid.cells.insert(grid.cells.end(), slice.cells.begin(), slice.cells.end());
      grid.palette_indices.insert(grid.palette_indices.end(), slice.palette_indices.begin(),
                                  slice.palette_indices.end());
    }
    if (format_.sample_format == SAMPLEFORMAT_IEEEFP && format_.bits == 16) {
      widen_half_precision(grid);
    }
    grid.slope = stack_.slope;
    grid.intercept = stack_.intercept;
    grid.geometry = geometry(grid.sizes.size());
    warn_of_assumptions();
    return grid;
  }

 private:
  using Writer = TiffStack::Writer;

  [[nodiscard]] bool samples_are_slices() const {
    return format_.planar && source_.options.all_axes;
  }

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

  [[nodiscard]] std::vector<std::size_t> grid_sizes() const {
    std::vector<std::size_t> sizes{format_.width, format_.height};
    if (samples_are_slices()) sizes.push_back(format_.samples);
    for (const StackAxis& axis : stack_.axes) {
      if (axis.kind == StackAxis::Kind::space) sizes.push_back(axis.size);
    }
    return sizes;
  }

  /// Those of one channel and one frame, in the grid's order.
  [[nodiscard]] std::vector<std::size_t> chosen_planes() const {
    std::vector<std::size_t> planes{0};
    std::size_t stride = 1;
    for (const StackAxis& axis : stack_.axes) {
      const std::size_t count = planes.size();
      if (axis.kind == StackAxis::Kind::space) {
        for (std::size_t at = count; at < count * axis.size; ++at) {
          planes.push_back(planes[at - count] + stride);
        }
      } else {
        const std::size_t index = chosen_on(axis);
        for (std::size_t& plane : planes) plane += index * stride;
      }
      stride *= axis.size;
    }
    return planes;
  }

  [[nodiscard]] std::size_t chosen_on(const StackAxis& axis) const {
    try {
      return axis.kind == StackAxis::Kind::time
                 ? chosen_index("frame", source_.options.frame, axis.size)
                 : chosen_index("channel", source_.options.channel, axis.size);
    } catch (const InputError& error) {
      refuse("{}, or keep them as an axis with --all-axes", error.what());
    }
  }

  Grid read_plane(std::size_t plane) {
    Grid slice{.type = format_.type()};
    const std::size_t width = bytes_per_cell(slice.type);
    if (is_one_run()) {
      source_.bytes.append(TIFFGetStrileOffset(file_.get(), 0) + plane * plane_bytes(),
                           plane_bytes(), slice.cells);
      to_native_order(slice.cells, width, TIFFIsBigEndian(file_.get()) != 0);
    } else {
      slice.cells = read_page(stack_.plane_pages.empty() ? plane : stack_.plane_pages[plane]);
    }
    if (format_.photometric == PHOTOMETRIC_PALETTE) apply_page_palette(slice);
    if (samples_are_slices()) return slice;
    if (format_.planar) slice.cells = interleaved(slice.cells, format_.samples, width);
    const bool pages_are_channels = std::ranges::any_of(
        stack_.axes, [](const StackAxis& axis) { return axis.kind == StackAxis::Kind::channel; });
    const std::string warning = keep_one_value(
        slice, format_.layout(), pages_are_channels ? std::nullopt : source_.options.channel,
        source_.options);
    if (pixel_warning_.empty()) pixel_warning_ = warning;
    return slice;
  }

  std::vector<std::byte> read_page(std::size_t page) {
    return at_place(fmt::format("page {}", page + 1), [&] {
      const PageFormat format = open_page(file_, pages_[page]);
      if (format != format_) {
        refuse("it has {}, but page 1 has {}", format.summary(), format_.summary());
      }
      std::vector<std::byte> samples = read_page_samples(file_, format_);
      if (decoder_warning_.empty()) decoder_warning_ = file_.take_warning();
      return samples;
    });
  }

  void apply_page_palette(Grid& slice) {
    // To ImageJ and OME a palette only says how measured values are shown.
    const bool shown_only = stack_.writer == Writer::imagej || stack_.writer == Writer::ome;
    const std::string warning =
        apply_palette(slice, page_palette(file_, format_),
                      shown_only ? PaletteUse::indices : PaletteUse::colours);
    if (pixel_warning_.empty() && !source_.options.reads_indices()) pixel_warning_ = warning;
  }

  [[nodiscard]] std::optional<Geometry> geometry(std::size_t dimension) const {
    if (dimension > stack_.spacing.size() || samples_are_slices() ||
        stack_.spacing == std::array<double, 3>{})
      return {};
    const std::vector<double> spacing(stack_.spacing.begin(), stack_.spacing.begin() + dimension);
    if (std::ranges::count(spacing, 0) == 0)
      return Geometry{.spacing = spacing, .unit = stack_.unit};
    source_.warn("its spacing was ignored, as it is not known on every axis");
    return {};
  }

  void warn_of_assumptions() const {
    if (!pixel_warning_.empty()) source_.warn(pixel_warning_);
    if (!decoder_warning_.empty()) source_.warn("its cells may be damaged: " + decoder_warning_);
    // The known writers mean the stored values, and set this to show them dark.
    if (format_.photometric == PHOTOMETRIC_MINISWHITE && stack_.writer == Writer::unknown &&
        source_.options.labels.empty()) {
      source_.warn(
          "it stores white as 0. The stored values were taken, so dark pixels are filled; "
          "--label 0 fills the white ones");
    }
    if (format_.planar && format_.layout().is_colour && stack_.writer == Writer::tifffile &&
        !samples_are_slices() && !source_.options.channel) {
      source_.warn(fmt::format(
          "its {} planes were read as colour. tifffile also saves so many slices this way; "
          "--all-axes reads them as slices",
          format_.samples));
    }
    if (file_.field<std::uint16_t>(TIFFTAG_ORIENTATION, 1) != ORIENTATION_TOPLEFT) {
      source_.warn("its Orientation tag was ignored: rows and columns are as stored");
    }
    if (file_.field<std::uint16_t>(TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG &&
        !source_.options.threshold) {
      source_.warn("JPEG compression leaves noise in empty cells; give a --threshold");
    }
  }

  const Source& source_;
  TiffFile file_;
  std::vector<toff_t> pages_;
  PageFormat format_;
  TiffStack stack_;
  std::string pixel_warning_;
  std::string decoder_warning_;
};

}  // namespace

Grid parse_tiff(const Source& source) { return TiffReader(source).read(); }

}  // namespace ndevm::formats
