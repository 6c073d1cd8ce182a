#include "ndevm/support/files.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "ndevm/support/error.hpp"

namespace ndevm {
namespace {

[[noreturn]] void fail_on_file(const std::filesystem::path& path, std::string_view action) {
  throw InputError(fmt::format("{}: cannot {}: {}", path.string(), action,
                               std::generic_category().message(errno)));
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) fail_on_file(path, "read");
  std::string content;
  std::array<char, 1 << 16> block;
  while (file.read(block.data(), block.size()).gcount() > 0) {
    content.append(block.data(), static_cast<std::size_t>(file.gcount()));
  }
  if (file.bad()) fail_on_file(path, "read");
  return content;
}

void write_file(const std::filesystem::path& path,
                const std::function<void(std::ostream&)>& write) {
  const std::filesystem::path temporary = fmt::format("{}.{}.tmp", path.string(), getpid());
  try {
    std::ofstream file(temporary, std::ios::binary);
    if (!file) fail_on_file(path, "write");
    write(file);
    file.close();
    if (!file || std::rename(temporary.c_str(), path.c_str()) != 0) fail_on_file(path, "write");
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(temporary, ignored);
    throw;
  }
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  write_file(path, [&](std::ostream& out) { out << content; });
}

}  // namespace ndevm
