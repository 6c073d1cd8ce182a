#include "regress_fixture.hpp"

namespace ndevm {
namespace {

TEST_F(Regress, JudgesUncommittedWorkAndLeavesTheRepositoryAlone) {
  shell("echo 130 >cost && git add cost && echo 150 >cost && touch untracked");
  const std::string before = state();
  const ProgramResult done = regress("HEAD --bisect");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_NEAR(done.json()["cases"][0]["time"]["ratio"].get<double>(), 1.5, 1e-9);
  EXPECT_TRUE(done.json()["first_bad_commit"].is_null());
  EXPECT_THAT(read("out/compare.md"), testing::HasSubstr("in the uncommitted changes"));
  EXPECT_EQ(nlohmann::json::parse(read("out/new/manifest.json"))["dirty"], true);
  EXPECT_EQ(nlohmann::json::parse(read("out/base/manifest.json"))["commit_subject"], "Start");
  EXPECT_EQ(state(), before);
  EXPECT_TRUE(is_empty(path("tmp")));
}

TEST_F(Regress, BisectsPastCommitsThatDoNotBuild) {
  commit("true");
  const std::string broken = commit("touch broken");
  commit("rm broken");
  const std::string culprit = commit("echo 150 >cost", "Slow <b>down</b>");
  const ProgramResult done = regress("HEAD~4 --bisect");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
  EXPECT_EQ(done.json()["skipped"][0]["commit"], broken);
  EXPECT_THAT(read("out/compare.md"),
              testing::HasSubstr("\n    The first bad commit is " + culprit.substr(0, 10)));
}

TEST_F(Regress, RunsEachCommitsOwnOutsideProgram) {
  write("repo/lab/own.sh", R"sh(while read -r _; do echo "{\"time_ns\": $(cat ../cost)}"; done
)sh");
  write("repo/lab/spec.json", R"({
    "workloads": [{"name": "w", "generator": "diagonal", "dimension": 2, "count": 2, "samples": 4}],
    "algorithms": [{"operation": "content", "variant": "own", "command": ["sh", "own.sh"]}]})");
  const std::string start = commit("true");
  commit("true");
  // A failure, since a busy machine would leave a program's times unjudged.
  const std::string culprit = commit("echo broken >cost");
  commit("true");
  const std::string command =
      R"("$ndevm" regress --build 'cp "$ndevm" bench' --program bench --out "$out" --bisect --json )" +
      start + " --spec ";
  const ProgramResult done = attempt(command + "lab/spec.json");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
  expect_error(attempt("cp -r lab cost .. && " + command + "../lab/spec.json"),
               "is a copy of cost");
  const ProgramResult shared = attempt(
      R"sh(echo '# Edited' >>lab/own.sh && sed -i "s|own.sh|$(pwd -P)/lab/own.sh|" lab/spec.json && )sh" +
      command + "lab/spec.json");
  EXPECT_EQ(shared.status, 2);
  EXPECT_THAT(shared.err, testing::HasSubstr("in place of its own"));
}

TEST_F(Regress, LeadsSearchPathsIntoEachCommitsOwnCheckout) {
  write("repo/tools/own", "");
  write("repo/bench.sh",
        "#!/bin/sh\ncd \"$(dirname \"$(command -v own)\")/..\"\n" + read("bench.sh"));
  commit("chmod +x tools/own bench.sh");
  const std::string culprit = commit("echo 150 >cost");
  commit("true");
  shell("ln -s repo link", ".");
  const ProgramResult done =
      attempt(R"(PATH=$PWD/../link/tools:$PATH "$ndevm" regress HEAD~2 --bisect \
      --build 'cp bench.sh bench' --program bench --out "$out" --measures time --json)");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
}

TEST_F(Regress, GivesPythonEachCommitsOwnModules) {
  if (attempt("python3 -c 'import importlib.metadata'").status != 0) GTEST_SKIP() << "no Python";
  write("repo/lab/own.py", R"(import sys, work
for _ in sys.stdin: print('{"time_ns": %d}' % work.cost, flush=True))");
  write("repo/lab/spec.json", R"({
    "workloads": [{"name": "w", "generator": "diagonal", "dimension": 2, "count": 2, "samples": 4}],
    "algorithms": [{"operation": "content", "variant": "own", "command": ["../../venv", "own.py"]}]})");
  shell(
      R"sh(python3 -m venv --without-pip ../venv && sed -i "s|../../venv|$PWD/../venv/bin/python|" lab/spec.json)sh");
  commit("echo cost=100 >work.py");
  commit("echo cost=None >work.py");
  const std::string gate =
      R"("$ndevm" regress HEAD^ --build 'cp "$ndevm" bench' --program bench --out "$out" --spec lab/spec.json)";
  EXPECT_EQ(attempt("PYTHONPATH=$PWD " + gate).status, 1);
  const ProgramResult editable =
      attempt("pwd >$(echo ../venv/lib/*/site-packages)/work.pth && " + gate);
  EXPECT_EQ(editable.status, 1) << editable.err;
  const ProgramResult named = attempt(
      R"sh(sed -i "s|\"command\": \[|&\"env\", \"PYTHONPATH=$PWD\", |" lab/spec.json && )sh" +
      gate);
  EXPECT_EQ(named.status, 2);
  EXPECT_THAT(named.err, testing::HasSubstr("in place of its own"));
}

TEST_F(Regress, RefusesABuildFolderThatRemembersOtherCompilerSettings) {
  write("repo/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.20)
project(own NONE)
set(CMAKE_BUILD_TYPE "" CACHE STRING "")
set(CMAKE_CXX_FLAGS "-I${CMAKE_SOURCE_DIR}/include" CACHE STRING "")
option(FAST "" OFF)
file(COPY bench.sh DESTINATION bin)
)");
  commit("echo /build >>.gitignore");
  const auto gate = [&](const std::string& before, const std::string& settings) {
    return attempt(before + R"( >&2 && "$ndevm" regress HEAD --out "$out" --measures time \
        --repetitions 8 --program build/bin/bench.sh --build 'cmake -B build -G Ninja )" +
                   settings + "'");
  };
  const ProgramResult stale =
      gate("cmake -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DFAST=ON", "");
  EXPECT_EQ(stale.status, 2);
  EXPECT_THAT(stale.err,
              testing::HasSubstr(R"(CMAKE_BUILD_TYPE is "Release" in the working tree)"));
  expect_error(gate("true", "-DCMAKE_BUILD_TYPE=Release"), R"(FAST is "ON" in the working tree)");
  const ProgramResult alike = gate("true", "-DCMAKE_BUILD_TYPE=Release -DFAST=ON");
  EXPECT_EQ(alike.status, 0) << alike.err;
  const ProgramResult changed = gate("rm -r build && sed -i s/include/other/ CMakeLists.txt", "");
  EXPECT_EQ(changed.status, 0) << changed.err;
  EXPECT_THAT(changed.out, testing::HasSubstr("CMAKE_CXX_FLAGS is"));
}

TEST_F(Regress, NamesNoCommitWhereASkippedOneMayBeGuilty) {
  const std::string broken = commit("touch broken && echo 150 >cost");
  const std::string mended = commit("rm broken");
  const nlohmann::json found = regress("HEAD~2 --bisect").json();
  EXPECT_TRUE(found["first_bad_commit"].is_null());
  EXPECT_EQ(found["suspects"], nlohmann::json({broken, mended}));
}

TEST_F(Regress, BisectsAMergedBranchAgainstItsOwnStart) {
  commit("git switch -qc side");
  const std::string culprit = commit("echo 200 >cost");
  commit("true");
  const std::string gain = commit("git switch -q main && echo 50 >cost");
  shell("git merge -q -X theirs --no-edit side");
  EXPECT_EQ(regress(gain + " --bisect").json()["first_bad_commit"], culprit);
}

TEST_F(Regress, BlamesNoCommitForAGainThatTheBranchLacks) {
  commit("echo 50 >cost");
  commit("git switch -qc side HEAD^");
  const ProgramResult done = regress("main --bisect");
  EXPECT_EQ(done.status, 1);
  EXPECT_TRUE(done.json()["first_bad_commit"].is_null());
  EXPECT_EQ(regress("").status, 0);
}

TEST_F(Regress, WorksInASubfolderOfALinkedWorktreeWithSubmodules) {
  shell("git init -q -b main lib && cd lib && echo 100 >cost && git add . && git commit -qm One",
        ".");
  commit(
      "git submodule -q add \"$PWD/../lib\" lib && mkdir 'a b' && cp bench.sh 'a b' && ln -s "
      "../lib/cost 'a b'");
  const std::string culprit =
      commit("(cd lib && echo 140 >cost && git commit -qam Two && git push -q origin HEAD:two)");
  shell("git worktree add -q ../linked && cd ../linked && git submodule -q update --init");
  for (const char* folder : {"repo/a b", "linked/a b"}) {
    const ProgramResult done = regress("HEAD^ --bisect", folder);
    ASSERT_EQ(done.status, 1) << done.err;
    EXPECT_EQ(done.json()["first_bad_commit"], culprit);
  }
}

TEST_F(Regress, GivesABuildItsOwnGitEvenFromAHook) {
  const std::string start = shell("git tag -am One v1 && git rev-parse HEAD");
  commit("true");
  const std::string before = state();
  const std::string log = shell(R"sh(GIT_DIR=$PWD/.git GIT_INDEX_FILE=$PWD/.git/index \
      "$ndevm" regress v1 --out "$out" --program bench --measures time \
      --build 'cp bench.sh bench && git describe --long && [ -z "$(git ls-files -m)" ]' 2>&1)sh");
  EXPECT_THAT(log, testing::HasSubstr("v1-0-g" + start.substr(0, 7) + '\n'));
  EXPECT_EQ(state(), before);
}

TEST_F(Regress, ABenchmarkThatCrashesOrHangsFailsTheGate) {
  const std::string culprit = commit("echo crash >cost");
  commit("true");
  const ProgramResult done = regress("HEAD~2 --bisect");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
  EXPECT_THAT(read("out/new/samples.jsonl"), testing::HasSubstr("out of range"));
  shell("echo hang >cost");
  EXPECT_THAT(regress("HEAD~2 --timeout 1").out, testing::HasSubstr("now fails: timeout"));
}

TEST_F(Regress, WhatCannotBeGatedExitsTwoAndLeavesNoVerdict) {
  commit("touch broken");
  commit("rm broken");
  ASSERT_EQ(regress("HEAD").status, 0);
  expect_error(regress("HEAD^"), "does not build");
  EXPECT_FALSE(exists(path("out/compare.md")));
  expect_error(regress("nowhere"), "there is no commit nowhere");
  expect_error(regress("HEAD --seed 1"), "--spec");
  const std::string start = R"("$ndevm" regress HEAD --out "$out" )";
  expect_error(attempt(start + "--build true --program ../bench.sh"), "is outside");
  expect_error(attempt(start + "--build true --program bench"), "leaves no executable bench");
  expect_error(attempt(start + "--build true"), "--run");
}

TEST_F(Regress, ReplacesOnlyItsOwnVerdict) {
  write("out/compare.md", "My notes");
  expect_error(regress("HEAD"), "compare.md: was not written by ndevm regress");
  EXPECT_EQ(read("out/compare.md"), "My notes");
  ASSERT_EQ(regress("HEAD --overwrite").status, 0);
  ASSERT_EQ(regress("HEAD").status, 0);
  shell(
      R"(./bench --benchmark_out=../own.json && "$ndevm" import ../own.json --fresh --out "$out/base")");
  const std::string imported = read("out/base/samples.jsonl");
  expect_error(regress("HEAD"), "holds a run that ndevm regress did not write");
  EXPECT_EQ(read("out/base/samples.jsonl"), imported);
  EXPECT_TRUE(exists(path("out/compare.md")));
}

TEST_F(Regress, AnInterruptStopsTheBuildAndRemovesTheCheckout) {
  commit("touch slow");
  commit("rm slow");
  const std::string before = state();
  const ProgramResult done = attempt(R"("$ndevm" regress --out "$out" --program bench \
      --build 'cp bench.sh bench; if [ -e slow ]; then sleep 60 & echo $! >"$out/pid"; kill $PPID; wait; fi'
      echo $?)");
  EXPECT_EQ(done.out, "143\n");
  EXPECT_NE(attempt("grep -E '^State:.[RS]' /proc/$(cat \"$out/pid\")/status").status, 0);
  EXPECT_TRUE(is_empty(path("tmp")));
  EXPECT_EQ(state(), before);
}

TEST_F(Regress, MeasuresNdevmProgramsOnASpec) {
  write("repo/spec.json",
        R"({"name": "own", "algorithms": [{"operation": "boundary", "variant": "planted"}],
      "workloads": [{"name": "w", "generator": "boxes", "dimension": 2, "extent": 9,
                     "count": [5, 9], "side": [1, 2], "samples": 2}]})");
  write("repo/bench.sh",
        "#!/bin/sh\nNDEVM_PLANT=$(cat \"${0%/*}/cost\") exec \"$ndevm-planted\" \"$@\"\n");
  commit("chmod +x bench.sh && echo none >cost");
  const std::string culprit = commit("echo wrong >cost");
  commit("true");
  const ProgramResult done = regress("HEAD~2 --spec spec.json --bisect");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
}

TEST_F(Regress, CountsTheInstructionsOfARealExecutable) {
  const ProgramResult done = attempt(
      R"(echo BM_Hash >slowed && BENCHMARK_REPETITIONS=bad "$ndevm" regress HEAD --out "$out" --json \
      --build 'cp "${ndevm%/*}/planted-benchmarks" bench' --program bench --measures instructions --filter Hash)");
  ASSERT_EQ(done.status, 1) << done.out << done.err;
  EXPECT_NEAR(done.json()["cases"][0]["instructions"]["ratio"].get<double>(), 1.1, 0.002);
  EXPECT_THAT(read("out/new/samples.jsonl"), testing::HasSubstr("hash_keys"));
  EXPECT_THAT(read("out/new/samples.jsonl"),
              testing::AllOf(testing::HasSubstr("\"cache_misses\""),
                             testing::HasSubstr("\"machine_code\"")));
}

}  // namespace
}  // namespace ndevm
