#include "record/publish.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/compression.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/files.hpp"
#include "record/folder_files.hpp"
#include "record/name_order.hpp"
#include "record/redaction.hpp"

namespace ndevm::analysis {
namespace {

struct PublishedLine {
  std::size_t workload;
  std::uint64_t index;
  std::string text;
};

}  // namespace

void copy_for_publishing(const std::filesystem::path& run, const std::filesystem::path& copy) {
  nlohmann::json manifest = read_manifest(run);
  Redaction redaction(Field(manifest).text_or("command_folder"));
  // Read once for the secrets alone, since one may stand bare before it stands behind its name.
  nlohmann::json rehearsal = manifest;
  redaction.apply(rehearsal);
  std::set<std::string> workloads;
  std::set<std::string> labels;
  read_samples(run, [&](Sample&& sample) {
    workloads.insert(std::move(sample.workload));
    labels.insert(std::move(sample.label));
  });
  redaction.keep_apart(workloads);
  redaction.keep_apart(labels);
  redaction.apply(manifest);
  RunFolder(copy).write_manifest(manifest);

  NameOrder order;
  std::vector<PublishedLine> lines;
  read_sample_lines(run, [&](std::string_view line) {
    nlohmann::json json = nlohmann::json::parse(line);
    json.erase("calls");  // Kilobytes a sample, and only a gate reads them.
    redaction.apply(json);
    const Sample sample = parse_sample(json.dump());
    lines.push_back({order.rank(sample.workload), sample.index, to_json_line(sample) + '\n'});
    lines.back().text.shrink_to_fit();
  });
  // The samples of an input share digests, which compress only when they lie close together.
  std::ranges::stable_sort(
      lines, {}, [](const PublishedLine& line) { return std::pair(line.workload, line.index); });
  std::vector<std::string_view> pieces(lines.size());
  std::ranges::transform(lines, pieces.begin(), &PublishedLine::text);
  write_file(copy / kPublishedSamplesFile,
             [&](std::ostream& file) { write_gzip(file, pieces, Effort::smallest); });
}

}  // namespace ndevm::analysis
