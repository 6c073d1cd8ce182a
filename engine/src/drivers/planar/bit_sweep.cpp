#include "drivers/planar/bit_sweep.hpp"

#include "core/dispatch.hpp"
#include "core/divisor.hpp"
#include "core/frames.hpp"

namespace ndevm::detail::planar {
namespace {

/// 64 rows of both operands.
struct SectionWord {
  std::array<Word, 2> cells;
  /// The cells that the column flips, but for the brinks that come in from a lower word.
  std::array<Word, 2> flips;
};

/// One operand's brinks, a column at a time.
class ColumnReader {
 public:
  static constexpr Key past_end = ~Key{0};

  ColumnReader(const VertexView& vertices, const Frame& joint)
      : first_(Access::words(vertices).data()),
        next_(first_),
        end_(next_ + vertices.size()),
        stride_(Access::frame(vertices).stride[0]),
        layer_of_(stride_),
        map_column_(Access::frame(vertices), joint, 0),
        map_row_(Access::frame(vertices), joint, 1) {
    find_column();
  }

  [[nodiscard]] Key column() const { return column_; }
  /// How many vertices have been read.
  [[nodiscard]] std::size_t count() const { return next_ - first_; }

  /// Calls visit(low, high) for the rows of each brink, and moves on to the next column.
  void read_column(const auto& visit) {
    const Key stop = start_ + stride_;
    const Key factor = map_row_.factor;
    const Key shift = map_row_.shift - start_ * factor;
    const Key* const end = end_;
    const Key* brink = next_;
    do {
      visit(brink[0] * factor + shift, brink[1] * factor + shift);
      brink += 2;
    } while (brink != end && brink[0] < stop);
    next_ = brink;
    find_column();
  }

 private:
  void find_column() {
    column_ = past_end;
    if (next_ == end_) return;
    const Key layer = layer_of_.quotient(*next_);
    start_ = layer * stride_;
    column_ = map_column_(layer);
  }

  const Key* first_;
  const Key* next_;
  const Key* end_;
  Key stride_;
  Divisor layer_of_;
  OffsetMap map_column_;
  OffsetMap map_row_;
  Key start_ = 0;
  Key column_ = 0;
};

/// Up to 64 vertices of the result: the key of bit 0, and a bit for each.
struct VertexWord {
  Key base;
  Word bits;
};

/// Writes four keys whether or not a word has that many, since a loop over bits would mispredict.
void append_keys(std::span<const VertexWord> found, Buffer<Key>& keys) {
  std::size_t count = 0;
  for (const VertexWord& word : found) count += std::popcount(word.bits);
  Key* out = keys.room(count + 4);
  for (auto [base, bits] : found) {
    Key* const end = out + std::popcount(bits);
    do {
      for (int step = 0; step < 4; ++step, bits &= bits - 1) *out++ = base + std::countr_zero(bits);
    } while (bits != 0);
    out = end;
  }
  keys.end_at(out);
}

class BitSections {
 public:
  BitSections(Key rows, const CellRule& rule)
      : words_(words_for(rows), SectionWord{}),
        touched_(words_for(words_.size()) + 1, 0),
        left_(-Word{rule.fills(true, false)}),
        right_(-Word{rule.fills(false, true)}),
        both_(-Word{rule.fills(true, true)} ^ left_ ^ right_) {}

  [[nodiscard]] std::size_t size() const { return words_.size(); }

  void flip_column(ColumnReader& reader, int side) {
    reader.read_column([side, words = words_.data(), touched = touched_.data()](Key low, Key high) {
      words[low / 64].flips[side] ^= ~Word{0} << (low % 64);
      words[high / 64].flips[side] ^= ~Word{0} << (high % 64);
      set_range(touched, low / 64, high / 64 + 1);
    });
  }

  /// Applies the column's flips, and writes where the result has vertices. Returns their end, and
  /// adds the words that it visited to `steps`.
  VertexWord* finish_column(Key base, VertexWord* out, std::size_t& steps) {
    const auto [left, right, both] = std::array{left_, right_, both_};
    // What the word below hands on. After the last word of a brink, that is nothing.
    std::array<Word, 2> flips{};
    Word changes = 0;
    SectionWord* words = words_.data();
    for (Word& group : touched_) {
      steps += 1 + std::popcount(group);
      for (Word rest = std::exchange(group, 0); rest != 0; rest &= rest - 1) {
        const Key at = std::countr_zero(rest);
        SectionWord& word = words[at];
        const Word shared = word.cells[0] & word.cells[1];
        for (const int side : {0, 1}) {
          flips[side] = std::exchange(word.flips[side], 0) ^ -(flips[side] >> 63);
          word.cells[side] ^= flips[side];
        }
        const Word below = changes >> 63;
        changes = (flips[0] & left) ^ (flips[1] & right) ^
                  ((shared ^ (word.cells[0] & word.cells[1])) & both);
        const Word vertices = changes ^ (changes << 1 | below);
        *out = {base + 64 * at, vertices};
        out += vertices != 0 ? 1 : 0;
      }
      if (&group != &touched_.back()) words += 64;
      base += Key{64} * 64;
    }
    return out;
  }

 private:
  Buffer<SectionWord> words_;
  /// A bit for each word that a brink of the column spans.
  Buffer<Word> touched_;
  /// The rule is an XOR of these terms: the left cell, the right one, and their AND.
  Word left_;
  Word right_;
  Word both_;
};

std::optional<VertexList> sweep_bits(const VertexView& left, const CellRule& rule,
                                     const VertexView& right, const Frame& frame,
                                     const SizeWatch& watch) {
  constexpr std::size_t batch = 256;
  constexpr std::size_t steps_per_vertex = 6;
  std::array readers{ColumnReader(left, frame), ColumnReader(right, frame)};
  BitSections sections(frame.extent(1), rule);
  Buffer<VertexWord> found(batch + sections.size());
  VertexWord* out = found.data();
  Buffer<Key> keys;
  keys.reserve((left.size() + right.size()) * 3 / 2);
  // The budget grows with what has been read, so input that does not suit is given up early.
  const std::size_t head_start = sections.size() + (left.size() + right.size()) / 4;
  for (std::size_t steps = 0;
       steps <= head_start + steps_per_vertex * (readers[0].count() + readers[1].count());) {
    const Key column = std::min(readers[0].column(), readers[1].column());
    if (column == ColumnReader::past_end || out >= found.data() + batch) {
      append_keys({found.data(), out}, keys);
      out = found.data();
      watch.note(keys.size());
      if (column == ColumnReader::past_end) return Access::list(frame, std::move(keys));
    }
    if (readers[0].column() == column) sections.flip_column(readers[0], 0);
    if (readers[1].column() == column) sections.flip_column(readers[1], 1);
    out = sections.finish_column(column * frame.stride[0], out, steps);
  }
  return std::nullopt;
}

}  // namespace

std::optional<VertexList> map_cells_by_bits(const VertexView& left, const CellRule& rule,
                                            const VertexView& right, const SizeWatch& watch) {
  const Frame frame = joint_frame(Access::frame(left), Access::frame(right));
  const std::size_t size = left.size() + right.size();
  if (!frame.packed || frame.extent(1) > most_rows(RowCost::bits, size)) return std::nullopt;
  return vectorised<sweep_bits>(left, rule, right, frame, watch);
}

}  // namespace ndevm::detail::planar
