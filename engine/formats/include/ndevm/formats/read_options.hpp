// The options of reading, by name. The program's flags, Python's keywords and the keys of a spec's
// `files` all come from this one table, so a file reads alike through each of them.
#pragma once

#include <span>
#include <string>

#include "ndevm/formats/read.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm::formats {

struct ReadOption {
  /// In a spec and in Python, as in "all_rows".
  const char* key;
  /// On the command line and in messages, as in "--all-rows".
  const char* flag;
  /// What --help shows for its value. Empty for a switch, whose value is true or false.
  const char* placeholder;
  const char* help;
  /// Takes JSON, or text as it is typed after the flag: [64, 64] or "64x64". Throws InputError.
  void (*set)(ReadOptions& options, const Field& value);
  /// Whether it bears on a grid's cells, and so on `read_grid`, and not only on the shape.
  bool bears_on_cells = false;
};

std::span<const ReadOption> read_option_table();

/// `inherited`, with the options that `object` has a key for. Its other keys are not looked at.
/// A threshold or labels of its own replace both of the inherited ones.
ReadOptions read_options_from(const Field& object, ReadOptions inherited = {});

/// For those who write keys: "... give --all-rows" gains " (here, write all_rows for --all-rows)".
std::string with_option_keys(const std::string& message);

}  // namespace ndevm::formats
