#include "runner/run_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <utility>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "runner/manifest.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::chrono::seconds sync_interval{10};

void cut_torn_line(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  auto end = static_cast<std::streamoff>(file_size(path));
  while (end > 0 && file.seekg(end - 1).get() != '\n') --end;
  if (!file) throw InputError(fmt::format("{}: cannot read", path.string()));
  resize_file(path, end);
}

}  // namespace

void lock_folder(const std::filesystem::path& folder) {
  std::error_code error;
  create_directories(folder, error);
  // The lock goes with the descriptor, which is never closed, so it cannot outlast the process.
  const int descriptor =
      error ? -1 : open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    throw InputError(fmt::format("{}: cannot write: {}", folder.string(),
                                 error ? error.message() : std::generic_category().message(errno)));
  }
  struct flock lock {};
  lock.l_type = F_WRLCK;
  // Some cluster file systems have no locks at all; that is no reason to refuse.
  if (fcntl(descriptor, F_SETLK, &lock) != 0 && (errno == EACCES || errno == EAGAIN)) {
    fcntl(descriptor, F_GETLK, &lock);
    close(descriptor);
    throw InputError(
        fmt::format("{}: in use by another ndevm (process {})", folder.string(), lock.l_pid));
  }
}

bool holds_a_run(const std::filesystem::path& folder) {
  return exists(folder / "manifest.json") || exists(folder / "samples.jsonl") ||
         exists(folder / "samples.jsonl.gz");
}

void discard_run(const std::filesystem::path& folder) {
  analysis::RunFolder(folder).discard();
  lock_folder(folder);
}

RunFolder::RunFolder(const std::filesystem::path& folder, const Spec& spec,
                     const nlohmann::json& manifest, const Outdated& outdated)
    : folder_(folder),
      file_(folder / "samples.jsonl"),
      machine_(manifest.at("machine")),
      samples_(spec) {
  if (holds_a_run(folder)) {
    resume(manifest, outdated);
  } else {
    write_manifest(folder, manifest);
  }
  descriptor_ = open(file_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_to_write();
}

RunFolder::~RunFolder() {
  if (descriptor_ >= 0) close(descriptor_);
}

void RunFolder::resume(const nlohmann::json& manifest, const Outdated& outdated) {
  const char* const advice = "Give --fresh to discard it, or choose another --out.";
  if (!exists(folder_ / "manifest.json") ||
      (!exists(file_) && exists(folder_ / "samples.jsonl.gz"))) {
    throw InputError(
        fmt::format("{}: holds samples that cannot be resumed. {}", folder_.string(), advice));
  }
  nlohmann::json stored = read_manifest(folder_);
  const std::string differences =
      manifest_differences(stored, manifest,
                           {"commit", "dirty", "compiler", "flags", "program_digest", "shard",
                            "pairing", "spec", "command_files"});
  if (!differences.empty()) {
    throw InputError(fmt::format("{}: holds a run of a different spec or build:{}\n{}",
                                 folder_.string(), differences, advice));
  }

  bool any_outdated = false;
  const auto is_outdated = [&](const analysis::Sample& sample) {
    return outdated(sample, samples_.key_of(sample));
  };
  if (exists(file_)) {
    cut_torn_line(file_);
    analysis::read_samples(folder_, [&](analysis::Sample&& sample) {
      if (is_outdated(sample)) {
        any_outdated = true;
      } else if (!samples_.insert(sample)) {
        throw InputError(fmt::format("{}: {} is there twice", file_.string(), name_of(sample)));
      }
    });
  }
  if (any_outdated) {
    update_file(file_, [&](std::ostream& out) {
      analysis::read_samples(folder_, [&](analysis::Sample&& sample) {
        if (!is_outdated(sample)) out << to_json_line(sample) << '\n';
      });
    });
  }
  if (manifest.at("planned_samples") > samples_.counts().samples) {
    machine_ = absorb_manifest(stored, manifest);
    write_manifest(folder_, stored);
  }
}

void RunFolder::append(std::vector<analysis::Sample> samples) {
  std::string lines;
  for (analysis::Sample& sample : samples) {
    sample.machine = machine_;
    if (samples_.insert(sample)) lines += to_json_line(sample) + '\n';
  }
  for (std::string_view rest = lines; !rest.empty();) {
    const ssize_t written = write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail_to_write();
    if (written > 0) rest.remove_prefix(written);
  }
  if (std::chrono::steady_clock::now() - last_sync_ > sync_interval) {
    if (fdatasync(descriptor_) != 0 && errno != EINVAL) fail_to_write();
    last_sync_ = std::chrono::steady_clock::now();
  }
}

void RunFolder::finish() {
  if (fdatasync(descriptor_) != 0 && errno != EINVAL) fail_to_write();
  if (close(std::exchange(descriptor_, -1)) != 0) fail_to_write();
  sync_folder(folder_);
}

void RunFolder::fail_to_write() const {
  throw InputError(
      fmt::format("{}: cannot write: {}. What is measured is kept; the same command resumes.",
                  file_.string(), std::generic_category().message(errno)));
}

}  // namespace ndevm::experiments
