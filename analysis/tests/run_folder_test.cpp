#include "ndevm/analysis/run_folder.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include "ndevm/analysis/import.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/analysis/run.hpp"
#include "record/redaction.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using RunFolders = RunFixture;

TEST_F(RunFolders, AnImportDoesNotReplaceALiveRun) {
  const auto run = write_run("run", made_series("w", "a", 3, linear_time));
  const RunFolder live(run);
  const pid_t child = fork();
  if (child == 0) {
    const std::string message = refusal([&] { write_imported_run(run, {}); });
    _exit(message.find("in use by another ndevm") == std::string::npos ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  EXPECT_EQ(load_run(run).samples, 3);
}

TEST_F(RunFolders, ResumingDropsATornLineAndWhatIsDeclined) {
  const Samples samples = made_series("w", "a", 4, linear_time);
  RunFolder folder(write_run("run", samples));
  write_file(path("run/samples.jsonl"), read("run/samples.jsonl") + R"({"workl)");
  folder.resume([](const Sample& sample) { return sample.index != 1; });
  folder.append({&samples[1], 1});
  folder.finish();
  std::vector<std::uint64_t> indices;
  read_samples(folder.path(), [&](const Sample& sample) { indices.push_back(sample.index); });
  EXPECT_THAT(indices, testing::ElementsAre(0, 2, 3, 1));
}

TEST_F(RunFolders, APublishedRunHasNoPathOrSecretAndKeepsItsLabelsApart) {
  Samples samples =
      made_series("w", "/home/ada/sort", 4, linear_time) + made_series("w", "sort", 4, linear_time);
  samples[0].status = Status::crash;
  samples[0].message = "File \"/home/ada/lab/sort.py\": hunter2secret was refused";
  const auto run = write_run("run", samples, R"({"command_folder": "/home/ada/lab", "spec": {
    "algorithms": [{"label": "sort", "command": ["env", "API_KEY=hunter2secret", "./sort"]}]}})");
  write_report(run, {.out = path("out"), .publish = true});
  std::string everything;
  read_samples(path("out"), [&](const Sample& sample) { everything += to_json_line(sample); });
  for (const auto& file : std::filesystem::recursive_directory_iterator(path("out"))) {
    if (file.is_regular_file()) everything += read_file(file);
  }
  for (const char* hidden : {"/home", "hunter2", "/ndevm-"}) {
    EXPECT_EQ(everything.find(hidden), std::string::npos) << hidden;
  }
  EXPECT_THAT(load_run(path("out")).labels, testing::UnorderedElementsAre("sort", "sort (2)"));
  write_report(run, {.out = path("out"), .publish = true});
}

TEST_F(RunFolders, APublishedRunHoldsItsSpecAndOnlyTheSourcesThatWereNamed) {
  create_directories(path("lab/tools"));
  for (const char* name : {"lab/tools/sort.py", "lab/private.py"}) write_file(path(name), name);
  json manifest = json::parse(R"({"command_files": {"./tools/sort.py": "0"}, "spec": {
    "algorithms": [{"label": "sort", "run": ["python3", "./tools/sort.py"]}]}})");
  manifest["command_folder"] = path("lab");
  const auto run = write_run("run", made_series("w", "sort", 1, linear_time), manifest.dump());
  const auto lacks_script = testing::Contains(HasSubstr("without ./tools/sort.py"));
  EXPECT_THAT(write_report(run, {.out = path("out"), .publish = true}).warnings, lacks_script);
  EXPECT_FALSE(exists(path("out/repeat/tools")));
  EXPECT_EQ(json::parse(read("out/repeat/spec.json"))["algorithms"],
            manifest["spec"]["algorithms"]);

  const ReportOptions with_script{
      .out = path("out"), .publish = true, .sources = {path("lab/tools/sort.py")}};
  EXPECT_THAT(write_report(run, with_script).warnings, Not(lacks_script));
  EXPECT_THAT(read("out/report.html"), HasSubstr("ndevm run repeat/spec.json"));
  EXPECT_FALSE(exists(path("out/repeat/private.py")));

  // Published anew, it keeps its sources, and its list reaches no file outside it.
  json published = json::parse(read("out/manifest.json"));
  published["sources"].push_back("../../lab/private.py");
  write_file(path("out/manifest.json"), published.dump());
  write_report(path("out"), {.out = path("again"), .publish = true});
  EXPECT_EQ(json::parse(read("again/manifest.json"))["sources"], json::array({"tools/sort.py"}));
  EXPECT_EQ(read("again/repeat/tools/sort.py"), "lab/tools/sort.py");

  write_report(run, {.out = path("out"), .publish = true});
  EXPECT_FALSE(exists(path("out/repeat/tools/sort.py")));
  EXPECT_TRUE(exists(path("lab/private.py")));
}

TEST_F(RunFolders, TheCommitOfPlainCommandsIsNotTakenForThatOfAProgram) {
  const auto run = write_run("run", made_series("w", "sort", 1, linear_time), R"({
    "commit": "abc", "ndevm_commit": "def",
    "spec": {"algorithms": [{"label": "sort", "run": ["sort"]}]}})");
  write_report(run, {.out = path("out"), .publish = true});
  const std::string steps = read("out/repeat/README.txt");
  EXPECT_THAT(steps, HasSubstr("from commit def."));
  EXPECT_THAT(steps, HasSubstr("repository, at commit abc."));
  EXPECT_THAT(steps, Not(HasSubstr("in place of ndevm")));
}

json redacted_json(const std::string& text) {
  json value = json::parse(text);
  Redaction("/work/my lab").apply(value);
  return value;
}

TEST(Redacting, PathsKeepTheirEndsAndSecretsGo) {
  const std::vector<std::pair<std::string, std::string>> rows{
      {R"(["/usr/bin/python3", "/work/my lab/a/b.py"])", R"(["python3", "./a/b.py"])"},
      {R"(["/a/x.nii", "/b/x.nii", "/a/x.nii"])", R"(["x.nii", "b/x.nii", "x.nii"])"},
      {R"("cc -I/opt/x/include --data=/srv/d <'/srv/e'")", R"("cc -Iinclude --data=d <'e'")"},
      {R"("PATH=/a/bin:/b/sbin C:\\Users\\ada\\b.exe")", R"("PATH=bin:sbin b.exe")"},
      {R"(["--token", "abc", "--db-password=x y"])",
       R"(["--token", "HIDDEN", "--db-password=HIDDEN2"])"},
      {R"("PGPASSWORD='a b' run --authToken c d")",
       R"("PGPASSWORD='HIDDEN' run --authToken HIDDEN2 d")"},
      {R"("get https://ada:pw@host/a/b")", R"("get https://ada:HIDDEN@host/a/b")"},
      {R"(["Authorization: Basic abc", "password: de"])",
       R"(["Authorization: Basic HIDDEN", "password: HIDDEN2"])"},
      {R"("{\"api_key\": \"abc\", \"token\":\"de\"}")",
       R"("{\"api_key\": \"HIDDEN\", \"token\":\"HIDDEN2\"}")"},
      {R"({"AWS_SECRET_ACCESS_KEY": "abc", "key": 5})",
       R"({"AWS_SECRET_ACCESS_KEY": "HIDDEN", "key": 5})"}};
  for (const auto& [given, wanted] : rows) EXPECT_EQ(redacted_json(given), json::parse(wanted));
}

TEST(Redacting, ASecretOfTheEnvironmentGoesWhereItWasPrinted) {
  setenv("DEPLOY_TOKEN", "ghp_123456", 1);
  setenv("AUTH_MODE", "refused", 1);
  EXPECT_EQ(redacted_json(R"("ghp_123456 was refused")"), "HIDDEN was refused");
  unsetenv("DEPLOY_TOKEN");
  unsetenv("AUTH_MODE");
}

TEST(Redacting, OrdinaryTextStays) {
  const std::string text = R"(["boundary/fast", "ops/s", "a / b", "<b>x</b>", "--tokens=5",
    "--author", "ada", "--key={n}", ">/dev/null", "BM_Sort/key:8", "https://host:80/a/b",
    "KeyError: 'instructions'"])";
  EXPECT_EQ(redacted_json(text), json::parse(text));
}

}  // namespace
}  // namespace ndevm::analysis
