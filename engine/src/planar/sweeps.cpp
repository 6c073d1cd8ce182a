#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/storage.hpp"
#include "core/truth.hpp"
#include "planar/brinks.hpp"
#include "planar/planar.hpp"
#include "planar/row_set.hpp"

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

/// Passes the brinks of `own` at a column. Along each, the result changes exactly where the other
/// operand's state is `deciding`, whatever the state of `own`. Returns whether there were any.
bool pass_brinks(const Brinks& brinks, Key column, Operand& own, const Operand& other,
                 bool deciding, Buffer<Rank>& changes) {
  const std::size_t first = own.next;
  for (; own.next < own.end && brinks.columns[own.next] == column; ++own.next) {
    const Rank low = brinks.rows[2 * own.next];
    const Rank high = brinks.rows[2 * own.next + 1];
    const auto add_if = [&](Rank row, bool wanted) {
      Rank* const out = changes.room(1);
      *out = row;
      changes.end_at(out + (wanted ? 1 : 0));
    };
    bool changing = other.inside.odd(low) == deciding;
    add_if(low, changing);
    for (Rank row = other.edges.after(low); row < high; row = other.edges.after(row)) {
      changes.push_back(row);
      changing = !changing;
    }
    add_if(high, changing);
    for (const Rank row : {low, high}) {
      own.edges.toggle(row);
      own.inside.toggle(row);
    }
  }
  return own.next != first;
}

VertexList sweep_operands(const Brinks& brinks, std::size_t left_brinks,
                          BooleanOperation operation) {
  std::array<Operand, 2> operands{Operand(brinks.top(), 0, left_brinks),
                                  Operand(brinks.top(), left_brinks, brinks.columns.size())};
  const std::array<bool, 2> deciding{apply(operation, 0, 1) != apply(operation, 1, 1),
                                     apply(operation, 1, 0) != apply(operation, 1, 1)};
  const auto next_column = [&](const Operand& operand) {
    return operand.next < operand.end ? brinks.columns[operand.next] : ~Key{0};
  };
  ColumnWriter writer(brinks, brinks.rows.size() * 3 / 2);
  while (operands[0].next < operands[0].end || operands[1].next < operands[1].end) {
    const std::size_t side = next_column(operands[1]) < next_column(operands[0]) ? 1 : 0;
    const Key column = next_column(operands[side]);
    Operand& one = operands[side];
    Operand& other = operands[1 - side];
    pass_brinks(brinks, column, one, other, deciding[side], writer.rows());
    const bool both = pass_brinks(brinks, column, other, one, deciding[1 - side], writer.rows());
    writer.finish_column(column, !both);
  }
  return writer.finish();
}

Boundary sweep_edges(const Brinks& brinks, const VertexView& vertices) {
  // The extreme vertices keep their indices, and the crossings follow them.
  Buffer<Key> words;
  words.reserve(Access::words(vertices).size() * 9 / 8);
  words.append(Access::words(vertices));
  std::vector<IndexLists> edges(1);
  Buffer<std::uint32_t>& indices = Access::indices(edges[0]);
  indices.reserve(vertices.size() * 5 / 4);
  std::size_t count = vertices.size();
  RowSet live(brinks.top());
  for (std::uint32_t vertex = 0; vertex < vertices.size(); vertex += 2) {
    const Rank low = brinks.rows[vertex];
    const Rank high = brinks.rows[vertex + 1];
    indices.push_back(vertex);
    for (Rank row = live.after(low); row < high; row = live.after(row)) {
      brinks.append_vertex(brinks.columns[vertex / 2], row, words);
      const std::uint32_t crossing = checked_index(count++);
      indices.append(std::array{crossing, crossing});
    }
    indices.push_back(vertex + 1);
    live.toggle(low);
    live.toggle(high);
  }
  append_even_ends(indices.size() / 2, 2, 0, Access::ends(edges[0]));
  return {Access::list(brinks.frame, std::move(words)), std::move(edges)};
}

}  // namespace

VertexList combine(const VertexView& left, BooleanOperation operation, const VertexView& right) {
  return vectorised<sweep_operands>(Brinks{left, right}, left.size() / 2, operation);
}

Boundary boundary(const VertexView& vertices) {
  return vectorised<sweep_edges>(Brinks{vertices}, vertices);
}

}  // namespace ndevm::detail::planar
