// Whole-file reading, and writing that leaves either the old file or the complete new one.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

namespace ndevm {

/// Throws InputError, naming the file and the cause.
std::string read_file(const std::filesystem::path& path);

/// Writes to a temporary name beside `path` and renames it. If `write` throws or the disk is full,
/// `path` is untouched and nothing is left behind.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace ndevm
