// The flags that say how shape files are read.
#pragma once

#include <CLI/CLI.hpp>
#include <array>
#include <string>
#include <vector>

#include "ndevm/formats/label_map.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::cli {

class ReadingFlags {
 public:
  /// Adds the flags that hold for every file. This object must outlive the parse.
  explicit ReadingFlags(CLI::App& app);

  /// Adds --threshold-a, --label-b and so on, for the first two files.
  void add_operand_flags();

  void set_threads(int threads) { options_.threads = threads; }

  [[nodiscard]] const formats::Limits& limits() const { return options_.limits; }
  [[nodiscard]] bool values_as_axis() const { return options_.values_as_axis; }

  /// In common units, on the grid of --like if that is given. Warns of flags that had no effect.
  [[nodiscard]] std::vector<formats::ShapeFile> read(const std::vector<std::string>& files) const;
  [[nodiscard]] formats::LabelMap read_label_map(const std::string& file) const;

 private:
  struct Filling {
    Threshold threshold;
    std::vector<long double> labels;

    [[nodiscard]] bool is_given() const { return threshold || !labels.empty(); }
  };

  CLI::Option* add(const std::string& flag, const char* type,
                   const std::function<void(const std::string&)>& store, const std::string& help);
  void add_filling_flags(Filling& filling, const std::string& suffix, const std::string& whose);
  void add_grid_flags();
  void add_table_flags();
  void add_count(const char* flag, std::uint64_t& target, const char* help);
  void warn_of_idle_flags(const std::vector<std::string>& files) const;

  CLI::App& app_;
  formats::ReadOptions options_;
  Filling filling_;
  std::array<Filling, 2> operand_fillings_;
  std::string like_;
};

void print_shape_warning(const std::string& message);

std::vector<std::string> listed_words(std::string_view text, std::string_view separators = ",");

/// Whole numbers parted by commas or by x, as in 2,1,3 and 64x64x32.
std::vector<std::size_t> parse_whole_numbers(std::string_view flag, std::string_view text);

}  // namespace ndevm::cli
