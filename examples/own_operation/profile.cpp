// An operation with an option and a result type of its own: a shape's content in each slab across
// X1.
#include <algorithm>
#include <map>
#include <ndevm/experiments/operation.hpp>

namespace {

using namespace ndevm;
using namespace ndevm::experiments;

/// Slab k spans [k width, (k + 1) width]. Contents are modulo 2^64, and empty slabs are left out.
struct Profile {
  std::map<Coord, std::uint64_t> contents;

  /// Adds a prism from `from` to `to` on X1.
  void add(Coord from, Coord to, std::uint64_t base, Coord width) {
    while (from < to) {
      const Coord offset = (from % width + width) % width;
      const Coord length = std::min(to - from, width - offset);
      contents[(from - offset) / width] += base * static_cast<std::uint64_t>(length);
      from += length;
    }
  }
};

Profile by_boxes(const Shape& shape, const Options& options) {
  const Coord width = options.parameters.integer("width");
  const BoxList boxes = decompose(shape);
  Profile profile;
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    const Box box = boxes[index];
    std::uint64_t base = 1;
    for (int axis = 1; axis < shape.dimension(); ++axis) base *= box.high[axis] - box.low[axis];
    profile.add(box.low[0], box.high[0], base, width);
  }
  return profile;
}

Profile by_sections(const Shape& shape, const Options& options) {
  if (shape.dimension() < 2) throw Unsupported("needs two or more dimensions");
  const Coord width = options.parameters.integer("width");
  Profile profile;
  for (const auto& [from, to, section] : sections(shape)) {
    if (!section.empty()) profile.add(from, to, content(section).limbs()[0], width);
  }
  return profile;
}

Answer answer(const Profile& profile, Input& /*input*/) {
  Digest digest;
  for (const auto& [slab, cells] : profile.contents) digest.add(slab).add(cells);
  const std::size_t slabs = profile.contents.size();
  return {
      .output_size = slabs, .digest = digest.hex(), .facts = {{"slabs", std::to_string(slabs)}}};
}

std::string violation(const Profile& profile, Input& input, const Options& /*options*/) {
  std::uint64_t sum = 0;
  for (const auto& [slab, cells] : profile.contents) sum += cells;
  return sum == content(input.shape()).limbs()[0] ? "" : "the slabs do not add up to the content";
}

const OperationRegistration registration(OperationOf<Profile>{
    .name = "profile",
    .summary = "The content of each slab across X1",
    .options = {Parameter::integer("width", "a slab's width", {1, 1'000'000}, 1)},
    .answer = answer,
    .violation = violation,
    .variants = {{"boxes", "Adds up a decomposition", on_shape(by_boxes)},
                 {"sections", "Measures each section", on_shape(by_sections)}},
});

}  // namespace
