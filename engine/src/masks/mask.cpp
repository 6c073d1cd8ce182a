#include "masks/mask.hpp"

#include "core/dispatch.hpp"
#include "grid/grid_corners.hpp"
#include "ndevm/detail/forms.hpp"

namespace ndevm::detail {
namespace {

constexpr bool has_bits(Word word) { return word != 0; }

void overlay_layers(const std::uint8_t* __restrict layers, Key count, Key bytes,
                    std::uint8_t* __restrict overlay) {
  for (Key layer = 0; layer < count; ++layer, layers += bytes) {
    for (Key byte = 0; byte < bytes; ++byte) overlay[byte] |= layers[byte];
  }
}

Shape shape_with_mask(const Layout& layout, std::shared_ptr<BitArray> cells, int threads) {
  Shape shape(layout.dimension());
  Access::mask(shape) = std::make_shared<Mask>(layout, std::move(cells), threads);
  return shape;
}

VertexList find_vertices(const Layout& layout, BitArray cells, int threads) {
  GridCorners corners(layout, std::move(cells), threads);
  corners.count_vertices();
  return corners.list_vertices();
}

}  // namespace

BitArray Mask::copy_of_cells() const {
  BitArray copy = layout.room();
  std::ranges::copy(cells(), copy.begin());
  return copy;
}

// The first and the last cell give the bounds on the slowest axis. The layers between them, laid
// over one another, have the bounds on the other axes.
Box Mask::bounds() const {
  Box box;
  Buffer<Word> shadow;
  std::span<const Word> words = cells();
  for (int place = 0;; ++place) {
    const auto first = std::find_if(words.begin(), words.end(), has_bits);
    const auto last = std::find_if(words.rbegin(), words.rend(), has_bits);
    const Key stride = layout.lattice.stride[place];
    const Key low = (64 * (first - words.begin()) + std::countr_zero(*first)) / stride;
    const Key high = (64 * (words.rend() - last) - 1 - std::countl_zero(*last)) / stride + 1;
    const int axis = layout.axis_at(place);
    box.low[axis] = layout.box.low[axis] + static_cast<Coord>(low);
    box.high[axis] = layout.box.low[axis] + static_cast<Coord>(high);
    if (place + 1 == layout.dimension()) return box;

    Buffer<Word> overlay(words_for(stride), 0);
    vectorised<overlay_layers>(
        reinterpret_cast<const std::uint8_t*>(words.data()) + low * stride / 8, high - low,
        stride / 8, reinterpret_cast<std::uint8_t*>(overlay.data()));
    words = shadow = std::move(overlay);
  }
}

Shape Mask::placed_at(const Box& box) const {
  Layout moved = layout;
  moved.box = box;
  return shape_with_mask(moved, cells_, threads_);
}

// Threads that ask at the same time each find the vertices, and all keep the first answer. A lock
// could deadlock: while its holder waits for helpers, it may be given a task that asks again.
const VertexList& Mask::vertices() const {
  const VertexList* known = vertices_.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  auto found = std::make_unique<const VertexList>(find_vertices(layout, copy_of_cells(), threads_));
  return vertices_.compare_exchange_strong(known, found.get()) ? *found.release() : *known;
}

VertexList Mask::vertices_of_last_use(std::shared_ptr<const Mask> mask) {
  const std::shared_ptr<const Mask> last = std::move(mask);
  if (last.use_count() > 1 || last->cells_.use_count() > 1 || last->vertices_.load() != nullptr) {
    return last->vertices();
  }
  return find_vertices(last->layout, std::move(*last->cells_), last->threads_);
}

bool works_on_bits(Work work, int dimension, const Box& box, std::size_t size, int threads) {
  Job job(Frame(dimension, box.low, box.high), size, threads);
  job.has_cells = true;
  if (cheapest_path(work, job, just(Path::dense) | just(Path::sparse)) != Path::dense) return false;
  record_path(Path::dense);
  return true;
}

const Mask* mask_for(Work work, const Shape& shape, int threads) {
  const Mask* const mask = mask_of(shape);
  if (mask == nullptr) return nullptr;
  return works_on_bits(work, shape.dimension(), mask->layout.box, mask->cells().size(), threads)
             ? mask
             : nullptr;
}

Shape shape_of(const Layout& layout, BitArray cells, int threads) {
  if (std::none_of(cells.begin(), cells.end(), has_bits)) return Shape(layout.dimension());
  return shape_with_mask(layout, std::make_shared<BitArray>(std::move(cells)), threads);
}

bool keeps_bits(const Shape& shape) { return mask_of(shape) != nullptr; }

Shape vertices_alone(Shape shape) {
  if (!keeps_bits(shape)) return shape;
  return Access::shape(Mask::vertices_of_last_use(std::move(Access::mask(shape))));
}

}  // namespace ndevm::detail
