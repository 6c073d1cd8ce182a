#include "bits/block_labeller.hpp"

#include <numeric>

#include "bits/contacts.hpp"
#include "core/dispatch.hpp"
#include "core/union_find.hpp"

namespace ndevm::detail {
namespace {

/// Reads an array as if bit p held its bit p - offset. Rows start on bytes, so that takes no
/// shifts.
class RowsBelow {
 public:
  RowsBelow(const Word* words, Key offset)
      : bytes_(reinterpret_cast<const char*>(words) - static_cast<std::int64_t>(offset) / 8) {}

  Word operator[](std::size_t index) const {
    Word word = 0;
    std::memcpy(&word, bytes_ + index * sizeof word, sizeof word);
    return word;
  }

 private:
  const char* bytes_;
};

using TwoRows = std::array<RowsBelow, 2>;

/// Bit x says whether the cell at x or the one before it is filled.
Word widened(const Word* words, std::size_t index) {
  return words[index] | words[index] << 1 | words[index - 1] >> 63;
}

void mark_overlay_starts(std::span<const BitArray> rows, std::size_t size,
                         Word* __restrict starts) {
  // With two rows, each is simply read twice.
  const std::array<const Word*, 4> words{rows[0].data(), rows[1].data(),
                                         rows[rows.size() - 2].data(), rows.back().data()};
  const auto overlay = [&](std::ptrdiff_t index) {
    return words[0][index] | words[1][index] | words[2][index] | words[3][index];
  };
  for (std::ptrdiff_t index = 0; index < static_cast<std::ptrdiff_t>(size); ++index) {
    starts[index] = overlay(index) & ~(overlay(index) << 1 | overlay(index - 1) >> 63);
  }
}

/// Marks where two blocks' facing rows touch, about once for each pair of runs. The rows are given
/// from two words earlier than the starts. Where the rows `between` have a cell too, it already
/// joins both.
void mark_block_contacts(TwoRows own, TwoRows other, const TwoRows* between, const Word* starts,
                         RowsBelow other_starts, std::size_t size, Word* __restrict marks) {
  std::array<Word, contact_block + 2> ours;
  std::array<Word, contact_block + 2> theirs;
  std::array<Word, contact_block + 2> touching;
  for (std::size_t index = 0; index < size + 2; ++index) {
    ours[index] = own[0][index] | own[1][index];
    theirs[index] = other[0][index] | other[1][index];
  }
  for (std::size_t index = 1; index < size + 2; ++index) {
    touching[index] = widened(ours.data(), index) & widened(theirs.data(), index);
  }
  if (between != nullptr) {
    const TwoRows rows = *between;
    for (std::size_t index = 0; index < size + 2; ++index) {
      ours[index] = rows[0][index] | rows[1][index];
    }
    for (std::size_t index = 1; index < size + 2; ++index) {
      touching[index] &= ~widened(ours.data(), index);
    }
  }
  for (std::size_t index = 0; index < size; ++index) {
    // The pair of runs changes where either starts. A one added there carries through the places
    // that do not touch, and lands on the first that does. A carry from the word before is assumed
    // unless that ends in a contact, which at worst marks a pair again.
    const Word apart = ~touching[index + 2];
    const Word changes = starts[index] | other_starts[index] | ~touching[index + 1] >> 63;
    marks[index] = ~apart & ((apart + (changes & apart)) | changes);
  }
}

/// Marks the cells that touch no earlier one. Each component's first cell is among them.
void mark_leading_cells(const Word* cells, std::array<Key, 4> rows_before, std::size_t size,
                        Word* __restrict marks) {
  std::array<Word, contact_block + 2> earlier;
  const std::array rows{RowsBelow(cells - 1, rows_before[0]), RowsBelow(cells - 1, rows_before[1]),
                        RowsBelow(cells - 1, rows_before[2]), RowsBelow(cells - 1, rows_before[3])};
  for (std::size_t index = 0; index < size + 2; ++index) {
    earlier[index] = rows[0][index] | rows[1][index] | rows[2][index] | rows[3][index];
  }
  const Shifted before = Shifted::below(cells, 1);
  for (std::size_t index = 0; index < size; ++index) {
    const Word ahead = earlier[index + 1] >> 1 | earlier[index + 2] << 63;
    marks[index] = cells[index] & ~(before[index] | widened(earlier.data(), index + 1) | ahead);
  }
}

constexpr std::uint32_t unnumbered = ~std::uint32_t{0};

/// Numbers the sets of these cells as they first appear, from `next` on. Returns the next number.
std::uint32_t number_leading_cells(std::span<const Key> cells, const Frame& lattice,
                                   const RunMap map, std::uint32_t* numbers, std::uint32_t next) {
  const Key pitch = lattice.stride[map.row_axis - 1];
  Key row_end = 0;
  Key to_runs = 0;
  for (const Key cell : cells) {
    if (cell >= row_end) {
      const Key row = cell / pitch;
      const Key layer = map.row_axis == 1 ? row : cell / lattice.stride[0];
      to_runs = map.row_start({layer, row - layer * (lattice.stride[0] / pitch)}) - row * pitch;
      row_end = (row + 1) * pitch;
    }
    std::uint32_t& number = numbers[map.label_at(cell + to_runs)];
    const std::uint32_t known = number;
    number = std::min(known, next);
    next += known == unnumbered ? 1 : 0;
  }
  return next;
}

}  // namespace

/// Two of `rows_`, each seen from a block that is so many bits further on.
struct BlockLabeller::Side {
  std::array<int, 2> rows;
  std::array<Key, 2> offsets;
};

void BlockLabeller::deal_rows(const BitArray& cells, const Frame& lattice) {
  const bool is_flat = lattice.dimension == 2;
  const Key layers = is_flat ? 1 : lattice.extent(0) - 1;
  const Key rows = lattice.extent(lattice.dimension - 2) - 1;
  pitch_ = lattice.stride[lattice.dimension - 2];
  // An empty row of blocks parts the layers.
  layer_ = ((rows + 1) / 2 + 1) * pitch_;
  const std::size_t size = words_for((layers + 1) / 2 * layer_);
  const Key reach = (is_flat ? 0 : layer_) + pitch_ + 128;
  starts_.resize(size, reach);
  for (BitArray& some : std::span(rows_).first(is_flat ? 2 : 4)) some.reset(size, reach);
  const std::size_t row_bytes = pitch_ / 8;
  for (Key layer = 0; layer < layers; ++layer) {
    const auto* from = reinterpret_cast<const char*>(cells.data()) + layer * lattice.stride[0] / 8;
    for (Key row = 0; row < rows; ++row, from += row_bytes) {
      auto* const to = reinterpret_cast<char*>(rows_[layer % 2 * 2 + row % 2].data());
      std::memcpy(to + layer / 2 * layer_ / 8 + row / 2 * row_bytes, from, row_bytes);
    }
  }
}

void BlockLabeller::join(Key offset, Side own, Side other, const Side* between) {
  const RunSets sets{run_numbers_.reader(), labels_.data()};
  unite_each_block(
      starts_.size(), offset, sets, positions_, [&](std::size_t first, std::span<Word> marks) {
        const auto rows_of = [&](const Side& side) {
          return TwoRows{RowsBelow(rows_[side.rows[0]].data() + first - 2, side.offsets[0]),
                         RowsBelow(rows_[side.rows[1]].data() + first - 2, side.offsets[1])};
        };
        const TwoRows middle = rows_of(between == nullptr ? own : *between);
        const Word* const starts = starts_.data() + first;
        vectorised<mark_block_contacts>(rows_of(own), rows_of(other),
                                        between == nullptr ? nullptr : &middle, starts,
                                        RowsBelow(starts, offset), marks.size(), marks.data());
      });
}

void BlockLabeller::number_by_first_cell(const BitArray& cells, const Frame& lattice,
                                         const RunMap& map) {
  const Key layer = lattice.stride[0];
  std::array<Key, 4> rows_before{pitch_, layer - pitch_, layer, layer + pitch_};
  if (lattice.dimension == 2) rows_before.fill(pitch_);
  Buffer<std::uint32_t> numbers(map.component_count, unnumbered);
  std::array<Word, contact_block> marks;
  std::uint32_t next = 0;
  for (std::size_t first = 0; next < numbers.size(); first += contact_block) {
    const std::size_t size = std::min(contact_block, cells.size() - first);
    vectorised<mark_leading_cells>(cells.data() + first, rows_before, size, marks.data());
    positions_.clear();
    append_positions(std::span(marks).first(size), 64 * first, positions_);
    next = vectorised<number_leading_cells>(std::span<const Key>(positions_), lattice, map,
                                            numbers.data(), next);
  }
  for (std::uint32_t& label : map.labels) label = numbers[label];
}

RunMap BlockLabeller::label(const BitArray& cells, const Frame& lattice) {
  const bool is_flat = lattice.dimension == 2;
  deal_rows(cells, lattice);
  vectorised<mark_overlay_starts>(std::span<const BitArray>(rows_).first(is_flat ? 2 : 4),
                                  starts_.size(), starts_.data());
  const std::size_t runs = run_numbers_.index(starts_);
  labels_.clear();
  labels_.reserve(runs + label_slack);
  labels_.resize(runs);
  labels_.room(label_slack);
  std::iota(labels_.begin(), labels_.end(), 0);

  const auto join_across = [&](Key offset, std::array<int, 2> own, std::array<int, 2> other,
                               const Side* between = nullptr) {
    join(offset, {own, {0, 0}}, {other, {offset, offset}}, between);
  };
  if (is_flat) {
    join_across(pitch_, {0, 0}, {1, 1});
  } else {
    join_across(pitch_, {0, 2}, {1, 3});
    join_across(layer_, {0, 1}, {2, 3});
    // Blocks on a diagonal face each other with one row. Two other blocks' rows lie beside both.
    const Side beside_earlier{{1, 2}, {pitch_, layer_}};
    const Side beside_later{{0, 3}, {-pitch_, layer_}};
    join_across(layer_ + pitch_, {0, 0}, {3, 3}, &beside_earlier);
    join_across(layer_ - pitch_, {1, 1}, {2, 2}, &beside_later);
  }
  const RunMap map{.runs = run_numbers_.reader(),
                   .labels = labels_,
                   .component_count = number_sets(labels_),
                   .row_axis = lattice.dimension - 1,
                   .strides = {is_flat ? pitch_ : layer_, pitch_},
                   .halving = 1};
  if (map.component_count > 1) number_by_first_cell(cells, lattice, map);
  return map;
}

}  // namespace ndevm::detail
