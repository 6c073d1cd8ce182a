#include "ndevm/formats/label_map.hpp"

#include <algorithm>
#include <cmath>

#include "cell_values.hpp"
#include "decimal.hpp"
#include "filling.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {

LabelMap::LabelMap(const std::filesystem::path& path, const ReadOptions& options)
    : name_(path.string()), options_(options) {
  options_.each_label = true;
  if (options.values_as_axis) refuse("{}: values cannot be both labels and an axis", name_);
  grid_ = read_grid(path, options_);
  check_filling(grid_, name_, options_);
  if (!grid_.palette_indices.empty()) {
    number_palette_indices();
  } else if (!options.labels.empty()) {
    number_chosen_labels();
  }
}

void LabelMap::number_chosen_labels() {
  numbered_labels_ = options_.labels;
  const LabelSet chosen(grid_, numbered_labels_);
  std::ranges::sort(numbered_labels_);
  // A cell may miss its label by the rounding of its type.
  const auto number_of = [&](long double value) -> std::uint32_t {
    if (!chosen.contains(value)) return 0;
    auto nearest = std::lower_bound(numbered_labels_.begin(), numbered_labels_.end() - 1, value);
    if (nearest != numbered_labels_.begin() && value - nearest[-1] < *nearest - value) --nearest;
    return nearest - numbered_labels_.begin() + 1;
  };
  numbers_.resize(cell_count(grid_));
  with_cell_values(grid_, [&](auto value) {
    for (std::size_t cell = 0; cell < numbers_.size(); ++cell) {
      const bool repeats = cell > 0 && value(cell) == value(cell - 1);
      numbers_[cell] = repeats ? numbers_[cell - 1] : number_of(value(cell));
    }
  });
}

void LabelMap::number_palette_indices() {
  const std::vector<std::uint16_t>& indices = grid_.palette_indices;
  const int last = std::ranges::max(indices);
  for (int index = 0; index <= last; ++index) numbered_labels_.push_back(index);
  std::vector<std::uint8_t> flags;
  if (!options_.labels.empty()) flags = labelled_cells(grid_, options_.labels);
  const Threshold threshold = threshold_for(grid_, options_.threshold);
  numbers_.resize(indices.size());
  with_cell_values(grid_, [&](auto brightness) {
    for (std::size_t cell = 0; cell < indices.size(); ++cell) {
      const bool filled = threshold       ? brightness(cell) >= *threshold
                          : flags.empty() ? indices[cell] != 0
                                          : flags[cell] != 0;
      numbers_[cell] = filled ? indices[cell] + 1 : 0;
    }
  });
}

std::string LabelMap::text_of(long double value) const {
  if (std::abs(value) <= 0x1p64L && value == std::floor(value)) {
    return fmt::format("{:.0f}", value + 0.0L);
  }
  if (grid_.type == CellType::float32 && !is_scaled(grid_)) {
    return fmt::to_string(static_cast<float>(value));
  }
  return fmt::to_string(static_cast<double>(value));
}

LabelMap::Parts LabelMap::components(const ConnectivityOptions& joining) const {
  const bool is_numbered = !numbered_labels_.empty();
  const GridView numbers{grid_.sizes, CellType::uint32, grid_.order,
                         std::as_bytes(std::span(numbers_))};
  ValuedComponents found =
      is_numbered ? components_of_each_value(numbers, {}, joining)
                  : components_of_each_value(grid_.view(), threshold_for(grid_, options_.threshold),
                                             joining);
  at_place(name_, [&] { check_vertex_count(found.components.vertices().size(), options_.limits); });
  if (found.components.empty() && (options_.threshold || !options_.labels.empty()) &&
      options_.warn) {
    options_.warn(name_ + (options_.threshold ? ": no cell reaches the threshold"
                                              : ": no cell has one of the labels"));
  }
  std::vector<std::string> labels;
  labels.reserve(found.values.size());
  for (const long double value : found.values) {
    labels.push_back(
        text_of(is_numbered ? numbered_labels_[static_cast<std::size_t>(value) - 1] : value));
  }
  return {std::move(found.components), std::move(labels)};
}

}  // namespace ndevm::formats
