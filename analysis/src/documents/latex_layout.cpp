#include "documents/latex_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <set>
#include <tuple>

#include "documents/equation.hpp"
#include "documents/latex_text.hpp"

namespace ndevm::analysis {
namespace {

// The 550 points of an article's page, less room for a caption.
constexpr double kPageHeight = 490;
// In ems. Text that is wider than kLongText always may wrap, and a wider word is cut.
constexpr double kLongText = 12, kLeastGap = 0.65, kGoodGap = 1.2;

struct Setting {
  int font_size;
  bool wraps_short_cells;
};

// From the most legible on.
constexpr std::array<Setting, 6> kSettings = {
    {{10, false}, {9, false}, {8, false}, {7, false}, {8, true}, {7, true}}};
constexpr std::array<Setting, 3> kSettingsOfParts = {{{8, false}, {7, false}, {7, true}}};

Glyph equation_glyph(const EquationText& parts) {
  // In ems: an italic letter or a sign at most, a digit, and how much smaller an exponent is.
  constexpr double letter = 1.1, digit = 0.5, raised = 0.9;
  const auto width_of = [&](const std::string& term) {
    double width = 0;
    for (const char sign : term)
      width += sign == '.' ? 0.3 : sign >= '0' && sign <= '9' ? digit : 0.8;
    return width;
  };
  Glyph glyph{fmt::format("${} = {}", parts.symbol, parts.factor),
              letter + 1.4 + width_of(parts.factor) + 0.85 + raised * width_of(parts.exponent)};
  if (!parts.power_of_ten.empty()) {
    glyph.latex += fmt::format("{{\\times}}10^{{{}}}", parts.power_of_ten);
    glyph.width += 0.85 + 2 * digit + raised * width_of(parts.power_of_ten);
  }
  glyph.latex += fmt::format("\\,x^{{{}}}$", parts.exponent);
  return glyph;
}

Glyphs cell_glyphs(const std::string& cell, CellKind kind) {
  // Any longer one is no fit's, and has to be wrapped as text.
  constexpr double widest_equation = 16;
  if (const auto parts = kind == CellKind::equation ? equation_text(cell) : std::nullopt) {
    Glyphs glyphs = latex_glyphs(parts->before);
    glyphs.push_back(equation_glyph(*parts));
    if (glyphs.back().width <= widest_equation) return glyphs;
  }
  if (kind == CellKind::formula) {
    Glyphs formula;
    for (const auto& [text, exponent] : raised_parts(cell)) {
      for (Glyph& glyph : latex_glyphs(text)) formula.push_back(std::move(glyph));
      if (!exponent.empty())
        formula.push_back(
            {"$^{" + exponent + "}$", 0.1 + 0.45 * static_cast<double>(exponent.size())});
    }
    return formula;
  }
  Glyphs glyphs = latex_glyphs(cell);
  if (kind != CellKind::number && kind != CellKind::interval) return glyphs;
  for (std::size_t at = 0; at + 1 < glyphs.size(); ++at) {
    const bool is_sign = glyphs[at].latex == "-" && (at == 0 || glyphs[at - 1].latex == " ") &&
                         glyphs[at + 1].latex[0] >= '0' && glyphs[at + 1].latex[0] <= '9';
    if (is_sign) glyphs[at] = latex_glyphs("−").front();
  }
  return glyphs;
}

struct WrappedCell {
  std::vector<std::string> lines;
  double width = 0;
};

bool ends_word(const Glyphs& glyphs, std::size_t at) {
  const std::string& latex = glyphs[at].latex;
  if (latex == " " || at + 1 == glyphs.size()) return true;
  // Neither a flag nor a number such as 1e-07 is broken at its dash.
  const auto is_lower = [&](std::size_t other) { return glyphs[other].latex[0] >= 'a'; };
  return latex == "/" || latex == "\\_" ||
         (latex == "-" && at > 1 && is_lower(at - 1) && is_lower(at - 2));
}

// Fills each line with words. Only a word wider than both `room` and `longest_word` is cut.
WrappedCell wrapped_cell(const Glyphs& glyphs, int font_size, double room, double longest_word) {
  WrappedCell cell;
  const double word_room = std::max(room, longest_word);
  for (std::size_t start = 0; start < glyphs.size();) {
    if (glyphs[start].latex == " ") {
      ++start;
      continue;
    }
    std::size_t end = start;
    double width = 0, width_at_end = 0;
    for (std::size_t at = start; at < glyphs.size(); ++at) {
      const double more = glyph_width(glyphs[at], font_size);
      const bool is_space = glyphs[at].latex == " ";
      if (!is_space && at > start && width + more > (end > start ? room : word_room)) {
        if (end == start) std::tie(end, width_at_end) = std::pair(at, width);
        break;
      }
      if (ends_word(glyphs, at)) {
        end = at + 1;
        if (!is_space)
          width_at_end = width + more;
        else if (glyphs[at - 1].latex != " ")
          width_at_end = width;
      }
      width += more;
    }
    std::string& line = cell.lines.emplace_back();
    for (; start < end; ++start) line += glyphs[start].latex;
    line.erase(line.find_last_not_of(' ') + 1);
    cell.width = std::max(cell.width, width_at_end);
  }
  return cell;
}

struct ColumnWidths {
  double least = 0;
  double of_cells = 0;    ///< With no cell wrapped.
  double of_heading = 0;  ///< On one line.
};

using ColumnSet = std::vector<std::size_t>;

class TableFitter {
 public:
  TableFitter(const Table& table, double width) : table_(table), width_(width) {
    for (std::size_t at = 0; at < table.columns.size(); ++at) {
      const CellKind kind = table.columns[at].kind;
      has_equations_ = has_equations_ || kind == CellKind::equation;
      std::vector<Glyphs>& column = cells_.emplace_back();
      column.push_back(cell_glyphs(table.columns[at].title, kind));
      for (const auto& row : table.rows) column.push_back(cell_glyphs(row[at], kind));
    }
  }

  LatexLayout fit() {
    ColumnSet all(cells_.size());
    std::iota(all.begin(), all.end(), 0);
    std::optional<LatexLayout> long_layout;
    for (const Setting& setting : kSettings) {
      measure(setting);
      if (!fits(all)) continue;
      LatexLayout layout = paged({tabular(all)});
      // A smaller font is worth trying only if it may bring the table onto one page.
      if (layout.pages.size() == 1 || (!long_layout && layout.pages.size() > 3)) return layout;
      if (!long_layout) long_layout = std::move(layout);
    }
    if (long_layout) return *long_layout;
    ColumnSet key = key_columns();
    // The key must leave room for other columns.
    const auto key_fits = [&] { return key.size() < 2 || least_width(key) <= 0.62 * width_; };
    for (const Setting& setting : kSettingsOfParts) {
      measure(setting);
      if (key_fits()) break;
    }
    while (!key_fits()) key.pop_back();
    std::vector<Tabular> parts;
    for (const ColumnSet& columns : parted_columns(key)) parts.push_back(tabular(columns));
    return paged(parts);
  }

 private:
  double em() const { return font_size_; }
  // Exponents need room below the rule.
  double line_height() const { return (has_equations_ ? 1.45 : 1.2) * em(); }

  void measure(const Setting& setting) {
    font_size_ = setting.font_size;
    widths_.clear();
    const double long_text = kLongText * em();
    for (const std::vector<Glyphs>& column : cells_) {
      ColumnWidths& widths = widths_.emplace_back();
      for (const Glyphs& cell : column) {
        const bool is_heading = &cell == column.data();
        const double room = is_heading || setting.wraps_short_cells ? 0 : long_text;
        widths.least =
            std::max(widths.least, wrapped_cell(cell, font_size_, room, long_text).width);
        double& whole = is_heading ? widths.of_heading : widths.of_cells;
        whole = std::max(whole, wrapped_cell(cell, font_size_, width_, width_).width);
      }
    }
  }

  double least_width(const ColumnSet& columns) const {
    double width = -kLeastGap * em();
    for (const std::size_t at : columns) width += widths_[at].least + kLeastGap * em();
    return width;
  }
  bool fits(const ColumnSet& columns) const { return least_width(columns) <= width_; }

  // The fewest first columns that tell the rows apart.
  ColumnSet key_columns() const {
    ColumnSet key;
    std::vector<std::string> names(table_.rows.size());
    for (std::size_t at = 0; at + 1 < cells_.size(); ++at) {
      key.push_back(at);
      for (std::size_t row = 0; row < names.size(); ++row)
        names[row] += table_.rows[row][at] + '\n';
      if (std::set(names.begin(), names.end()).size() == names.size()) break;
    }
    return key;
  }

  // Each part begins with the key columns, if they fit. An interval stays with its estimate.
  std::vector<ColumnSet> parted_columns(const ColumnSet& key) const {
    std::vector<ColumnSet> parts = {key};
    const auto add = [&](ColumnSet part, std::size_t first, std::size_t end) {
      while (first < end) part.push_back(first++);
      return part;
    };
    for (std::size_t at = key.size(), end = 0; at < cells_.size(); at = end) {
      end = at + 1;
      const bool has_interval =
          end < cells_.size() && table_.columns[end].kind == CellKind::interval;
      if (has_interval && fits(add(key, at, end + 1))) ++end;
      if (!fits(add(parts.back(), at, end)))
        parts.push_back(fits(add(key, at, end)) ? key : ColumnSet{});
      parts.back() = add(parts.back(), at, end);
    }
    return parts;
  }

  // Spare width unwraps the cells and then the headings, the narrowest columns first.
  std::vector<double> rooms_of(const ColumnSet& columns) const {
    std::vector<double> rooms(columns.size());
    std::ranges::transform(columns, rooms.begin(),
                           [&](std::size_t at) { return widths_[at].least; });
    double spare = width_ - least_width(columns);
    const auto widen = [&](double ColumnWidths::*wish) {
      for (double level = 1; level <= width_ + 1; ++level) {
        for (std::size_t at = 0; at < rooms.size(); ++at) {
          const double wanted = std::min(level, widths_[columns[at]].*wish) - rooms[at];
          const double more = std::max(0.0, std::min(wanted, spare));
          rooms[at] += more;
          spare -= more;
        }
      }
    };
    widen(&ColumnWidths::of_cells);
    spare -= (kGoodGap - kLeastGap) * em() * static_cast<double>(columns.size() - 1);
    widen(&ColumnWidths::of_heading);
    return rooms;
  }

  Tabular tabular(const ColumnSet& columns) const {
    const std::vector<double> rooms = rooms_of(columns);
    std::vector<double> used(columns.size());
    Tabular result;
    for (std::size_t row = 0; row <= table_.rows.size(); ++row) {
      std::vector<std::vector<std::string>> cells;
      std::size_t height = 1;
      for (std::size_t at = 0; at < columns.size(); ++at) {
        constexpr double rounding = 1e-6;
        WrappedCell cell =
            wrapped_cell(cells_[columns[at]][row], font_size_, rooms[at] + rounding, 0);
        used[at] = std::max(used[at], cell.width);
        height = std::max(height, cell.lines.size());
        cells.push_back(std::move(cell.lines));
      }
      std::vector<std::string>& lines = row == 0 ? result.heading : result.rows.emplace_back();
      lines.resize(height);
      for (std::vector<std::string>& cell : cells) {
        // Headings stand on the rule below them.
        cell.insert(row == 0 ? cell.begin() : cell.end(), height - cell.size(), "");
        for (std::size_t line = 0; line < height; ++line) {
          lines[line] += (&cell == cells.data() ? "" : " & ") + cell[line];
        }
      }
      result.wrapped = result.wrapped || (row > 0 && height > 1);
    }
    for (const std::size_t at : columns)
      result.alignments += table_.columns[at].is_set_left() ? 'l' : 'r';
    const double spare = width_ - std::accumulate(used.begin(), used.end(), 0.0);
    result.gap =
        std::min(kGoodGap * em(), spare / std::max(1.0, static_cast<double>(columns.size()) - 1));
    return result;
  }

  // A page ends between two rows, unless a row alone is longer than a page.
  LatexLayout paged(const std::vector<Tabular>& tabulars) const {
    LatexLayout layout{font_size_, line_height(), {{}}, tabulars.size() > 1};
    const auto height_of = [&](std::size_t lines) {
      return static_cast<double>(lines) * line_height();
    };
    double room = kPageHeight;
    for (const Tabular& whole : tabulars) {
      const double top = height_of(whole.heading.size()) + kTabularGap;
      const double gap = whole.wrapped ? kRowGap : 0;
      const auto most_lines =
          static_cast<std::size_t>(std::max(1.0, (kPageHeight - top - gap) / line_height()));
      const auto begin_tabular = [&](double first_rows) {
        if (top + first_rows > room && !layout.pages.back().empty()) {
          layout.pages.emplace_back();
          room = kPageHeight;
        }
        layout.pages.back().push_back(
            {whole.alignments, whole.gap, whole.heading, {}, whole.wrapped});
        room -= top;
      };
      double height = 0;
      for (const auto& row : whole.rows) height += height_of(row.size()) + gap;
      begin_tabular(height);
      for (const auto& row : whole.rows) {
        for (std::size_t first = 0; first < row.size(); first += most_lines) {
          const std::size_t lines = std::min(most_lines, row.size() - first);
          const double needed = height_of(lines) + gap;
          if (needed > room && !layout.pages.back().back().rows.empty()) begin_tabular(needed);
          layout.pages.back().back().rows.emplace_back(row.begin() + first,
                                                       row.begin() + first + lines);
          room -= needed;
        }
      }
    }
    return layout;
  }

  const Table& table_;
  double width_;
  std::vector<std::vector<Glyphs>> cells_;  ///< By column, with the heading first.
  bool has_equations_ = false;
  int font_size_ = 10;
  std::vector<ColumnWidths> widths_;
};

}  // namespace

LatexLayout latex_layout(const Table& table, double width) {
  if (table.columns.empty()) return {};
  return TableFitter(table, width).fit();
}

}  // namespace ndevm::analysis
