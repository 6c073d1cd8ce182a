// Algorithm 4 of Pérez-Aguila (2011), to be read beside the paper, and the ways into the others.
#include "paper/paper.hpp"

#include "core/boundary_parts.hpp"
#include "core/storage.hpp"
#include "paper/labelling.hpp"

namespace ndevm::detail::paper {
namespace {

template <class Coding, IndexOf Search>
class BoundaryElements {
 public:
  using Vertex = typename Coding::Vertex;

  explicit BoundaryElements(const Coding& coding)
      : coding_(coding), elements_(coding.frame.dimension - 1), element_tables_(elements_.size()) {}

  /// `previous_coordinates` is a point that is zero from `axis` on.
  void get_boundary_elements(const Evm<Coding>& p, int axis, const Vertex& previous_coordinates) {
    const int k = coding_.frame.dimension - axis;
    if (k < 2) return;
    const ForwardBackward<Coding> differences = forward_backward_differences(coding_, p, axis);
    for (const std::vector<Evm<Coding>>* side : {&differences.fd, &differences.bd}) {
      for (std::size_t i = 0; i < side->size(); ++i) {
        const Vertex coordinates =
            Coding::add(previous_coordinates, coding_.on_axis(axis, differences.coords[i]));
        for (const Evm<Coding>& curr_comp :
             connected_components_labeling(coding_, (*side)[i], axis + 1)) {
          vertices_curr_comp_.clear();
          for (const Vertex& extreme_vertex : curr_comp) {
            vertices_curr_comp_.push_back(
                index_or_append(Coding::add(extreme_vertex, coordinates)));
          }
          append_if_new(k - 1);
          get_boundary_elements(curr_comp, axis + 1, coordinates);
        }
      }
    }
  }

  Boundary finish() {
    Buffer<Key> words;
    coding_.store(vertices_, words);
    return {Access::list(coding_.frame, std::move(words)), std::move(elements_)};
  }

 private:
  std::uint32_t index_or_append(const Vertex& point) {
    const std::uint32_t size = checked_index(vertices_.size());
    std::uint32_t index = 0;
    if constexpr (Search == IndexOf::linear) {
      index = std::find(vertices_.begin(), vertices_.end(), point) - vertices_.begin();
    } else {
      index = vertex_table_.find_or_add(Coding::hash(point), size,
                                        [&](std::uint32_t id) { return vertices_[id] == point; });
    }
    if (index == size) vertices_.push_back(point);
    return index;
  }

  void append_if_new(int dimension) {
    IndexLists& identified = elements_[dimension - 1];
    const std::span<const std::uint32_t> element = vertices_curr_comp_;
    if constexpr (Search == IndexOf::linear) {
      const std::uint32_t* const indices = identified.indices().data();
      std::size_t start = 0;
      for (const std::size_t end : Access::ends(identified)) {
        if (std::equal(element.begin(), element.end(), indices + start, indices + end,
                       std::equal_to()))
          return;
        start = end;
      }
      identified.add(element);
    } else {
      add_distinct(element, identified, element_tables_[dimension - 1]);
    }
  }

  const Coding& coding_;
  std::vector<Vertex> vertices_;
  std::vector<IndexLists> elements_;
  std::vector<std::uint32_t> vertices_curr_comp_;
  IdTable vertex_table_;
  std::vector<IdTable> element_tables_;
};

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
