#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "documents/escape.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kScreenColumns = 100;
constexpr std::size_t kNameColumns = 48;
// Every table has its main result among its first few columns of figures.
constexpr std::ptrdiff_t kFewestFigures = 4;
constexpr std::ptrdiff_t kScreenLines = 46;

std::string wrapped(const std::string& text) {
  constexpr std::size_t width = kScreenColumns - 2;
  std::string result = "- ";
  std::string_view rest = text;
  while (rest.size() > width) {
    const std::size_t space = rest.rfind(' ', width);
    if (space == std::string_view::npos) break;
    result += fmt::format("{}\n  ", rest.substr(0, space));
    rest.remove_prefix(space + 1);
  }
  return fmt::format("{}{}\n", result, rest);
}

std::string bulleted(const std::string& heading, const std::vector<Finding>& items) {
  if (items.empty()) return "";
  std::string text = heading + '\n';
  for (const Finding& item : items) text += wrapped(one_line(item.verdict + and_note(item.gist)));
  return text + '\n';
}

std::size_t widest_line(const std::string& text) {
  std::size_t widest = 0;
  std::size_t width = 0;
  for (const char letter : text) {
    const bool continues_a_letter = (static_cast<unsigned char>(letter) & 0xC0U) == 0x80U;
    width = letter == '\n' ? 0 : width + (continues_a_letter ? 0 : 1);
    widest = std::max(widest, width);
  }
  return widest;
}

// Figures go first, from the right: the columns of text say what a row is and how it was judged.
bool drop_a_column(Table& table) {
  const auto is_figure = [](const Column& column) { return column.kind != CellKind::text; };
  if (std::ranges::count_if(table.columns, is_figure) <= kFewestFigures) return false;
  const auto last = std::find_if(table.columns.rbegin(), table.columns.rend(), is_figure);
  const std::ptrdiff_t at = table.columns.rend() - last - 1;
  table.columns.erase(table.columns.begin() + at);
  for (auto& row : table.rows) row.erase(row.begin() + at);
  return true;
}

std::string on_screen(Table table, std::size_t most_rows) {
  const std::size_t rows = table.rows.size();
  const std::size_t columns = table.columns.size();
  const std::string title = std::exchange(table.title, "");
  table.note.clear();
  table.rows.resize(std::min(rows, most_rows));
  const auto too_wide = [&] { return widest_line(to_terminal(table)) > kScreenColumns; };
  const std::string key = too_wide() ? table.shorten_names(kNameColumns) : "";
  while (too_wide() && drop_a_column(table)) {
  }
  table.title = title;
  if (table.rows.size() < rows) {
    table.title += fmt::format(", {} of {} rows", table.rows.size(), rows);
  } else if (table.columns.size() < columns) {
    table.title += ", in part";
  }
  return to_terminal(table) + key + (table.caveat.empty() ? "" : wrapped(one_line(table.caveat))) +
         '\n';
}

}  // namespace

std::string terminal_summary(const std::vector<Table>& opening, std::vector<Table> tables,
                             const std::vector<Finding>& verdicts,
                             const std::vector<Finding>& cautions) {
  constexpr std::ptrdiff_t frame_lines = 4;
  constexpr std::ptrdiff_t most_rows = 16;
  constexpr std::ptrdiff_t fewest_rows = 5;
  const std::string first = bulleted("Read this first", placed(cautions, /*first=*/true));
  const std::string words =
      bulleted("Findings", verdicts) + bulleted("Cautions", placed(cautions, /*first=*/false));
  const std::ptrdiff_t lines_for_tables =
      kScreenLines - frame_lines - std::ranges::count(first + words, '\n');
  std::string text;
  for (const Table& table : opening) text += on_screen(table, most_rows);
  for (Table& table : tables) {
    std::ptrdiff_t room = lines_for_tables - std::ranges::count(text, '\n');
    if (text.empty()) room = std::max(room, fewest_rows);
    if (room < std::min(fewest_rows, std::ssize(table.rows))) break;
    text += on_screen(std::move(table), static_cast<std::size_t>(std::min(room, most_rows)));
  }
  return first + text + words;
}

}  // namespace ndevm::analysis
