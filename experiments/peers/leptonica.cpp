// Leptonica's images of one bit a pixel: Booleans, and morphology by a box.
#include <leptonica/allheaders.h>

#include <algorithm>
#include <memory>
#include <new>

#include "ndevm/experiments/variant.hpp"
#include "quickest.hpp"

namespace ndevm::experiments {
namespace {

using Bitmap = std::shared_ptr<PIX>;

Bitmap owned(PIX* image) {
  if (image == nullptr) throw std::bad_alloc();
  return {image, [](PIX* last) { pixDestroy(&last); }};
}

/// The rectangle that all the images of a call cover. Their rows run along X1.
class Canvas {
 public:
  explicit Canvas(std::span<const Shape> shapes, const Point& margin = {}) {
    if (shapes[0].dimension() != 2) throw Unsupported("Leptonica works in two dimensions");
    window_ = shapes[0].bounds().value_or(Box{{}, {1, 1}});
    for (int axis = 0; axis < 2; ++axis) {
      const Box other = shapes.back().bounds().value_or(window_);
      const Coord low = std::min(window_.low[axis], other.low[axis]);
      const Coord high = std::max(window_.high[axis], other.high[axis]);
      if (low < -reach || high > reach || margin[axis] > reach) {
        throw Unsupported("Leptonica is given images within 16,384 of the origin");
      }
      window_.low[axis] = low - margin[axis];
      window_.high[axis] = high + margin[axis];
    }
  }

  [[nodiscard]] Bitmap paint(const Shape& shape) const {
    const std::vector<std::uint8_t> cells = to_mask(shape, window_, CellOrder::first_axis_fastest);
    Bitmap image = owned(pixCreate(static_cast<int>(side(0)), static_cast<int>(side(1)), 1));
    for (std::size_t y = 0; y < side(1); ++y) {
      l_uint32* row = row_of(image, y);
      for (std::size_t x = 0; x < side(0); ++x) {
        row[x / 32] |= l_uint32{cells[y * side(0) + x]} << (31 - x % 32);
      }
    }
    return image;
  }

  Shape operator()(const Bitmap& image) const {
    std::vector<std::uint8_t> cells;
    for (std::size_t y = 0; y < side(1); ++y) {
      const l_uint32* row = row_of(image, y);
      for (std::size_t x = 0; x < side(0); ++x) cells.push_back(row[x / 32] >> (31 - x % 32) & 1);
    }
    const GridView grid{{side(0), side(1)},
                        CellType::uint8,
                        CellOrder::first_axis_fastest,
                        std::as_bytes(std::span(cells))};
    return shape_from_grid(grid).translated(window_.low);
  }

 private:
  static constexpr Coord reach = 16'384;

  [[nodiscard]] std::size_t side(int axis) const { return window_.high[axis] - window_.low[axis]; }
  static l_uint32* row_of(const Bitmap& image, std::size_t y) {
    return pixGetData(image.get()) + y * pixGetWpl(image.get());
  }

  Box window_;
};

Variant leptonica_boolean(const char* operation, decltype(&pixAnd) combine_images) {
  return {operation, "leptonica", "Leptonica, on images of one bit a pixel (2D)",
          [combine_images](Input& input, const Options&) {
            const Canvas canvas(input.shapes());
            const auto run = [combine_images, left = canvas.paint(input.shape(0)),
                              right = canvas.paint(input.shape(1))] {
              return owned(combine_images(nullptr, left.get(), right.get()));
            };
            return timed(run, canvas);
          }};
}

using BrickFilter = decltype(&pixDilateBrick);

/// The first filter is exact. The others round some sizes, and are left out where that shows.
Variant leptonica_step(const char* operation, bool grows, const std::vector<BrickFilter>& filters) {
  return {operation, "leptonica", "The quickest of Leptonica's filters for a box (2D)",
          [=](Input& input, const Options& options) {
            const Point radius = by_axis(options, input.dimension());
            if (std::ranges::max(radius) > 1000) throw Unsupported("its radius is kept to 1,000");
            const Canvas canvas(input.shapes().first(1), grows ? radius : Point{});
            const auto run = [radius, image = canvas.paint(input.shape())](BrickFilter filter) {
              return owned(filter(nullptr, image.get(), static_cast<int>(2 * radius[0] + 1),
                                  static_cast<int>(2 * radius[1] + 1)));
            };
            const Bitmap exact = run(filters[0]);
            std::vector<std::unique_ptr<Call>> calls;
            for (const BrickFilter filter : filters) {
              l_int32 is_same = 0;
              pixEqual(run(filter).get(), exact.get(), &is_same);
              if (is_same != 0) calls.push_back(timed([=] { return run(filter); }, canvas));
            }
            return quickest_of(std::move(calls));
          }};
}

const VariantRegistration leptonica_union(leptonica_boolean("union_mask", pixOr));
const VariantRegistration leptonica_intersection(leptonica_boolean("intersection_mask", pixAnd));
const VariantRegistration leptonica_difference(leptonica_boolean("difference_mask", pixSubtract));
const VariantRegistration leptonica_xor(leptonica_boolean("xor_mask", pixXor));
const VariantRegistration leptonica_dilate(
    leptonica_step("dilate_mask", true,
                   {pixDilateBrick, pixDilateCompBrick, pixDilateBrickDwa, pixDilateCompBrickDwa}));
const VariantRegistration leptonica_erode(leptonica_step("erode_mask", false,
                                                         {pixErodeBrick, pixErodeCompBrick,
                                                          pixErodeBrickDwa, pixErodeCompBrickDwa}));

}  // namespace
}  // namespace ndevm::experiments
