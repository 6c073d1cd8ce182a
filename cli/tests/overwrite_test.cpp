#include <sys/stat.h>

#include <filesystem>

#include "run_fixture.hpp"

namespace ndevm {
namespace {

using testing::HasSubstr;
using testing::Not;

class Overwriting : public RunTest {
 protected:
  Overwriting() {
    write_spec(R"({"algorithms": [{"operation": "boundary", "variant": "fast"}]})");
    write("boxes.csv", "xmin,ymin,xmax,ymax,note\n0,0,2,2,a\n");
  }

  /// The command is refused with the flag that allows it, and `file` stays as it is.
  void expect_kept(const std::string& file, const std::vector<std::string>& command) {
    SCOPED_TRACE(testing::PrintToString(command));
    const std::string before = read(file);
    const ProgramResult result = ndevm(command);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("--overwrite"));
    EXPECT_EQ(read(file), before);
  }
};

TEST_F(Overwriting, AnInputIsKeptUnderEveryName) {
  ASSERT_EQ(ndevm({"convert", "boxes.csv", "-o", "scan.nii.gz"}).status, 0);
  std::filesystem::create_symlink("boxes.csv", path("link.csv"));
  std::filesystem::create_directory_symlink(".", path("here"));
  expect_kept("scan.nii.gz", {"convert", "scan.nii.gz", "-o", "scan.nii.gz"});
  expect_kept("boxes.csv", {"convert", "boxes.csv", "-o", "here/boxes.csv"});
  expect_kept("boxes.csv", {"convert", "link.csv", "-o", "boxes.csv"});
  expect_kept("boxes.csv", {"components", "boxes.csv", "--table", "./boxes.csv"});
  expect_kept("spec.json",
              {"generate", "spec.json", "--workload", "2d", "--index", "0", "-o", "spec.json"});
  EXPECT_EQ(ndevm({"convert", "boxes.csv", "-o", "boxes.csv", "--overwrite"}).status, 0);
  EXPECT_THAT(read("boxes.csv"), Not(HasSubstr("note")));
}

TEST_F(Overwriting, ARunAndAHistoryAreInputsToo) {
  ASSERT_EQ(run("run").status, 0);
  ASSERT_EQ(ndevm({"history", "add", "run", "--history", "h.jsonl", "--commit", "a"}).status, 0);
  expect_kept("run/samples.jsonl", {"export", "run", "-o", "run/samples.jsonl"});
  expect_kept("run/manifest.json", {"compare", "run", "run", "--markdown", "run/manifest.json"});
  expect_kept("h.jsonl", {"history", "report", "--history", "h.jsonl", "-o", "h.jsonl"});
}

TEST_F(Overwriting, AUsersFileInOutIsKept) {
  ASSERT_EQ(run("run").status, 0);
  for (const std::string name : {"report.html", "summary.json", "samples.csv", "manifest.json"}) {
    const std::string folder = "with-" + name;
    const std::string file = (std::filesystem::path(folder) / name).string();
    write(file, R"({"name": "mine"})");
    expect_kept(file, {"run", "spec.json", "--out", folder, "--fresh"});
  }
  write("tables/costs.csv", "mine");
  expect_kept("tables/costs.csv", {"report", "run", "--out", "tables"});
  EXPECT_FALSE(exists(path("tables/report.html")));
  EXPECT_EQ(ndevm({"report", "run", "--out", "tables", "--overwrite"}).status, 0);
  EXPECT_THAT(read("tables/costs.csv"), HasSubstr("2d"));
}

TEST_F(Overwriting, AReportReplacesOnlyThatOfItsOwnRun) {
  ASSERT_EQ(run("first").status, 0);
  ASSERT_EQ(run("second").status, 0);
  ASSERT_EQ(ndevm({"report", "first", "--out", "page"}).status, 0);
  expect_kept("page/report.html", {"report", "second", "--out", "page"});
  expect_kept("page/report.html", {"run", "spec.json", "--out", "page"});
  expect_kept("first/samples.jsonl", {"report", "second", "--out", "first"});
  EXPECT_EQ(ndevm({"report", "first", "--out", "page", "--workload", "2d"}).status, 0);
}

TEST_F(Overwriting, AReplacedFileKeepsItsMode) {
  write("private.json", "old");
  ASSERT_EQ(chmod(path("private.json").c_str(), 0600), 0);
  ASSERT_EQ(ndevm({"convert", "boxes.csv", "-o", "private.json"}).status, 0);
  EXPECT_NE(read("private.json"), "old");
  EXPECT_EQ(status(path("private.json")).permissions(), static_cast<std::filesystem::perms>(0600));
}

TEST_F(Overwriting, AFreshRunKeepsTheModesOfItsFiles) {
  ASSERT_EQ(ndevm({"run", "spec.json", "--out", "run"}).status, 0);
  const auto files = {"run/manifest.json", "run/samples.jsonl", "run/report.html"};
  for (const char* file : files) ASSERT_EQ(chmod(path(file).c_str(), 0600), 0);
  ASSERT_EQ(ndevm({"run", "spec.json", "--out", "run", "--fresh"}).status, 0);
  for (const char* file : files) {
    EXPECT_EQ(status(path(file)).permissions(), static_cast<std::filesystem::perms>(0600)) << file;
  }
}

}  // namespace
}  // namespace ndevm
