// Builds the user's program in the working tree, or at any commit.
#pragma once

#include <memory>

#include "ndevm/experiments/detail/regress.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "regress/cmake_settings.hpp"
#include "regress/footprint.hpp"
#include "regress/repository.hpp"
#include "regress/search_paths.hpp"

namespace ndevm::experiments {

/// A line on standard error.
void announce(const std::string& text);
/// As in "a, b, c, d, e, and 7 more".
std::string first_few(std::vector<std::string> names);

struct Revision {
  /// For messages: "the working tree", or the commit and its subject.
  std::string title;
  /// Of the working tree or the checkout.
  std::filesystem::path top;
  std::string commit;
  std::string subject;
  bool dirty = false;
  /// Null for the working tree.
  std::unique_ptr<TemporaryFolder> checkout;

  /// The executable alone, or a shell with the command to run.
  Invocation program;
  /// The spec names commands. They start in this side's copy of the spec's folder, unless that is
  /// outside the repository.
  bool has_commands = false;
  std::filesystem::path command_folder;
  Footprint footprint;
};

/// Building throws InputError if the command fails or leaves no program.
class Builder {
 public:
  /// Both outlive it. Throws InputError if the program is outside the repository.
  Builder(const Repository& repository, const RegressRequest& request);

  [[nodiscard]] Revision working_tree() const;
  /// In a new checkout, so that nothing is left of another commit's build.
  [[nodiscard]] Revision at(const std::string& commit) const;
  /// What a checkout must keep apart from, even if the working tree is never built.
  [[nodiscard]] Footprint unbuilt_working_tree() const;

  [[nodiscard]] CmakeSettings settings_in(const std::filesystem::path& top) const;
  /// Whether footprints come from watching programs, or only from the paths that commands name.
  [[nodiscard]] bool watches() const { return watches_; }

 private:
  void build(Revision& revision) const;
  [[nodiscard]] std::vector<std::filesystem::path> named_files(const Revision& revision) const;
  [[nodiscard]] Invocation shell_in(const Revision& revision, const std::string& command) const;

  const Repository& repository_;
  const RegressRequest& request_;
  std::vector<std::string> command_words_;
  SearchPaths search_paths_;
  /// All are relative to the top of a checkout.
  std::filesystem::path folder_;
  std::filesystem::path program_;
  std::filesystem::path command_folder_;
  bool watches_ = false;
};

}  // namespace ndevm::experiments
