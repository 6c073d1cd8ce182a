#include "core/dispatch.hpp"
#include "core/divisor.hpp"
#include "core/storage.hpp"
#include "drivers/planar/bit_sweep.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"

namespace ndevm::detail::planar {
namespace {

/// One operand's section.
struct Operand {
  Operand(Rank top, bool state) : edges(top), inside(top), deciding(state) {}

  RowSet edges;
  RowParity inside;
  /// Along a brink of the other operand, the result changes exactly where this one is in that
  /// state.
  bool deciding;
};

struct Brink {
  Key column;
  Rank low;
  Rank high;
  std::size_t side;
};

/// The brinks of both operands, in order.
class BrinkMerge {
 public:
  BrinkMerge(const Brinks& brinks, std::size_t left_brinks)
      : brinks_(brinks), right_(left_brinks), left_end_(left_brinks) {}

  Brink take() {
    const std::size_t side = leading_side();
    const std::size_t at = side != 0 ? right_ : left_;
    right_ += side;
    left_ += 1 - side;
    return {brinks_.columns[at], brinks_.rows[2 * at], brinks_.rows[2 * at + 1], side};
  }

 private:
  /// It is a coin toss, so there is no branch on it.
  [[nodiscard]] std::size_t leading_side() const {
    if (left_ == left_end_) return 1;
    if (right_ == brinks_.columns.size()) return 0;
    const auto start = [&](std::size_t at) {
      return TwoKeys{brinks_.columns[at]} << 64 | brinks_.rows[2 * at];
    };
    return static_cast<std::size_t>(start(right_) < start(left_));
  }

  const Brinks& brinks_;
  std::size_t left_ = 0;
  std::size_t right_;
  std::size_t left_end_;
};

/// GCC drops a call that does nothing but prefetch, unless it is inlined first.
[[gnu::always_inline]] inline void prefetch(const Brinks& brinks,
                                            const std::array<Operand, 2>& operands,
                                            const Brink& coming) {
  for (const Rank row : {coming.low, coming.high}) {
    brinks.prefetch(row);
    for (const Operand& operand : operands) {
      operand.edges.prefetch(row);
      operand.inside.prefetch(row);
    }
  }
}

template <std::size_t Width>
void pass_brink(const Brinks& brinks, const Brink& brink, Operand& own, const Operand& other,
                Buffer<Key>& words) {
  const auto write = [&, start = brink.column * (Width == 1 ? brinks.frame.stride[0] : 1)](
                         Rank row, Key* out) {
    if constexpr (Width == 2) *out++ = start;
    *out = brinks.offset_of(row) + (Width == 1 ? start : 0);
  };
  Rank row = other.edges.after(brink.low);
  bool changing = other.inside.odd(brink.low) == other.deciding;
  own.edges.toggle(brink.low);
  own.edges.toggle(brink.high);
  own.inside.flip(brink.low, brink.high);
  // Each end is written whether it is wanted or not, which spares a branch.
  Key* out = words.room(2 * Width);
  write(brink.low, out);
  out += Width * static_cast<std::size_t>(changing);
  for (; row < brink.high; changing = !changing) {
    words.end_at(out);
    out = words.room(2 * Width);
    write(std::exchange(row, other.edges.after(row)), out);
    out += Width;
  }
  write(brink.high, out);
  words.end_at(out + Width * static_cast<std::size_t>(changing));
}

template <std::size_t Width>
VertexList sweep_operands(const Brinks& brinks, std::size_t left_brinks, const CellRule& rule,
                          const SizeWatch& watch) {
  std::array<Operand, 2> operands{
      Operand(brinks.top(), rule.fills(true, false) != rule.fills(true, true)),
      Operand(brinks.top(), rule.fills(false, true) != rule.fills(true, true))};
  Buffer<Key> words;
  words.reserve(brinks.rows.size() * 3 / 2 * Width);

  // Vertices come out sorted, except along a stretch where brinks of the two operands overlap.
  Key column = 0;
  Rank reach = 0;
  std::size_t stretch_start = 0;
  bool overlapping = false;
  // Brinks are merged in batches, so that no wrong guess of the sweep's holds the merge up.
  std::array<Brink, 256> batch;
  BrinkMerge merge(brinks, left_brinks);
  const bool prefetches = suits_prefetching(brinks.top());
  for (std::size_t rest = brinks.columns.size(); rest > 0;) {
    const std::span taken = std::span(batch).first(std::min(rest, batch.size()));
    rest -= taken.size();
    for (Brink& brink : taken) brink = merge.take();
    for (const Brink& brink : taken) {
      if (prefetches)
        prefetch(brinks, operands, *std::min<const Brink*>(&brink + 3, &taken.back()));
      reach &= -static_cast<Rank>(std::exchange(column, brink.column) == brink.column);
      if (brink.low <= reach) {
        overlapping = true;
      } else {
        if (std::exchange(overlapping, false))
          keep_odd_vertices(brinks.frame, words, stretch_start);
        stretch_start = words.size();
      }
      reach = std::max(reach, brink.high);
      pass_brink<Width>(brinks, brink, operands[brink.side], operands[1 - brink.side], words);
      watch.note(words.size());
    }
  }
  if (overlapping) keep_odd_vertices(brinks.frame, words, stretch_start);
  return Access::list(brinks.frame, std::move(words));
}

}  // namespace

VertexList map_cells(const VertexView& left, const CellRule& rule, const VertexView& right,
                     const SizeWatch& watch) {
  if (auto result = map_cells_by_bits(left, rule, right, watch)) return *std::move(result);
  const Brinks brinks({left, right}, RowCost::bits);
  return brinks.frame.packed ? vectorised<sweep_operands<1>>(brinks, left.size() / 2, rule, watch)
                             : vectorised<sweep_operands<2>>(brinks, left.size() / 2, rule, watch);
}

}  // namespace ndevm::detail::planar
