#include "ndevm/support/output_guard.hpp"

#include <map>
#include <mutex>
#include <set>

#include "ndevm/support/refuse.hpp"
#include "ndevm/support/temporaries.hpp"

namespace ndevm {
namespace {

struct GuardedCommand {
  bool overwrite;
  std::set<std::string> inputs;
  std::map<std::string, struct stat> removed;
};

std::mutex guard_mutex;
std::optional<GuardedCommand> guarded_command;

/// The same for every way to name one file, whether it is there or not.
std::string true_name(const std::filesystem::path& path) {
  std::error_code unreadable;
  const std::filesystem::path name = weakly_canonical(absolute(path, unreadable), unreadable);
  return unreadable ? path : name;
}

}  // namespace

OutputGuard::OutputGuard(bool overwrite) {
  const std::scoped_lock lock(guard_mutex);
  guarded_command = {overwrite};
}

OutputGuard::~OutputGuard() {
  const std::scoped_lock lock(guard_mutex);
  guarded_command.reset();
}

void protect_input(const std::filesystem::path& path) {
  const std::scoped_lock lock(guard_mutex);
  if (guarded_command && !is_temporary(path)) guarded_command->inputs.insert(true_name(path));
}

void refuse_if_input(const std::filesystem::path& path) {
  std::unique_lock lock(guard_mutex);
  if (!guarded_command || !guarded_command->inputs.contains(true_name(path))) return;
  lock.unlock();
  refuse_to_replace(path, "is an input of this command");
}

void refuse_to_replace(const std::filesystem::path& path, std::string_view reason) {
  const std::scoped_lock lock(guard_mutex);
  if (guarded_command && guarded_command->overwrite) return;
  refuse("{}: {}; write elsewhere, or give --overwrite to replace it", path.string(), reason);
}

void remove_output(const std::filesystem::path& path) {
  const std::optional<struct stat> facts = replaced_status(path);
  remove(path);
  const std::scoped_lock lock(guard_mutex);
  if (guarded_command && facts) guarded_command->removed[path] = *facts;
}

std::optional<struct stat> replaced_status(const std::filesystem::path& path) {
  if (struct stat facts{}; stat(path.c_str(), &facts) == 0) return facts;
  const std::scoped_lock lock(guard_mutex);
  if (!guarded_command || !guarded_command->removed.contains(path)) return std::nullopt;
  return guarded_command->removed.at(path);
}

}  // namespace ndevm
