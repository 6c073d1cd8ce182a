#include "ndevm/formats/label_map.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "cell_values.hpp"
#include "decimal.hpp"
#include "filling.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

/// What is stored for the value 0, or for as near to it as the file's own zeros are.
template <class Stored>
Stored stored_zero(const Grid& grid) {
  if (grid.intercept == 0) return 0;
  double stored = -grid.intercept / grid.slope;
  using Range = std::numeric_limits<Stored>;
  if (Range::is_integer) stored = std::nearbyint(stored);
  const long double wide = stored;
  if (wide < Range::lowest() || wide > Range::max() ||
      std::abs(grid.slope * stored + grid.intercept) > scaling_error(grid)) {
    refuse("with its slope of {:g} and intercept of {:g}, its type has no 0 for the empty cells",
           grid.slope, grid.intercept);
  }
  return static_cast<Stored>(stored);
}

}  // namespace

LabelMap::LabelMap(const std::filesystem::path& path, const ReadOptions& options, ValueUse use)
    : name_(path.string()), options_(options) {
  options_.value_use = use;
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
  // From here on the indices are the cells.
  grid_.type = last > UINT8_MAX ? CellType::uint16 : CellType::uint8;
  grid_.cells.resize(indices.size() * bytes_per_cell(grid_.type));
  if (last > UINT8_MAX) {
    std::memcpy(grid_.cells.data(), indices.data(), grid_.cells.size());
  } else {
    std::ranges::transform(indices, grid_.cells.begin(),
                           [](auto index) { return std::byte(index); });
  }
  grid_.palette_indices = {};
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

GridView LabelMap::labels_view() const {
  if (numbers_.empty()) return grid_.view();
  return {grid_.sizes, CellType::uint32, grid_.order, std::as_bytes(std::span(numbers_))};
}

Threshold LabelMap::labels_threshold() const {
  return numbers_.empty() ? threshold_for(grid_, options_.threshold) : Threshold();
}

void LabelMap::warn_of_no_cells() const {
  if (!options_.warn) return;
  if (options_.threshold) options_.warn(name_ + ": no cell reaches the threshold");
  if (!options_.labels.empty()) options_.warn(name_ + ": no cell has one of the labels");
}

LabelMap::Parts LabelMap::components(const ConnectivityOptions& joining) const {
  auto [components, values] = components_of_each_value(labels_view(), labels_threshold(), joining);
  const std::size_t vertices = components.vertices().size();
  at_place(name_, [&] { check_vertex_count(vertices, options_.limits); });
  if (components.empty()) warn_of_no_cells();
  std::vector<std::string> labels;
  labels.reserve(values.size());
  for (long double& value : values) {
    if (!numbers_.empty()) value = numbered_labels_[static_cast<std::size_t>(value) - 1];
    labels.push_back(text_of(value));
  }
  return {std::move(components), std::move(labels), std::move(values)};
}

Shape LabelMap::shape(const RunOptions& options) const {
  Shape filled = shape_from_grid(labels_view(), labels_threshold(), options);
  if (filled.empty()) warn_of_no_cells();
  return filled;
}

void LabelMap::morph(LabelMorph operation, const Radius& radius) {
  RankedLabels result = morph_label_ranks(labels_view(), operation, radius, labels_threshold());
  if (result.examples.empty()) warn_of_no_cells();
  std::vector<long double> labels;
  with_cell_values(grid_, [&](auto value) {
    for (const std::size_t cell : result.examples) {
      labels.push_back(numbers_.empty() ? value(cell) : numbered_labels_[numbers_[cell] - 1]);
    }
    if (options_.labels.empty()) return;
    const double zero = scaling_error(grid_);
    for (std::size_t cell = 0; cell < numbers_.size(); ++cell) {
      bystanders_.push_back(numbers_[cell] == 0 && std::abs(value(cell)) > zero);
    }
  });
  std::vector<std::byte> cells = cells_of_ranks(result, grid_.view());
  const std::size_t width = bytes_per_cell(grid_.type);
  for (std::size_t cell = 0; cell < bystanders_.size(); ++cell) {
    if (!bystanders_[cell]) continue;
    result.ranks[cell] = 0;
    std::memcpy(&cells[cell * width], &grid_.cells[cell * width], width);
  }
  grid_.cells = std::move(cells);
  numbers_ = std::move(result.ranks);
  numbered_labels_ = std::move(labels);
  options_.threshold.reset();
  options_.labels.clear();
}

Grid LabelMap::values_in(const Shape& kept) const {
  Box window;
  std::ranges::copy(grid_.sizes, window.high.begin());
  const std::vector<std::uint8_t> stays = to_mask(kept, window, grid_.order);
  Grid result = grid_;
  ndevm::detail::with_cell_type(grid_.type, [&]<class Stored>(Stored) {
    std::optional<Stored> zero;
    for (std::size_t cell = 0; cell < stays.size(); ++cell) {
      if (stays[cell] != 0 || (!bystanders_.empty() && bystanders_[cell])) continue;
      if (!zero) zero = at_place(name_, [&] { return stored_zero<Stored>(grid_); });
      std::memcpy(&result.cells[cell * sizeof(Stored)], &*zero, sizeof(Stored));
    }
  });
  return result;
}

}  // namespace ndevm::formats
