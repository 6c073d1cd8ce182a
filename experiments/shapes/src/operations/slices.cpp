// `sections`, `couplets` and `differences`.
#include "check/invariants.hpp"
#include "hash.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

/// For the parts of a shape along an axis, which have one order.
class PartsDigest {
 public:
  void add(Coord position, const Shape& part) {
    hash_ = chain(chain(hash_, static_cast<std::uint64_t>(position)), digest_of(part));
    vertices_ += part.vertex_count();
  }
  void spoil() { hash_ = scramble(hash_); }
  [[nodiscard]] Answer finish(const char* fact, std::size_t count) const {
    return counted_answer(vertices_, hash_, fact, count);
  }

 private:
  std::uint64_t hash_ = 0;
  std::uint64_t vertices_ = 0;
};

// A section ends where the next begins, so the digest need hold only that this is so.
Answer sections_answer(const std::vector<Section>& sections, Input& input) {
  const VertexView vertices = input.shape().vertices();
  const Coord end = vertices.empty() ? 0 : vertices[vertices.size() - 1][0];
  PartsDigest digest;
  for (std::size_t index = 0; index < sections.size(); ++index) {
    digest.add(sections[index].from, sections[index].shape);
    if (sections[index].to != (index + 1 < sections.size() ? sections[index + 1].from : end))
      digest.spoil();
  }
  return digest.finish("sections", sections.size());
}

Answer couplets_answer(const std::vector<Couplet>& couplets, Input& /*input*/) {
  PartsDigest digest;
  for (const Couplet& couplet : couplets) digest.add(couplet.position, couplet.shape);
  return digest.finish("couplets", couplets.size());
}

Answer differences_answer(const std::vector<Differences>& differences, Input& /*input*/) {
  PartsDigest digest;
  for (const Differences& couplet : differences) {
    digest.add(couplet.position, couplet.forward);
    digest.add(couplet.position, couplet.backward);
  }
  return digest.finish("couplets", differences.size());
}

/// Of a part, put back at its position on the first axis.
std::uint64_t parity_at(Coord position, const Shape& part) {
  std::uint64_t parity = 0;
  for (std::size_t index = 0; index < part.vertex_count(); ++index) {
    Point point = part.vertices()[index];
    std::shift_right(point.begin(), point.end(), 1);
    point[0] = position;
    parity ^= hash_point(point, part.dimension() + 1);
  }
  return parity;
}

std::string sections_violation(const std::vector<Section>& sections, Input& input,
                               const Options& /*options*/) {
  std::uint64_t parity = 0;
  for (const auto& [from, to, part] : sections) {
    parity ^= parity_at(from, part) ^ parity_at(to, part);
  }
  return unless_restored(parity, input.shape(), "sections");
}

std::string couplets_violation(const std::vector<Couplet>& couplets, Input& input,
                               const Options& /*options*/) {
  std::uint64_t parity = 0;
  for (const auto& [position, part] : couplets) parity ^= parity_at(position, part);
  return unless_restored(parity, input.shape(), "couplets");
}

std::string differences_violation(const std::vector<Differences>& differences, Input& input,
                                  const Options& /*options*/) {
  std::uint64_t parity = 0;
  for (const auto& [position, forward, backward] : differences) {
    parity ^= parity_at(position, forward) ^ parity_at(position, backward);
  }
  return unless_restored(parity, input.shape(), "differences");
}

template <class Part, std::vector<Part> (*slice)(const Shape&, const SliceOptions&)>
std::unique_ptr<Call> prepare_slices(Input& input, const Options& options) {
  if (input.dimension() < 2) throw Unsupported("needs two or more dimensions");
  return timed([&shape = input.shape(), &options] { return slice(shape, {0, options.threads}); });
}

const OperationRegistration sections_operation(OperationOf<std::vector<Section>>{
    .name = "sections",
    .summary = "The sections along X1",
    .options = {threads_option()},
    .answer = sections_answer,
    .violation = sections_violation,
    .variants = {{"fast", "The default", prepare_slices<Section, sections>}},
});

const OperationRegistration couplets_operation(OperationOf<std::vector<Couplet>>{
    .name = "couplets",
    .summary = "The couplets along X1",
    .options = {threads_option()},
    .answer = couplets_answer,
    .violation = couplets_violation,
    .variants = {{"fast", "The default", prepare_slices<Couplet, couplets>}},
});

const OperationRegistration differences_operation(OperationOf<std::vector<Differences>>{
    .name = "differences",
    .summary = "Forward and backward differences along X1",
    .options = {threads_option()},
    .answer = differences_answer,
    .violation = differences_violation,
    .variants = {{"fast", "The default", prepare_slices<Differences, differences>}},
});

}  // namespace
}  // namespace ndevm::experiments
