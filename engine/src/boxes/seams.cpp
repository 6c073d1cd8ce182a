#include "boxes/seams.hpp"

#include <algorithm>
#include <vector>

#include "bits/odd_vertices.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"

namespace ndevm::detail {
namespace {

/// The first vertex of a couplet for each part, and then the number of vertices.
std::vector<std::size_t> couplet_starts(const VertexView& vertices, int parts) {
  std::vector<std::size_t> starts{0};
  const Split split(parts, vertices.size());
  for (std::size_t part = 1; part < split.size(); ++part) {
    std::size_t start = std::max(starts.back() + 1, split.start(part));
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

/// The boxes that reach `seam`, in the order that a part which starts with their slab gives them.
std::vector<std::uint32_t> boxes_open_at(const BoxList& boxes, Coord seam) {
  std::vector<std::uint32_t> open;
  for (std::uint32_t box = 0, count = checked_index(boxes.size()); box < count; ++box) {
    if (boxes.high(box)[0] == seam) open.push_back(box);
  }
  std::ranges::sort(open, std::ranges::lexicographical_compare,
                    [&](std::uint32_t box) { return boxes.low(box).subspan(1); });
  return open;
}

/// Appends a part, whose first boxes are the `shared` ones of the whole. Returns the whole's
/// numbers for the part's `open` ones.
std::vector<std::uint32_t> append_part(const LinkedBoxes& part,
                                       std::span<const std::uint32_t> shared,
                                       std::vector<std::uint32_t> open, LinkedBoxes& whole) {
  const std::size_t axes = whole.boxes.dimension();
  const std::uint32_t shift = checked_index(whole.boxes.size() - shared.size());
  const auto number = [&](std::uint32_t box) {
    return box < shared.size() ? shared[box] : box + shift;
  };
  std::vector<Coord>& corners = Access::coordinates(whole.boxes);
  for (std::size_t box = 0; box < shared.size(); ++box) {
    corners[(2 * std::size_t{shared[box]} + 1) * axes] = part.boxes.high(box)[0];
  }
  const std::span<const Coord> own = part.boxes.coordinates().subspan(2 * axes * shared.size());
  corners.insert(corners.end(), own.begin(), own.end());
  checked_index(whole.boxes.size());
  Key* out = whole.links.room(part.links.size());
  for (const Key link : part.links) {
    if (std::max(first_end(link), second_end(link)) < shared.size()) continue;
    *out++ = link_between(number(first_end(link)), number(second_end(link)));
  }
  whole.links.end_at(out);
  for (std::uint32_t& box : open) box = number(box);
  return open;
}

}  // namespace

LinkedBoxes linked_boxes_in_parts(const VertexView& vertices, BoxJob job, int threads) {
  const Frame& frame = Access::frame(vertices);
  const std::vector<std::size_t> starts = couplet_starts(vertices, threads);
  const std::size_t count = starts.size() - 1;
  const auto own = [&](std::size_t part) {
    return vertices.subview(starts[part], starts[part + 1] - starts[part]);
  };
  // The section under each part. Those under the first and past the last are empty.
  std::vector<Buffer<Key>> sections(count + 1);
  parallel_for(threads, count - 1,
               [&](std::size_t part) { sections[part + 1] = section_past(own(part)); });
  for (std::size_t part = 2; part < count; ++part) {
    sections[part] = merge_xor(frame, sections[part - 1], sections[part]);
  }

  job.copies = 2 * count;
  std::vector<LinkedBoxes> parts(count, {BoxList(frame.dimension), {}});
  std::vector<std::vector<std::uint32_t>> open(count);
  parallel_for(threads, count, [&](std::size_t part) {
    const Coord below = vertices[part == 0 ? 0 : starts[part] - 1][0];
    const Coord seam = vertices[std::min(starts[part + 1], vertices.size() - 1)][0];
    Buffer<Key> words = pressed_to(frame, sections[part], frame.offset(0, below));
    words.reserve(words.size() + Access::words(own(part)).size() + sections[part + 1].size());
    words.append(Access::words(own(part)));
    words.append(pressed_to(frame, sections[part + 1], frame.offset(0, seam)));
    parts[part] = linked_boxes(Access::list(frame, std::move(words)).view(), job);
    if (part + 1 < count) open[part] = boxes_open_at(parts[part].boxes, seam);
  });

  std::size_t total = 0;
  for (const LinkedBoxes& part : parts) total += part.boxes.size();
  LinkedBoxes whole = std::move(parts[0]);
  whole.boxes.reserve(total);
  for (std::size_t part = 1; part < count; ++part) {
    open[part] = append_part(parts[part], open[part - 1], std::move(open[part]), whole);
  }
  return whole;
}

}  // namespace ndevm::detail
