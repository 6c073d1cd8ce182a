// What a workload of shapes holds: a generator, or files.
#pragma once

#include <filesystem>

#include "ndevm/formats/read.hpp"
#include "ndevm/generators/generator.hpp"
#include "registry.hpp"
#include "spec/workload.hpp"

namespace ndevm::experiments {

// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct DataFile {
  std::string path;
  /// The keys that say how it is read: its own, over those of its workload.
  nlohmann::json reading;
  /// Its entry's JSON path in the spec.
  std::string place;
  formats::ReadOptions options;
};

/// The `details` of a Workload.
struct ShapeWorkload {
  /// One for each step; none for `files`.
  std::vector<generators::Generator> generators;
  /// May hold patterns, and the workload's `samples` no limit yet, until `expand_patterns`.
  std::vector<DataFile> files;
  /// The type that a grid of bytes is widened to, with the same values.
  std::optional<CellType> cell_type;

  /// The files behind one case: its own, that and the next for two shapes, or all for a scene.
  [[nodiscard]] std::vector<DataFile> files_of(std::uint64_t index, Operands operands) const;
};

inline const ShapeWorkload& shapes_of(const Workload& workload) {
  return std::any_cast<const ShapeWorkload&>(workload.details);
}

Workload read_shape_workload(const Field& field);

}  // namespace ndevm::experiments
