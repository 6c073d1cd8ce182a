#include "record/publish.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>

#include "ndevm/analysis/run_folder.hpp"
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

void write_gzip(std::ostream& out, std::vector<PublishedLine>& lines) {
  constexpr int gzip_window = 15 + 16;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, gzip_window, 9, Z_FILTERED) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, deflateEnd);
  std::array<char, 1 << 16> block;
  const auto drain = [&](int flush) {
    do {
      stream.next_out = reinterpret_cast<Bytef*>(block.data());
      stream.avail_out = block.size();
      deflate(&stream, flush);
      out.write(block.data(), static_cast<std::streamsize>(block.size() - stream.avail_out));
    } while (stream.avail_out == 0);
  };
  for (PublishedLine& line : lines) {
    stream.next_in = reinterpret_cast<Bytef*>(line.text.data());
    stream.avail_in = static_cast<uInt>(line.text.size());
    drain(Z_NO_FLUSH);
  }
  drain(Z_FINISH);
}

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
  write_file(copy / kPublishedSamplesFile, [&](std::ostream& file) { write_gzip(file, lines); });
}

}  // namespace ndevm::analysis
