// Builds the user's program in the working tree, or at any commit.
#pragma once

#include <memory>

#include "ndevm/experiments/detail/regress.hpp"
#include "regress/cmake_settings.hpp"
#include "regress/repository.hpp"
#include "regress/search_paths.hpp"
#include "subjects/google_benchmark.hpp"

namespace ndevm::experiments {

/// A line on standard error.
void announce(const std::string& text);

struct Revision {
  BuiltProgram program;
  /// Of the working tree or the checkout.
  std::filesystem::path top;
  std::string commit;
  std::string subject;
  bool dirty = false;
  /// Null for the working tree.
  std::unique_ptr<TemporaryFolder> checkout;
  /// Its own copy of the spec's folder, where outside programs start; empty if there are none.
  std::filesystem::path command_folder;
};

/// Building throws InputError if the command fails or leaves no program.
class Builder {
 public:
  /// Throws InputError if the program is outside the repository.
  Builder(const Repository& repository, const RegressRequest& request);

  [[nodiscard]] Revision working_tree() const;
  /// In a new checkout, so that nothing is left of another commit's build.
  [[nodiscard]] Revision at(const std::string& commit) const;
  [[nodiscard]] CmakeSettings settings_in(const std::filesystem::path& top) const {
    return {top, program_};
  }
  [[nodiscard]] bool has_commands() const { return !command_words_.empty(); }
  /// The spec names outside programs, and is itself outside the repository.
  [[nodiscard]] bool shares_commands() const { return shares_commands_; }

 private:
  void refuse_commands_of_working_tree(const std::filesystem::path& checkout) const;
  [[nodiscard]] BuiltProgram build_in(const std::filesystem::path& top,
                                      const std::string& what) const;

  const Repository& repository_;
  std::string command_;
  std::vector<std::string> command_words_;
  SearchPaths search_paths_;
  /// All are relative to the top of a checkout.
  std::filesystem::path folder_;
  std::filesystem::path program_;
  std::filesystem::path command_folder_;

  bool shares_commands_ = false;
};

}  // namespace ndevm::experiments
