#include "record/sample_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>
#include <ostream>
#include <tuple>

#include "documents/escape.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "record/name_order.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

template <class T>
std::string optional_field(const std::optional<T>& value) {
  return value ? fmt::to_string(*value) : "";
}

std::string csv_row(const Sample& sample) {
  const auto of_shape = [&](auto value) { return sample.imported ? "" : fmt::to_string(value); };
  return fmt::format(
      "{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}", csv_field(sample.workload),
      sample.index, csv_field(sample.label), csv_field(sample.operation), csv_field(sample.variant),
      csv_field(sample.machine), of_shape(sample.dimension), of_shape(sample.extreme_vertices),
      sample.input_size ? fmt::to_string(*sample.input_size) : of_shape(sample.extreme_vertices),
      sample.has_output_size() ? of_shape(sample.output_size) : "", optional_field(sample.sweep),
      sample.times_ns.empty() ? "" : fmt::to_string(median(sample.times_ns)),
      fmt::join(sample.times_ns, " "), optional_field(sample.instructions),
      optional_field(sample.peak_bytes), csv_field(sample.input_digest), csv_field(sample.digest),
      to_string(sample.status));
}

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

// The counters' columns are known only at the end, so the rows wait in a file of their own.
class CsvSamples final : public SampleFile {
 public:
  void add(const Sample& sample) override {
    std::vector<std::string> cells;
    const auto put = [&](const std::string& column, std::string cell) {
      const std::size_t at = columns_.rank(column);
      if (at >= cells.size()) cells.resize(at + 1);
      cells[at] = std::move(cell);
    };
    for (const auto& [name, count] : sample.counters) {
      // Stored runs may have a counter of this name.
      put(name == "path" ? "counters.path" : name, fmt::to_string(count));
    }
    for (const auto& [name, value] : sample.parameters) put("sweep." + name, fmt::to_string(value));
    if (!sample.path.empty()) put("path", csv_field(sample.path));
    std::string text = csv_row(sample);
    for (const std::string& cell : cells) text += ',' + cell;
    spool_ << text;
    rows_.push_back({text.size(), cells.size()});
  }

  void write(const std::filesystem::path& /*folder*/, const std::filesystem::path& out) override {
    write_file(out / "samples.csv", [&](std::ostream& csv) {
      csv << "workload,index,label,operation,variant,machine,dimension,extreme_vertices,"
             "input_size,output_size,sweep,time_ns,times_ns,instructions,peak_bytes,input_digest,"
             "digest,status";
      for (const std::string& column : columns_.names()) csv << ',' << csv_field(column);
      csv << '\n';
      spool_.seekg(0);
      std::string text;
      for (const Row& row : rows_) {
        text.resize(row.bytes);
        spool_.read(text.data(), std::ssize(text));
        csv << text << std::string(columns_.names().size() - row.further_cells, ',') << '\n';
      }
      if (!spool_) throw InputError(spool_folder_.path().string() + ": cannot hold the samples");
    });
  }

 private:
  struct Row {
    std::size_t bytes;
    std::size_t further_cells;
  };

  TemporaryFolder spool_folder_;
  std::fstream spool_{spool_folder_.path() / "rows",
                      std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary};
  NameOrder columns_;
  std::vector<Row> rows_;
};

class PublishedSamples final : public SampleFile {
 public:
  void add(const Sample& sample) override {
    lines_.push_back({workloads_.rank(sample.workload), sample.index, to_json_line(sample) + '\n'});
    lines_.back().text.shrink_to_fit();
  }

  void write(const std::filesystem::path& folder, const std::filesystem::path& out) override {
    if (exists(out / "samples.jsonl")) {
      throw InputError(fmt::format(
          "{}: holds a run's own samples.jsonl; publish into another folder", out.string()));
    }
    // The samples of a shape share digests, which compress only when they lie close together.
    std::ranges::stable_sort(
        lines_, {}, [](const PublishedLine& line) { return std::pair(line.workload, line.index); });
    FileBatch batch;
    batch.add(out / "samples.jsonl.gz", [&](std::ostream& file) { write_gzip(file, lines_); });
    batch.add(out / "manifest.json", read_file(folder / "manifest.json"));
    batch.commit();
  }

 private:
  NameOrder workloads_;
  std::vector<PublishedLine> lines_;
};

}  // namespace

std::unique_ptr<SampleFile> csv_sample_file() { return std::make_unique<CsvSamples>(); }

std::unique_ptr<SampleFile> published_sample_file() { return std::make_unique<PublishedSamples>(); }

}  // namespace ndevm::analysis
