#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <map>

#include "documents/escape.hpp"
#include "documents/latex_layout.hpp"
#include "documents/table.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

std::string utf8(unsigned code) {
  if (code < 0x80) return {static_cast<char>(code)};
  const int more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  std::string text = {static_cast<char>(0xff80U >> more | code >> 6 * more)};
  for (int byte = more; byte-- > 0;) text += static_cast<char>(0x80 | (code >> 6 * byte & 0x3f));
  return text;
}

Table numbers(std::size_t rows, std::size_t columns) {
  Table table{.columns = {{"Workload", CellKind::text}}};
  while (table.columns.size() <= columns) table.columns.push_back({"Median time (ms)"});
  for (std::size_t row = 0; row < rows; ++row) {
    auto& cells = table.rows.emplace_back(1, fmt::format("w{}", row));
    while (cells.size() <= columns)
      cells.push_back(fmt::format("{}.{:03}", row + 100, cells.size()));
  }
  return table;
}

Table random_table(Noise& noise) {
  const auto below = [&](double limit) { return static_cast<unsigned>(noise.uniform() * limit); };
  const auto text = [&](double longest) {
    std::string letters;
    for (unsigned left = below(longest); left > 0; --left) {
      letters += below(7) == 0 ? " " : utf8(below(9) == 0 ? below(0x3d0) : ' ' + below(95));
    }
    return letters;
  };
  Table table{.title = text(40), .one_column = below(2) == 0};
  table.rows.resize(1 + below(12));
  for (unsigned left = 1 + below(12); left > 0; --left) {
    const auto kind = static_cast<CellKind>(below(4));
    const double longest = below(4) == 0 ? 90 : 12;
    table.columns.push_back({text(24), kind});
    for (auto& row : table.rows) {
      const double value = noise.normal() * std::pow(10, 3 * noise.normal());
      row.push_back(kind == CellKind::text       ? text(longest)
                    : kind == CellKind::number   ? significant(value)
                    : kind == CellKind::interval ? interval_cell(significant(value), "1.00")
                                                 : equation_cell("W", value, noise.normal()));
    }
  }
  return table;
}

TEST(LatexText, KeepsWhatItsFontsHaveAndNamesTheRest) {
  EXPECT_EQ(escape_latex("Pérez R² µs --x"), "Pérez R$^2$ $\\mu$s -{}-x");
  EXPECT_EQ(escape_latex("e\u0301中\xff"), "\\'{e}{[}U+4E2D]{[}U+FFFD]");
}

TEST(LatexLayouts, HeadingsWrapBeforeTheFontShrinks) {
  const LatexLayout layout = latex_layout(numbers(3, 4), 229.5);
  EXPECT_EQ(layout.font_size, 10);
  EXPECT_GT(layout.pages.at(0).at(0).heading.size(), 1U);
  EXPECT_LT(latex_layout(numbers(3, 5), 229.5).font_size, 10);
}

TEST(LatexLayouts, PartsAndPagesHoldEachCellOnceBesideItsRowsName) {
  const Table table = numbers(120, 25);
  const LatexLayout layout = latex_layout(table, 345);
  EXPECT_TRUE(layout.parted);
  std::map<std::string, std::string> joined;
  for (const auto& page : layout.pages) {
    for (const Tabular& tabular : page) {
      EXPECT_THAT(tabular.heading.back(), testing::StartsWith("Workload"));
      for (const auto& row : tabular.rows) {
        const std::size_t name_end = row.at(0).find(' ');
        joined[row[0].substr(0, name_end)] += row[0].substr(name_end);
      }
    }
  }
  for (const auto& row : table.rows) {
    EXPECT_EQ(row[0] + joined[row[0]], fmt::format("{}", fmt::join(row, " & ")));
  }
}

TEST(LatexLayouts, EveryPartHasTheColumnsThatTellRowsApart) {
  Table table = numbers(2, 14);
  for (auto& row : table.rows) {
    row[2] = "rectangles of " + row[0];
    row[0] = row[1] = "intersection/hashed";
  }
  const LatexLayout layout = latex_layout(table, 345);
  ASSERT_GT(layout.pages.at(0).size(), 1U);
  for (const Tabular& part : layout.pages[0]) EXPECT_THAT(part.rows.at(1).back(), HasSubstr("w1"));
}

TEST(LatexLayouts, WrappingLosesNoText) {
  Noise noise(2);
  std::string text;
  while (text.size() < 9000) text += "aW- /0"[static_cast<int>(6 * std::pow(noise.uniform(), 3))];
  std::string kept;
  for (const auto& page :
       latex_layout({.columns = {{"T", CellKind::text}}, .rows = {{text}}}, 229.5).pages) {
    for (const auto& row : page.at(0).rows) kept += fmt::format("{}", fmt::join(row, ""));
  }
  for (std::string* letters : {&text, &kept}) {
    std::erase_if(*letters,
                  [](char letter) { return letter == ' ' || letter == '{' || letter == '}'; });
  }
  EXPECT_EQ(kept, text);
}

class Pdflatex : public RunFixture {
 protected:
  void SetUp() override {
    if (std::system("command -v pdflatex >/dev/null") != 0) GTEST_SKIP() << "needs pdflatex";
  }

  /// What .ci/check-latex prints, if it fails.
  std::string faults(const std::string& latex) const {
    write_file(path("table.tex"), latex);
    const std::string command =
        fmt::format("'{}/.ci/check-latex' '{}' >'{}' 2>&1", NDEVM_SOURCE_DIR, path("").string(),
                    path("log").string());
    return std::system(command.c_str()) == 0 ? "" : read("log");
  }
};

TEST_F(Pdflatex, TheCheckNoticesEachKindOfFault) {
  EXPECT_THAT(faults("\\rule{346pt}{1pt}"), HasSubstr("Overfull"));
  EXPECT_THAT(faults("% Fits one column of two.\n\\rule{230pt}{1pt}"), HasSubstr("Overfull"));
  EXPECT_THAT(faults("\\rule{1pt}{600pt}"), HasSubstr("Float too large"));
  EXPECT_THAT(faults("中"), HasSubstr("Unicode character"));
}

TEST_F(Pdflatex, RandomTablesFit) {
  Noise noise(1);
  std::array<std::string, 2> by_width;
  for (int left = 60; left > 0; --left) {
    const Table table = random_table(noise);
    const std::string kind = table.one_column ? "table" : "table*";
    by_width.at(table.one_column ? 1 : 0) +=
        to_latex(table) + fmt::format("\\end{{{0}}}\\clearpage\\begin{{{0}}}\n", kind);
  }
  for (const std::string& latex : by_width) EXPECT_EQ(faults(latex), "");
}

TEST_F(Pdflatex, ALongTableGoesOnInFurtherFloats) {
  EXPECT_EQ(faults(to_latex(numbers(2500, 2))), "");
}

TEST_F(Pdflatex, EveryCharacterCompilesAndIsNoWiderThanReckoned) {
  Table table{.columns = {{"Text", CellKind::text}}, .one_column = true};
  for (const auto& [first, end] :
       {std::pair(0U, 0x400U), {0x2000U, 0x2300U}, {0x1f600U, 0x1f602U}}) {
    for (unsigned code = first; code < end; ++code) {
      const bool is_named = escape_latex(utf8(code)).starts_with("{[}U+");
      std::string& cell = table.rows.emplace_back(1, "a").front();
      for (int left = is_named ? 1 : 80; left > 0; --left) cell += utf8(code);
    }
  }
  EXPECT_EQ(faults(to_latex(table)), "");
}

}  // namespace
}  // namespace ndevm::analysis
