#include "ndevm/formats/component_table.hpp"
#include "ndevm/formats/user_numbers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "output_buffer.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

char table_separator(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  if (ending != ".csv" && ending != ".tsv") {
    refuse("{}: a table's name must end in .csv or .tsv", path.string());
  }
  return ending == ".csv" ? ',' : '\t';
}

class ComponentColumns {
 public:
  ComponentColumns(const ComponentTable& table, const Units& units, char separator)
      : table_(table), decimals_(units.decimals), separator_(separator) {
    if (!units.geometry) return;
    cell_ = cell_measures(*units.geometry, decimals_);
    if (units.geometry->origin && !units.geometry->directions.empty()) placed_ = &*units.geometry;
  }

  void put_header(OutputBuffer& out) const {
    out << std::string_view("component");
    put(out, "content", "boundary_content", "extreme_vertices", "euler", "compactness");
    for (int axis = 1; axis <= table_.components.dimension(); ++axis) {
      put(out, fmt::format("lo{}", axis), fmt::format("hi{}", axis),
          fmt::format("centroid{}", axis));
    }
    if (table_.labels) put(out, "label");
    if (cell_) put(out, "physical_content", "physical_boundary_content");
    if (placed_ != nullptr) put(out, "world_x", "world_y", "world_z");
    out << '\n';
  }

  void put_row(OutputBuffer& out, std::size_t index) const {
    const ComponentRow& row = table_.rows[index];
    const int n = table_.components.dimension();
    const auto compact =
        user_compactness(table_.components[index], row.content, row.boundary_content, decimals_);
    out << index + 1;
    put(out, to_decimal(row.content, n * decimals_),
        to_decimal(row.boundary_content, (n - 1) * decimals_), row.extreme_vertices, row.euler,
        compact ? fmt::to_string(*compact) : "");
    for (int axis = 0; axis < n; ++axis) {
      put(out, to_decimal(row.bounds.low[axis], decimals_),
          to_decimal(row.bounds.high[axis], decimals_),
          fmt::to_string(user_coordinate(row.centroid[axis], decimals_)));
    }
    if (table_.labels) put(out, (*table_.labels)[index]);
    if (cell_) put_physical(out, row, *cell_);
    if (placed_ != nullptr) put_world_centroid(out, row);
    out << '\n';
  }

 private:
  template <class... Cells>
  void put(OutputBuffer& out, const Cells&... cells) const {
    ((out << separator_ << cells), ...);
  }
  void put_rounded(OutputBuffer& out, double value) const {
    put(out, fmt::format("{:.13g}", value));
  }

  void put_physical(OutputBuffer& out, const ComponentRow& row, const CellMeasures& cell) const {
    put_rounded(out, row.content.to_double() * cell.content);
    if (cell.facets.empty()) return put(out, "");
    double around = 0;
    for (std::size_t axis = 0; axis < cell.facets.size(); ++axis) {
      around += row.facet_contents.at(axis).to_double() * cell.facets[axis];
    }
    put_rounded(out, around);
  }

  void put_world_centroid(OutputBuffer& out, const ComponentRow& row) const {
    WorldVector point = placed_->origin.value_or(WorldVector{});
    for (const std::size_t axis : space_axes(*placed_)) {
      // The origin is the centre of the first cell, half a step from its corner.
      const double steps = user_coordinate(row.centroid[axis], decimals_) - 0.5;
      point = moved_by(point, placed_->directions[axis], steps * placed_->spacing[axis]);
    }
    for (const double value : point) put_rounded(out, value + 0.0);
  }

  const ComponentTable& table_;
  int decimals_;
  char separator_;
  std::optional<CellMeasures> cell_;
  const Geometry* placed_ = nullptr;
};

}  // namespace

void check_table_output(const std::filesystem::path& path) {
  table_separator(path);
  check_writable(path);
}

void write_component_table(const std::filesystem::path& path, const ComponentTable& table,
                           const Units& units) {
  const ComponentColumns columns(table, units, table_separator(path));
  write_buffered(path, [&](OutputBuffer& out) {
    columns.put_header(out);
    for (std::size_t index = 0; index < table.rows.size(); ++index) columns.put_row(out, index);
  });
}

}  // namespace ndevm::formats
