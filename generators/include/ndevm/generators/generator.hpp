// Seeded shapes. Generators use integer arithmetic only, so a seed gives the same shapes with any
// compiler, on any machine and in every release.
#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "ndevm/grid.hpp"
#include "ndevm/shape.hpp"
#include "ndevm/support/parameters.hpp"

namespace ndevm::generators {

/// Those that are numbers can be swept: `integer`, `range` and `share`.
using ndevm::ParameterKind;

struct ParameterInfo {
  std::string name;
  ParameterKind kind;
  std::string description;
  /// As JSON text; empty if there is no default.
  std::string default_value;
  /// As in "a whole number from 1 to 8".
  std::string accepts{};
};

/// What a generator makes before it becomes a Shape. A scene is many shapes.
enum class Form { boxes, grid, scene };

struct GeneratorInfo {
  std::string name;
  std::string description;
  Form form;
  std::vector<ParameterInfo> parameters;
  /// The shape is the XOR of the boxes drawn. Its `raw` form, a decomposition, may be far larger.
  bool exclusive_or = false;
};

/// Sorted by name. recipe.hpp adds to them.
const std::vector<GeneratorInfo>& all_generators();

/// The first axis is fastest, and cells that are not zero are filled.
struct CellGrid {
  std::vector<std::size_t> sizes;
  /// The cells' bytes, in this machine's order.
  std::vector<std::uint8_t> cells;
  CellType type = CellType::uint8;

  [[nodiscard]] GridView view() const {
    return {.sizes = sizes, .type = type, .cells = std::as_bytes(std::span(cells))};
  }
};

using RawForm = std::variant<BoxList, CellGrid>;

/// Which shape to draw. The operands of one index are independent.
struct Draw {
  std::uint64_t seed = 0;
  std::uint64_t index = 0;
  std::uint64_t operand = 0;
};

/// A generator with checked parameters. It has no state, so threads may share it.
class Generator {
 public:
  /// `parameters` is a JSON object of the generator's parameters and nothing else. Throws
  /// InputError with a message that starts with the key at fault, as in "count: ..." or
  /// "generator: ...", so that the caller can put a file and a JSON path before it.
  Generator(std::string_view name, const nlohmann::json& parameters);

  [[nodiscard]] const GeneratorInfo& info() const;
  [[nodiscard]] int dimension() const;

  /// For a scene, the boxes of all its shapes.
  [[nodiscard]] RawForm raw(const Draw& draw) const;
  /// For a scene, the union of its shapes.
  [[nodiscard]] Shape shape(const Draw& draw) const;
  /// For a generator that makes no scenes, its one shape.
  [[nodiscard]] std::vector<Shape> scene(const Draw& draw) const;

 private:
  struct Checked;
  std::shared_ptr<const Checked> checked_;
};

Shape to_shape(const RawForm& raw);

}  // namespace ndevm::generators
