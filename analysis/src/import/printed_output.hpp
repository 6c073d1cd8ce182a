// Results as a benchmark prints them: JSON or CSV amid console output, with bare NaN and Infinity,
// and with a key twice where a user's counter has the name of a field.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/import.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm::analysis {

/// A row of CSV as an object of the cells that are not empty, so that it is read as JSON is.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct PrintedRow {
  nlohmann::json cells;
  std::string place;
  std::size_t part = 0;  ///< How often the header has been repeated above it.

  [[nodiscard]] Field field() const { return Field(cells, place + ':'); }
};

struct PrintedTable {
  std::string preamble;  ///< What stands above the header.
  std::vector<PrintedRow> rows;
  bool decimal_comma = false;  ///< Whether a comma in a number is one.
};

/// It refers to the output that it is made of. A repeated key or column gets "counter." before it.
/// Throws InputError, with the line.
class PrintedOutput {
 public:
  explicit PrintedOutput(const BenchmarkOutput& output);

  [[nodiscard]] const std::string& file() const { return output_->file; }
  [[nodiscard]] const std::string& text() const { return output_->text; }

  /// Every JSON document in it. A number that is not finite is the text "NaN".
  [[nodiscard]] std::vector<Field> documents() const;

  /// None if no line names all the `columns`, which are in lower case. A cell is a number if it
  /// spells one, unless the name of its column starts with one of `texts`.
  [[nodiscard]] std::optional<PrintedTable> table(const std::vector<std::string>& columns,
                                                  const std::vector<std::string>& texts) const;

 private:
  const BenchmarkOutput* output_;
  std::vector<nlohmann::json> documents_;
};

/// Whether `object` has a list under `key` that is empty, or has an item with one of the `marks`.
/// Several tools write "benchmarks" or "results", and only the items tell them apart.
bool lists_items_with(const Field& object, const std::string& key,
                      const std::vector<std::string>& marks);

/// Takes "NaN", and JMH's "+INF", for what they say.
double number_or_nan(const Field& field);

}  // namespace ndevm::analysis
