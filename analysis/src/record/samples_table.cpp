#include "record/samples_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "documents/escape.hpp"
#include "ndevm/support/error.hpp"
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

}  // namespace

void SamplesTable::add(const Sample& sample) {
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

void SamplesTable::write(std::ostream& csv) {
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
}

}  // namespace ndevm::analysis
