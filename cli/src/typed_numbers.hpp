// Flags that take coordinates or lengths in the user's units.
#pragma once

#include "ndevm/formats/user_numbers.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {

/// The numbers of one flag. They are parsed with the command line, so that a mistake is refused
/// before a file is read.
class TypedNumbers {
 public:
  /// Adds a flag that takes numbers parted by commas. This object must outlive the parse.
  CLI::Option* declare(CLI::App& app, const std::string& flag, const std::string& type,
                       const std::string& help);

  [[nodiscard]] int decimals() const { return numbers_.decimals; }
  [[nodiscard]] const std::vector<Coord>& values() const { return numbers_.values; }

  /// Gives the job and its shape enough decimals for these numbers. A grid's cells are not cut.
  void refine(ShapeJob& job, Shape& shape) const;

  /// In coordinates of `decimals` places, which must be enough.
  [[nodiscard]] std::vector<Coord> at(int decimals) const;
  /// The same, from exactly one number for each axis.
  [[nodiscard]] Point point(int dimension, int decimals) const;
  /// The same, where one number may also stand for all axes.
  [[nodiscard]] Point on_axes(int dimension, int decimals) const;

  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  void parse(const std::vector<std::string>& words);

  std::string flag_;
  formats::Decimals numbers_;
};

}  // namespace ndevm::cli
