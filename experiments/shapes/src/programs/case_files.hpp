// A case's input as the files that an outside program reads.
#pragma once

#include <filesystem>

#include "programs/outside_command.hpp"
#include "registry.hpp"

namespace ndevm::experiments {

class CaseFiles {
 public:
  /// Without a form, takes the one that the operands have. Throws Unsupported for too large a mask.
  CaseFiles(Input& input, Operands operands, std::optional<InputForm> form);

  /// Writes a file for each operand, and returns their paths.
  [[nodiscard]] std::vector<std::string> write(const std::filesystem::path& folder) const;

  [[nodiscard]] Input& input() const { return input_; }
  /// Whether the files are arrays: masks, or the grid itself.
  [[nodiscard]] bool is_mask() const { return form_ == InputForm::mask || is_grid(); }
  [[nodiscard]] bool is_grid() const { return form_ == InputForm::grid; }
  /// Of the grid that masks lie on, and that of an operation that starts from a grid.
  [[nodiscard]] const std::vector<std::size_t>& grid_sizes() const { return grid_sizes_; }
  /// What to add to a point in the files to get the point of a result.
  [[nodiscard]] const Point& origin() const { return origin_; }

 private:
  void lay_grid();
  [[nodiscard]] Shape shape_in_file(std::size_t operand) const;

  Input& input_;
  Operands operands_;
  InputForm form_;
  std::vector<std::size_t> grid_sizes_;
  Point origin_{};
};

}  // namespace ndevm::experiments
