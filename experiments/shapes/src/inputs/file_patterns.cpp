#include "inputs/file_patterns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "inputs/shape_workload.hpp"
#include "inputs/wildcards.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

bool has_pattern(const Workload& workload) {
  return std::ranges::any_of(shapes_of(workload).files, has_wildcards, &DataFile::path);
}

bool is_utf8(const std::string& name) {
  using nlohmann::json;
  return json(name).dump(-1, ' ', false, json::error_handler_t::ignore) ==
         json(name).dump(-1, ' ', false, json::error_handler_t::replace);
}

/// The files of one workload.
class FileExpansion {
 public:
  FileExpansion(const std::filesystem::path& spec_file, const std::filesystem::path& data,
                const Workload* resumed)
      : spec_file_(spec_file), data_(data) {
    if (resumed == nullptr) return;
    for (const DataFile& file : shapes_of(*resumed).files) stored_.emplace(file.reading, file.path);
  }

  void expand(Workload& workload) {
    const nlohmann::json& written = workload.definition.at("files");
    const std::vector<DataFile>& entries = shapes_of(workload).files;
    std::vector<bool> is_plain;
    for (const DataFile& entry : entries) {
      is_plain.push_back(!is_pattern(entry));
      if (is_plain.back()) listed_.emplace(entry.reading, entry.path);
    }
    nlohmann::json rewritten = nlohmann::json::array();
    for (std::size_t position = 0; position < entries.size(); ++position) {
      const DataFile& entry = entries[position];
      nlohmann::json item = written.is_array() ? written[position] : written;
      for (const std::string& name :
           is_plain[position] ? std::vector{entry.path} : names_for(entry)) {
        (item.is_object() ? item["file"] : item) = name;
        rewritten.push_back(item);
      }
    }
    if (const auto samples = Field(workload.definition).find("samples");
        samples && samples->number() > static_cast<double>(rewritten.size())) {
      throw InputError(fmt::format("{}: workload \"{}\": samples is {}, but it has {} files",
                                   spec_file_.string(), workload.name, samples->display(),
                                   rewritten.size()));
    }
    workload.samples = std::min<std::uint64_t>(workload.samples, rewritten.size());
    workload.definition["files"] = std::move(rewritten);
    workload.details = read_shape_workload(Field(workload.definition)).details;
  }

  /// Files that match now, but that the resumed run did not begin with.
  [[nodiscard]] std::size_t left_out() const {
    return std::ranges::count_if(on_disk_,
                                 [&](const Key& file) { return !listed_.contains(file); });
  }

 private:
  using Key = std::pair<nlohmann::json, std::string>;

  /// A name stands for itself if there is such a file. So does one like "scan[1].nrrd" that matches
  /// nothing: it is an absent file, as any other name would be.
  [[nodiscard]] bool is_pattern(const DataFile& entry) const {
    if (!has_wildcards(entry.path) || stored_.contains({entry.reading, entry.path})) return false;
    std::error_code no_such_name;
    if (exists(data_ / entry.path, no_such_name)) return false;
    return entry.path.find_first_of("*?") != std::string::npos || !stored_matches(entry).empty() ||
           !disk_matches(entry).empty();
  }

  /// A file that the workload has already, read in the same way, is not taken again.
  std::vector<std::string> names_for(const DataFile& entry) {
    const std::vector<std::string> present = disk_matches(entry);
    for (const std::string& name : present) on_disk_.emplace(entry.reading, name);
    std::vector<std::string> names = stored_matches(entry);
    if (names.empty()) names = present;
    if (names.empty()) {
      fail(entry, fmt::format("no file in {} matches \"{}\"", data_.empty() ? "." : data_.string(),
                              entry.path));
    }
    std::erase_if(names, [&](const std::string& name) {
      return !listed_.emplace(entry.reading, name).second;
    });
    return names;
  }

  [[nodiscard]] std::vector<std::string> stored_matches(const DataFile& entry) const {
    std::vector<std::string> names;
    for (const auto& [reading, name] : stored_) {
      if (reading == entry.reading && matches_pattern(entry.path, name)) names.push_back(name);
    }
    return names;
  }

  [[nodiscard]] std::vector<std::string> disk_matches(const DataFile& entry) const {
    std::vector<std::string> names;
    try {
      names = files_matching(entry.path, data_);
    } catch (const InputError& error) {
      fail(entry, error.what());
    }
    std::erase_if(names, [&](const std::string& name) {
      if (!is_utf8(name))
        fail(entry, fmt::format("the name of {} is not UTF-8; rename it", excerpt(name)));
      std::error_code absent;
      return equivalent(data_ / name, spec_file_, absent);
    });
    return names;
  }

  [[noreturn]] void fail(const DataFile& entry, const std::string& cause) const {
    throw InputError(fmt::format("{}: {}: {}", spec_file_.string(), entry.place, cause));
  }

  const std::filesystem::path& spec_file_;
  const std::filesystem::path& data_;
  std::set<Key> stored_;
  std::set<Key> on_disk_;
  std::set<Key> listed_;
};

}  // namespace

bool has_patterns(const Spec& spec) { return std::ranges::any_of(spec.workloads, has_pattern); }

std::vector<std::string> expand_patterns(Spec& spec, const std::filesystem::path& spec_file,
                                         const std::filesystem::path& data, const Spec* resumed) {
  std::map<std::string, const Workload*> stored;
  if (resumed != nullptr) {
    for (const Workload& workload : resumed->workloads) stored[workload.name] = &workload;
  }
  std::vector<std::string> notes;
  for (Workload& workload : spec.workloads) {
    if (!has_pattern(workload)) continue;
    FileExpansion expansion(spec_file, data, stored[workload.name]);
    expansion.expand(workload);
    if (const std::size_t count = expansion.left_out(); count != 0) {
      notes.push_back(fmt::format(
          "workload \"{}\" keeps the files that the run began with, and leaves out {} more; "
          "--fresh starts again with all",
          workload.name, count));
    }
  }
  return notes;
}

}  // namespace ndevm::experiments
