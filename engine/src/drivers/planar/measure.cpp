// Area, perimeter and centroid in one sweep each. All are sums over the strips between columns.
#include "bits/corner_sums.hpp"
#include "core/wide.hpp"
#include "drivers/line_cover.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"

namespace ndevm::detail::planar {
namespace {

void prefetch_rows(const Brinks& brinks, std::size_t brink) {
  const std::size_t ahead = 2 * (brink + Brinks::look_ahead);
  if (ahead >= brinks.rows.size()) return;
  brinks.prefetch(brinks.rows[ahead]);
  brinks.prefetch(brinks.rows[ahead + 1]);
}

}  // namespace

std::optional<Measure> content(const VertexView& vertices, std::size_t budget) {
  const Brinks brinks({vertices}, RowCost::bits);
  RowSet live(brinks.top());
  RowParity inside(brinks.top());
  TwoKeys cells = 0;
  Key covered = 0;
  for (std::size_t brink = 0; brink < brinks.columns.size(); ++brink) {
    prefetch_rows(brinks, brink);
    if (brink > 0) cells += TwoKeys{brinks.columns[brink] - brinks.columns[brink - 1]} * covered;
    const Rank low = brinks.rows[2 * brink];
    const Rank high = brinks.rows[2 * brink + 1];
    bool uncovers = inside.odd(low);
    for (Rank from = low; from < high; uncovers = !uncovers) {
      if (budget-- == 0) return std::nullopt;
      const Rank to = std::min(live.after(from), high);
      const Key length = brinks.offset_of(to) - brinks.offset_of(from);
      covered += uncovers ? -length : length;
      from = to;
    }
    live.toggle(low);
    live.toggle(high);
    inside.flip(low, high);
  }
  return to_measure(content_of_cells(cells, brinks.frame));
}

Measure boundary_content(const VertexView& vertices) {
  const Brinks brinks({vertices}, RowCost::bits);
  std::vector<bool> live(std::size_t{brinks.top()} + 1);
  std::array<TwoKeys, 2> facets{};
  Key live_count = 0;
  for (std::size_t brink = 0; brink < brinks.columns.size(); ++brink) {
    prefetch_rows(brinks, brink);
    if (brink > 0) {
      facets[1] += TwoKeys{brinks.columns[brink] - brinks.columns[brink - 1]} * live_count;
    }
    const Rank low = brinks.rows[2 * brink];
    const Rank high = brinks.rows[2 * brink + 1];
    facets[0] += brinks.offset_of(high) - brinks.offset_of(low);
    for (const Rank row : {low, high}) {
      live_count += live[row] ? ~Key{0} : 1;
      live[row].flip();
    }
  }
  return to_measure(content_of_cells(facets[0], brinks.frame, 0) +
                    content_of_cells(facets[1], brinks.frame, 1));
}

Moments moments(const VertexView& vertices) {
  // Twice the integral of a coordinate is the area, once that coordinate is replaced by its square.
  using Moment = boost::multiprecision::uint256_t;
  const auto square = [](Key offset) { return TwoKeys{offset} * offset; };
  const Brinks brinks({vertices}, RowCost::sums);
  NDEVM_ASSERT(brinks.numbering.shift == 0);
  const std::span<const Key> offsets = brinks.numbering.starts;
  std::vector<TwoKeys> squares(offsets.size());
  std::ranges::transform(offsets, squares.begin(), square);
  LineCover<Key> cover(offsets);
  LineCover<TwoKeys> squared_cover(squares);
  TwoKeys cells = 0;
  std::array<Moment, 2> sums{};
  for (std::size_t brink = 0; brink < brinks.columns.size(); ++brink) {
    prefetch_rows(brinks, brink);
    if (brink > 0 && brinks.columns[brink] != brinks.columns[brink - 1]) {
      const Key left = brinks.columns[brink - 1];
      const Key right = brinks.columns[brink];
      cells += TwoKeys{right - left} * cover.length();
      sums[0] += Moment(square(right) - square(left)) * cover.length();
      sums[1] += Moment(squared_cover.length()) * (right - left);
    }
    cover.flip(brinks.rows[2 * brink], brinks.rows[2 * brink + 1]);
    squared_cover.flip(brinks.rows[2 * brink], brinks.rows[2 * brink + 1]);
  }
  return {cells, std::array{Vast(sums[0]), Vast(sums[1])}, brinks.frame};
}

}  // namespace ndevm::detail::planar
