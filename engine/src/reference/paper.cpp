// The ways into the algorithms of Pérez-Aguila (2011).
#include "reference/paper.hpp"

#include "core/storage.hpp"
#include "reference/boundary_elements.hpp"

namespace ndevm::detail::paper {
namespace {

template <IndexOf Search>
Boundary extract_boundary(const VertexView& vertices) {
  return with_coding(Access::frame(vertices), [&]<class Coding>(const Coding& coding) {
    BoundaryElements<Coding, Search> elements(coding);
    elements.get_boundary_elements(coding.load(Access::words(vertices)), 0, {});
    return elements.finish();
  });
}

}  // namespace

VertexList combine(const VertexView& left, BooleanOperation operation, const VertexView& right) {
  const Frame frame = joint_frame(Access::frame(left), Access::frame(right));
  return with_coding(frame, [&](const auto& coding) {
    Buffer<Key> words;
    coding.store(boolean_operation(coding, coding.load(reframed(left, frame)),
                                   coding.load(reframed(right, frame)), operation, 0),
                 words);
    return Access::list(frame, std::move(words));
  });
}

Components components(const VertexView& vertices) {
  const Frame& frame = Access::frame(vertices);
  return with_coding(frame, [&](const auto& coding) {
    Buffer<Key> words;
    Buffer<std::size_t> ends;
    for (const auto& component :
         connected_components_labeling(coding, coding.load(Access::words(vertices)), 0)) {
      coding.store(component, words);
      ends.push_back(words.size() / frame.words_per_vertex());
    }
    return Access::components(frame, std::move(words), std::move(ends));
  });
}

Boundary boundary(const VertexView& vertices, IndexOf index_of) {
  return index_of == IndexOf::linear ? extract_boundary<IndexOf::linear>(vertices)
                                     : extract_boundary<IndexOf::hashed>(vertices);
}

}  // namespace ndevm::detail::paper
