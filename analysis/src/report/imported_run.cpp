#include "report/imported_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ndevm/support/text.hpp"
#include "report/cells.hpp"

namespace ndevm::analysis {
namespace {

// Whole phrases, because a benchmark's or a counter's name may hold the word "shape".
void speak_of_sizes(std::string& text) {
  static const std::vector<std::pair<std::string_view, std::string_view>> phrases = {
      {"shapes are empty, so they have", "sizes have"},
      {"Dropped shapes", "Dropped sizes"},
      {"each shape", "each size"},
      {"he shapes ", "he sizes "},
      {"over shapes", "over sizes"},
      {"one shape", "one size"},
      {"same shapes", "same sizes"},
      {"; the table of costs fits against input plus output size", ""},
      {" The table of costs and the fits", " The table of times and the fits"},
      {", and how to repeat them", ""}};
  for (const auto& [phrase, instead] : phrases) {
    for (std::size_t at; (at = text.find(phrase)) != std::string::npos;) {
      text.replace(at, phrase.size(), instead);
    }
  }
}

std::string time_with_unit(double nanoseconds) {
  if (nanoseconds >= 1e9) return significant(nanoseconds / 1e9) + " s";
  if (nanoseconds >= 1e6) return significant(nanoseconds / 1e6) + " ms";
  if (nanoseconds >= 1e3) return significant(nanoseconds / 1e3) + " µs";
  return significant(nanoseconds) + " ns";
}

}  // namespace

Table benchmarks_table(const Run& run, const ReportSpec& spec) {
  Table table{spec.file_name("costs"), "Time of each benchmark",
              "The median, the least and the most of the times that were imported."};
  table.headline = true;
  table.columns = {text_column("Workload"),
                   text_column("Clock"),
                   {"Size"},
                   {"Times"},
                   {"Median"},
                   {"Least"},
                   {"Most"}};
  for (const Series& series : run.series) {
    for (std::size_t at = 0; at < series.points.size(); ++at) {
      const Point& point = series.points[at];
      if (!point.ok() || point.repetitions == 0) continue;
      std::string size;
      for (const auto& [name, column] : series.parameters) {
        if (!std::isnan(column[at])) size = fmt::to_string(column[at]);
      }
      const auto [least, most] = std::ranges::minmax(series.times(point));
      const bool several = point.repetitions > 1;
      table.rows.push_back({run.place(series), series.label, size,
                            std::to_string(point.repetitions), time_with_unit(point.time),
                            several ? time_with_unit(least) : "",
                            several ? time_with_unit(most) : ""});
    }
  }
  return table;
}

Finding unchecked_caution(const Run& run) {
  const std::string detail =
      fmt::format("The times were imported from {}.{}", run.field("imported_from"),
                  and_note(run.field("import_notes")));
  return {"The results are unchecked.", detail, detail};
}

void reword_as_imported(Table& table) {
  static const std::map<std::string, std::string> titles = {
      {"Algorithm", "Clock"}, {"Shapes", "Sizes"}, {"Crashed", "Failed"}};
  speak_of_sizes(table.title);
  speak_of_sizes(table.note);
  for (std::size_t at = 0; at < table.columns.size(); ++at) {
    std::string& title = table.columns[at].title;
    if (titles.contains(title)) title = titles.at(title);
    if (!contains({"Wrong", "Timed out", "Out of memory"}, title)) continue;
    for (auto& row : table.rows) row[at].clear();
  }
}

void reword_as_imported(Figure& figure) { speak_of_sizes(figure.caption); }

void reword_as_imported(Finding& caution) { speak_of_sizes(caution.detail); }

}  // namespace ndevm::analysis
