#include "inputs/case_input.hpp"

#include <fmt/ranges.h>

#include <cstring>

#include "hash.hpp"
#include "ndevm/formats/read_options.hpp"
#include "operations/own_form.hpp"
#include "programs/outside_command.hpp"
#include "subjects/call_subject.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t max_rasterised_cells = std::uint64_t{1} << 31;

std::vector<std::size_t> side_lengths(const Box& box, int dimension) {
  std::vector<std::size_t> sides(dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    sides[axis] =
        static_cast<std::size_t>(box.high[axis]) - static_cast<std::size_t>(box.low[axis]);
  }
  return sides;
}

generators::CellGrid rasterise(const Shape& shape) {
  Box one_cell;
  std::fill_n(one_cell.high.begin(), shape.dimension(), 1);
  const Box window = shape.bounds().value_or(one_cell);
  std::vector<std::size_t> sizes = side_lengths(window, shape.dimension());
  std::uint64_t cells = 1;
  for (const std::size_t size : sizes) {
    if (size > max_rasterised_cells / cells) {
      throw Unsupported("as a grid, the shape would have more than 2^31 cells");
    }
    cells *= size;
  }
  return {std::move(sizes), to_mask(shape, window, CellOrder::first_axis_fastest)};
}

template <class Cell>
std::vector<std::uint8_t> widened(std::span<const std::byte> bytes) {
  std::vector<std::uint8_t> cells(bytes.size() * sizeof(Cell));
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    const auto cell = static_cast<Cell>(std::to_integer<std::uint8_t>(bytes[index]));
    std::memcpy(&cells[index * sizeof cell], &cell, sizeof cell);
  }
  return cells;
}

std::string paths_taken() {
  std::string names;
  for (const Path path : take_paths()) (names += names.empty() ? "" : "+") += name_of(path);
  return names;
}

}  // namespace

Shape as_from_grid(const Shape& shape) {
  const generators::CellGrid grid = rasterise(shape);
  return shape_from_grid(grid.view()).translated(shape.bounds().value_or(Box{}).low);
}

CaseInput::CaseInput(const Source& source, std::uint64_t index, Operands operands)
    : cell_type_(shapes_of(source.workload).cell_type) {
  if (!source.workload.reads_files) {
    draw(source, index, operands);
  } else {
    read(shapes_of(source.workload).files_of(index, operands), source.data);
  }
  for (Shape& operand : shapes_) operand = detail::vertices_alone(std::move(operand));
  if (!source.workload.keeps_facts) return;
  if (grid_) facts_["cells"] = std::to_string(grid_->cells.size() / bytes_per_cell(grid_->type));
  if (shapes_.size() != 1) {
    facts_["objects"] = std::to_string(shapes_.size());
  } else if (const std::optional<Box> bounds = shape().bounds()) {
    facts_["cropped_shape"] = fmt::format("{}", fmt::join(side_lengths(*bounds, dimension()), "x"));
  }
}

void CaseInput::draw(const Source& source, std::uint64_t index, Operands operands) {
  const generators::Generator& generator =
      shapes_of(source.workload).generators[source.workload.step_of(index)];
  if (operands == Operands::scene && generator.info().form == generators::Form::scene) {
    shapes_ = generator.scene({source.seed, index});
    return;
  }
  std::optional<generators::RawForm> raw;
  if (generator.info().exclusive_or) {
    shapes_.push_back(generator.shape({source.seed, index}));
  } else {
    shapes_.push_back(generators::to_shape(raw.emplace(generator.raw({source.seed, index}))));
  }
  if (shared_operands(operands) != Operands::shape) {
    shapes_.push_back(generator.shape({source.seed, index, 1}));
  }
  if (!raw) return;
  if (auto* drawn = std::get_if<BoxList>(&*raw)) {
    boxes_ = std::move(*drawn);
  } else {
    drawn_grid_ = std::get<generators::CellGrid>(std::move(*raw));
    grid_ = drawn_grid_.view();
  }
}

void CaseInput::read(const std::vector<DataFile>& files, const std::filesystem::path& data) {
  std::vector<formats::Operand> operands;
  for (const DataFile& file : files) {
    operands.push_back({data / file.path, file.options});
    operands.back().options.warn = [this](const std::string& warning) {
      warnings.push_back(formats::with_option_keys(warning));
    };
  }
  const formats::Operand& first = operands[0];
  // Where a threshold says which cells are filled, operations on grids get the file's own cells.
  const bool keeps_cells = files.size() == 1 && formats::is_grid_file(first.path) &&
                           first.options.labels.empty() && !first.options.values_as_axis;
  try {
    if (keeps_cells) {
      file_grid_ = formats::read_grid(first.path, first.options);
      threshold_ = formats::threshold_for(file_grid_, first.options.threshold);
      grid_ = file_grid_.view();
      warnings.clear();
    }
    for (formats::ShapeFile& file : formats::read_operands(operands))
      shapes_.push_back(std::move(file.shape));
  } catch (const InputError& error) {
    throw InputError(formats::with_option_keys(error.what()));
  }
}

const BoxList& CaseInput::boxes() { return boxes_ ? *boxes_ : boxes_.emplace(decompose(shape())); }

const GridView& CaseInput::grid() {
  if (!grid_) {
    drawn_grid_ = rasterise(shape());
    grid_ = drawn_grid_.view();
  }
  if (cell_type_ && *cell_type_ != grid_->type) widen(*grid_, *cell_type_);
  return *grid_;
}

void CaseInput::widen(GridView& view, CellType type) {
  if (view.type != CellType::uint8) throw Unsupported("cell_type widens grids of bytes only");
  drawn_grid_.cells = type == CellType::int32     ? widened<std::int32_t>(view.cells)
                      : type == CellType::float32 ? widened<float>(view.cells)
                      : type == CellType::float64 ? widened<double>(view.cells)
                                                  : widened<std::uint16_t>(view.cells);
  view.type = type;
  view.cells = std::as_bytes(std::span(drawn_grid_.cells));
}

std::unique_ptr<Subject> CaseInput::subject(const Algorithm& algorithm, Launcher& launcher) {
  // A Call may keep a reference to them.
  const auto options = std::make_shared<const Options>(options_of(algorithm));
  if (options->order && options->order->dimension() != dimension()) {
    throw Unsupported("the axis order is for another dimension");
  }
  if (options->connectivity_dimension && *options->connectivity_dimension != dimension()) {
    throw Unsupported("the connectivity is for another dimension");
  }
  if (algorithm.is_outside())
    return outside_subject(algorithm, *this, launcher.program_for(algorithm));
  const Operation* operation = find_operation(algorithm.operation);
  const OwnVariant* variant = find_variant(algorithm.operation, algorithm.variant);
  if (variant == nullptr) throw Unsupported("this build has no variant " + algorithm.variant);
  return call_subject(
      algorithm,
      {[=, this] { return variant->prepare(*this, *options); },
       [=, this](const std::any& result) { return operation->answer(result, *this); },
       [=, this](const std::any& result) { return operation->violation(result, *this, *options); },
       paths_taken});
}

InputSummary CaseInput::describe(const Algorithm& algorithm) {
  const Operands operands = find_operation(algorithm.operation)->operands;
  if (!summaries_.contains(operands)) summaries_.emplace(operands, summarise(operands));
  return summaries_.at(operands);
}

InputSummary CaseInput::summarise(Operands operands) {
  InputSummary result{
      .dimension = shapes_.empty() ? 0 : dimension(), .facts = facts_, .warnings = warnings};
  for (const Shape& operand : shapes_) result.extreme_vertices += operand.vertex_count();
  result.size = result.extreme_vertices;

  std::uint64_t hash = 0;
  if (operands == Operands::boxes) {
    hash = digest_of(boxes());
    result.size = boxes().size() << dimension();
  } else if (operands == Operands::grid) {
    hash =
        chain(hash_bytes(grid().cells), hash_text(threshold_ ? std::to_string(*threshold_) : ""));
    for (const std::size_t size : grid().sizes) hash = chain(hash, size);
  } else if (shapes_.size() == 1) {
    hash = digest_of(shape());
  } else {
    for (const Shape& operand : shapes_) hash = chain(hash, digest_of(operand));
  }
  result.digest = to_hex(hash);
  result.weight = result.extreme_vertices + (boxes_ ? boxes_->coordinates().size() : 0) +
                  (grid_ ? grid_->cells.size() / 8 : 0);
  return result;
}

}  // namespace ndevm::experiments
