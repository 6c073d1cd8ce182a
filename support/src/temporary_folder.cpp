#include "ndevm/support/temporary_folder.hpp"

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "ndevm/support/refuse.hpp"

namespace ndevm {
namespace {

std::filesystem::path create_private_folder() {
  std::string pattern = absolute(std::filesystem::temp_directory_path()) / "ndevm-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    refuse("{}: cannot create: {}", pattern, std::generic_category().message(errno));
  }
  return pattern;
}

}  // namespace

TemporaryFolder::TemporaryFolder() : Temporary(create_private_folder()) {}

}  // namespace ndevm
