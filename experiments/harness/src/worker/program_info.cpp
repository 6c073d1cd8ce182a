#include <link.h>

#include <fstream>
#include <set>
#include <sstream>

#include "worker/build_info.hpp"

extern "C" {
extern const char* const ndevm_library_stamp[];
[[gnu::weak]] extern const char* const ndevm_program_stamp[];
}

namespace ndevm::experiments {
namespace {

Stamp read_stamp(const char* const* fields) {
  if (fields == nullptr) return {};
  return {fields[0], fields[1], std::string_view(fields[2]) == "true", fields[3]};
}

/// Empty if this program's file has no such section.
std::string own_section(std::string_view name) {
  std::ifstream file("/proc/self/exe", std::ios::binary);
  const auto read_at = [&](std::size_t offset, void* target, std::size_t size) {
    file.seekg(static_cast<std::streamoff>(offset))
        .read(static_cast<char*>(target), static_cast<std::streamsize>(size));
  };
  const auto content = [&](const ElfW(Shdr) & section) {
    std::string bytes(section.sh_size, '\0');
    read_at(section.sh_offset, bytes.data(), bytes.size());
    return bytes;
  };
  ElfW(Ehdr) header{};
  read_at(0, &header, sizeof header);
  std::vector<ElfW(Shdr)> sections(header.e_shnum);
  read_at(header.e_shoff, sections.data(), sections.size() * sizeof(ElfW(Shdr)));
  if (!file || header.e_shstrndx >= sections.size()) return {};
  const std::string names = content(sections[header.e_shstrndx]);
  for (const auto& section : sections) {
    if (section.sh_name < names.size() && name == &names[section.sh_name]) return content(section);
  }
  return {};
}

}  // namespace

Stamp library_stamp() { return read_stamp(ndevm_library_stamp); }
Stamp program_stamp() { return read_stamp(ndevm_program_stamp); }

std::vector<std::string> program_flags() {
  // ndevm::cli passes on -frecord-gcc-switches, which fills this section. CMake's own variables
  // would miss the flags of a single file.
  std::istringstream records(own_section(".GCC.command.line"));
  std::set<std::string> distinct;
  for (std::string record; std::getline(records, record, '\0');) {
    if (!record.empty()) distinct.insert(code_flags(record));
  }
  return {distinct.begin(), distinct.end()};
}

std::string code_flags(std::string_view command_line) {
  std::istringstream words{std::string(command_line)};
  std::string flags;
  for (std::string word; words >> word;) {
    const bool shapes_code = word.starts_with("-O") || word.starts_with("-f") ||
                             word.starts_with("-m") || word.starts_with("-std=");
    // A path differs between two checkouts of one commit.
    if (!shapes_code || word.starts_with("-frecord-") || word.find('/') != std::string::npos)
      continue;
    flags += (flags.empty() ? "" : " ") + word;
  }
  return flags;
}

bool is_optimised(std::string_view flags) {
  std::istringstream words{std::string(flags)};
  std::string level = "-O0";
  for (std::string word; words >> word;) {
    if (word.starts_with("-O")) level = word;
  }
  return level != "-O0" && level != "-Og";
}

}  // namespace ndevm::experiments
