// Results built from the labels that an algorithm outside the engine gave.
#include <unordered_map>

#include "core/checks.hpp"
#include "core/wide.hpp"
#include "ndevm/grid.hpp"

namespace ndevm {
namespace {

/// Numbers labels from 0, as they first appear.
class Renumbering {
 public:
  std::uint32_t operator()(std::uint32_t label) {
    // Neighbours mostly share a label, which saves the look-up.
    if (numbers_.empty() || label != last_.first) {
      last_ = *numbers_.try_emplace(label, detail::checked_index(numbers_.size())).first;
    }
    return last_.second;
  }
  [[nodiscard]] std::size_t count() const { return numbers_.size(); }

 private:
  std::unordered_map<std::uint32_t, std::uint32_t> numbers_;
  std::pair<std::uint32_t, std::uint32_t> last_;
};

std::span<const std::uint32_t> without_sign(std::span<const std::int32_t> labels) {
  for (std::size_t cell = 0; cell < labels.size(); ++cell) {
    if (labels[cell] >= 0) continue;
    throw std::invalid_argument("cell " + std::to_string(cell) + " has the negative label " +
                                std::to_string(labels[cell]));
  }
  return {reinterpret_cast<const std::uint32_t*>(labels.data()), labels.size()};
}

void check_disjoint(const BoxList& boxes) {
  // A sum that wraps is above any content, so it too means an overlap.
  detail::Wide sum = 0;
  bool has_wrapped = false;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    detail::Wide product = 1;
    for (int axis = 0; axis < boxes.dimension(); ++axis) {
      product *= static_cast<std::uint64_t>(boxes.high(box)[axis]) -
                 static_cast<std::uint64_t>(boxes.low(box)[axis]);
    }
    if (product == 0) throw std::invalid_argument("box " + std::to_string(box) + " has no width");
    sum += product;
    has_wrapped = has_wrapped || sum < product;
  }
  if (has_wrapped || detail::to_measure(sum) != content(Shape::from_boxes(boxes))) {
    throw std::invalid_argument("the boxes overlap");
  }
}

}  // namespace

LabelImage::LabelImage(std::span<const std::uint32_t> labels) : labels_(labels) {
  Renumbering number;
  for (std::uint32_t& label : labels_) {
    if (label != 0) label = number(label) + 1;
  }
  component_count_ = number.count();
}

LabelImage::LabelImage(std::span<const std::int32_t> labels) : LabelImage(without_sign(labels)) {}

LabelledRuns::LabelledRuns(const BoxList& boxes, std::span<const std::uint32_t> labels)
    : corners_(boxes.dimension(), boxes.coordinates()), labels_(labels) {
  if (labels.size() != boxes.size()) {
    throw std::invalid_argument("there are " + std::to_string(boxes.size()) + " boxes but " +
                                std::to_string(labels.size()) + " labels");
  }
  check_disjoint(boxes);
  Renumbering number;
  for (std::uint32_t& label : labels_) label = number(label);
  component_count_ = number.count();
}

}  // namespace ndevm
