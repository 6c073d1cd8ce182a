#include <gmock/gmock.h>

#include "ndevm/analysis/time_table.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::analysis {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TimeTable times_in(const std::string& text, const TimeOptions& options = {}) {
  return read_times(TextTable(text, "t.csv"), options);
}

std::string refusal_of_times(const std::string& text, const TimeOptions& options = {}) {
  try {
    times_in(text, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(TimeTables, EveryWayOfWritingGivesTheSamePoints) {
  for (const auto& [text, x, t] : std::vector<std::array<const char*, 3>>{
           {"n,real_time,cpu_time,time_unit\n10,200,1,ns\n100,20,1,us\n1000,2,1,ms", "n",
            "real_time"},
           {"n,cost,unit\n10,200,ns/op\n100,20,us/op\n1000,2,ms/op", "n", "cost"},
           {"10 200 ns\n100 20 \u00B5s\n1000 2 ms", "1", "2"},
           {"Method,N,Mean\na,10,200.0 ns\na,100,\"20,000.0 ns\"\na,1000,2.000 ms", "N", "Mean"},
           {"N;Mean\n10;200,0 ns\n100;20,0 \u03BCs\n1k;2,000 ms", "", ""},
           {"| N | Mean |\n|---:|-----:|\n| 10 | 200 ns \u00B1 3 ns |\n| 100 | 20 \u00B1 1 us |\n| "
            "1000 | 2ms |",
            "N", "Mean"},
           {"name,time\nSort2D<i32>/10/threads:4,200ns\nSort2D<i32>/100/"
            "threads:4,20us\nSort2D<i32>/1k/threads:4,2ms",
            "", ""},
           {"name,time\nn10.txt,200\nn1e2.txt,2e4\nn10^3.txt,2e6", "", ""},
           {"group,value,sample_measured_value,unit,iteration_count\na,10,2e6,ns,10000\na,100,2e6,"
            "ns,100\na,1000,2e6,ns,1",
            "value", "sample_measured_value"},
           {"n,time_ns,setup,unit\n10,200,1,s\n100,2e4,1,ms\n1000,2e6,1,us", "n", ""},
           {"algorithm,size,time\nmerge sort,10,200\nmerge sort,100,2e4\nmerge sort,1000,2e6", "",
            ""},
           {"n,time/ns\n10,200\n100,2e4\n1000,2e6", "", ""},
           {"n     mean time   std dev\n10    200 ns   1 ns\n100   20 us   1 us\n1000  2 ms   1 ms",
            "n", "mean time"},
           {"----- benchmark: 3 tests -----\nName (time in ns)    Min    Mean\n------\n"
            "walk[10]    1.0 (1.0)    200.0 (1.0)\nwalk[100]    1.0 (1.0)    20,000.0 (100.0)\n"
            "walk[1000]    1.0 (1.0)    2,000,000.0 (>1000.0)\n------\n",
            "Name", "Mean"},
           {"seconds,size\n200,10\n2e4,100\n2e6,1000", "", ""},
           {"n,run,stddev,time\n10,1,0,200\n100,1,0,2e4\n1000,1,5,2e6", "n", ""}}) {
    SCOPED_TRACE(text);
    const TimeTable times = times_in(text, {x, t});
    EXPECT_THAT(times.groups[0].x, ElementsAre(10, 100, 1000));
    EXPECT_THAT(times.groups[0].t, ElementsAre(200, 2e4, 2e6));
  }
}

TEST(TimeTables, StatisticsAreNoPointsAndCountersHaveNoUnit) {
  const std::string text =
      "Load Average: 0.5, 0.6, 0.7\nname,iterations,real_time,cpu_time,time_unit,swaps\n"
      "A/8,900,3,3,ns,5\nA/8_mean,2,3,3,ns,5\nA/8_stddev,2,1,1,ns,1\nA/64_mean,2,7,7,us,6\n"
      "A_BigO,,2,2,N^2,\n";
  const TimeTable times = times_in(text, {.x = "name", .t = "real_time", .by = {"name"}});
  ASSERT_EQ(times.groups.size(), 1);
  EXPECT_EQ(times.groups[0].name, "A");
  EXPECT_THAT(times.groups[0].t, ElementsAre(3, 0, 0, 7000, 0));
  EXPECT_THAT(times_in(text, {"name", "swaps"}).groups[0].t, ElementsAre(5, 0, 0, 6, 0));
  EXPECT_THAT(times_in(text, {"name", "real_time", "none"}).groups[0].t,
              ElementsAre(3, 0, 0, 7, 0));
}

TEST(TimeTables, ARateOfCallsGivesTheTimeOfOne) {
  for (const char* text :
       {"n,Score,Error,Unit\n1,4,0,ops/s\n2,0.002,0,ops/ms", "n,OPS (Kops/s)\n1,0.004\n2,0.002",
        "n,ops_per_sec\n1,4\n2,2", "n,speed\n1,4 it/s\n2,2 it/s"}) {
    const TimeTable times = times_in(text, {"n", "2"});
    const double second = times.unit == "ms" ? 1000 : 1;
    EXPECT_THAT(times.groups[0].t, ElementsAre(second / 4, second / 2)) << text;
  }
  for (const char* text : {"n,bytes_per_second\n1,4", "n,t,unit\n1,4,MB/s", "n,throughput\n1,4"}) {
    EXPECT_THAT(refusal_of_times(text, {"n", "2"}), HasSubstr("is a rate"));
    EXPECT_THAT(times_in(text, {"n", "2", "none"}).groups[0].t, ElementsAre(4));
  }
}

TEST(TimeTables, OnlyAFlagSaysThatATimeIsATotal) {
  const std::string text = "x,loops,time\n1,10,50\n2,5,50\n";
  EXPECT_THAT(refusal_of_times(text), HasSubstr("give --per loops"));
  EXPECT_THAT(times_in(text, {.per = "loops"}).groups[0].t, ElementsAre(5, 10));
  EXPECT_THAT(times_in(text, {.per = "none"}).groups[0].t, ElementsAre(50, 50));
}

TEST(TimeTables, SeriesArePooledOnlyOnRequest) {
  const std::string scan =
      "command,t,x\n./a -j2 2 f,1,2\n./b 0.02,2,2\n./a -j2 4 f,3,4\n./b 0.04,4,4\n";
  const TimeTable apart = times_in(scan);
  ASSERT_EQ(apart.groups.size(), 2);
  EXPECT_EQ(apart.groups[0].name, "./a -j2 * f");
  EXPECT_EQ(apart.groups[1].name, "./b");
  EXPECT_THAT(times_in(scan, {.all_rows = true}).groups[0].t, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(times_in(scan, {.where = {"command=./b"}}).groups[0].t, ElementsAre(2, 4));

  EXPECT_THAT(times_in("x,threads,t\n1,1,4\n2,1,8\n4,8,2\n8,8,4\n").by, ElementsAre("threads"));
  EXPECT_THAT(times_in("x,seed,id,t\n1,1,p,4\n2,1,q,8\n1,2,r,2\n2,2,s,4\n").by, ElementsAre());
  EXPECT_THAT(refusal_of_times("os,cores,x,t\na,1,1,4\na,1,2,8\na,2,1,2\na,2,2,4", {.by = {"os"}}),
              HasSubstr("add --by cores"));
}

TEST(TimeTables, TheUserSaysWhichOfTwoNumbersInANameIsTheSize) {
  const std::string text = "name,t\nA/1/1,1\nA/2/1,2\nA/1/2,3\nA/2/2,4\n";
  EXPECT_THAT(refusal_of_times(text), HasSubstr("--where 'name=A/*/1'"));
  EXPECT_THAT(times_in(text, {.where = {"name=A/2/*"}}).groups[0].t, ElementsAre(2, 4));
  EXPECT_EQ(times_in("name,t\nA/8/threads:1,1\nA/9/threads:1,2\nA/8/threads:2,3\nA/9/threads:2,4")
                .groups.size(),
            2);
}

TEST(TimeTables, TablesUnderARepeatedHeaderMayBeSeries) {
  for (const char* text : {"x,t\n1,1\n2,2\nx,t\n1,1\n2,4\n", "# x t\n1 1\n2 2\n\n# x t\n1 1\n2 4\n",
                           "x,t\nx,t\n1,1\n2,2\nx,t\nx,t\n1,1\n2,4\nx,t\n"}) {
    SCOPED_TRACE(text);
    EXPECT_THAT(refusal_of_times(text), HasSubstr("--by table"));
    const TimeTable times = times_in(text, {.by = {"table"}});
    ASSERT_EQ(times.groups.size(), 2);
    EXPECT_EQ(times.groups[1].name, "2");
    EXPECT_THAT(times.groups[1].t, ElementsAre(1, 4));
  }
  EXPECT_EQ(times_in("name,x,t\na,1,1\na,2,2\nname,x,t\nb,1,1\nb,2,4\n").groups.size(), 2);
}

TEST(TimeTables, ThousandsAreNotTakenForDecimals) {
  for (const char* text : {"x;t\n10;0.5\n100;5.5\n1.000;55.5", "x;t\n10;1\n100;2\n1,000;3"}) {
    EXPECT_THAT(refusal_of_times(text), HasSubstr("row 4: x is \"1"));
  }
  EXPECT_THAT(times_in("x,t\n1,5\n2,1.000\n3,2.5").groups[0].t, ElementsAre(5, 1, 2.5));
}

TEST(TimeTables, FaultsNameTheRowAndTheCause) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"algo,x,t\nQuick,1,1\nquick,2,2\nquick,3,3\n", "row 2: \"Quick\" has one size only"},
           {"algo  x  t\na b  1  1\na b  2  2\na b 10 10\n", "name the columns"},
           {"x,t\n1,2 ms\n2,3\n", "row 3: t has no unit"},
           {"x,t,unit\n1,2,ms\n2,3,kg\n", "row 3: t has the unit \"kg\""},
           {"x,t\n1,2\n1O,3\n4,5\n", "row 3: x is \"1O\", not a number"},
           {"x,t\n1,2\n2,3 apples\n", "row 3: t is \"3 apples\", not a number"}}) {
    EXPECT_THAT(refusal_of_times(text), HasSubstr(message));
  }
}

}  // namespace
}  // namespace ndevm::analysis
