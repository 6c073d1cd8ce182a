// Files that a test writes itself, in a folder of its own.
#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "ndevm/formats/read.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm::formats {

class FileTest : public testing::Test {
 protected:
  FileTest() {
    options.warn = [this](const std::string& message) { warnings.push_back(message); };
  }

  std::filesystem::path saved(const std::string& name, std::string_view content) {
    // Not by write_file, which waits for the disk: some tests save thousands of files.
    std::filesystem::remove(folder / name);
    std::ofstream(folder / name, std::ios::binary) << content;
    // The fuzzers start from the files that these tests write.
    if (const char* seeds = std::getenv("NDEVM_FUZZ_SEEDS")) {
      const std::string unique = std::to_string(std::hash<std::string_view>()(content));
      std::ofstream(std::filesystem::path(seeds) / (unique + "-" + name), std::ios::binary)
          << content;
    }
    return folder / name;
  }

  ShapeFile load(const std::string& name, std::string_view content) {
    return read_shape(saved(name, content), options);
  }

  /// The message with which the file is refused, which must start with the file's name.
  std::string refusal(const std::string& name, std::string_view content) {
    try {
      load(name, content);
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::StartsWith((folder / name).string() + ": "));
      return error.what();
    }
    return "accepted";
  }

  TemporaryFolder temporary;
  const std::filesystem::path& folder = temporary.path();
  ReadOptions options;
  std::vector<std::string> warnings;
};

inline Shape shape_of(int dimension, std::initializer_list<Box> boxes) {
  return Shape::from_boxes(BoxList(dimension, boxes));
}

}  // namespace ndevm::formats
