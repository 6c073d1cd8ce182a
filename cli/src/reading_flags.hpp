// The flags that say how shape files are read.
#pragma once

#include <CLI/CLI.hpp>
#include <array>
#include <functional>
#include <string>
#include <vector>

#include "ndevm/formats/label_map.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::cli {

class ReadingFlags {
 public:
  /// Adds --like, and a flag for each option of reading. This object must outlive the parse.
  ReadingFlags(CLI::App& app, std::function<void(const std::string&)> warn);

  /// Adds --threshold-a, --label-b and so on, for the first two files.
  void add_operand_flags();

  [[nodiscard]] const formats::Limits& limits() const { return options_.limits; }

  /// In common units, on the grid of --like if that is given.
  [[nodiscard]] std::vector<formats::ShapeFile> read(const std::vector<std::string>& files,
                                                     int threads) const;
  [[nodiscard]] formats::LabelMap read_label_map(const std::string& file,
                                                 formats::ValueUse use) const;

 private:
  CLI::App& app_;
  formats::ReadOptions options_;
  /// Only their thresholds and labels are set.
  std::array<formats::ReadOptions, 2> operand_fillings_;
  std::string like_;
};

}  // namespace ndevm::cli
