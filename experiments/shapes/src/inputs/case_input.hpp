// The input of one case, generated or read on demand.
#pragma once

#include "inputs/shape_workload.hpp"
#include "kind.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::experiments {

/// Operations on one shape share an input, whichever form of it they start from.
constexpr Operands shared_operands(Operands operands) {
  return operands == Operands::two_shapes || operands == Operands::scene ? operands
                                                                         : Operands::shape;
}

class CaseInput final : public Input, public Specimen {
 public:
  CaseInput(const Source& source, std::uint64_t index, Operands operands);

  std::span<const Shape> shapes() override { return shapes_; }
  const BoxList& boxes() override;
  const GridView& grid() override;
  Threshold threshold() override { return threshold_; }

  InputSummary describe(const Algorithm& algorithm) override;
  std::unique_ptr<Subject> subject(const Algorithm& algorithm, Launcher& launcher) override;

  /// What the readers said. None of it leaves the shapes in doubt.
  std::vector<std::string> warnings;

 private:
  void draw(const Source& source, std::uint64_t index, Operands operands);
  void read(const std::vector<DataFile>& files, const std::filesystem::path& data);
  void widen(GridView& view, CellType type);
  InputSummary summarise(Operands operands);

  std::vector<Shape> shapes_;
  std::optional<BoxList> boxes_;
  std::optional<GridView> grid_;
  /// One of these two owns the cells of `grid_`.
  formats::Grid file_grid_;
  generators::CellGrid drawn_grid_;
  std::optional<CellType> cell_type_;
  Threshold threshold_;
  std::map<std::string, std::string> facts_;
  std::map<Operands, InputSummary> summaries_;
};

}  // namespace ndevm::experiments
