// Patterns in a workload's `files`.
#include "run_fixture.hpp"

namespace ndevm {
namespace {

class FilePatterns : public RunTest {
 protected:
  using Names = std::vector<std::string>;

  void write_images(const Names& names) const {
    for (const std::string& name : names) write(name, "P2 4 1 9  9 1 9 0");
  }

  void ask_for(const std::string& files) const {
    write_spec(R"({"workloads": [{"name": "w", "generator": "files", "files": )" + files +
               R"(}], "algorithms": [{"operation": "content"}]})");
  }

  [[nodiscard]] Json stored_files() const {
    return Json::parse(read("out/manifest.json"))["spec"]["workloads"][0]["files"];
  }

  /// Also checks that the run can be resumed.
  Json files_for(const std::string& files) {
    ask_for(files);
    EXPECT_EQ(run("out", {"--fresh"}).status, 0) << files;
    const ProgramResult again = run("out");
    EXPECT_EQ(again.status, 0) << again.err;
    EXPECT_THAT(again.err, testing::Not(testing::HasSubstr("leaves out")));
    EXPECT_EQ(samples("out").size(), stored_files().size());
    return stored_files();
  }
};

TEST_F(FilePatterns, MatchAsAShellDoesAndAreSorted) {
  write_images({"b.pgm", "a2.pgm", "a10.pgm", "Z.pgm", "._b.pgm", "in/c.pgm", "in/deep/d.pgm",
                "in/.cache/e.pgm", "folder.pgm/f.txt"});
  std::filesystem::create_directory_symlink(path("in"), path("in/deep/circle"));
  EXPECT_EQ(files_for(R"("*.pgm")"), Names({"Z.pgm", "a10.pgm", "a2.pgm", "b.pgm"}));
  EXPECT_EQ(files_for(R"(["[b-c].pgm", "./a?.pgm"])"), Names({"b.pgm", "./a2.pgm"}));
  EXPECT_EQ(files_for(R"(["in/**/*.pgm", "*/c.pgm"])"), Names({"in/c.pgm", "in/deep/d.pgm"}));
  EXPECT_EQ(files_for(Json(path("in/*.pgm")).dump()), Names({path("in/c.pgm")}));
}

TEST_F(FilePatterns, AClosingSlashMatchesFoldersOfSlices) {
  write_images({"scans/b/1.pgm", "scans/a/1.pgm", "scans/a/2.pgm", "scans/c.pgm"});
  EXPECT_EQ(files_for(R"("scans/*/")"), Names({"scans/a/", "scans/b/"}));
  EXPECT_EQ(samples("out").at(0)["facts"]["content"], "6");
}

TEST_F(FilePatterns, KeepTheirThresholdAndLeaveOutTheSpec) {
  write_images({"a.pgm"});
  ask_for(R"(["*.pgm", {"file": "*.*", "threshold": 5}])");
  ASSERT_EQ(run("out").status, 0);
  ASSERT_EQ(samples("out").size(), 2);
  EXPECT_EQ(samples("out")[0]["facts"]["content"], "3");
  EXPECT_EQ(samples("out")[1]["facts"]["content"], "2");
  EXPECT_EQ(
      ndevm({"generate", "spec.json", "--workload", "w", "--index", "1", "-o", "s.csv"}).status, 0);
}

TEST_F(FilePatterns, AWorkloadsThresholdIsForItsScans) {
  write_images({"a.pgm"});
  write("b.csv", "xmin,ymin,xmax,ymax\n0,0,3,3\n");
  ask_for(R"("[ab].*", "threshold": 5)");
  ASSERT_EQ(run("out").status, 0);
  EXPECT_EQ(samples("out").at(0)["facts"]["content"], "2");
  EXPECT_EQ(samples("out").at(1)["facts"]["content"], "9");
  ask_for(R"("b.*", "threshold": 5)");
  EXPECT_THAT(run("out", {"--fresh"}).err, testing::HasSubstr("does not act"));
}

TEST_F(FilePatterns, GridsMeetInSpaceButThoseOfAnOlderRunByIndex) {
  for (const std::string x : {"0", "1"}) {
    write(x + ".nrrd",
          "NRRD0004\ntype: uint8\ndimension: 2\nsizes: 2 2\nspace dimension: 2\n"
          "space directions: (1,0) (0,1)\nspace origin: (" +
              x + ",0)\nencoding: ascii\n\n1 1 1 1\n");
  }
  const auto common_content = [&](const std::string& keys) {
    write_spec(R"({"algorithms": [{"operation": "intersection"}],
        "workloads": [{"name": "w", "generator": "files", "files": "*.nrrd")" +
               keys + "}]}");
    EXPECT_EQ(run("out", {"--fresh"}).status, 0);
    return samples("out").at(0)["facts"]["content"];
  };
  EXPECT_EQ(common_content(""), "2");
  EXPECT_EQ(ndevm({"verify", "out"}).status, 0);
  EXPECT_EQ(common_content(R"(, "ignore_geometry": true)"), "4");
  Json older = Json::parse(read("out/manifest.json"));
  older.erase("files_meet_in_space");
  older["spec"]["workloads"][0].erase("ignore_geometry");
  write("out/manifest.json", older.dump());
  EXPECT_EQ(ndevm({"verify", "out"}).status, 0);
}

TEST_F(FilePatterns, ANameWithBracketsIsStillAName) {
  write_images({"a[1].pgm", "a1.pgm", "set [2]/b.pgm"});
  EXPECT_EQ(files_for(R"(["a[1].pgm", "late[1].pgm", "set [2]/*.pgm"])"),
            Names({"a[1].pgm", "late[1].pgm", "set [2]/b.pgm"}));
}

TEST_F(FilePatterns, NoMatchIsAnErrorBeforeAnyWork) {
  write_images({"a.pgm"});
  ask_for(R"(["a.pgm", "scans/*.nrrd"])");
  const ProgramResult result = run("out");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(
      result.err,
      testing::ContainsRegex(
          R"(spec.json: workloads\[0\].files\[1\]: no file in .* matches "scans/\*.nrrd")"));
  EXPECT_FALSE(exists(path("out")));
  ask_for(R"("*.pgm", "samples": 2)");
  EXPECT_THAT(run("out").err, testing::HasSubstr("samples is 2, but it has 1 files"));
}

TEST_F(FilePatterns, AResumedRunKeepsItsFiles) {
  write_images({"b.pgm", "c.pgm", "d.pgm"});
  ask_for(R"("*.pgm")");
  ASSERT_EQ(run("out").status, 0);
  const auto whole = without_times("out");
  const std::string lines = read("out/samples.jsonl");
  write("out/samples.jsonl", lines.substr(0, lines.find('\n') + 1));
  write("a.pgm", "P2 1 1 9  9");
  std::filesystem::remove(path("b.pgm"));
  const ProgramResult resumed = run("out");
  ASSERT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_THAT(resumed.err, testing::HasSubstr("leaves out 1 more"));
  EXPECT_EQ(without_times("out"), whole);
  ASSERT_EQ(run("out", {"--fresh"}).status, 0);
  EXPECT_EQ(stored_files(), Names({"a.pgm", "c.pgm", "d.pgm"}));
}

}  // namespace
}  // namespace ndevm
