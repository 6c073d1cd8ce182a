#include <gmock/gmock.h>

#include "ndevm/analysis/time_table.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::analysis {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class TimeTables : public testing::Test {
 protected:
  TimeTable read(const std::string& text, TimeOptions options = {}) {
    warnings.clear();
    options.warn = [this](const std::string& message) { warnings += message; };
    return read_times(TextTable(text, "t.csv"), options);
  }

  std::string warnings;
};

TEST_F(TimeTables, EveryWayOfWritingGivesTheSamePoints) {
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
           {"seconds,size\n200,10\n2e4,100\n2e6,1000", "", ""},
           {"n,run,stddev,time\n10,1,0,200\n100,1,0,2e4\n1000,1,5,2e6", "n", ""}}) {
    SCOPED_TRACE(text);
    const TimeTable times = read(text, {x, t});
    EXPECT_THAT(times.groups[0].x, ElementsAre(10, 100, 1000));
    EXPECT_THAT(times.groups[0].t, ElementsAre(200, 2e4, 2e6));
    EXPECT_EQ(warnings, "");
  }
}

TEST_F(TimeTables, StatisticsAreNoPointsAndCountersHaveNoUnit) {
  const std::string text =
      "Load Average: 0.5, 0.6, 0.7\nname,iterations,real_time,cpu_time,time_unit,swaps\n"
      "A/8,900,3,3,ns,5\nA/8_mean,2,3,3,ns,5\nA/8_stddev,2,1,1,ns,1\nA/64_mean,2,7,7,us,6\n"
      "A_BigO,,2,2,N^2,\n";
  const TimeTable times = read(text, {.x = "name", .t = "real_time", .by = {"name"}});
  ASSERT_EQ(times.groups.size(), 1);
  EXPECT_EQ(times.groups[0].name, "A");
  EXPECT_THAT(times.groups[0].t, ElementsAre(3, 0, 0, 7000, 0));
  EXPECT_EQ(warnings, "");
  EXPECT_THAT(read(text, {"name", "swaps"}).groups[0].t, ElementsAre(5, 0, 0, 6, 0));
  EXPECT_THAT(read(text, {"name", "real_time", "none"}).groups[0].t, ElementsAre(3, 0, 0, 7, 0));
}

TEST_F(TimeTables, ATimeIsATotalOnlyIfItsNameOrAFlagSaysSo) {
  const std::string text = "n,loops,time,total_time\n1,10,50,50\n2,5,50,50\n";
  EXPECT_THAT(read(text, {"n", "total_time"}).groups[0].t, ElementsAre(5, 10));
  EXPECT_THAT(read(text, {"n", "time"}).groups[0].t, ElementsAre(50, 50));
  EXPECT_THAT(warnings, HasSubstr("give --per loops"));
  EXPECT_THAT(read(text, {.x = "n", .per = "loops"}).groups[0].t, ElementsAre(5, 10));
  EXPECT_THAT(read(text, {.x = "n", .t = "total_time", .per = "none"}).groups[0].t,
              ElementsAre(50, 50));
}

TEST_F(TimeTables, SeriesAreNeverPooledInSilence) {
  const std::string scan =
      "command,t,x\n./a -j2 2 f,1,2\n./b 0.02,2,2\n./a -j2 4 f,3,4\n./b 0.04,4,4\n";
  const TimeTable pooled = read(scan);
  EXPECT_THAT(warnings, HasSubstr("give --by command"));
  ASSERT_EQ(pooled.apart.size(), 2);
  EXPECT_EQ(pooled.apart[0].name, "./a -j2 * f");
  EXPECT_EQ(pooled.apart[1].name, "./b");
  EXPECT_THAT(read(scan, {.by = {"command"}}).groups[1].t, ElementsAre(2, 4));
  EXPECT_EQ(warnings, "");
  EXPECT_THAT(read(scan, {.where = {"command=./b"}}).groups[0].t, ElementsAre(2, 4));

  EXPECT_THAT(read("x,threads,t\n1,1,4\n2,1,8\n1,2,2\n2,2,4\n").apart_by, ElementsAre("threads"));
  EXPECT_THAT(read("x,threads,t\n1,1,4\n2,1,8\n4,8,2\n8,8,4\n").apart_by, ElementsAre("threads"));
  EXPECT_THAT(read("x,seed,id,t\n1,1,p,4\n2,1,q,8\n1,2,r,2\n2,2,s,4\n").apart_by, ElementsAre());
  EXPECT_EQ(read("name,t\nA/1/1,1\nA/2/1,1\nA/4/1,1\nA/1/2,1\nA/2/2,1\nA/4/2,1\n").apart.size(), 2);
  EXPECT_THAT(warnings, HasSubstr("more than one number varies"));
}

TEST_F(TimeTables, TablesUnderARepeatedHeaderAreNotPooledInSilence) {
  for (const char* text : {"x,t\n1,1\n2,2\nx,t\n1,1\n2,4\n", "# x t\n1 1\n2 2\n\n# x t\n1 1\n2 4\n",
                           "x,t\nx,t\n1,1\n2,2\nx,t\nx,t\n1,1\n2,4\nx,t\n"}) {
    SCOPED_TRACE(text);
    const TimeTable times = read(text);
    EXPECT_THAT(warnings, HasSubstr("the header is repeated"));
    EXPECT_THAT(times.apart_by, ElementsAre("table"));
    ASSERT_EQ(times.apart.size(), 2);
    EXPECT_EQ(times.apart[1].name, "2");
    EXPECT_THAT(times.apart[1].t, ElementsAre(1, 4));
  }
  const std::string named = "name,x,t\na,1,1\na,2,2\nname,x,t\nb,1,1\nb,2,4\n";
  EXPECT_EQ(read(named, {.by = {"name"}}).groups.size(), 2);
  EXPECT_EQ(warnings, "");
  read(named + "a,4,4\n", {.by = {"name"}});
  EXPECT_THAT(warnings, HasSubstr("the header is repeated"));
}

TEST_F(TimeTables, ThousandsAreNotTakenForDecimalsInSilence) {
  for (const char* text : {"x;t\n10;0.5\n100;5.5\n1.000;55.5", "x;t\n10;1\n100;2\n1,000;3"}) {
    read(text);
    EXPECT_THAT(warnings, HasSubstr("row 4: x is \"1"));
  }
  for (const char* text : {"x,t\n1,0\n2,1.000\n3,2.000", "x,t\n1,5\n2,1.000\n3,2.5"}) {
    read(text);
    EXPECT_EQ(warnings, "");
  }
}

TEST_F(TimeTables, FaultsNameTheRowAndTheCause) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"x,t\n1,2 ms\n2,3\n", "row 3: t has no unit"},
           {"x,t,unit\n1,2,ms\n2,3,ops/s\n", "row 3: t has the unit \"ops/s\""},
           {"x,t\n1,2\n1O,3\n4,5\n", "row 3: x is \"1O\", not a number"},
           {"x,t\n1,2\n2,3 apples\n", "row 3: t is \"3 apples\", not a number"}}) {
    const std::string table = text;
    EXPECT_THAT([&] { read(table); }, testing::ThrowsMessage<InputError>(HasSubstr(message)));
  }
}

}  // namespace
}  // namespace ndevm::analysis
