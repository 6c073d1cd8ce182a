// The user's git repository. Nothing here changes its tree, index, refs or list of worktrees.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::experiments {

/// What git sets for a hook. Any other git that inherited them would act on the user's repository.
std::vector<std::string> git_location_variables();

class Repository {
 public:
  /// The one that holds `folder`. Throws InputError if there is none, or it has no commit.
  explicit Repository(const std::filesystem::path& folder);

  /// Of the working tree, without symbolic links.
  [[nodiscard]] const std::filesystem::path& top() const { return top_; }

  /// Commits are full hashes.
  [[nodiscard]] std::string commit_named(const std::string& ref) const;
  /// Where this branch left the main one; on the main one, the parent of HEAD.
  [[nodiscard]] std::string default_base() const;
  [[nodiscard]] bool has_edits() const;
  /// From the top, with those of submodules.
  [[nodiscard]] std::vector<std::string> tracked_files() const;

  [[nodiscard]] std::string subject(const std::string& commit) const;
  /// As in: 1a2b3c4d5e (Sort faster)
  [[nodiscard]] std::string title(const std::string& commit) const;
  [[nodiscard]] std::vector<std::string> parents(const std::string& commit) const;
  [[nodiscard]] std::optional<std::string> merge_base(const std::string& one,
                                                      const std::string& other) const;
  /// From `ancestor` to `last`, each the child of the one before, by first parents where it can.
  [[nodiscard]] std::vector<std::string> line(const std::string& ancestor,
                                              const std::string& last) const;

  /// Of a range such as "v1.0..main", by first parents and oldest first.
  [[nodiscard]] std::vector<std::string> commits_in(const std::string& range) const;

  /// Makes `folder` a repository of its own that borrows this one's objects, with `commit` and its
  /// submodules checked out. Returns the submodules whose commit is not at hand, which stay empty.
  [[nodiscard]] std::vector<std::string> check_out(const std::string& commit,
                                                   const std::filesystem::path& folder) const;

 private:
  [[noreturn]] void fail_for_history(const std::string& problem) const;

  std::filesystem::path top_;
};

}  // namespace ndevm::experiments
