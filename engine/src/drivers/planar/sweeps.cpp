#include "core/dispatch.hpp"
#include "core/storage.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"

namespace ndevm::detail::planar {
namespace {

/// One operand's section, and the brinks that it has still to pass.
struct Operand {
  Operand(Rank top, std::size_t first, std::size_t stop)
      : edges(top), inside(top), next(first), end(stop) {}

  RowSet edges;
  RowParity inside;
  std::size_t next;
  std::size_t end;
};

/// Passes a brink of `own`. Along it, the result changes exactly where the other operand's state is
/// `deciding`, whatever the state of `own`.
void pass_brink(const Brinks& brinks, Operand& own, const Operand& other, bool deciding,
                Buffer<Key>& words) {
  const std::size_t brink = own.next++;
  const Key column = brinks.columns[brink];
  const Rank low = brinks.rows[2 * brink];
  const Rank high = brinks.rows[2 * brink + 1];
  const std::size_t coming = std::min(brink + Brinks::look_ahead, own.end - 1);
  brinks.prefetch(brinks.rows[2 * coming]);
  brinks.prefetch(brinks.rows[2 * coming + 1]);
  // Each end is written whether it is wanted or not, which spares a branch.
  const std::size_t width = brinks.frame.words_per_vertex();
  bool changing = other.inside.odd(low) == deciding;
  Key* out = words.room(2 * width);
  brinks.write_vertex(column, low, out);
  out += width * static_cast<std::size_t>(changing);
  for (Rank row = other.edges.after(low); row < high; row = other.edges.after(row)) {
    words.end_at(out);
    out = words.room(2 * width);
    brinks.write_vertex(column, row, out);
    out += width;
    changing = !changing;
  }
  brinks.write_vertex(column, high, out);
  words.end_at(out + width * static_cast<std::size_t>(changing));
  own.edges.toggle(low);
  own.edges.toggle(high);
  own.inside.flip(low, high);
}

/// The operand whose next brink starts first. It is a coin toss, so there is no branch on it.
std::size_t leading_side(const Brinks& brinks, const std::array<Operand, 2>& operands) {
  const std::size_t left = operands[0].next;
  const std::size_t right = operands[1].next;
  if (left == operands[0].end) return 1;
  if (right == operands[1].end) return 0;
  const auto before = static_cast<std::size_t>(brinks.columns[right] < brinks.columns[left]);
  const auto level = static_cast<std::size_t>(brinks.columns[right] == brinks.columns[left]);
  return before |
         (level & static_cast<std::size_t>(brinks.rows[2 * right] < brinks.rows[2 * left]));
}

VertexList sweep_operands(const Brinks& brinks, std::size_t left_brinks, const CellRule& rule,
                          const SizeWatch& watch) {
  std::array<Operand, 2> operands{Operand(brinks.top(), 0, left_brinks),
                                  Operand(brinks.top(), left_brinks, brinks.columns.size())};
  const std::array<bool, 2> deciding{rule.fills(false, true) != rule.fills(true, true),
                                     rule.fills(true, false) != rule.fills(true, true)};
  Buffer<Key> words;
  words.reserve(brinks.rows.size() * 3 / 2 * brinks.frame.words_per_vertex());

  // Vertices come out sorted, except along a stretch where brinks of the two operands overlap.
  Key column = 0;
  Rank reach = 0;
  std::size_t stretch_start = 0;
  bool overlapping = false;
  for (std::size_t left = brinks.columns.size(); left > 0; --left) {
    const std::size_t side = leading_side(brinks, operands);
    const std::size_t brink = operands[side].next;
    reach &=
        -static_cast<Rank>(std::exchange(column, brinks.columns[brink]) == brinks.columns[brink]);
    if (brinks.rows[2 * brink] <= reach) {
      overlapping = true;
    } else {
      if (std::exchange(overlapping, false)) keep_odd_vertices(brinks.frame, words, stretch_start);
      stretch_start = words.size();
    }
    reach = std::max(reach, brinks.rows[2 * brink + 1]);
    pass_brink(brinks, operands[side], operands[1 - side], deciding[side], words);
    watch.note(words.size());
  }
  if (overlapping) keep_odd_vertices(brinks.frame, words, stretch_start);
  return Access::list(brinks.frame, std::move(words));
}

}  // namespace

VertexList map_cells(const VertexView& left, const CellRule& rule, const VertexView& right,
                     const SizeWatch& watch) {
  return vectorised<sweep_operands>(Brinks{left, right}, left.size() / 2, rule, watch);
}

}  // namespace ndevm::detail::planar
