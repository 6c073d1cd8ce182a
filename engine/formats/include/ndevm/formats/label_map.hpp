// Reading a label map as components that keep touching labels apart.
#pragma once

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

class LabelMap {
 public:
  /// The options say which cells are filled, as for a shape. The labels of a palette image are its
  /// indices, and without a threshold or labels its index 0 is empty. Throws InputError.
  LabelMap(const std::filesystem::path& path, const ReadOptions& options);

  [[nodiscard]] int dimension() const { return static_cast<int>(grid_.sizes.size()); }
  [[nodiscard]] Units units() const { return grid_.units(); }

  struct Parts {
    /// Sorted by their first vertex.
    Components components;
    /// Each one's label, as text.
    std::vector<std::string> labels;
  };
  [[nodiscard]] Parts components(const ConnectivityOptions& joining) const;

 private:
  void number_chosen_labels();
  void number_palette_indices();
  [[nodiscard]] std::string text_of(long double value) const;

  std::string name_;
  ReadOptions options_;
  Grid grid_;
  /// Where the cells cannot serve as they are: 0 for an empty one, and else 1 + its label's place
  /// in `numbered_labels_`. So a label of 0 can be filled too.
  std::vector<std::uint32_t> numbers_;
  std::vector<long double> numbered_labels_;
};

}  // namespace ndevm::formats
