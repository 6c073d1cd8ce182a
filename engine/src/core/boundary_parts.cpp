#include "core/boundary_parts.hpp"

#include "core/parallel.hpp"

namespace ndevm::detail {
namespace {

/// Where a part's pieces go in the whole.
struct PartPlace {
  std::size_t word = 0;
  std::array<std::size_t, max_dimension> index{};
  std::array<std::size_t, max_dimension> element{};
};

template <class T>
void copy_shifted(const Buffer<T>& source, T shift, T* out, std::size_t share, std::size_t shares) {
  const std::size_t first = source.size() * share / shares;
  std::transform(source.begin() + first, source.begin() + source.size() * (share + 1) / shares,
                 out + first, [shift](T value) { return value + shift; });
}

}  // namespace

void BoundaryPart::reserve(const Frame& frame, std::size_t vertices) {
  const std::size_t expected = vertices * (frame.dimension + 1) / 2;
  words.reserve(expected * frame.words_per_vertex());
  for (std::size_t level = 0; level < elements.size(); ++level) {
    Access::indices(elements[level]).reserve(expected * 3 / 2);
    Access::ends(elements[level]).reserve((expected * 3 / 2) >> (level + 1));
  }
}

void ElementChains::add_distinct(std::span<const std::size_t> ends, std::uint32_t first_vertex,
                                 std::size_t count, IndexLists& elements) {
  heads_.assign(count, 0);
  links_.clear();
  links_.resize(checked_index(ends.size()) + 1);
  std::uint32_t* const indices = Access::indices(elements).data();
  const std::size_t base = Access::indices(elements).size();
  std::size_t* const kept_ends = Access::ends(elements).room(ends.size());

  std::uint32_t kept = 0;
  std::size_t from = base;
  std::size_t to = base;
  for (const std::size_t end : ends) {
    const std::span<const std::uint32_t> candidate(indices + from, indices + base + end);
    from = base + end;
    std::uint32_t& head = heads_[candidate[0] - first_vertex];
    std::uint32_t link = head;
    for (; link != 0; link = links_[link]) {
      const std::uint32_t* const known = indices + (link == 1 ? base : kept_ends[link - 2]);
      if (indices + kept_ends[link - 1] == known + candidate.size() &&
          std::equal(candidate.begin(), candidate.end(), known, std::equal_to())) {
        break;
      }
    }
    if (link != 0) continue;
    for (std::size_t pair = 0; pair < candidate.size(); pair += 2, to += 2) {
      std::memmove(indices + to, &candidate[pair], 2 * sizeof(std::uint32_t));
    }
    kept_ends[kept++] = to;
    links_[kept] = std::exchange(head, kept);
  }
  Access::indices(elements).resize(to);
  Access::ends(elements).end_at(kept_ends + kept);
}

Boundary join_parts(const Frame& frame, std::vector<BoundaryPart> parts, int threads) {
  const int levels = frame.dimension - 1;
  std::vector<PartPlace> places(1);
  for (const BoundaryPart& part : parts) {
    PartPlace next = places.back();
    next.word += part.words.size();
    for (int level = 0; level < levels; ++level) {
      next.index[level] += part.elements[level].indices().size();
      next.element[level] += part.elements[level].size();
    }
    places.push_back(next);
  }

  BoundaryPart& whole = parts[0];
  checked_index(places.back().word / frame.words_per_vertex());
  whole.words.resize(places.back().word);
  for (int level = 0; level < levels; ++level) {
    Access::indices(whole.elements[level]).resize(places.back().index[level]);
    Access::ends(whole.elements[level]).resize(places.back().element[level]);
  }
  parallel_for(threads, (parts.size() - 1) * threads, [&](std::size_t task) {
    const std::size_t index = 1 + task / threads;
    const std::size_t share = task % threads;
    const PartPlace& place = places[index];
    copy_shifted(parts[index].words, Key{0}, whole.words.data() + place.word, share, threads);
    const auto first_vertex = static_cast<std::uint32_t>(place.word / frame.words_per_vertex());
    for (int level = 0; level < levels; ++level) {
      IndexLists& from = parts[index].elements[level];
      IndexLists& to = whole.elements[level];
      copy_shifted(Access::indices(from), first_vertex,
                   Access::indices(to).data() + place.index[level], share, threads);
      copy_shifted(Access::ends(from), place.index[level],
                   Access::ends(to).data() + place.element[level], share, threads);
    }
  });
  return Access::boundary(frame, std::move(whole.words), std::move(whole.elements));
}

}  // namespace ndevm::detail
