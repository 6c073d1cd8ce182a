#include "ndevm/analysis/profile.hpp"

#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

TEST(FunctionNames, KeepWhatTellsFunctionsApart) {
  const std::vector<std::pair<std::string, std::string>> names = {
      {"main", "main"},
      {"sift.isra.0", "sift"},
      {"(below main)", "(below main)"},
      {"lab::(anonymous namespace)::scan(int, char const*) [clone .cold]", "lab::scan"},
      {"(anonymous namespace)::name[abi:cxx11](int)", "name"},
      {"std::vector<int, std::allocator<int> > const& lab::Grid<3>::row<long>(long) const &",
       "lab::Grid::row"},
      {"unsigned long (anonymous namespace)::count<4>(void (*)(int))", "count"},
      {"decltype ({parm#1}()) lab::call<int>(int)", "lab::call"},
      {"bool lab::operator< <int>(lab::Box<int>, lab::Box<int>)", "lab::operator<"},
      {"lab::Iterator::operator->() const", "lab::Iterator::operator->"},
      {"operator new[](unsigned long)", "operator new[]"},
      {"lab::operators(int)", "lab::operators"},
      {"lab::walk(int)::{lambda(int, int)#2}::operator()(int, int) const",
       "lab::walk::{lambda}::operator()"},
      {"void lab::run<int, lab::sweep(lab::Box<2> const&)::{lambda()#1}&>(int)",
       "lab::run<lab::sweep::{lambda}>"},
      {"void lab::run<lab::sweep(int)::$_12>(int)", "lab::run<lab::sweep::{lambda}>"},
      {"auto lab::wide<&(void lab::fill<2ul>(int*)), int*>(int*&&)", "lab::wide<lab::fill>"},
      {"auto wide<&(anonymous namespace)::count, int&>(int&)", "wide<count>"},
      {"lab::cut<short(", "lab::cut"}};
  for (const auto& [full, expected] : names) EXPECT_EQ(short_function_name(full), expected) << full;
}

// `order` spends 50 in a sort that recurses and moves memory, and calls `before` from it.
constexpr std::string_view kDump = R"(# callgrind format
version: 1
cmd:  ./program --size=3
positions: instr line
events: Ir Dr

ob=(1) /home/program
fl=(1) a.cpp
fn=(1) order(int)
0x10 3 100 7
cfn=(2) void std::sort<int*>(int*, int*)
calls=1 0x80 9
+2 * 75
fi=(2) b.hpp
+4 -1 11

fn=(2)
0x80 9 10
cfn=(3) std::split(int*)
calls=1 0x90 1
* * 65

fn=(3)
0x90 1 15
cfn=(4) void std::sort<int*>(int*, int*)'2
calls=1 0x80 9
* * 50

fn=(4)
0x80 9 5
cfn=(5) before(int, int)
calls=5 0x40 1
* * 25
cob=(2) /lib/libc.so.6
cfn=(6) __memmove_avx
calls=1 0x0 0
* * 20

fn=(5)
0x40 1 25

fn=(7) copy(int)
0x50 1 4
cob=(2)
cfn=(6)
calls=3 0x0 0
* * 9000

ob=(2)
fn=(6)
0x0 0 9020

totals: 9190 7
)";

TEST(Callgrind, AFunctionPaysForTheLibraryThatItCalls) {
  const Profile profile = parse_callgrind(kDump, "out");
  EXPECT_EQ(profile.instructions, 9190);
  EXPECT_EQ(profile.functions, (FunctionCounts{{"order", 161}, {"before", 25}, {"copy", 9004}}));
  const std::string twice = std::string(kDump) + std::string(kDump);
  EXPECT_EQ(parse_callgrind(twice, "out").functions.at("order"), 322);
}

TEST(Callgrind, ASampleKeepsTheMainFunctions) {
  Sample sample = made_series("w", "fast", 1, linear_time).front();
  sample.functions = main_functions({10'000, {{"a\"b", 9981}, {"small", 10}, {"tiny", 9}}});
  EXPECT_EQ(sample.functions, (FunctionCounts{{"a\"b", 9981}, {"small", 10}}));
  EXPECT_EQ(parse_sample(to_json_line(sample)), sample);
}

TEST(Callgrind, ABadFileIsRefusedWithItsPlace) {
  const auto cause = [](std::string_view text) {
    return refusal([&] { parse_callgrind(text, "out"); });
  };
  EXPECT_THAT(cause(kDump.substr(0, kDump.find("totals"))), HasSubstr("cut short"));
  EXPECT_THAT(cause(""), HasSubstr("cut short"));
  EXPECT_EQ(cause("events: Ir\nfn=(3)\n"), "out: line 2: (3) has not been named");
  EXPECT_THAT(cause("events: Ir\nfn=f\n1 x\n"), HasSubstr("line 3: expected a count"));
  EXPECT_THAT(cause("events: Dr\n"), HasSubstr("not Ir"));
  EXPECT_THAT(cause("1 2\n"), HasSubstr("no function"));
}

}  // namespace
}  // namespace ndevm::analysis
