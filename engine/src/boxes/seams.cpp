#include "boxes/seams.hpp"

#include <algorithm>

#include "bits/odd_vertices.hpp"
#include "boxes/decompose.hpp"
#include "core/parallel.hpp"

namespace ndevm::detail {
namespace {

/// The first vertex of a couplet for each part, and then the number of vertices.
std::vector<std::size_t> couplet_starts(const VertexView& vertices, int parts) {
  std::vector<std::size_t> starts{0};
  for (int part = 1; part < parts; ++part) {
    std::size_t start = std::max(starts.back() + 1, vertices.size() * part / parts);
    const Coord position = vertices[start - 1][0];
    while (start < vertices.size() && vertices[start][0] == position) ++start;
    if (start == vertices.size()) break;
    starts.push_back(start);
  }
  starts.push_back(vertices.size());
  return starts;
}

/// Moves vertices to one place on the first axis.
Buffer<Key> pressed_to(const Frame& frame, std::span<const Key> words, Key offset) {
  Buffer<Key> pressed(words);
  const Key stride = frame.stride[0];
  for (std::size_t first = 0; first < words.size(); first += frame.words_per_vertex()) {
    pressed[first] = frame.packed ? offset * stride + words[first] % stride : offset;
  }
  return pressed;
}

/// The section past some vertices, at the low side of the frame.
Buffer<Key> section_past(const VertexView& vertices) {
  Frame flat = Access::frame(vertices);
  Buffer<Key> section = pressed_to(flat, Access::words(vertices), 0);
  if (flat.packed) flat.high[0] = flat.low[0];
  cancel_repeated_vertices(flat, section);
  return section;
}

/// Appends a part's boxes. One that continues a box of `open` exactly lengthens that instead.
/// `open` lists where the boxes that reach the seam are stored, before and after.
void append_across_seam(std::span<const Coord> part, int axes, Coord seam, Coord next_seam,
                        std::vector<std::size_t>& open, std::vector<Coord>& all) {
  const auto before = [&](const Coord* one, const Coord* other) {
    return std::lexicographical_compare(one + 1, one + axes, other + 1, other + axes);
  };
  std::ranges::sort(open, before, [&](std::size_t box) { return &all[box]; });
  std::vector<std::size_t> still_open;
  auto earlier = open.begin();
  const Coord* box = part.data();
  const Coord* const end = box + part.size();
  for (; box != end && box[0] == seam; box += 2 * axes) {
    while (earlier != open.end() && before(&all[*earlier], box)) ++earlier;
    const bool continues = earlier != open.end() && !before(box, &all[*earlier]) &&
                           std::equal(box + axes + 1, box + 2 * axes, &all[*earlier + axes + 1]);
    if (box[axes] == next_seam) still_open.push_back(continues ? *earlier : all.size());
    if (continues) {
      all[*earlier + axes] = box[axes];
    } else {
      all.insert(all.end(), box, box + 2 * axes);
    }
  }
  for (const Coord* rest = box; rest != end; rest += 2 * axes) {
    if (rest[axes] == next_seam) still_open.push_back(all.size() + (rest - box));
  }
  all.insert(all.end(), box, end);
  open = std::move(still_open);
}

}  // namespace

BoxList decompose_in_parts(const VertexView& vertices, BoxModel model, int threads) {
  const Frame& frame = Access::frame(vertices);
  const std::vector<std::size_t> starts = couplet_starts(vertices, threads);
  const std::size_t count = starts.size() - 1;
  const auto own = [&](std::size_t part) {
    return vertices.subview(starts[part], starts[part + 1] - starts[part]);
  };
  const auto seam = [&](std::size_t part) {
    return vertices[std::min(starts[part], vertices.size() - 1)][0];
  };
  // The section under each part. Those under the first and past the last are empty.
  std::vector<Buffer<Key>> sections(count + 1);
  parallel_for(threads, count - 1,
               [&](std::size_t part) { sections[part + 1] = section_past(own(part)); });
  for (std::size_t part = 2; part < count; ++part) {
    sections[part] = merge_xor(frame, sections[part - 1], sections[part]);
  }

  std::vector<BoxList> parts(count, BoxList(frame.dimension));
  parallel_for(threads, count, [&](std::size_t part) {
    const auto lid = [&](std::size_t side) {
      return pressed_to(frame, sections[side], frame.offset(0, seam(side)));
    };
    Buffer<Key> words = merge_xor(frame, lid(part), Access::words(own(part)));
    words.append(lid(part + 1));
    parts[part] = decompose_in_natural_order(Access::list(frame, std::move(words)).view(), model);
  });

  std::size_t total = 0;
  for (const BoxList& part : parts) total += part.size();
  check_box_count(2 * total, frame.dimension);
  BoxList whole(frame.dimension);
  whole.reserve(total);
  std::vector<std::size_t> open;
  for (std::size_t part = 0; part < count; ++part) {
    append_across_seam(parts[part].coordinates(), frame.dimension, seam(part), seam(part + 1), open,
                       Access::coordinates(whole));
    if (model == BoxModel::oudb) open.clear();
  }
  return whole;
}

}  // namespace ndevm::detail
