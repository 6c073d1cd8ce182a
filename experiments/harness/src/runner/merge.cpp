// Joins the shards of one run.
#include <fmt/ranges.h>

#include "ndevm/support/error.hpp"
#include "runner/manifest.hpp"
#include "runner/recording.hpp"

namespace ndevm::experiments {
namespace {

const std::vector<std::string> keys_shared_by_shards = {"commit", "dirty", "compiler", "flags",
                                                        "spec"};

struct ShardFolder {
  std::filesystem::path path;
  nlohmann::json manifest;
  Shard shard;
  std::string merged_machine;
};

ShardFolder open_shard(const std::filesystem::path& path) {
  nlohmann::json manifest = analysis::read_manifest(path);
  const Shard shard = Shard::parse(manifest.value("shard", "0/1"));
  return {path, std::move(manifest), shard};
}

void check_one_run(const std::vector<ShardFolder>& folders) {
  const ShardFolder& first = folders.front();
  for (const ShardFolder& folder : folders) {
    std::string differences =
        manifest_differences(first.manifest, folder.manifest, keys_shared_by_shards);
    if (folder.shard.count != first.shard.count) {
      differences +=
          fmt::format("\n  shards: {} there, {} here", first.shard.count, folder.shard.count);
    }
    if (differences.empty()) continue;
    throw InputError(fmt::format("{}: not a shard of the same run as {}:{}", folder.path.string(),
                                 first.path.string(), differences));
  }
}

void check_each_shard_once(const std::vector<ShardFolder>& folders) {
  constexpr std::size_t most_problems = 20;
  std::vector<std::vector<std::string>> holders(folders.front().shard.count);
  for (const ShardFolder& folder : folders) holders[folder.shard.index].push_back(folder.path);
  std::vector<std::string> problems;
  for (std::size_t index = 0; index < holders.size() && problems.size() < most_problems; ++index) {
    if (holders[index].empty()) {
      problems.push_back(fmt::format("shard {}/{} is missing", index, holders.size()));
    } else if (holders[index].size() > 1) {
      problems.push_back(fmt::format("shard {}/{} is repeated: {}", index, holders.size(),
                                     fmt::join(holders[index], ", ")));
    }
  }
  if (!problems.empty())
    throw InputError(fmt::format("cannot merge:\n  {}", fmt::join(problems, "\n  ")));
}

void copy_shard(const ShardFolder& folder, const Spec& spec, SampleSet& merged,
                const analysis::SampleSink& store) {
  const std::string own_machine = folder.manifest.value("machine", "");
  const std::uint64_t before = merged.counts().samples;
  analysis::read_samples(folder.path, [&](analysis::Sample&& sample) {
    const SampleKey key = merged.key_of(sample);
    if (!is_in_shard(spec, key.workload, key.index, folder.shard) || !merged.insert(sample)) {
      throw InputError(fmt::format("{}: {} is repeated, or belongs to another shard",
                                   folder.path.string(), name_of(sample)));
    }
    if (sample.machine == own_machine) sample.machine = folder.merged_machine;
    store(sample);
  });
  const std::uint64_t found = merged.counts().samples - before;
  const std::uint64_t planned = planned_samples(spec, folder.shard);
  if (found == planned) return;
  throw InputError(
      fmt::format("{}: shard {}/{} is unfinished, with {} of {} samples; run it again to resume",
                  folder.path.string(), folder.shard.index, folder.shard.count, found, planned));
}

bool holds_the_same_merge(const std::filesystem::path& out, const nlohmann::json& manifest) {
  if (!exists(analysis::manifest_path(out))) return false;
  std::vector<std::string> keys = keys_shared_by_shards;
  keys.insert(keys.end(), {"merged_shards", "started"});
  return manifest_differences(analysis::read_manifest(out), manifest, keys).empty();
}

}  // namespace

RunCounts merge_runs(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& out, bool fresh) {
  std::vector<ShardFolder> folders;
  for (const std::filesystem::path& path : shards) {
    folders.push_back(open_shard(path));
    if (exists(out) && equivalent(path, out)) {
      throw InputError(fmt::format("--out {}: is one of the shards", out.string()));
    }
  }
  check_one_run(folders);
  check_each_shard_once(folders);
  std::ranges::sort(folders, {}, [](const ShardFolder& folder) { return folder.shard.index; });

  nlohmann::json manifest = folders.front().manifest;
  const Spec spec = spec_in_manifest(manifest, folders.front().path);
  for (ShardFolder& folder : folders) {
    folder.merged_machine = absorb_manifest(manifest, folder.manifest);
  }
  manifest.erase("shard");
  manifest["merged_shards"] = folders.size();
  manifest["planned_samples"] = planned_samples(spec, {});

  analysis::RunFolder written(out);
  if (!fresh && !holds_the_same_merge(out, manifest)) written.require_no_run();
  SampleSet merged(spec);
  written.replace(manifest, [&](const analysis::SampleSink& store) {
    for (const ShardFolder& folder : folders) copy_shard(folder, spec, merged, store);
  });
  return merged.counts();
}

}  // namespace ndevm::experiments
