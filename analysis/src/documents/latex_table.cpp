// Writes a table's layouts as LaTeX.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "documents/escape.hpp"
#include "documents/latex_layout.hpp"
#include "documents/table.hpp"

namespace ndevm::analysis {
namespace {

// Of LaTeX's article class, in points: a column of two, and the text with one and with two columns.
constexpr double kColumnWidth = 229.5, kNarrowText = 345, kWideText = 469;

// A float cannot break, so directly inside one, a new page of the table begins another. LaTeX holds
// only so many floats back, so the argument clears them from time to time.
constexpr std::string_view kPageTurn = R"tex(\makeatletter
\gdef\ndevmNextPage#1{\gdef\ndevmTurn{\par\medskip}%
  \ifnum\currentgrouptype=4
    \@for\ndevmFloat:=table,table*\do{\ifx\ndevmFloat\@currenvir
      \xdef\ndevmTurn{\noexpand\end{\@currenvir}\unexpanded{#1}%
        \noexpand\begin{\@currenvir}\noexpand\centering}\fi}%
  \fi\ndevmTurn}%
\makeatother
)tex";
constexpr std::size_t kFloatsHeldBack = 12;

std::string latex_tabular(const Tabular& tabular) {
  std::string text = fmt::format(
      "\\setlength{{\\tabcolsep}}{{{:g}pt}}%\n\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\hline\n",
      std::floor(5 * tabular.gap + 1e-6) / 10, tabular.alignments);
  for (const std::string& line : tabular.heading) text += line + " \\\\\n";
  text += "\\hline\n";
  for (const auto& row : tabular.rows) {
    for (const std::string& line : row) {
      const bool gap = tabular.wrapped && &line == &row.back() && &row != &tabular.rows.back();
      text += line + (gap ? fmt::format(" \\\\[{:g}pt]\n", kRowGap) : " \\\\\n");
    }
  }
  return text + "\\hline\n\\end{tabular}%\n";
}

std::string latex_pages(const LatexLayout& layout) {
  std::string text;
  for (std::size_t at = 0; at < layout.pages.size(); ++at) {
    if (at > 0)
      text +=
          fmt::format("\\ndevmNextPage{{{}}}%\n", at % kFloatsHeldBack == 0 ? "\\clearpage" : "");
    text += fmt::format("\\noindent{{\\fontsize{{{}}}{{{:g}}}\\selectfont\\frenchspacing\n",
                        layout.font_size, layout.line_height);
    const std::vector<Tabular>& page = layout.pages[at];
    if (page.size() > 1) text += "\\begin{tabular}{@{}l@{}}\n";
    for (const Tabular& tabular : page) {
      if (&tabular != page.data())
        text += fmt::format("\\\\\\noalign{{\\vskip {:g}pt}}\n", kTabularGap);
      text += latex_tabular(tabular);
    }
    text += page.size() > 1 ? "\\end{tabular}}%\n" : "}%\n";
  }
  return text;
}

// Then more room would gain too little to be worth a second copy of the rows.
bool is_comfortable(const LatexLayout& layout) {
  if (layout.pages.empty()) return true;
  const std::vector<Tabular>& page = layout.pages.front();
  return layout.font_size >= 8 && !layout.parted && std::ranges::none_of(page, &Tabular::wrapped);
}

}  // namespace

std::string to_latex(const Table& table) {
  std::string text = fmt::format("% {}\n", escape_latex(table.title));
  if (!table.note.empty()) text += fmt::format("% {}\n", escape_latex(table.note));
  if (table.one_column) text += "% Fits one column of two.\n";
  const LatexLayout narrow = latex_layout(table, table.one_column ? kColumnWidth : kNarrowText);
  if (table.one_column || is_comfortable(narrow)) {
    if (narrow.pages.size() > 1) text += kPageTurn;
    return text + latex_pages(narrow);
  }
  const LatexLayout wide = latex_layout(table, kWideText);
  if (narrow.pages.size() > 1 || wide.pages.size() > 1) text += kPageTurn;
  return text +
         fmt::format(
             "% The same table twice: for a line of {0:g}pt or more, and for one of {1:g}pt.\n"
             "\\ifdim\\linewidth>{2:g}pt\n{3}\\else\n{4}\\fi\n",
             kWideText, kNarrowText, kWideText - 0.01, latex_pages(wide), latex_pages(narrow));
}

}  // namespace ndevm::analysis
