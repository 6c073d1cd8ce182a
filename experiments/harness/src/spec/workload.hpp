// A numbered series of shapes: drawn by a generator, or read from files.
#pragma once

#include <filesystem>

#include "ndevm/generators/generator.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/text.hpp"
#include "registry.hpp"
#include "spec/sweep.hpp"

namespace ndevm::experiments {

inline constexpr std::uint64_t max_samples = 100'000'000;

struct DataFile {
  std::string path;
  Threshold threshold;
  /// Its entry's JSON path in the spec.
  std::string place;
};

struct Workload {
  std::string name;
  /// The workload's object in the spec.
  nlohmann::json definition;
  /// At each step of a sweep.
  std::uint64_t samples = 1;
  bool keeps_facts = false;
  /// The type that a grid of bytes is widened to, with the same values.
  std::optional<CellType> cell_type;

  /// One for each step of the sweep; none for `files`.
  std::vector<generators::Generator> steps;
  /// Empty without a sweep.
  std::vector<SweepStep> sweep;
  /// May hold patterns, and `samples` no limit yet, until `expand_patterns` has been called.
  std::vector<DataFile> files;

  /// Index I is at step I modulo this, so that more samples add shapes and move none.
  [[nodiscard]] std::uint64_t step_count() const { return std::max<std::size_t>(1, steps.size()); }
  /// The files behind one case: its own, that and the next for two shapes, or all for a scene.
  [[nodiscard]] std::vector<DataFile> files_of(std::uint64_t index, Operands operands) const;
  /// The first of those that is not in `data`; empty if all are there.
  [[nodiscard]] std::string absent_file(std::uint64_t index, Operands operands,
                                        const std::filesystem::path& data) const;
};

Workload parse_workload(const Field& field);

}  // namespace ndevm::experiments
