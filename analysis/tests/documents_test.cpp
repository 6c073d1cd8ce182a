#include "documents/escape.hpp"
#include "documents/figure.hpp"
#include "documents/table.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

TEST(Escape, CsvHoldsNoFormulaAndKeepsNumbers) {
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_field("\t@SUM(A1)"), "' @SUM(A1)");
  EXPECT_EQ(csv_field("-1+2"), "'-1+2");
  EXPECT_EQ(csv_field("-1.5"), "-1.5");
  EXPECT_EQ(csv_field("a,\"b\""), "\"a,\"\"b\"\"\"");
}

TEST(Escape, MarkupStaysText) {
  EXPECT_EQ(escape_latex("\\input{x}_5%\n"), "\\textbackslash{}input\\{x\\}\\_5\\% ");
  EXPECT_EQ(escape_markdown("a|[b]<i>"), "a\\|\\[b\\]&lt;i&gt;");
  EXPECT_EQ(gnuplot_string("a\n`x`"), "'a `x`'");
  EXPECT_EQ(gnuplot_string("it's `x`"), "\"it's \\140x\\140\"");
  EXPECT_EQ(shortened("éééé", 3), "éé…");
}

TEST(TableText, AnIntervalIsTwoColumnsInCsvOnly) {
  const Table table{.title = "T",
                    .columns = {{"Name", CellKind::text}, {"b"}, {"95%", CellKind::interval}},
                    .rows = {{"a to b", "0", interval_cell("-1", "1")}, {"c", "", ""}}};
  EXPECT_EQ(to_csv(table), "Name,b,b low,b high\na to b,0,-1,1\nc,,,\n");
  EXPECT_THAT(to_markdown(table), HasSubstr("|---|--:|--:|\n| a to b | 0 | -1 to 1 |\n"));
  EXPECT_THAT(to_latex(table), HasSubstr("{@{}lrr@{}}\n\\hline\nName & b & 95\\% \\\\\n"));
}

TEST(TableText, AnEquationHasARaisedExponentWhereTheFormatCan) {
  const Table table{
      .columns = {{"Trendline t = a x^b", CellKind::equation}},
      .rows = {
          {equation_cell("t", 484.02, 1.4313)}, {equation_cell("y", 1.5e-7, -2)}, {"t = <b> x^$"}}};
  EXPECT_THAT(to_latex(table),
              HasSubstr("Trendline $t = a\\,x^{b}$ \\\\\n\\hline\n"
                        "$t = 484.0\\,x^{1.4313}$ \\\\\n"
                        "$y = 1.500{\\times}10^{-7}\\,x^{-2.0000}$ \\\\\n"
                        "t = \\textless{}b\\textgreater{} x\\textasciicircum{}\\$"));
  EXPECT_THAT(to_html(table), HasSubstr("<i>t</i> = 484.0 <i>x</i><sup>1.4313</sup>"));
  EXPECT_THAT(to_html(table), HasSubstr("1.500×10<sup>-7</sup>"));
  EXPECT_THAT(to_html(table), HasSubstr("t = &lt;b&gt; x^$"));
  for (const std::string& plain : {to_csv(table), to_markdown(table), to_terminal(table)}) {
    EXPECT_THAT(plain, HasSubstr("t = 484.0 x^1.4313"));
  }
}

TEST(TableText, AFormulaHasEveryExponentRaised) {
  const Table table{.columns = {{"Form", CellKind::formula}}, .rows = {{"x^1.5 <log> x, x^2"}}};
  EXPECT_THAT(to_html(table), HasSubstr("x<sup>1.5</sup> &lt;log&gt; x, x<sup>2</sup>"));
  EXPECT_THAT(to_latex(table), HasSubstr("x$^{1.5}$ \\textless{}log"));
}

TEST(TableText, NumbersAreNeverNanOrNegativeZero) {
  EXPECT_EQ(fixed(-0.001, 1), "0.0");
  EXPECT_EQ(significant(std::nan("")), "");
  EXPECT_EQ(significant(27391.2), "27391");
  EXPECT_EQ(significant(0.012345), "0.0123");
}

TEST(Thinning, KeepsToTheBudgetAndKeepsOutliers) {
  Noise noise(1);
  Trace cloud{"cloud"};
  for (int dot = 0; dot < 50000; ++dot) cloud.dots.push_back({noise.uniform(), noise.uniform()});
  cloud.dots.push_back({0.5, 2});
  std::vector<Figure> figures = {{.panels = {{.traces = {cloud}}}}};
  thin_figures(figures, 1000);
  const std::vector<Spot>& kept = figures[0].panels[0].traces[0].dots;
  EXPECT_THAT(kept.size(), testing::AllOf(testing::Gt(700), testing::Le(1000)));
  EXPECT_EQ(kept.back().y, 2);
}

TEST(Thinning, DotsBeyondAnEndTakeNoDetailFromThoseShown) {
  Trace trace{"trace", {{1e9, 1e9}}};
  for (int dot = 0; dot < 100; ++dot) trace.dots.push_back({1.0 * dot, -1.0 * dot});
  std::vector<Figure> figures = {{.panels = {{.x = {.high = 100}, .traces = {trace}}}}};
  thin_figures(figures, 1000);
  EXPECT_EQ(figures[0].panels[0].traces[0].dots.size(), 101U);
}

}  // namespace
}  // namespace ndevm::analysis
