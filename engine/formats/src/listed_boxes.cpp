#include "ndevm/formats/write.hpp"
#include "ndevm/support/refuse.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {

ShapeFile unite_listed_boxes(std::span<const Coord> corners, int decimals, const BoxNames& names,
                             const ReadOptions& options) {
  const std::size_t dimension = names.ends.size() / 2;
  const std::size_t count = corners.size() / (2 * dimension);
  BoxList boxes(static_cast<int>(dimension));
  boxes.reserve(count);
  std::optional<std::size_t> first_flat;
  for (std::size_t box = 0; box < count; ++box) {
    const auto low = corners.subspan(2 * box * dimension, dimension);
    const auto high = corners.subspan((2 * box + 1) * dimension, dimension);
    bool flat = false;
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      if (low[axis] > high[axis]) {
        refuse("{}: the box is reversed: {} ({}) is above {} ({})", names.place(box),
               names.ends[axis], to_decimal(low[axis], decimals), names.ends[dimension + axis],
               to_decimal(high[axis], decimals));
      }
      flat = flat || low[axis] == high[axis];
    }
    if (!flat) boxes.add(low, high);
    if (flat && !first_flat) first_flat = box;
  }
  if (first_flat && options.warn) {
    const std::size_t others = count - boxes.size() - 1;
    options.warn(fmt::format("{}: dropped a box of zero width{}", names.place(*first_flat),
                             others == 0 ? "" : fmt::format(", and {} more after it", others)));
  }
  return convert_to_shape({decimals}, [&] { return Shape::from_boxes(boxes, {options.threads}); });
}

}  // namespace ndevm::formats
