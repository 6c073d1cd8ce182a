#include "record/publish.hpp"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <ostream>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/compression.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/files.hpp"
#include "record/folder_files.hpp"
#include "record/name_order.hpp"
#include "record/redaction.hpp"
#include "record/repeating.hpp"

namespace ndevm::analysis {
namespace {

struct PublishedLine {
  std::size_t workload;
  std::uint64_t index;
  std::string text;
};

}  // namespace

std::vector<std::string> copy_for_publishing(const std::filesystem::path& run,
                                             const std::vector<std::filesystem::path>& sources,
                                             const std::filesystem::path& copy) {
  const nlohmann::json original = read_manifest(run);
  Redaction redaction(Field(original).text_or("command_folder"));
  // Read once for the secrets alone, since one may stand bare before it stands behind its name.
  nlohmann::json manifest = original;
  redaction.apply(manifest);

  std::map<std::string, std::map<std::string, std::string>> names;
  NameOrder order;
  std::vector<PublishedLine> lines;
  read_sample_lines(run, [&](std::string_view line) {
    nlohmann::json json = nlohmann::json::parse(line, nullptr, false);
    if (json.is_object()) json.erase("calls");  // Kilobytes a sample, and only a gate reads them.
    for (const char* key : {"workload", "label"}) {
      if (json.contains(key) && json[key].is_string()) redaction.keep_apart(json[key], names[key]);
    }
    redaction.apply(json);
    const Sample sample = sample_from_json(json);
    lines.push_back({order.rank(sample.workload), sample.index, to_json_line(sample) + '\n'});
    lines.back().text.shrink_to_fit();
  });
  manifest = original;
  redaction.apply(manifest);
  std::vector<std::string> warnings = copy_sources(run, original, sources, copy, manifest);
  RunFolder(copy).write_manifest(manifest);
  write_instructions(manifest, copy);

  // The samples of an input share digests, which compress only when they lie close together.
  std::ranges::stable_sort(
      lines, {}, [](const PublishedLine& line) { return std::pair(line.workload, line.index); });
  std::vector<std::string_view> pieces(lines.size());
  std::ranges::transform(lines, pieces.begin(), &PublishedLine::text);
  write_file(copy / kPublishedSamplesFile,
             [&](std::ostream& file) { write_gzip(file, pieces, Effort::smallest); });
  return warnings;
}

}  // namespace ndevm::analysis
