#include "table_layout.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/text.hpp"
#include "records.hpp"

namespace ndevm {
namespace {

std::size_t numbers_in(const Record& record) {
  return std::ranges::count_if(record.cells, looks_measured);
}

/// The most frequent value, and of several the largest; zero if there is none.
std::size_t commonest(const std::map<std::size_t, std::size_t>& frequencies) {
  std::pair<std::size_t, std::size_t> best;
  for (const auto& [value, frequency] : frequencies) best = std::max(best, {frequency, value});
  return best.second;
}

/// At least two different names and no number. A row of units, such as "mm,mm", is not.
bool could_be_names(const Record& record) {
  std::set<std::string> names(record.cells.begin(), record.cells.end());
  names.erase("");
  // "10ms" may name a column, whereas "1.5 ms" is a measurement.
  const auto is_value = [](const std::string& cell) {
    return looks_numeric(cell) || (looks_measured(cell) && cell.find(' ') != std::string::npos);
  };
  const auto is_unit = [](const std::string& cell) {
    return cell[0] == '(' || cell[0] == '[' || cell.find_first_not_of("-:=") == std::string::npos;
  };
  return names.size() >= 2 && 2 * names.size() > record.cells.size() &&
         std::ranges::none_of(names, is_value) && !std::ranges::all_of(names, is_unit);
}

/// ",0,1,2": what pandas writes above unnamed columns.
bool is_numbered_header(const Record& record) {
  for (std::size_t column = 1; column < record.cells.size(); ++column) {
    if (record.cells[column] != std::to_string(column - 1)) return false;
  }
  return record.cells.size() > 2 && record.cells[0].empty();
}

/// Names of the wrong width are still the header, so that the rows are refused, unless they read
/// like a sentence.
bool is_header(const Record& record, std::size_t width, char separator) {
  if (!could_be_names(record)) return false;
  if (record.cells.size() == width) return true;
  return separator != ' ' &&
         (record.cells.size() > width || record.text.find(' ') == std::string_view::npos);
}

/// A record loses its trailing empty cells, which in a header are columns without a name.
Record with_unnamed_columns(Record record, std::size_t width, char separator) {
  const std::size_t last = record.text.find_last_not_of(std::string{separator, ' '});
  const auto unnamed = std::ranges::count(record.text.substr(last + 1), separator);
  if (record.cells.size() < width && record.cells.size() + unnamed >= width)
    record.cells.resize(width);
  return record;
}

/// The records up to the 200th with a number, without the comments that cannot be a header.
std::vector<Record> first_records(std::string_view text, char separator, bool marks_are_text) {
  std::vector<Record> sample;
  RecordReader reader(text, separator);
  Record read;
  for (int numeric_rows = 0; numeric_rows < 200 && reader.next(read);) {
    if (!read.marked_cells.empty()) {
      if (!marks_are_text) continue;
      read.cells = read.marked_cells;
      read.mark = {};
    }
    // Of the comments, only the last before a record can be its header.
    if (read.cells.empty() && !sample.empty() && sample.back().cells.empty()) sample.pop_back();
    sample.push_back(read);
    if (numbers_in(read) != 0) ++numeric_rows;
  }
  return sample;
}

}  // namespace

std::vector<std::string> header_in_comment(const Record& comment, std::size_t width,
                                           char separator) {
  for (const char tried : {separator, ',', ' '}) {
    Record names;
    const bool found = RecordReader(comment.text, tried).next(names);
    if (found && names.cells.size() == width && could_be_names(names)) return names.cells;
  }
  return {};
}

TableLayout find_layout(std::string_view text, char separator) {
  std::vector<Record> sample = first_records(text, separator, false);
  const bool rows_are_marked = std::ranges::none_of(sample, numbers_in);
  if (rows_are_marked) sample = first_records(text, separator, true);
  std::map<std::size_t, std::size_t> widths;
  std::map<std::size_t, std::size_t> number_counts;
  int text_starts = 0;
  for (const Record& record : sample) {
    if (const std::size_t numbers = numbers_in(record); numbers != 0) {
      ++widths[record.cells.size()];
      ++number_counts[numbers];
      text_starts += looks_measured(record.cells[0]) ? -1 : 1;
    }
  }
  const std::size_t width = commonest(widths);
  const std::size_t numbers = std::max<std::size_t>(1, commonest(number_counts));
  TableLayout layout{
      .columns = width, .starts_with_text = text_starts > 0, .rows_are_marked = rows_are_marked};
  const auto first_with = [&](auto from, std::size_t least) {
    return std::find_if(from, sample.end(), [&](const Record& record) {
      return numbers_in(record) >= least && !is_numbered_header(record);
    });
  };
  const auto full_row = first_with(sample.begin(), numbers);
  const auto line_of = [&](auto record) {
    return record == sample.end() ? SIZE_MAX : record->line;
  };

  for (auto above = full_row; above != sample.begin();) {
    --above;
    const Record names = with_unnamed_columns(*above, width, separator);
    if (is_header(names, width, separator) || is_numbered_header(names)) {
      layout.header = names.cells;
      layout.columns = names.cells.size();
      layout.header_line = above->line;
      layout.first_line = line_of(first_with(above, 1));
      if (line_of(above + 1) < layout.first_line) layout.below_header = above[1].cells;
      return layout;
    }
  }
  // A title may hold a number or two. A row with half the usual numbers is data with a fault.
  const auto first_row = first_with(sample.begin(), (numbers + 1) / 2);
  layout.first_line = line_of(first_row);
  if (first_row != sample.begin() && first_row[-1].cells.empty()) {
    layout.header = header_in_comment(first_row[-1], width, separator);
    layout.header_is_comment = !layout.header.empty();
  } else if (first_row != sample.begin()) {
    layout.title = first_row[-1].cells;
  }
  return layout;
}

std::optional<std::string> with_tabs_for_wide_gaps(std::string_view text) {
  std::string tabbed;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.size(), text.find_first_not_of(' ', at));
    if (end == at) {
      tabbed += text[at++];
      continue;
    }
    if (at != 0 && text[at - 1] != '\n') tabbed += end - at > 1 ? '\t' : ' ';
    at = end;
  }
  const TableLayout layout = find_layout(tabbed, '\t');
  if (layout.header_line == 0) return std::nullopt;
  // In "quick 1000" and "10 200" the space lies between two cells.
  const auto is_two_cells = [](std::string_view cell) {
    const std::size_t space = cell.find(' ');
    return space != std::string_view::npos && (!looks_measured(cell) || looks_numeric(cell)) &&
           (looks_numeric(cell.substr(0, space)) ||
            looks_numeric(cell.substr(cell.rfind(' ') + 1)));
  };
  for (const Record& record : first_records(tabbed, '\t', false)) {
    if (record.line <= layout.header_line) continue;
    if ((numbers_in(record) != 0 && record.cells.size() != layout.columns) ||
        std::ranges::any_of(record.cells, is_two_cells)) {
      return std::nullopt;
    }
  }
  return layout.first_line == SIZE_MAX ? std::nullopt : std::optional(std::move(tabbed));
}

}  // namespace ndevm
