// pixman's regions, which are rectangles in bands along X1: Booleans in 2D.
#include <pixman.h>

#include <memory>
#include <new>

#include "ndevm/experiments/variant.hpp"
#include "rectangles.hpp"

namespace ndevm::experiments {
namespace {

struct PixmanRegion {
  pixman_region32_t bands{};

  PixmanRegion() { pixman_region32_init(&bands); }
  explicit PixmanRegion(const Shape& shape) {
    const auto rectangles = to_rectangles<pixman_box32_t>(decompose(shape));
    const auto count = static_cast<int>(rectangles.size());
    if (pixman_region32_init_rects(&bands, rectangles.data(), count) == 0) throw std::bad_alloc();
  }
  PixmanRegion(const PixmanRegion&) = delete;
  PixmanRegion& operator=(const PixmanRegion&) = delete;
  ~PixmanRegion() { pixman_region32_fini(&bands); }
};

Shape from_pixman(const std::unique_ptr<PixmanRegion>& region) {
  int count = 0;
  const pixman_box32_t* first = pixman_region32_rectangles(&region->bands, &count);
  BoxList boxes(2);
  for (const pixman_box32_t& box : std::span(first, count)) {
    boxes.add({{box.x1, box.y1}, {box.x2, box.y2}});
  }
  return Shape::from_boxes(boxes);
}

Variant pixman_boolean(const char* operation, decltype(&pixman_region32_union) merge) {
  return {operation, "pixman", "pixman's regions (2D)", [merge](Input& input, const Options&) {
            const auto run = [merge, left = std::make_shared<PixmanRegion>(input.shape(0)),
                              right = std::make_shared<PixmanRegion>(input.shape(1))] {
              auto result = std::make_unique<PixmanRegion>();
              if (merge(&result->bands, &left->bands, &right->bands) == 0) throw std::bad_alloc();
              return result;
            };
            return timed(run, from_pixman);
          }};
}

const VariantRegistration pixman_union(pixman_boolean("union", pixman_region32_union));
const VariantRegistration pixman_intersection(pixman_boolean("intersection",
                                                             pixman_region32_intersect));
const VariantRegistration pixman_difference(pixman_boolean("difference", pixman_region32_subtract));

}  // namespace
}  // namespace ndevm::experiments
