#include "record/samples_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "documents/escape.hpp"
#include "ndevm/support/error.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

// These stand in every table, in this order. Any other column follows if some sample has it.
std::vector<std::string> usual_columns(const Sample& first) {
  std::vector<std::string> names = {"workload",  "index",   "label",
                                    "operation", "variant", "machine"};
  if (first.has_shapes()) {
    names.insert(names.end(), {"dimension", "extreme_vertices", "input_size", "output_size"});
  } else {
    names.emplace_back(first.imported ? "input_size" : "size");
  }
  names.insert(names.end(), {"sweep", "time_ns", "times_ns", "instructions", "peak_bytes",
                             "input_digest", "digest", "status"});
  return names;
}

}  // namespace

void SamplesTable::add(const Sample& sample) {
  if (rows_.empty()) {
    for (const std::string& name : usual_columns(sample)) columns_.rank(name);
  }
  std::vector<std::string> cells;
  const auto put = [&](const std::string& column, std::string cell) {
    const std::size_t at = columns_.rank(column);
    if (at >= cells.size()) cells.resize(at + 1);
    cells[at] = std::move(cell);
  };
  const auto put_number = [&](const std::string& column, const auto& value) {
    if (value) put(column, fmt::to_string(*value));
  };
  for (const auto& [column, text] : {std::pair("workload", &sample.workload),
                                     {"label", &sample.label},
                                     {"operation", &sample.operation},
                                     {"variant", &sample.variant},
                                     {"machine", &sample.machine},
                                     {"input_digest", &sample.input_digest},
                                     {"digest", &sample.digest}}) {
    put(column, csv_field(*text));
  }
  put("index", fmt::to_string(sample.index));
  put("status", std::string(to_string(sample.status)));
  if (sample.has_shapes()) {
    put("dimension", fmt::to_string(sample.dimension));
    put("extreme_vertices", fmt::to_string(sample.extreme_vertices));
    put("input_size", fmt::to_string(sample.extreme_vertices));
  }
  put_number("size", sample.size);
  put_number("input_size", sample.input_size);
  if (sample.has_output_size()) put("output_size", fmt::to_string(sample.output_size));
  put_number("sweep", sample.sweep);
  if (!sample.times_ns.empty()) put("time_ns", fmt::to_string(median(sample.times_ns)));
  put("times_ns", fmt::to_string(fmt::join(sample.times_ns, " ")));
  for (const MeasureRow& measure : counted_measures())
    put_number(measure.field, sample.count(measure));
  for (const auto& [name, count] : sample.counters) {
    // A counter may have the name of a column that came later.
    const bool taken = name == "path" || (name == "size" && sample.size);
    put(taken ? "counters." + name : counter_measure(name).name, fmt::to_string(count));
  }
  for (const auto& [name, value] : sample.parameters) put("sweep." + name, fmt::to_string(value));
  if (!sample.path.empty()) put("path", csv_field(sample.path));
  const std::string text = fmt::to_string(fmt::join(cells, ","));
  spool_ << text;
  rows_.push_back({text.size(), cells.size()});
}

void SamplesTable::write(std::ostream& csv) {
  if (rows_.empty()) {
    for (const std::string& name : usual_columns({})) columns_.rank(name);
  }
  for (const std::string& column : columns_.names()) {
    csv << csv_field(column) << (&column == &columns_.names().back() ? '\n' : ',');
  }
  spool_.seekg(0);
  std::string text;
  for (const Row& row : rows_) {
    text.resize(row.bytes);
    spool_.read(text.data(), std::ssize(text));
    csv << text << std::string(columns_.names().size() - row.cells, ',') << '\n';
  }
  if (!spool_) throw InputError(spool_folder_.path().string() + ": cannot hold the samples");
}

}  // namespace ndevm::analysis
