// Text as people save it, and the names that they type.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm {

/// UTF-8 without a byte order mark and with "\n" line ends. `bytes` are UTF-8, or UTF-16 if their
/// mark says so. Anything else is an InputError that names `file`: no encoding is guessed.
std::string decode_text(std::string bytes, std::string_view file);
std::string read_text_file(const std::filesystem::path& path);

/// Both treat ASCII only.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// The start of a user's text in quotes, without control characters, for a message.
std::string excerpt(std::string_view text);

/// Quoted, if need be, so that a POSIX shell reads it as one word and expands nothing.
std::string shell_word(const std::string& text);

bool contains(const std::vector<std::string>& names, const std::string& name);

/// The valid name that takes the fewest edits to reach, ignoring case; empty if there is none.
std::string nearest_name(std::string_view name, const std::vector<std::string>& valid);

/// As in: ; did you mean "fast"? Empty if no valid name is like this one.
std::string suggestion(std::string_view name, const std::vector<std::string>& valid);

/// As in: unknown variant "fsat"; did you mean "fast"? (valid: fast, paper)
std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& valid);

}  // namespace ndevm
