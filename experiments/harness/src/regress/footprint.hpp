// The files that one side's build and program use.
//
// Two sides can be one program in many ways: an absolute path in a command or a script, a link, an
// install into one place. Any change would then pass. Commands cannot be read for all of these, so
// the build and one call of the program are watched, and three things are asked of the files used:
//
// 1. No side uses the other's version of a file, in the other's tree or as a copy elsewhere.
// 2. No later build changes a file that a side's program reads.
// 3. A checkout is used at all.
//
// An edit that no build or program reads, as of the README, breaks none of them.
#pragma once

#include <map>
#include <set>

#include "ndevm/support/process.hpp"

namespace ndevm::experiments {

/// False where the system refuses ptrace, or is older than Linux 5.3.
bool can_watch_programs();

class Footprint {
 public:
  /// Starts programs, and gives each of them the listener.
  using Work = std::function<void(const FileListener&)>;

  /// Of a side that is not watched, and passes every test.
  Footprint() = default;
  /// Before the build. The `sources` are relative to `top`, which has no links in it.
  Footprint(std::string side, std::filesystem::path top, const std::vector<std::string>& sources);

  void watch_build(const Work& build);
  void watch_call(const Work& call);
  /// Where nothing can be watched: takes the files that the commands name for those they use.
  void assume_use_of(const std::vector<std::filesystem::path>& files);

  /// Throws InputError, with the file, if the two have different sources and break a rule.
  void require_apart_from(const Footprint& other) const;
  /// The sources that differ, if neither side used any of them; else nothing.
  [[nodiscard]] std::vector<std::string> unused_changes(const Footprint& other) const;

 private:
  /// A digest of a file's bytes; 0 if it has none.
  using Content = std::size_t;
  using Contents = std::map<std::filesystem::path, Content>;

  void watch(const Work& work, bool is_call);
  void refuse_borrowing_from(const Footprint& other) const;
  void refuse_changed_inputs(const Footprint& other) const;
  void refuse_idle_checkout(const Footprint& other) const;

  std::string side_;
  std::filesystem::path top_;
  /// By relative path.
  Contents sources_;
  /// The rest are by absolute path, without links. These are the files opened or asked about, with
  /// their content at that time if they have the name of a source.
  Contents used_;
  /// The files that the program read and did not change.
  Contents inputs_;
  bool is_build_watched_ = false;
};

}  // namespace ndevm::experiments
