// A small git repository for `ndevm regress` to gate.
#pragma once

#include <gmock/gmock.h>

#include "program_fixture.hpp"

namespace ndevm {

/// Speaks as a Google Benchmark executable does, and reports the time that the file "cost" holds.
inline constexpr const char* kScriptedBenchmark = R"(#!/bin/sh
for flag; do
  case $flag in
    --benchmark_list_tests*) echo 'BM_Work<a+b>/8' && exit ;;
    --benchmark_out=*) out=${flag#*=} ;;
  esac
done
read -r cost <cost
case $cost in
  crash) echo 'out of range' >&2 && kill -ABRT $$ ;;
  hang) sleep 60 ;;
esac
echo '{"benchmarks": [{"name": "BM_Work<a+b>/8", "real_time": '"$cost"'}]}' >"$out"
)";

class Regress : public ProgramTest {
 protected:
  Regress() {
    write("bench.sh", kScriptedBenchmark);
    write("gitconfig",
          "[user]\nname = A\nemail = a@example.org\n[protocol \"file\"]\nallow = always\n");
    shell(
        "mkdir tmp && git init -q -b main repo && cd repo && install ../bench.sh . && echo /bench "
        ">.gitignore",
        ".");
    commit("echo 100 >cost", "Start");
  }

  ProgramResult attempt(const std::string& script, const std::string& folder = "repo") {
    return ndevm({"-c",
                  "export GIT_CONFIG_GLOBAL=$PWD/gitconfig TMPDIR=$PWD/tmp ndevm=$0 out=$PWD/out "
                  "&& cd \"$1\" && " +
                      script,
                  NDEVM_PROGRAM, folder},
                 "bash");
  }
  std::string shell(const std::string& script, const std::string& folder = "repo") {
    const ProgramResult done = attempt(script, folder);
    EXPECT_EQ(done.status, 0) << script << '\n' << done.err;
    return done.out.substr(0, done.out.size() - 1);
  }
  std::string commit(const std::string& edit, const std::string& subject = "Edit") {
    return shell(edit + " && git add -A && git commit -q --allow-empty -m '" + subject +
                 "' && git rev-parse HEAD");
  }
  ProgramResult regress(const std::string& flags, const std::string& folder = "repo") {
    return attempt(
        "\"$ndevm\" regress --build 'test ! -e broken && cp bench.sh bench' --program bench --out "
        "\"$out\" --measures time --repetitions 8 --json " +
            flags,
        folder);
  }
  static void expect_error(const ProgramResult& done, const char* words) {
    EXPECT_EQ(done.status, 2) << done.out;
    EXPECT_THAT(done.err, testing::HasSubstr(words));
  }
  /// Every file's name, time of change and size, in the working tree and in .git.
  std::string state() {
    return shell("find . -type f ! -name bench -printf '%p %T@ %s\\n' | sort");
  }
};

}  // namespace ndevm
