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
void copy_shifted(const Buffer<T>& source, T shift, T* out, std::size_t index, int threads) {
  const Share share = Split(threads, source.size())[index];
  std::ranges::transform(share.of(source), out + share.first,
                         [shift](T value) { return value + shift; });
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

void ElementChains::find_repeats(std::span<const std::size_t> ends, const std::uint32_t* indices) {
  const std::uint32_t count = checked_index(ends.size());
  const int hash_bits = static_cast<int>(std::bit_width(count)) + 2;
  heads_.assign(std::size_t{1} << hash_bits, 0);
  links_.clear();
  repeats_.clear();
  std::uint32_t* const heads = heads_.data();
  std::uint32_t* const links = links_.room(count);
  std::size_t start = 0;
  for (std::uint32_t index = 0; index < count; start = ends[index++]) {
    // The top bits of a product with the golden ratio spread near numbers far apart.
    const Key both = Key{indices[start]} << 24 ^ indices[ends[index] - 1];
    links[index] = std::exchange(heads[both * 0x9E3779B97F4A7C15 >> (64 - hash_bits)], index + 1);
  }
  // The few that follow another in a chain are listed without a branch, and then compared.
  std::uint32_t* suspect = repeats_.room(count + 1);
  for (std::uint32_t index = 0; index < count; ++index) {
    *suspect = index;
    suspect += links[index] != 0 ? 1 : 0;
  }
  const auto candidate = [&](std::uint32_t index) {
    return std::span(indices + (index == 0 ? 0 : ends[index - 1]), indices + ends[index]);
  };
  std::uint32_t* repeat = repeats_.data();
  for (const std::uint32_t index : std::span(repeats_.data(), suspect)) {
    const std::span<const std::uint32_t> own = candidate(index);
    std::uint32_t link = links[index];
    for (; link != 0; link = links[link - 1]) {
      const std::span<const std::uint32_t> other = candidate(link - 1);
      if (std::equal(own.begin(), own.end(), other.begin(), other.end(), std::equal_to())) break;
    }
    if (link != 0) *repeat++ = index;
  }
  repeats_.end_at(repeat);
}

void ElementChains::add_distinct(std::span<const std::size_t> ends, IndexLists& elements) {
  if (ends.empty()) return;
  Buffer<std::uint32_t>& indices = Access::indices(elements);
  const std::uint32_t* const candidates = indices.end();
  find_repeats(ends, candidates);
  repeats_.push_back(static_cast<std::uint32_t>(ends.size()));
  std::size_t* kept_ends = Access::ends(elements).room(ends.size());
  std::uint32_t* kept = indices.end();
  std::size_t first = 0;
  for (const std::uint32_t stop : repeats_) {
    if (first < stop) {
      const std::size_t from = first == 0 ? 0 : ends[first - 1];
      const std::size_t size = ends[stop - 1] - from;
      const std::size_t shift = static_cast<std::size_t>(kept - indices.data()) - from;
      if (first != 0) std::memmove(kept, candidates + from, size * sizeof(std::uint32_t));
      kept += size;
      for (; first < stop; ++first) *kept_ends++ = ends[first] + shift;
    }
    first = stop + 1;
  }
  indices.end_at(kept);
  Access::ends(elements).end_at(kept_ends);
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
