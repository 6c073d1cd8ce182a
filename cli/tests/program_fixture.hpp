// Runs the built program as a user would, in a folder of the test's own.
#pragma once

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm {

struct ProgramResult {
  int status;
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

class ProgramTest : public testing::Test {
 protected:
  [[nodiscard]] std::filesystem::path path(const std::string& name) const {
    return folder_.path() / name;
  }
  [[nodiscard]] std::string read(const std::string& name) const { return read_file(path(name)); }
  void write(const std::string& name, std::string_view content) const {
    std::filesystem::create_directories(path(name).parent_path());
    write_file(path(name), content);
  }

  /// Relative paths among the arguments are inside the test's folder.
  ProgramResult ndevm(const std::vector<std::string>& arguments,
                      const std::string& program = NDEVM_PROGRAM) {
    std::string line = "cd " + shell_word(folder_.path()) + " && " + shell_word(program);
    for (const std::string& argument : arguments) line += " " + shell_word(argument);
    const int status = std::system((line + " >.stdout 2>.stderr </dev/null").c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".stdout"), read(".stderr")};
  }

 private:
  static std::string shell_word(const std::string& text) {
    std::string word = "'";
    for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
    return word + "'";
  }

  TemporaryFolder folder_;
};

}  // namespace ndevm
