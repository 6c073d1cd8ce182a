#include "ndevm/vertices.hpp"

#include <algorithm>

#include "core/checks.hpp"
#include "core/storage.hpp"

namespace ndevm {

std::vector<Coord> VertexView::coordinates() const {
  std::vector<Coord> result(size_ * dimension());
  for (std::size_t index = 0; index < size_; ++index) {
    frame_->load(words_ + index * frame_->words_per_vertex(), &result[index * dimension()]);
  }
  return result;
}

bool operator==(const VertexView& left, const VertexView& right) {
  if (left.dimension() != right.dimension() || left.size() != right.size()) return false;
  if (*left.frame_ == *right.frame_) {
    return std::ranges::equal(detail::Access::words(left), detail::Access::words(right));
  }
  for (std::size_t index = 0; index < left.size(); ++index) {
    if (left[index] != right[index]) return false;
  }
  return true;
}

VertexList::VertexList(int dimension, std::span<const Coord> coordinates) {
  detail::check_dimension(dimension);
  if (coordinates.size() % dimension != 0) {
    throw std::invalid_argument(std::to_string(coordinates.size()) +
                                " coordinates do not make whole vertices of " +
                                std::to_string(dimension) + " dimensions");
  }
  frame_ = detail::frame_around(dimension, coordinates);
  words_.resize(coordinates.size() / dimension * frame_.words_per_vertex());
  detail::Key* out = words_.data();
  for (std::size_t first = 0; first < coordinates.size(); first += dimension) {
    out = frame_.store(&coordinates[first], out);
  }
}

}  // namespace ndevm
