#include "runner/recording.hpp"

#include <fmt/format.h>

#include "ndevm/support/error.hpp"
#include "runner/manifest.hpp"

namespace ndevm::experiments {

void Recording::begin(const nlohmann::json& manifest, const Outdated& outdated) {
  machine_ = manifest.at("machine");
  if (!analysis::holds_run(folder.path())) return folder.write_manifest(manifest);
  if (!exists(analysis::manifest_path(folder.path()))) folder.require_no_run();
  nlohmann::json stored = analysis::read_manifest(folder.path());
  const std::string differences = manifest_differences(
      stored, manifest,
      {"commit", "dirty", "compiler", "flags", "program_digest", "shard", "pairing", "spec"});
  if (!differences.empty()) {
    throw InputError(
        fmt::format("{}: holds a run of a different spec or build:{}\n"
                    "Give --fresh to discard it, or choose another --out.",
                    folder.path().string(), differences));
  }
  folder.resume([&](const analysis::Sample& sample) {
    if (outdated(sample, samples.key_of(sample))) return false;
    if (!samples.insert(sample)) throw InputError(name_of(sample) + " is there twice");
    return true;
  });
  if (manifest.at("planned_samples") > samples.counts().samples) {
    machine_ = absorb_manifest(stored, manifest);
    folder.write_manifest(stored);
  }
}

void Recording::append(std::vector<analysis::Sample> measured) {
  std::erase_if(measured, [&](const analysis::Sample& sample) { return !samples.insert(sample); });
  for (analysis::Sample& sample : measured) sample.machine = machine_;
  folder.append(measured);
}

}  // namespace ndevm::experiments
