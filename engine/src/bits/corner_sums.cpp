#include "bits/corner_sums.hpp"

#include <variant>

#include "core/wide.hpp"

namespace ndevm::detail {
namespace {

__extension__ using SignedTwoKeys = __int128;

struct CornerWeights {
  int content = 0;
  std::array<int, max_dimension> facets{};
  int euler = 0;
};

class BlockWeigher {
 public:
  BlockWeigher(int dimension, bool closed_cells)
      : dimension_(dimension),
        closed_cells_(closed_cells),
        recent_(std::size_t{1} << std::min(1 << dimension, 9)) {
    for (unsigned cell = 0; cell < 1U << dimension; ++cell) {
      odd_[cell] = std::popcount(cell) % 2 == 1;
      for (int axis = 0; axis < dimension; ++axis) above_[axis][cell] = (cell >> axis & 1) == 0;
    }
  }

  [[nodiscard]] bool closed_cells() const { return closed_cells_; }

  /// Few kinds of block are common, so recent ones are remembered.
  const CornerWeights& operator()(const Block& block) {
    auto& [known, weights] = recent_[std::hash<Block>()(block) & (recent_.size() - 1)];
    if (known != block) weights = weigh(known = block);
    return weights;
  }

 private:
  /// Cells an even number of steps down count as 1, and the others as -1.
  [[nodiscard]] int alternating_sum(const Block& cells) const {
    return static_cast<int>(cells.count()) - 2 * static_cast<int>((cells & odd_).count());
  }

  [[nodiscard]] CornerWeights weigh(const Block& block) const {
    const int sign = dimension_ % 2 == 0 ? 1 : -1;
    CornerWeights weights{.content = sign * alternating_sum(block)};
    Block folded = block;
    for (int axis = 0; axis < dimension_; ++axis) {
      const std::size_t step = std::size_t{1} << axis;
      weights.facets[axis] = -sign * alternating_sum((block ^ block >> step) & above_[axis]);
      // Each cell under the point takes in the one above it, as `euler_share` folds whole arrays.
      const Block upper = (folded & above_[axis]) << step;
      folded = closed_cells_ ? folded | upper : folded & (upper | above_[axis]);
    }
    weights.euler = (closed_cells_ ? sign : 1) * alternating_sum(folded);
    return weights;
  }

  int dimension_;
  bool closed_cells_;
  Block odd_;
  std::array<Block, max_dimension> above_{};
  std::vector<std::pair<Block, CornerWeights>> recent_;
};

Measure measure_of(TwoKeys count) {
  return Measure(Measure::Limbs{static_cast<Key>(count), static_cast<Key>(count >> 64)});
}
Measure measure_of(const Vast& count) { return to_measure(Wide(count)); }

long double real_of(TwoKeys value) {
  return static_cast<long double>(static_cast<SignedTwoKeys>(value));
}
long double real_of(const Vast& value) { return value.convert_to<long double>(); }

template <class Number>
Number moment_of_coordinate(const Number& cells, const Number& of_offset, const Frame& frame,
                            int axis) {
  return cells * 2 * frame.low[axis] + of_offset * frame.spacing[axis].step();
}

template <class Number>
double mean(const Number& moment, const Number& cells) {
  return static_cast<double>(real_of(moment) / real_of(Number(cells * 2)));
}

/// In steps of the frame. With TwoKeys they wrap on the way, but not at the end.
template <class Number>
struct Sums {
  Number content = 0;
  std::array<Number, max_dimension> facets{};
  /// Twice the integral of each coordinate.
  std::array<Number, max_dimension> moments{};

  void add(const Offsets& corner, const CornerWeights& weights, int dimension) {
    Number product = 1;
    for (int axis = 0; axis < dimension; ++axis) {
      if (weights.facets[axis] != 0) {
        Number others = product;
        for (int later = axis + 1; later < dimension; ++later) others *= corner[later];
        facets[axis] += others * weights.facets[axis];
      }
      product *= corner[axis];
    }
    product *= weights.content;
    content += product;
    for (int axis = 0; axis < dimension; ++axis) moments[axis] += product * corner[axis];
  }

  void add(const Sums& other) {
    content += other.content;
    for (int axis = 0; axis < max_dimension; ++axis) {
      facets[axis] += other.facets[axis];
      moments[axis] += other.moments[axis];
    }
  }

  void finish(const Frame& frame, ComponentRow& row) const {
    const auto scaled = [&](const Number& count, int across) {
      Measure measure = measure_of(count);
      for (int axis = 0; axis < frame.dimension; ++axis) {
        const Key step = frame.spacing[axis].step();
        if (axis != across && step != 1) measure *= Measure(step);
      }
      return measure;
    };
    row.content = scaled(content, -1);
    row.facet_contents.resize(frame.dimension);
    for (int axis = 0; axis < frame.dimension; ++axis) {
      row.facet_contents[axis] = scaled(facets[axis], axis);
      row.centroid[axis] = mean(moment_of_coordinate(content, moments[axis], frame, axis), content);
    }
  }
};

bool sums_fit_two_keys(const Frame& frame) {
  int content_bits = 0;
  int coordinate_bits = 0;
  for (int axis = 0; axis < frame.dimension; ++axis) {
    content_bits += static_cast<int>(std::bit_width(frame.offset(axis, frame.high[axis])));
    for (const Coord side : {frame.low[axis], frame.high[axis]}) {
      const auto magnitude = static_cast<Key>(side < 0 ? ~side : side);
      coordinate_bits = std::max(coordinate_bits, static_cast<int>(std::bit_width(magnitude)));
    }
  }
  return content_bits + coordinate_bits <= 125;
}

}  // namespace

struct CornerSums::State {
  BlockWeigher weigher;
  Frame frame{};
  std::variant<Sums<TwoKeys>, Sums<Vast>> sums{};
  std::int64_t euler = 0;
  CornerFinder finder{};
  Buffer<Key> positions{};
};

CornerSums::CornerSums(int dimension, bool closed_cells)
    : state_(new State{BlockWeigher(dimension, closed_cells)}) {}

CornerSums::~CornerSums() = default;

void CornerSums::start(const Frame& frame) {
  state_->frame = frame;
  state_->euler = 0;
  if (sums_fit_two_keys(frame)) {
    state_->sums.emplace<Sums<TwoKeys>>();
  } else {
    state_->sums.emplace<Sums<Vast>>();
  }
}

void CornerSums::add(Patch& patch) {
  constexpr std::size_t block = 512;
  State& state = *state_;
  const std::span<const Word> corners = state.finder.mark(patch);
  for (std::size_t first = 0; first < corners.size(); first += block) {
    state.positions.clear();
    append_positions(corners.subspan(first, std::min(block, corners.size() - first)), 64 * first,
                     state.positions);
    std::visit(
        [&](auto& sums) {
          for (const Key position : state.positions) {
            const CornerWeights& weights = state.weigher(state.finder.block_at(position));
            state.euler += weights.euler;
            sums.add(patch.offsets_at(position), weights, state.frame.dimension);
          }
        },
        state.sums);
  }
}

std::unique_ptr<CornerSums> CornerSums::helper() const {
  auto other =
      std::make_unique<CornerSums>(state_->frame.dimension, state_->weigher.closed_cells());
  other->start(state_->frame);
  return other;
}

void CornerSums::add(const CornerSums& helper) {
  state_->euler += helper.state_->euler;
  std::visit([&]<class Own>(Own& sums) { sums.add(std::get<Own>(helper.state_->sums)); },
             state_->sums);
}

void CornerSums::finish(ComponentRow& row) const {
  row.euler = state_->euler;
  std::visit([&](const auto& sums) { sums.finish(state_->frame, row); }, state_->sums);
}

Moments CornerSums::moments() const {
  return std::visit(
      [&](const auto& sums) {
        std::array<Vast, max_dimension> of_offsets;
        std::ranges::copy(sums.moments, of_offsets.begin());
        return Moments(sums.content, of_offsets, state_->frame);
      },
      state_->sums);
}

Moments::Moments(const Vast& cells, std::span<const Vast> of_offsets, const Frame& frame)
    : cells_(cells) {
  for (int axis = 0; axis < frame.dimension; ++axis) {
    of_coordinates_[axis] = moment_of_coordinate(cells, of_offsets[axis], frame, axis);
  }
}

Moments& Moments::operator+=(const Moments& other) {
  cells_ += other.cells_;
  for (int axis = 0; axis < max_dimension; ++axis) {
    of_coordinates_[axis] += other.of_coordinates_[axis];
  }
  return *this;
}

Centroid Moments::centroid() const {
  Centroid centre{};
  std::ranges::transform(of_coordinates_, centre.begin(),
                         [&](const Vast& moment) { return mean(moment, cells_); });
  return centre;
}

}  // namespace ndevm::detail
