#include "core/boundary_union.hpp"

#include "core/parallel.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {
namespace {

/// Large tables are out of the cache, so a slot is fetched this many items before it is read.
constexpr std::size_t look_ahead = 16;

/// Filling each table takes a pass over all new hashes.
constexpr int most_tables = 8;

/// By the hash's high bits. A table uses the low ones.
std::size_t table_of(std::uint32_t hash, std::size_t tables) { return hash * tables >> 32; }

}  // namespace

BoundaryUnion::BoundaryUnion(const Frame& frame, int threads)
    : frame_(frame),
      threads_(threads),
      whole_(frame.dimension),
      indexes_(frame.dimension,
               {.tables = std::vector<IdTable>(std::min(threads, most_tables)), .pending = {}}) {}

void BoundaryUnion::enter_pending(Index& index) const {
  const std::size_t first = index.count - index.pending.size();
  parallel_for(threads_, index.tables.size(), [&](std::size_t own) {
    Buffer<std::uint32_t> mine(index.pending.size());
    std::uint32_t* end = mine.data();
    for (std::uint32_t at = 0; at < index.pending.size(); ++at) {
      *end = at;
      end += table_of(index.pending[at], index.tables.size()) == own ? 1 : 0;
    }
    mine.end_at(end);
    IdTable& table = index.tables[own];
    table.make_room(mine.size());
    for (std::size_t at = 0; at < mine.size(); ++at) {
      table.prefetch(index.pending[mine[std::min(at + look_ahead, mine.size() - 1)]]);
      table.find_or_add(index.pending[mine[at]], static_cast<std::uint32_t>(first + mine[at]),
                        [](std::uint32_t) { return false; });
    }
  });
  index.pending.clear();
}

/// Gives each item(at) the position of an equal known(position), or else the next free one.
template <class Item, class Known>
Buffer<std::uint32_t> BoundaryUnion::number(Index& index, std::size_t count, const Item& item,
                                            const Known& known) const {
  enter_pending(index);
  Buffer<std::uint32_t> hashes(count);
  Buffer<std::uint32_t> positions(count);
  const auto table = [&](std::size_t at) -> const IdTable& {
    return index.tables[table_of(hashes[at], index.tables.size())];
  };
  Split(threads_, count).run([&](Share share) {
    for (std::size_t at = share.first; at < share.end; ++at) hashes[at] = hash_of(item(at));
    for (std::size_t at = share.first; at < share.end; ++at) {
      const std::size_t coming = std::min(at + look_ahead, share.end - 1);
      table(coming).prefetch(hashes[coming]);
      positions[at] = table(at).find(hashes[at], [&](std::uint32_t position) {
        return std::ranges::equal(item(at), known(position));
      });
    }
  });
  std::size_t fresh = 0;
  for (std::size_t at = 0; at < count; ++at) {
    if (positions[at] != IdTable::vacant) continue;
    positions[at] = static_cast<std::uint32_t>(index.count + fresh);
    hashes[fresh++] = hashes[at];
  }
  index.count = checked_index(index.count + fresh);
  hashes.resize(fresh);
  index.pending = std::move(hashes);
  return positions;
}

Buffer<std::uint32_t> BoundaryUnion::add_vertices(const VertexView& vertices) {
  const std::size_t width = frame_.words_per_vertex();
  Buffer<Key> copy;
  const std::span<const Key> words = in_frame(vertices, frame_, copy);
  const auto vertex = [&](std::size_t at) { return words.subspan(at * width, width); };
  const std::uint32_t known = indexes_[0].count;
  Buffer<std::uint32_t> positions = number(
      indexes_[0], vertices.size(), vertex,
      [&](std::size_t position) { return std::span(&whole_.words[position * width], width); });
  Key* out = whole_.words.room((indexes_[0].count - known) * width);
  for (std::size_t at = 0; at < positions.size(); ++at) {
    if (positions[at] < known) continue;
    for (const Key word : vertex(at)) *out++ = word;
  }
  whole_.words.end_at(out);
  return positions;
}

void BoundaryUnion::add_elements(int dimension, IndexLists& lists,
                                 std::span<const std::uint32_t> merged) {
  // Equal elements must list their vertices in one order.
  Split(threads_, lists.size()).run([&](Share share) {
    std::uint32_t* const indices = Access::indices(lists).data();
    for (std::size_t at = share.first; at < share.end; ++at) {
      const std::span own(indices + (lists[at].data() - indices), lists[at].size());
      for (std::uint32_t& vertex : own) vertex = merged[vertex];
      if (own.size() == 2) {
        std::tie(own[0], own[1]) = std::pair(std::min(own[0], own[1]), std::max(own[0], own[1]));
      } else {
        std::ranges::sort(own);
      }
    }
  });
  IndexLists& all = whole_.elements[dimension - 1];
  const std::size_t known = all.size();
  const Buffer<std::uint32_t> positions = number(
      indexes_[dimension], lists.size(), [&](std::size_t at) { return lists[at]; },
      [&](std::size_t position) { return all[position]; });
  if (known == 0) {
    all = std::move(lists);
    return;
  }
  for (std::size_t at = 0; at < positions.size(); ++at) {
    if (positions[at] >= known) all.add(lists[at]);
  }
}

void BoundaryUnion::add(Boundary part) {
  const Buffer<std::uint32_t> merged = add_vertices(part.vertices());
  for (int dimension = 1; dimension < frame_.dimension; ++dimension) {
    add_elements(dimension, Access::elements(part)[dimension - 1], merged);
  }
}

Boundary BoundaryUnion::finish() {
  return Access::boundary(frame_, std::move(whole_.words), std::move(whole_.elements));
}

}  // namespace ndevm::detail
