#include "masks/mask.hpp"

#include "core/dispatch.hpp"
#include "grid/grid_corners.hpp"
#include "ndevm/detail/forms.hpp"

namespace ndevm::detail {
namespace {

constexpr bool has_bits(Word word) { return word != 0; }

/// Takes every `step`th of `count` layers.
void overlay_layers(const std::uint8_t* __restrict layers, Key count, Key step, Key bytes,
                    std::uint8_t* __restrict overlay) {
  for (Key layer = 0; layer < count; layer += step) {
    for (Key byte = 0; byte < bytes; ++byte) overlay[byte] |= layers[layer * bytes + byte];
  }
}

/// The bounds of some cells on the lattice's axes from `place` on, and the layout's box on the
/// others. The first and the last cell give them on one axis. The layers between those, laid over
/// one another, give the rest.
Box bounds_from(std::span<const Word> words, const Layout& layout, int place) {
  const auto first = std::find_if(words.begin(), words.end(), has_bits);
  const auto last = std::find_if(words.rbegin(), words.rend(), has_bits);
  const Key stride = layout.lattice.stride[place];
  const Key low = (64 * (first - words.begin()) + std::countr_zero(*first)) / stride;
  const Key high = (64 * (words.rend() - last) - 1 - std::countl_zero(*last)) / stride + 1;
  const auto of_layers = [&](Key step) {
    Buffer<Word> overlay(words_for(stride), 0);
    vectorised<overlay_layers>(
        reinterpret_cast<const std::uint8_t*>(words.data()) + low * stride / 8, high - low, step,
        stride / 8, reinterpret_cast<std::uint8_t*>(overlay.data()));
    return bounds_from(overlay, layout, place + 1);
  };
  Box box = layout.box;
  // In a crowded mask, a few of the layers reach every side already.
  constexpr Key sparing_step = 32;
  if (place + 1 < layout.dimension() &&
      (high - low < 4 * sparing_step || of_layers(sparing_step) != box)) {
    box = of_layers(1);
  }
  const int axis = layout.axis_at(place);
  box.high[axis] = box.low[axis] + static_cast<Coord>(high);
  box.low[axis] += static_cast<Coord>(low);
  return box;
}

Shape shape_with_mask(const Layout& layout, std::shared_ptr<BitArray> cells, int threads) {
  Shape shape(layout.dimension());
  Access::mask(shape) = std::make_shared<Mask>(layout, std::move(cells), threads);
  return shape;
}

VertexList find_vertices(GridCorners corners) {
  corners.count_vertices();
  return corners.list_vertices();
}

}  // namespace

BitArray Mask::copy_of_cells() const {
  BitArray copy = layout.room();
  std::ranges::copy(cells(), copy.begin());
  return copy;
}

Box Mask::bounds() const { return bounds_from(cells(), layout, 0); }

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
  auto found = std::make_unique<const VertexList>(
      find_vertices(GridCorners::of_shared(layout, cells(), threads_)));
  return vertices_.compare_exchange_strong(known, found.get()) ? *found.release() : *known;
}

VertexList Mask::vertices_of_last_use(std::shared_ptr<const Mask> mask) {
  const std::shared_ptr<const Mask> last = std::move(mask);
  if (last.use_count() > 1 || last->cells_.use_count() > 1 || last->vertices_.load() != nullptr) {
    return last->vertices();
  }
  return find_vertices({last->layout, std::move(*last->cells_), last->threads_});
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
  // Each step of a chain may enlarge the box several times while the vertices stay few. So a large
  // result must be worth its bits, as a grid must.
  constexpr std::size_t most_unchecked_words = std::size_t{1} << 20;
  if (cells.size() > most_unchecked_words) {
    GridCorners corners(layout, std::move(cells), threads);
    if (!corners.suits_keeping()) return Access::shape(find_vertices(std::move(corners)));
    cells = corners.take_cells();
  }
  return shape_with_mask(layout, std::make_shared<BitArray>(std::move(cells)), threads);
}

bool keeps_bits(const Shape& shape) { return mask_of(shape) != nullptr; }

Shape vertices_alone(Shape shape) {
  if (!keeps_bits(shape)) return shape;
  return Access::shape(Mask::vertices_of_last_use(std::move(Access::mask(shape))));
}

}  // namespace ndevm::detail
