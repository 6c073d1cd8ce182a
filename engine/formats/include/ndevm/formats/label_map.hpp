// A file's cells with their values: as components that keep touching labels apart, and as a grid
// to write back.
//
//   LabelMap map("organs.nii.gz", {});
//   map.morph(LabelMorph::fill_holes, 0);
//   write_grid("filled.nii.gz", map.values_in(map.shape()));
#pragma once

#include "ndevm/formats/read.hpp"
#include "ndevm/label_maps.hpp"

namespace ndevm::formats {

class LabelMap {
 public:
  /// The options say which cells are filled, as for a shape. The labels of a palette image are its
  /// indices, and without a threshold or labels its index 0 is empty. Throws InputError. Unless the
  /// values are read as labels, a grey scan needs a threshold, as it does for a shape.
  LabelMap(const std::filesystem::path& path, const ReadOptions& options,
           ValueUse use = ValueUse::labels);

  [[nodiscard]] int dimension() const { return static_cast<int>(grid_.sizes.size()); }
  [[nodiscard]] Units units() const { return grid_.units(); }

  struct Parts {
    /// Sorted by their first vertex.
    Components components;
    /// Each one's label, as text.
    std::vector<std::string> labels{};
    /// The same as numbers.
    std::vector<long double> values{};
  };
  [[nodiscard]] Parts components(const ConnectivityOptions& joining) const;
  /// The filled cells, whatever their labels.
  [[nodiscard]] Shape shape(const RunOptions& options = {}) const;

  /// See `morph_label_ranks`. If the options chose labels, the others stay as they are: they are
  /// not filled, but no label grows into them, and `values_in` keeps them.
  void morph(LabelMorph operation, const Radius& radius);

  /// The grid with its own values inside `kept`, and 0 elsewhere. Throws if its scaling has no 0.
  [[nodiscard]] Grid values_in(const Shape& kept) const;

 private:
  void number_chosen_labels();
  void number_palette_indices();
  /// The numbers if there are any, and else the cells.
  [[nodiscard]] GridView labels_view() const;
  [[nodiscard]] Threshold labels_threshold() const;
  void warn_of_no_cells() const;
  [[nodiscard]] std::string text_of(long double value) const;

  std::string name_;
  ReadOptions options_;
  Grid grid_;
  /// Where the cells cannot serve as they are: 0 for an empty one, and else 1 + its label's place
  /// in `numbered_labels_`. So a label of 0 can be filled too.
  std::vector<std::uint32_t> numbers_;
  std::vector<long double> numbered_labels_;
  /// For each cell, whether it has a label that `morph` left alone. Empty if all were treated.
  std::vector<bool> bystanders_;
};

}  // namespace ndevm::formats
