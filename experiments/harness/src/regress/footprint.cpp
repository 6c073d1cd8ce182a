#include "regress/footprint.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <tuple>

#include "hash.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/run_to_end.hpp"

namespace ndevm::experiments {
namespace {

std::size_t content_digest(const std::filesystem::path& file) {
  std::error_code absent;
  if (!is_regular_file(file, absent)) return 0;
  // It is never stored, so the library's faster hash will do.
  return hash_file(file, std::hash<std::string_view>()).value_or(0);
}

/// It differs once the file has been written, made or replaced.
auto change_stamp(const std::filesystem::path& file) {
  struct stat facts {};
  stat(file.c_str(), &facts);
  return std::tuple(facts.st_ino, facts.st_size, facts.st_mtim.tv_sec, facts.st_mtim.tv_nsec);
}

/// Empty if it is not there. Git's own files are left out, since a checkout borrows them.
std::filesystem::path place_in_tree(const std::filesystem::path& top,
                                    const std::filesystem::path& file) {
  const std::filesystem::path place = file.lexically_relative(top);
  return place.empty() || *place.begin() == ".." || *place.begin() == ".git" ? "" : place;
}

[[noreturn]] void refuse_one_program(const std::string& cause, std::string_view remedy) {
  throw InputError(
      fmt::format("{}. Both sides may then be one program, and any change would pass. {}, or give "
                  "--trust-builds if this is meant",
                  cause, remedy));
}

}  // namespace

bool can_watch_programs() {
  bool has_heard = false;
  try {
    run_to_end({.words = {"/bin/sh", "-c", "exec </dev/null"},
                .on_file = [&](const FileUse&) { has_heard = true; }});
  } catch (const InputError&) {
    return false;
  }
  return has_heard;
}

Footprint::Footprint(std::string side, std::filesystem::path top,
                     const std::vector<std::string>& sources)
    : side_(std::move(side)), top_(std::move(top)) {
  for (const std::string& source : sources) sources_[source] = content_digest(top_ / source);
}

void Footprint::watch_build(const Work& build) {
  is_build_watched_ = true;
  watch(build, false);
}

void Footprint::watch_call(const Work& call) { watch(call, true); }

void Footprint::assume_use_of(const std::vector<std::filesystem::path>& files) {
  watch_call([&](const FileListener& listener) {
    for (const std::filesystem::path& file : files) listener({file, true});
  });
}

void Footprint::watch(const Work& work, bool is_call) {
  struct Sighting {
    decltype(change_stamp({})) first_stamp;
    bool opened = false;
  };
  std::map<std::string, Sighting> seen;
  work([&](const FileUse& use) {
    const auto [place, is_new] = seen.try_emplace(use.file);
    if (is_new && is_call) place->second.first_stamp = change_stamp(use.file);
    place->second.opened |= use.opened;
  });
  std::set<std::filesystem::path> names;
  for (const auto& [source, content] : sources_) names.insert(source.filename());
  for (const auto& [name, sighting] : seen) {
    std::error_code absent;
    // What is behind these depends on who looks, and when.
    if (name.starts_with("/proc/") || name.starts_with("/sys/") ||
        (name.starts_with("/dev/") && !name.starts_with("/dev/shm/")))
      continue;
    if (!std::filesystem::is_regular_file(name, absent)) continue;
    const std::filesystem::path file = std::filesystem::canonical(name, absent);
    used_[file] = names.contains(file.filename()) ? content_digest(file) : 0;
    // By the name that was used, since a build may point a link elsewhere.
    if (is_call && sighting.opened && sighting.first_stamp == change_stamp(file))
      inputs_[name] = content_digest(file);
  }
}

void Footprint::require_apart_from(const Footprint& other) const {
  if (sources_ == other.sources_) return;
  refuse_changed_inputs(other);
  other.refuse_changed_inputs(*this);
  refuse_borrowing_from(other);
  other.refuse_borrowing_from(*this);
  refuse_idle_checkout(other);
  other.refuse_idle_checkout(*this);
}

void Footprint::refuse_borrowing_from(const Footprint& other) const {
  std::map<std::pair<std::filesystem::path, Content>, std::filesystem::path> others_versions;
  for (const auto& [source, content] : other.sources_) {
    const auto own = sources_.find(source);
    if (content != 0 && own != sources_.end() && own->second != content)
      others_versions[{source.filename(), content}] = source;
  }
  for (const auto& [file, content] : used_) {
    if (!place_in_tree(top_, file).empty()) continue;
    const std::filesystem::path place = place_in_tree(other.top_, file);
    const auto copied = others_versions.find({file.filename(), content});
    if (copied != others_versions.end() && place.empty()) {
      refuse_one_program(fmt::format("{} uses {}, which is a copy of {} as {} has it", side_,
                                     file.string(), copied->second.string(), other.side_),
                         "Let each side run from its own folder, without installing");
    }
    const bool has_another = !place.empty() && exists(top_ / place) &&
                             content_digest(top_ / place) != content_digest(file);
    if (has_another || (copied != others_versions.end() && copied->second == place)) {
      refuse_one_program(
          fmt::format("{} uses {} of {} in place of its own", side_, file.string(), other.side_),
          "Use relative paths");
    }
  }
}

void Footprint::refuse_changed_inputs(const Footprint& other) const {
  for (const auto& [file, content] : inputs_) {
    if (content_digest(file) == content) continue;
    refuse_one_program(fmt::format("{} reads {}, which changed while {} was built or tried", side_,
                                   file.string(), other.side_),
                       "Let each side build and install into its own folder");
  }
}

void Footprint::refuse_idle_checkout(const Footprint& other) const {
  if (!is_build_watched_) return;
  for (const auto& [file, content] : used_) {
    const std::filesystem::path place = place_in_tree(top_, file);
    if (sources_.contains(place)) return;
    // A server may have built it, unwatched.
    if (!place.empty() && inputs_.contains(file) &&
        inputs_.at(file) != content_digest(other.top_ / place))
      return;
  }
  refuse_one_program(
      fmt::format("neither the build nor the program of {} uses any of its files", side_),
      "Use relative paths");
}

std::vector<std::string> Footprint::unused_changes(const Footprint& other) const {
  if (!is_build_watched_) return {};
  std::vector<std::string> changed;
  for (const auto& [source, content] : other.sources_) {
    const auto own = sources_.find(source);
    if (own != sources_.end() && own->second == content) continue;
    // The other's build is not watched, and may have used a file that is new.
    if (own == sources_.end() || used_.contains(top_ / source) ||
        other.used_.contains(other.top_ / source))
      return {};
    changed.push_back(source);
  }
  return changed;
}

}  // namespace ndevm::experiments
