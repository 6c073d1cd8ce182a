#include "ndevm/slices.hpp"

#include "core/checks.hpp"
#include "core/divisor.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ndevm/boolean.hpp"
#include "ops/cellwise.hpp"

namespace ndevm {
namespace detail {
namespace {

/// A shape's vertices with one axis first. They are copied only if it is not first already.
class Swept {
 public:
  Swept(const Shape& shape, const SliceOptions& options) : vertices_(shape.vertices()) {
    check_threads(options.threads);
    if (shape.dimension() < 2) {
      throw std::invalid_argument("couplets, sections and differences need two or more dimensions");
    }
    threads_ = useful_threads(options.threads, vertices_.size());
    const AxisOrder order = AxisOrder::starting_with(options.axis, shape.dimension());
    if (!order.is_natural())
      vertices_ = turned_.emplace(reordered(vertices_, order, threads_)).view();
  }
  Swept(const Swept&) = delete;
  Swept& operator=(const Swept&) = delete;
  ~Swept() = default;

  [[nodiscard]] const VertexView& vertices() const { return vertices_; }
  [[nodiscard]] int threads() const { return threads_; }

 private:
  std::optional<VertexList> turned_;
  VertexView vertices_;
  int threads_ = 1;
};

/// Sorted vertices, cut wherever their first coordinate changes.
class Layers {
 public:
  explicit Layers(const VertexView& vertices)
      : vertices_(vertices),
        frame_(Access::frame(vertices)),
        unit_(frame_.packed ? frame_.stride[0] : 1),
        lower_(with_axes(vertices.subview(0, 0), later_axes())) {
    const Key* const words = Access::words(vertices).data();
    const std::size_t width = frame_.words_per_vertex();
    const Divisor layer_of(unit_);
    // Vertices come in pairs. Every pair is written down, and kept if its layer is a new one.
    std::size_t* start = starts_.room(vertices.size() / 2 + 1);
    Key previous = 0;
    for (std::size_t at = 0; at < vertices.size(); at += 2) {
      const Key layer = frame_.packed ? layer_of.quotient(words[at]) : words[at * width];
      *start = at;
      start +=
          static_cast<int>(std::exchange(previous, layer) != layer) | static_cast<int>(at == 0);
    }
    *start++ = vertices.size();
    starts_.end_at(start);
  }

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] Coord position(std::size_t layer) const {
    return frame_.coordinate(0, Access::words(own(layer))[0] / unit_);
  }

  /// The layer without its first axis.
  [[nodiscard]] Shape shape(std::size_t layer) const {
    if (!frame_.packed) return Access::shape(with_axes(own(layer), later_axes()));
    Buffer<Key> keys(Access::words(own(layer)));
    const Key start = keys[0] - keys[0] % unit_;
    for (Key& key : keys) key -= start;
    return Access::shape(Access::frame(lower_.view()), std::move(keys));
  }
  [[nodiscard]] Shape no_shape() const { return Access::shape(lower_); }

 private:
  [[nodiscard]] std::span<const int> later_axes() const {
    static constexpr std::array<int, max_dimension - 1> axes{1, 2, 3, 4, 5, 6, 7};
    return std::span(axes).first(frame_.dimension - 1);
  }
  [[nodiscard]] VertexView own(std::size_t layer) const {
    return vertices_.subview(starts_[layer], starts_[layer + 1] - starts_[layer]);
  }

  VertexView vertices_;
  const Frame& frame_;
  /// A vertex's first word is its layer times this, plus something smaller.
  Key unit_;
  /// No vertices, in the frame of the layers.
  VertexList lower_;
  Buffer<std::size_t> starts_;
};

std::pair<VertexList, VertexList> forward_and_backward(const VertexView& vertices) {
  const Job job({&vertices, 1});
  return take_path(
      Work::differences, job,
      [](const Lattice& lattice) {
        auto sides = dense::oriented_couplets(lattice.operands[0]);
        lattice.restore(sides.first);
        lattice.restore(sides.second);
        return std::optional(std::move(sides));
      },
      no_driver,
      [&](const RankSpace& space) { return sparse::oriented_couplets(space, watch_corners(job)); });
}

}  // namespace
}  // namespace detail

std::vector<Couplet> couplets(const Shape& shape, const SliceOptions& options) {
  const detail::Swept swept(shape, options);
  const detail::Layers layers(swept.vertices());
  std::vector<Couplet> result;
  result.reserve(layers.size());
  if (swept.threads() == 1) {
    for (std::size_t at = 0; at < layers.size(); ++at) {
      result.push_back({layers.position(at), layers.shape(at)});
    }
    return result;
  }
  result.resize(layers.size(), {0, layers.no_shape()});
  detail::Split(swept.threads(), layers.size()).for_each([&](std::size_t at) {
    result[at] = {layers.position(at), layers.shape(at)};
  });
  return result;
}

std::vector<Section> sections(const Shape& shape, const SliceOptions& options) {
  const std::vector<Couplet> cuts = couplets(shape, options);
  std::vector<Section> result;
  result.reserve(cuts.size());
  for (std::size_t cut = 0; cut + 1 < cuts.size(); ++cut) {
    result.push_back({cuts[cut].position, cuts[cut + 1].position,
                      cut == 0 ? cuts[0].shape : result.back().shape ^ cuts[cut].shape});
  }
  return result;
}

std::vector<Differences> differences(const Shape& shape, const SliceOptions& options) {
  const detail::Swept swept(shape, options);
  if (shape.empty()) return {};
  const auto sides = detail::forward_and_backward(swept.vertices());
  const detail::Layers forward(sides.first.view());
  const detail::Layers backward(sides.second.view());
  std::vector<Differences> result;
  // The last couplet faces forward, so the backward ones run out first.
  for (std::size_t ahead = 0, behind = 0; ahead < forward.size();) {
    const bool any_behind = behind < backward.size();
    const Coord position = any_behind ? std::min(forward.position(ahead), backward.position(behind))
                                      : forward.position(ahead);
    const bool has_forward = forward.position(ahead) == position;
    const bool has_backward = any_behind && backward.position(behind) == position;
    result.push_back({position, has_forward ? forward.shape(ahead++) : forward.no_shape(),
                      has_backward ? backward.shape(behind++) : backward.no_shape()});
  }
  return result;
}

BoxList brinks(const Shape& shape, int axis) {
  const AxisOrder order = AxisOrder::ending_with(axis, shape.dimension());
  const Shape lines = shape.reordered(order);
  BoxList result(shape.dimension());
  detail::Access::coordinates(result) =
      detail::permuted(lines.vertices(), order.inverse()).view().coordinates();
  return result;
}

}  // namespace ndevm
