#include "documents/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "documents/equation.hpp"
#include "documents/escape.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::string_view kIntervalJoint = " to ";

std::vector<std::string> column_titles(const Table& table) {
  std::vector<std::string> titles(table.columns.size());
  std::ranges::transform(table.columns, titles.begin(), &Column::title);
  return titles;
}

std::string joined_cells(const std::vector<std::string>& cells, std::string_view separator,
                         std::string (*escape)(std::string_view)) {
  std::string line;
  for (const std::string& cell : cells) {
    if (&cell != cells.data()) line += separator;
    line += escape(cell);
  }
  return line;
}

// A long title is broken over two lines at the space nearest its middle.
std::pair<std::string, std::string> broken_title(const std::string& title) {
  const std::size_t before = title.rfind(' ', title.size() / 2);
  const std::size_t after = title.find(' ', title.size() / 2);
  const bool use_after = before == std::string::npos || after < title.size() - before;
  const std::size_t space = use_after ? after : before;
  if (title.size() < 8 || space == std::string::npos) return {"", title};
  return {title.substr(0, space), title.substr(space + 1)};
}

std::string html_cell(const std::string& cell, CellKind kind) {
  if (kind == CellKind::formula) {
    std::string html;
    for (const auto& [text, exponent] : raised_parts(cell))
      html += escape_html(text) + (exponent.empty() ? "" : "<sup>" + exponent + "</sup>");
    return html;
  }
  const auto parts = kind == CellKind::equation ? equation_text(cell) : std::nullopt;
  if (!parts) return escape_html(cell);
  const std::string scale =
      parts->power_of_ten.empty() ? "" : "×10<sup>" + parts->power_of_ten + "</sup>";
  return fmt::format("{}<i>{}</i> = {}{} <i>x</i><sup>{}</sup>", escape_html(parts->before),
                     parts->symbol, parts->factor, scale, parts->exponent);
}

std::string without_middle(const std::string& text, std::size_t width) {
  const std::vector<std::string_view> letters = characters_of(text);
  if (letters.size() <= width) return text;
  const auto head = static_cast<std::ptrdiff_t>((width - 1) / 2);
  const auto tail = static_cast<std::ptrdiff_t>(width / 2);
  return fmt::format("{}…{}", fmt::join(letters.begin(), letters.begin() + head, ""),
                     fmt::join(letters.end() - tail, letters.end(), ""));
}

}  // namespace

std::string Table::shorten_names(std::size_t width) {
  constexpr std::size_t narrowest = 14;
  std::vector<std::size_t> widths;
  for (std::size_t at = 0; at < columns.size() && columns[at].kind == CellKind::text; ++at) {
    widths.push_back(0);
    for (const auto& row : rows) widths[at] = std::max(widths[at], text_width(row[at]));
  }
  std::size_t limit = width;
  const auto add = [&](std::size_t sum, std::size_t own) { return sum + std::min(own, limit); };
  while (limit > narrowest &&
         std::accumulate(widths.begin(), widths.end(), std::size_t{0}, add) > width)
    --limit;
  std::map<std::string, std::set<std::string>> names;  // By their short form.
  for (const auto& row : rows) {
    for (std::size_t at = 0; at < widths.size(); ++at)
      names[without_middle(row[at], limit)].insert(row[at]);
  }
  std::map<std::string, std::size_t> numbers;
  std::string key;
  for (auto& row : rows) {
    for (std::size_t at = 0; at < widths.size(); ++at) {
      const std::string whole = std::exchange(row[at], without_middle(row[at], limit));
      if (names[row[at]].size() == 1) continue;
      const auto [number, is_new] = numbers.try_emplace(whole, numbers.size() + 1);
      const std::string mark = fmt::format("[{}] ", number->second);
      row[at] = mark + without_middle(whole, limit - mark.size());
      if (is_new) key += "  " + mark + one_line(whole) + '\n';
    }
  }
  return key;
}

void Table::drop_empty_columns() {
  for (std::size_t column = columns.size(); column-- > 0;) {
    if (std::ranges::any_of(rows, [&](const auto& row) { return !row[column].empty(); })) continue;
    const auto offset = static_cast<std::ptrdiff_t>(column);
    columns.erase(columns.begin() + offset);
    for (auto& row : rows) row.erase(row.begin() + offset);
  }
}

std::string to_terminal(const Table& table) {
  std::vector<std::vector<std::string>> lines(2);
  for (const Column& column : table.columns) {
    const auto [top, bottom] = broken_title(column.title);
    lines[0].push_back(top);
    lines[1].push_back(bottom);
  }
  lines.insert(lines.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.columns.size());
  for (const auto& cells : lines) {
    for (std::size_t at = 0; at < cells.size(); ++at) {
      widths[at] = std::max(widths[at], text_width(cells[at]));
    }
  }
  std::string text = one_line(table.title) + '\n';
  for (const auto& cells : lines) {
    std::string line;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      const std::string padding(widths[at] - text_width(cells[at]), ' ');
      const bool left = table.columns[at].is_set_left();
      line += "  " + (left ? cells[at] + padding : padding + cells[at]);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    if (!line.empty()) text += one_line(line) + '\n';
  }
  return text;
}

std::string to_markdown(const Table& table) {
  std::string text = fmt::format("**{}**\n\n| {} |\n|", escape_markdown(table.title),
                                 joined_cells(column_titles(table), " | ", escape_markdown));
  for (const Column& column : table.columns) {
    text += column.is_set_left() ? "---|" : "--:|";
  }
  for (const auto& row : table.rows) {
    text += fmt::format("\n| {} |", joined_cells(row, " | ", escape_markdown));
  }
  return text + (table.note.empty() ? "\n" : "\n\n" + escape_markdown(table.note) + '\n');
}

std::string to_csv(const Table& table) {
  std::vector<std::string> header;
  for (const Column& column : table.columns) {
    if (column.kind == CellKind::interval && !header.empty()) {
      const std::string estimate = header.back();
      header.insert(header.end(), {estimate + " low", estimate + " high"});
    } else {
      header.push_back(column.title);
    }
  }
  std::string text = joined_cells(header, ",", csv_field) + '\n';
  for (const auto& row : table.rows) {
    std::vector<std::string> fields;
    for (std::size_t at = 0; at < row.size(); ++at) {
      const bool is_interval = table.columns[at].kind == CellKind::interval && at > 0;
      const std::size_t joint = is_interval ? row[at].find(kIntervalJoint) : std::string::npos;
      fields.push_back(row[at].substr(0, joint));
      if (!is_interval) continue;
      fields.push_back(row[at].empty() ? "" : row[at].substr(joint + kIntervalJoint.size()));
    }
    text += joined_cells(fields, ",", csv_field) + '\n';
  }
  return text;
}

std::string to_html(const Table& table) {
  const auto line = [&](const std::vector<std::string>& cells, std::string_view tag) {
    std::string html = "<tr>";
    for (std::size_t at = 0; at < cells.size(); ++at) {
      const bool left = table.columns[at].is_set_left();
      const char* style = text_width(cells[at]) > 40 ? " class=\"text long\"" : " class=\"text\"";
      html += fmt::format("<{0}{1}>{2}</{0}>", tag, left ? style : "",
                          html_cell(cells[at], table.columns[at].kind));
    }
    return html + "</tr>\n";
  };
  std::string html = fmt::format("<h3>{}</h3>\n<div class=\"scroll\"><table>\n<thead>{}</thead>\n",
                                 escape_html(table.title), line(column_titles(table), "th"));
  for (const auto& row : table.rows) html += line(row, "td");
  html += "</table></div>\n";
  if (!table.note.empty()) html += "<p class=\"note\">" + escape_html(table.note) + "</p>\n";
  return html;
}

std::string fixed(std::optional<double> value, int decimals) {
  if (!value || !std::isfinite(*value)) return "";
  const std::string text = fmt::format("{:.{}f}", *value, decimals);
  const bool negative_zero = text[0] == '-' && text.find_first_not_of("-0.") == std::string::npos;
  return negative_zero ? text.substr(1) : text;
}

std::string significant(std::optional<double> value, int digits) {
  if (!value || !std::isnormal(*value)) return fixed(value, 0);
  const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(*value))));
  if (magnitude < -5 || magnitude > 14) return fmt::format("{:.{}e}", *value, digits - 1);
  return fixed(value, std::max(0, digits - 1 - magnitude));
}

std::string interval_cell(const std::string& low, const std::string& high) {
  return low.empty() || high.empty() ? "" : fmt::format("{}{}{}", low, kIntervalJoint, high);
}

std::string equation_cell(const std::string& symbol, double a, double b) {
  const bool is_tiny = std::isnormal(a) && std::abs(a) < 1e-3;
  return fmt::format("{} = {} x^{}", symbol, is_tiny ? fmt::format("{:.3e}", a) : significant(a, 4),
                     fixed(b, 4));
}

std::string ratio_cell(const Estimate& log_ratio) { return significant(std::exp(log_ratio.value)); }

std::string ratio_interval_cell(const Estimate& log_ratio) {
  const auto interval = log_ratio.interval();
  if (!interval) return "";
  return interval_cell(significant(std::exp(interval->low)), significant(std::exp(interval->high)));
}

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace ndevm::analysis
