#include "ndevm/analysis/run_folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <boost/crc.hpp>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "ndevm/support/compression.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/refuse.hpp"
#include "record/folder_files.hpp"
#include "record/report_folder.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kLongestLine = 64 << 20;
constexpr std::chrono::seconds kSyncInterval{10};
constexpr const char* kFreshAdvice = "Give --fresh to discard it, or choose another --out.";
/// The manifest goes first and comes last, so that it never describes another run's samples.
constexpr std::array kRunFiles{kManifestFile, kSamplesFile, kPublishedSamplesFile};

std::string last_error() { return std::generic_category().message(errno); }

std::string manifest_text(const nlohmann::json& manifest) {
  return manifest.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

void cut_torn_line(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  auto end = static_cast<std::streamoff>(file_size(path));
  while (end > 0 && file.seekg(end - 1).get() != '\n') --end;
  if (!file) refuse("{}: cannot read", path.string());
  resize_file(path, end);
}

/// Other programs have a manifest.json or a samples.jsonl too. One that is ours vouches for the
/// other, so that a damaged run can still be discarded.
bool run_files_are_ours(const std::filesystem::path& folder) {
  std::ifstream manifest(folder / kManifestFile);
  const auto json = nlohmann::json::parse(manifest, nullptr, false);
  if (json.contains("format_version") && json.contains("spec")) return true;
  std::string line;
  std::getline(std::ifstream(folder / kSamplesFile), line);
  const auto sample = nlohmann::json::parse(line, nullptr, false);
  return sample.contains("workload") && sample.contains("index") && sample.contains("status");
}

int lock_run_folder(const std::filesystem::path& folder) {
  const int descriptor = open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    refuse("{}: cannot write: {}", folder.string(), last_error());
  }
  struct flock lock {};
  lock.l_type = F_WRLCK;
  // Some cluster file systems have no locks at all; that is no reason to refuse.
  if (fcntl(descriptor, F_SETLK, &lock) != 0 && (errno == EACCES || errno == EAGAIN)) {
    fcntl(descriptor, F_GETLK, &lock);
    close(descriptor);
    refuse("{}: in use by another ndevm (process {})", folder.string(), lock.l_pid);
  }
  return descriptor;
}

}  // namespace

void create_folder(const std::filesystem::path& folder) {
  std::error_code error;
  if (create_directories(folder, error); error) {
    refuse("{}: cannot create: {}", folder.string(), error.message());
  }
}

bool holds_run(const std::filesystem::path& folder) {
  return std::ranges::any_of(kRunFiles, [&](const char* name) { return exists(folder / name); });
}

std::filesystem::path manifest_path(const std::filesystem::path& folder) {
  return folder / kManifestFile;
}

nlohmann::json read_manifest(const std::filesystem::path& folder) {
  const std::filesystem::path file = manifest_path(folder);
  if (!exists(file)) {
    const bool holds_pair = exists(manifest_path(folder / "new"));
    refuse("{}: not a run folder: no {}{}", folder.string(), kManifestFile,
           holds_pair ? "; the runs are its folders base and new" : "");
  }
  // Even a name that is absent: new plain samples would hide the published ones.
  for (const char* name : kRunFiles) protect_input(folder / name);
  nlohmann::json json = read_json_file(file);
  const Field manifest(json, file.string() + ":");
  manifest.check_format_version(kRunFormatVersion);
  static_cast<void>(manifest.require("spec"));
  return json;
}

std::string digest_sample_lines(const std::filesystem::path& folder,
                                const std::function<void(std::string_view)>& visit) {
  std::uint64_t sum = 0;
  read_sample_lines(folder, [&](std::string_view line) {
    boost::crc_32_type checksum;
    checksum.process_bytes(line.data(), line.size());
    sum += checksum();
    if (visit) visit(line);
  });
  return fmt::format("{:x}", sum);
}

void read_sample_lines(const std::filesystem::path& folder,
                       const std::function<void(std::string_view)>& visit) {
  const bool is_published =
      !exists(folder / kSamplesFile) && exists(folder / kPublishedSamplesFile);
  const std::filesystem::path path = folder / (is_published ? kPublishedSamplesFile : kSamplesFile);
  // A run's own samples may be too large to hold, and the compressed ones are small.
  std::ifstream plain(path, std::ios::binary);
  if (!plain) refuse("{}: cannot read: {}", path.string(), last_error());
  const std::string packed = is_published ? read_file(path) : "";
  Decompressor unpacked(packed, codec_of(packed));
  std::size_t number = 1;
  std::string line;
  const auto visit_line = [&] {
    try {
      if (line.size() > kLongestLine) throw InputError("longer than 64 MiB");
      if (line.find_first_not_of(" \t\r") != std::string::npos) visit(line);
    } catch (const InputError& error) {
      refuse("{}: line {}: {}", path.string(), number, error.what());
    }
    line.clear();
    ++number;
  };
  std::array<char, 1 << 16> block;
  const auto read_block = [&]() -> std::size_t {
    try {
      if (is_published) return unpacked.read(block.size(), block.data());
      if (plain.read(block.data(), block.size()).bad()) refuse("cannot read: {}", last_error());
      return static_cast<std::size_t>(plain.gcount());
    } catch (const InputError& error) {
      refuse("{}: {}", path.string(), error.what());
    }
  };
  for (std::size_t size; (size = read_block()) > 0;) {
    std::string_view rest(block.data(), size);
    for (std::size_t end; (end = rest.find('\n')) != std::string_view::npos;) {
      line += rest.substr(0, end);
      rest.remove_prefix(end + 1);
      visit_line();
    }
    line += rest;
    if (line.size() > kLongestLine) visit_line();
  }
  if (nlohmann::json::accept(line)) visit_line();
}

void read_samples(const std::filesystem::path& folder, const std::function<void(Sample&&)>& visit) {
  read_sample_lines(folder, [&](std::string_view line) { visit(parse_sample(line)); });
}

RunFolder::RunFolder(std::filesystem::path folder) : folder_(std::move(folder)) {
  const bool holds_our_run = run_files_are_ours(folder_);
  for (const char* name : kRunFiles) {
    if (holds_our_run || !exists(folder_ / name)) continue;
    refuse_to_replace(folder_ / name, "was not written by ndevm");
  }
  check_report_folder(folder_, holds_our_run);
  create_folder(folder_);
  lock_ = lock_run_folder(folder_);
  if (!holds_our_run) discard();
}

RunFolder::~RunFolder() {
  if (samples_ >= 0) close(samples_);
  close(lock_);
}

void RunFolder::require_no_run() const {
  if (!holds_run(folder_)) return;
  refuse("{}: holds a run. {}", folder_.string(), kFreshAdvice);
}

void RunFolder::discard() {
  remove_report(folder_);
  for (const char* name : kRunFiles) remove_output(folder_ / name);
}

void RunFolder::replace(const nlohmann::json& manifest,
                        const std::function<void(const SampleSink&)>& produce) {
  FileBatch batch;
  batch.update(folder_ / kSamplesFile, [&](std::ostream& out) {
    produce([&](const Sample& sample) { out << to_json_line(sample) << '\n'; });
  });
  batch.update(manifest_path(folder_), [&](std::ostream& out) { out << manifest_text(manifest); });
  batch.commit([&] { discard(); });
}

void RunFolder::write_manifest(const nlohmann::json& manifest) {
  update_file(manifest_path(folder_), [&](std::ostream& out) { out << manifest_text(manifest); });
}

void RunFolder::resume(const std::function<bool(const Sample&)>& keep) {
  const std::filesystem::path file = folder_ / kSamplesFile;
  if (!exists(manifest_path(folder_)) ||
      (!exists(file) && exists(folder_ / kPublishedSamplesFile))) {
    refuse("{}: holds samples that cannot be resumed. {}", folder_.string(), kFreshAdvice);
  }
  if (!exists(file)) return;
  cut_torn_line(file);
  std::vector<bool> kept;
  read_samples(folder_, [&](const Sample& sample) { kept.push_back(keep(sample)); });
  if (std::ranges::count(kept, false) == 0) return;
  update_file(file, [&](std::ostream& out) {
    auto is_kept = kept.begin();
    read_sample_lines(folder_, [&](std::string_view line) {
      if (*is_kept++) out << line << '\n';
    });
  });
}

void RunFolder::open_samples() {
  if (samples_ >= 0) return;
  const std::filesystem::path file = folder_ / kSamplesFile;
  if (!exists(file)) update_file(file, [](std::ostream&) {});
  samples_ = open(file.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (samples_ < 0) fail_to_append();
}

void RunFolder::append(std::span<const Sample> samples) {
  open_samples();
  std::string lines;
  for (const Sample& sample : samples) lines += to_json_line(sample) + '\n';
  for (std::string_view rest = lines; !rest.empty();) {
    const ssize_t written = write(samples_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail_to_append();
    if (written > 0) rest.remove_prefix(written);
  }
  if (std::chrono::steady_clock::now() - last_sync_ > kSyncInterval) {
    if (fdatasync(samples_) != 0 && errno != EINVAL) fail_to_append();
    last_sync_ = std::chrono::steady_clock::now();
  }
}

void RunFolder::finish() {
  open_samples();
  if (fdatasync(samples_) != 0 && errno != EINVAL) fail_to_append();
  if (close(std::exchange(samples_, -1)) != 0) fail_to_append();
  sync_folder(folder_);
}

void RunFolder::fail_to_append() const {
  refuse("{}: cannot write: {}. What is measured is kept; the same command resumes.",
         (folder_ / kSamplesFile).string(), last_error());
}

}  // namespace ndevm::analysis
