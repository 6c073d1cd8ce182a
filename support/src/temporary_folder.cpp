#include "ndevm/support/temporary_folder.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "ndevm/support/error.hpp"

namespace ndevm {

TemporaryFolder::TemporaryFolder() {
  std::string pattern = absolute(std::filesystem::temp_directory_path()) / "ndevm-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw InputError(
        fmt::format("{}: cannot create: {}", pattern, std::generic_category().message(errno)));
  }
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace ndevm
