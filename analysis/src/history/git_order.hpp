// What git knows of a history's commits, and their order.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "history/history_file.hpp"

namespace ndevm::analysis {

struct KnownCommit {
  std::string hash;
  std::string date;
  std::string subject;
  std::size_t rank = 0;  ///< Greater than its ancestors'.
};

class KnownCommits {
 public:
  /// Asks the repositories that hold `folder` and `history`, and believes the one that knows more
  /// of the entries. Without git or a repository, no commit is known.
  KnownCommits(const std::vector<HistoryEntry>& entries, const std::filesystem::path& folder,
               const std::filesystem::path& history);

  /// By the name in an entry; null if it is not known.
  const KnownCommit* find(const std::string& name) const;
  /// The whole hash, with the name's "+" if it has one; or else the name.
  std::string identity(const std::string& name) const;

  /// Gives the entry its commit's date and subject.
  void describe(HistoryEntry& entry) const;
  /// An entry whose commit is not known stays behind the one that it follows.
  void put_in_order(std::vector<HistoryEntry>& entries) const;

 private:
  std::map<std::string, KnownCommit> commits_;
};

}  // namespace ndevm::analysis
