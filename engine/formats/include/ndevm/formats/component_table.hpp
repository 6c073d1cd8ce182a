// The table of components as a file, in the user's units.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "ndevm/component_table.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// Refuses, before any work is done, a name that is not .csv or .tsv or could not be written.
void check_table_output(const std::filesystem::path& path);

struct ComponentTable {
  const Components& components;
  /// One for each component. They are numbered from 1.
  std::span<const ComponentRow> rows;
  /// For a label map, each row's label.
  std::optional<std::span<const std::string>> labels;
};

/// With physical columns if the units have a geometry. The file is written whole or not at all.
void write_component_table(const std::filesystem::path& path, const ComponentTable& table,
                           const Units& units);

}  // namespace ndevm::formats
