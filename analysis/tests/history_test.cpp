#include "ndevm/analysis/history.hpp"

#include <fmt/format.h>

#include "history/history_file.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

std::string exported_text(const std::filesystem::path& run, ExportFormat format) {
  std::vector<std::string> warnings;
  return export_run(run, format, warnings);
}

class Histories : public RunFixture {
 protected:
  void add(const std::string& commit, std::uint64_t instructions,
           const std::string& compiler = "GCC") {
    Samples samples = made_series("w", "fast", 2, linear_time, 3);
    for (Sample& sample : samples) sample.instructions = instructions;
    add_to_history(
        path("h/history.jsonl"),
        write_run("run", samples, json{{"commit", commit}, {"compiler", compiler}}.dump()));
  }
  void add_counters(const std::string& commit,
                    const std::map<std::string, std::uint64_t>& counters) {
    Samples samples = made_series("w", "fast", 2, linear_time, 0);
    for (Sample& sample : samples) sample.counters = counters;
    add_to_history(path("h/history.jsonl"),
                   write_run("run", samples, json{{"compiler", "cc of " + commit}}.dump()), commit);
  }
  json changes(const std::filesystem::path& history) {
    return json::parse(write_history_page(history, path("page.html")).json)["changes"];
  }
};

TEST_F(Histories, ALinkedHistoryGainsTheEntryWhereItLies) {
  create_directories(path("h"));
  create_symlink(path("shared.jsonl"), path("h/history.jsonl"));
  add("one", 1000);
  add("two", 1000);
  EXPECT_EQ(read_history(path("shared.jsonl")).size(), 2);
}

TEST_F(Histories, ThePageNamesTheCommitOfAStepButNotOfANewCompiler) {
  add("one", 1000);
  add("<two>", 5000);
  add("<two>", 1100);
  add("three", 2000, "Clang");
  EXPECT_EQ(read_history(path("h/history.jsonl")).size(), 3);
  const json found = changes(path("h/history.jsonl"));
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0]["commit"], "<two>");
  EXPECT_NEAR(found[0]["ratio"], 1.1, 1e-9);
  EXPECT_THAT(read("page.html"), testing::AllOf(HasSubstr("<svg"), Not(HasSubstr("<two>"))));
}

TEST_F(Histories, VersionOneIsReadAndANewerOneIsLeftAlone) {
  EXPECT_EQ(changes(NDEVM_SOURCE_DIR "/analysis/tests/fixtures/history-v1.jsonl")[0]["commit"],
            "b");
  create_directory(path("h"));
  write_file(path("h/history.jsonl"), "{\"format_version\": 4}\n");
  EXPECT_THAT(refusal([&] { add("one", 1); }),
              HasSubstr("line 1: format_version: 4 needs a newer"));
  EXPECT_EQ(read("h/history.jsonl"), "{\"format_version\": 4}\n");
}

TEST_F(Histories, APartNeverReplacesTheWhole) {
  const Samples whole =
      made_series("w", "fast", 4, linear_time) + made_series("v", "fast", 1, linear_time);
  const auto attempt = [&](const Samples& samples, const std::string& manifest = "{}") {
    return refusal(
        [&] { add_to_history(path("h.jsonl"), write_run("run", samples, manifest), "a"); });
  };
  ASSERT_EQ(attempt(whole), "accepted");
  const std::string kept = read("h.jsonl");
  EXPECT_THAT(attempt(whole, R"({"planned_samples": 9})"), HasSubstr("unfinished, with 5 of 9"));
  EXPECT_THAT(attempt(whole, R"({"shard": "1/2"})"), HasSubstr("only shard 1/2"));
  EXPECT_THAT(attempt({whole.begin(), whole.end() - 1}), HasSubstr(R"(lacks the case "v/fast")"));
  EXPECT_THAT(attempt({whole.begin() + 1, whole.end()}), HasSubstr(R"(lacks inputs of "w/fast")"));
  Samples untimed = whole;
  untimed.back().times_ns.clear();
  EXPECT_THAT(attempt(untimed), HasSubstr(R"(lacks time of "v/fast")"));
  EXPECT_EQ(read("h.jsonl"), kept);
  add_to_history(path("h.jsonl"), path("run"), "a", PartialRun::keep);
  EXPECT_NE(read("h.jsonl"), kept);
  EXPECT_EQ(attempt(whole), "accepted");
}

TEST_F(Histories, ALastLineTornAnywhereIsLeftOutWithAWord) {
  add("é", 1000);
  const std::string line = read("h/history.jsonl");
  for (std::size_t cut = 1; cut + 1 < line.size(); ++cut) {
    write_file(path("h/history.jsonl"), line + line.substr(0, cut) + std::string(cut % 2, '\0'));
    std::vector<std::string> warnings;
    const auto entries = read_history(path("h/history.jsonl"), &warnings);
    ASSERT_EQ(entries.size(), 1) << cut;
    EXPECT_EQ(entries[0].commit, "é") << cut;
    EXPECT_EQ(warnings.size(), 1) << cut;
  }
  add("two", 1000);
  EXPECT_EQ(read_history(path("h/history.jsonl")).size(), 2);
  for (const std::string& bad : {line.substr(0, 30) + '\n' + line, std::string("my notes")}) {
    write_file(path("h/history.jsonl"), bad);
    EXPECT_THAT(refusal([&] { add("two", 1); }), HasSubstr("line 1"));
  }
}

TEST_F(Histories, AStepShowsItsSubjectAndMemoryIgnoresTheVectorPath) {
  const auto add_bytes = [&](const std::string& commit, std::uint64_t bytes) {
    Samples samples = made_series("w", "fast", 2, linear_time, 0);
    for (Sample& sample : samples) sample.peak_bytes = bytes;
    const json manifest = {
        {"commit", commit}, {"commit_subject", "Cache <all>"}, {"c_library", "c"}};
    add_to_history(path("h.jsonl"), write_run("run", samples, manifest.dump()));
  };
  add_bytes("one", 5000);
  json older = json::parse(read("h.jsonl"));
  older["format_version"] = 1;
  older["toolchains"]["memory"] = ", c, avx512";
  write_file(path("h.jsonl"), older.dump());
  add_bytes("two", 9000);
  EXPECT_EQ(changes(path("h.jsonl")).at(0)["subject"], "Cache <all>");
  EXPECT_THAT(read("page.html"), HasSubstr("Cache &lt;all&gt;"));
}

TEST_F(Histories, ExportsHoldOnlyWhatWasMeasured) {
  Samples samples =
      made_series("w", "fast", 2, linear_time, 3) + made_series("w", "bad", 1, linear_time);
  samples.back().status = Status::crash;
  const auto run = write_run("run", samples);
  const json rows = json::parse(exported_text(run, ExportFormat::google_benchmark))["benchmarks"];
  ASSERT_EQ(rows.size(), 3);
  EXPECT_EQ(rows[2]["name"], "w/fast");
  EXPECT_NEAR(rows[2]["real_time"], std::sqrt(5000.0 * 10000), 1e-6);
  const json list = json::parse(exported_text(run, ExportFormat::github_action_benchmark));
  ASSERT_EQ(list.size(), 1);
  EXPECT_EQ(list[0]["unit"], "ns");
  EXPECT_NEAR(list[0]["value"], std::sqrt(5000.0 * 10000), 1e-6);
}

TEST_F(Histories, ACountersStepIsFoundAcrossCompilersAndFromZero) {
  add_counters("one", {{"inputs", 100}, {"retries", 0}});
  add_counters("two", {{"inputs", 110}, {"retries", 0}});
  add_counters("three", {{"inputs", 110}, {"retries", 1}});
  const json found = changes(path("h/history.jsonl"));
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0]["measure"], "inputs");
  EXPECT_EQ(found[0]["commit"], "two");
  EXPECT_NEAR(found[0]["ratio"], 1.1, 1e-9);
  EXPECT_EQ(found[1]["commit"], "three");
  EXPECT_THAT(read("page.html"), HasSubstr(R"(data-values="0,0,1")"));
}

TEST_F(Histories, AddingKeepsTheLinesOfEveryVersionAsTheyAre) {
  const std::string fixtures = NDEVM_SOURCE_DIR "/analysis/tests/fixtures/";
  EXPECT_NEAR(changes(fixtures + "history-v2.jsonl").at(0)["ratio"], 1.25, 1e-9);
  create_directory(path("h"));
  for (const char* name : {"history-v1.jsonl", "history-v2.jsonl", "history-v3.jsonl"}) {
    const std::string stored = read_file(fixtures + name);
    write_file(path("h/history.jsonl"), stored);
    add_counters("c", {{"unions", 1}});
    EXPECT_THAT(read("h/history.jsonl"), testing::StartsWith(stored + R"({"format_version":3,)"));
  }
}

TEST_F(Histories, ABadCounterIsRefusedWithItsPlace) {
  for (const std::string counters : {R"({"unions": -1})", R"({"unions": "1"})", R"({"time": 1})"}) {
    write_file(
        path("bad.jsonl"),
        R"({"format_version": 2, "commit": "a", "cases": {"w": {"counters": )" + counters + "}}}");
    EXPECT_THAT(refusal([&] { changes(path("bad.jsonl")); }),
                HasSubstr("line 1: cases.w.counters."));
  }
}

TEST_F(Histories, ExportsStateThreadsAndWhatTheyLeaveOut) {
  Samples untimed = made_series("w", "counted", 1, linear_time, 0);
  untimed[0].instructions = 100;
  const auto run =
      write_run("run", made_series("w", "four", 1, linear_time) + untimed,
                R"({"spec": {"algorithms": [{"label": "four", "options": {"threads": 4}}]}})");
  std::vector<std::string> warnings;
  const json exported = json::parse(export_run(run, ExportFormat::google_benchmark, warnings));
  EXPECT_EQ(exported["benchmarks"][0]["threads"], 4);
  EXPECT_THAT(warnings, testing::ElementsAre("left out for want of a time: w/counted"));
  const auto counts = write_run("counts", untimed);
  EXPECT_THAT(refusal([&] { exported_text(counts, ExportFormat::google_benchmark); }),
              HasSubstr("has no times"));
  EXPECT_EQ(json::parse(exported_text(counts, ExportFormat::github_action_benchmark)).size(), 1);
}

TEST_F(Histories, ExportsHoldCountersWithoutLosingAField) {
  Samples samples = made_series("w", "fast", 2, linear_time);
  samples[0].counters = {{"iterations", 10}, {"retries", 0}, {"unions", 4}};
  samples[1].counters = {{"iterations", 10}, {"retries", 0}, {"unions", 9}};
  const auto run = write_run("run", samples);
  const json row = json::parse(exported_text(run, ExportFormat::google_benchmark))["benchmarks"][0];
  EXPECT_EQ(row["iterations"], 2);
  EXPECT_NEAR(row["counter.iterations"], 10, 1e-9);
  EXPECT_EQ(row["retries"], 0);
  const json list = json::parse(exported_text(run, ExportFormat::github_action_benchmark));
  ASSERT_EQ(list.size(), 4);
  EXPECT_EQ(list[3]["name"], "w/fast unions");
  EXPECT_NEAR(list[3]["value"], 6, 1e-9);
}

TEST_F(Histories, EachSizeHasItsOwnCurve) {
  const auto add_sizes = [&](const std::string& commit, const std::vector<std::uint64_t>& counts) {
    Samples samples = made_series("w", "fast", counts.size(), linear_time, 0);
    for (Sample& sample : samples) {
      sample.sweep = 1 << sample.index;
      sample.instructions = counts[sample.index];
    }
    add_to_history(path("h.jsonl"), write_run("run", samples), commit);
  };
  add_sizes("start", {100, 100, 100, 100});
  add_sizes("largest", {100, 100, 100, 190});
  add_sizes("all", {200, 200, 200, 380});
  add_sizes("opposite", {100, 400, 200, 380});
  add_sizes("further", {150, 400, 200, 380, 999});
  std::vector<std::string> found;
  for (const json& row : changes(path("h.jsonl"))) {
    found.push_back(fmt::format("{} {} {:.2f}", row["commit"].get<std::string>(),
                                row.value("size", 0), row["ratio"].get<double>()));
    EXPECT_EQ(row["ratio_low"], row["ratio_high"]);
  }
  EXPECT_THAT(found,
              testing::UnorderedElementsAre("largest 8 1.90", "all 0 2.00", "opposite 1 0.50",
                                            "opposite 2 2.00", "further 1 1.50"));
}

TEST_F(Histories, NoisyTimesNameASizeOnlyWhereItChangedAlone) {
  Noise noise(1);
  for (int run = 0; run < 30; ++run) {
    Samples samples = made_series("w", "fast", 5, linear_time, 3);
    for (Sample& sample : samples) {
      const double level = (run >= 10 ? 1.2 : 1) * (run >= 20 && sample.index == 4 ? 1.9 : 1);
      for (double& time : sample.times_ns) time *= level * std::exp(0.03 * noise.normal());
    }
    add_to_history(path("h.jsonl"), write_run("run", samples), "c " + std::to_string(run));
  }
  const json found = changes(path("h.jsonl"));
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0]["commit"], "c 10");
  EXPECT_FALSE(found[0].contains("size"));
  EXPECT_EQ(found[1]["commit"], "c 20");
  EXPECT_EQ(found[1]["size"], 500);
  EXPECT_NEAR(found[1]["ratio"], 1.9, 0.06);
  EXPECT_LT(found[1]["ratio_low"], found[1]["ratio"]);
}

TEST_F(Histories, AnotherCompilerBreaksTimesAndAnUnknownOneDoesNot) {
  const auto changes_with = [&](const std::string& compiler) {
    write_file(path("h.jsonl"), "");
    for (int run = 0; run < 8; ++run) {
      const Samples samples =
          made_series("w", "fast", 1, [&](double) { return run < 4 ? 100 : 200; });
      const json manifest = {{"compiler", run < 4 ? "GCC 12" : compiler}};
      add_to_history(path("h.jsonl"), write_run("run", samples, manifest.dump()),
                     "c " + std::to_string(run));
    }
    return changes(path("h.jsonl")).size();
  };
  EXPECT_EQ(changes_with("GCC 12"), 1);
  EXPECT_EQ(changes_with(""), 1);
  EXPECT_EQ(changes_with("GCC 13"), 0);
  EXPECT_THAT(read("page.html"), HasSubstr("other tools (GCC 13) from c 4"));
  const std::string fixtures = NDEVM_SOURCE_DIR "/analysis/tests/fixtures/";
  EXPECT_EQ(read_history(fixtures + "history-v2.jsonl")[0].toolchains["time"], "GCC");
}

TEST_F(Histories, VersionThreeIsReadWhole) {
  for (const HistoryEntry& entry :
       read_history(NDEVM_SOURCE_DIR "/analysis/tests/fixtures/history-v3.jsonl")) {
    EXPECT_EQ(json::parse(history_line(entry)), json::parse(entry.line));
  }
}

class CountedHistories : public Histories {
 protected:
  json report_on(const std::map<std::string, std::vector<int>>& counts,
                 const HistoryOptions& options = {}) {
    std::string lines;
    for (std::size_t run = 0; run < counts.begin()->second.size(); ++run) {
      json entry = {{"format_version", 1}, {"commit", "c" + std::to_string(run)}};
      for (const auto& [name, values] : counts) entry["cases"][name]["instructions"] = values[run];
      lines += entry.dump() + '\n';
    }
    write_file(path("h.jsonl"), lines);
    return json::parse(write_history_page(path("h.jsonl"), path("page.html"), options).json);
  }
};

TEST_F(CountedHistories, ARiseIsOpenUntilTheLevelIsBack) {
  const json report =
      report_on({{"partly", {100, 150, 120, 120}}, {"undone", {100, 150, 100, 110}}});
  std::vector<bool> open;
  for (const json& row : report["changes"]) open.push_back(row["open"]);
  EXPECT_THAT(open, testing::ElementsAre(true, false, false, false, true));
  const std::string page = read("page.html");
  EXPECT_LT(page.find("+10.0%"), page.find("+50.0%"));
  EXPECT_LT(page.find("+50.0%"), page.find(R"(<b class="fall">-33.3%)"));
}

TEST_F(CountedHistories, ThePageIsBoundedAndKeepsWhatChanged) {
  std::map<std::string, std::vector<int>> counts = {{"z", {100, 200}}};
  for (int at = 0; at < 6009; ++at) counts["w" + std::to_string(at)] = {100, 100};
  EXPECT_EQ(report_on(counts)["curves_left_out"], 10);
  EXPECT_THAT(read("page.html"),
              testing::AllOf(HasSubstr("leaves out 10 of 6010"), HasSubstr("<b>z</b>")));
  EXPECT_EQ(report_on(counts, {.cases = "w999"})["curves_left_out"], 0);
  EXPECT_THAT(read("page.html"), HasSubstr("<b>w999</b>"));
}

TEST_F(CountedHistories, ChangesAreSoughtBeyondTheRunsThatAreDrawn) {
  std::vector<int> values(600, 200);
  values[0] = 100;
  EXPECT_EQ(report_on({{"w", values}})["changes"].at(0)["commit"], "c1");
  EXPECT_THAT(read("page.html"), HasSubstr("the last 500 of 600 runs"));
}

class GitHistories : public Histories {
 protected:
  /// Commits whose dates run backwards, unless they are `dated`, so that only git can order them.
  void make_commits(bool dated) {
    create_directory(path("repository"));
    git({"init", "--quiet"});
    for (int at = 0; at < 4; ++at) {
      git({"commit", "--quiet", "--allow-empty", "-m", "Commit " + std::to_string(at)},
          fmt::format("GIT_COMMITTER_DATE=2020-01-0{}T00:00:00Z", dated ? 1 + at : 9 - at));
      commits_.push_back(git({"rev-parse", "HEAD"}).substr(0, 40));
    }
  }
  std::string git(std::vector<std::string> words, const std::string& variable = "LC_ALL=C") {
    words.insert(words.begin(),
                 {"git", "-c", "user.name=test", "-c", "user.email=test@example.org"});
    const Completion done = run_to_end({.words = words,
                                        .folder = path("repository"),
                                        .hidden = {"GIT_"},
                                        .environment = {variable, "GIT_CONFIG_GLOBAL=/dev/null"}});
    EXPECT_TRUE(done.ok()) << done.explanation();
    return done.out;
  }
  void add_from(const std::string& folder, const std::string& name,
                std::uint64_t instructions = 1) {
    Samples samples = made_series("w", "fast", 1, linear_time, 0);
    samples[0].instructions = instructions;
    add_to_history(path("h.jsonl"), write_run("run", samples), name, PartialRun::refuse,
                   {path(folder)});
  }
  std::vector<std::string> stored() {
    std::vector<std::string> names;
    for (const HistoryEntry& entry : read_history(path("h.jsonl"))) names.push_back(entry.commit);
    return names;
  }

  std::vector<std::string> commits_;
};

TEST_F(GitHistories, LateEntriesGoInGitsOrderAndStayThereOutsideTheRepository) {
  make_commits(false);
  git({"tag", "v1", commits_[1]});
  add_from("repository", commits_[2], 100);
  add_from("repository", "by name", 100);
  add_from("repository", commits_[3] + '+', 200);
  add_from("repository", commits_[3], 200);
  add_from("repository", "v1", 100);
  add_from("repository", commits_[0], 999);
  add_from("repository", commits_[0].substr(0, 9), 100);
  EXPECT_THAT(stored(), testing::ElementsAre(commits_[0].substr(0, 9), "v1", commits_[2], "by name",
                                             commits_[3], commits_[3] + '+'));
  const json found = changes(path("h.jsonl"));
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0]["commit"], commits_[3]);
  EXPECT_THAT(read("page.html"), HasSubstr(", 2020-01-06: Commit 3"));
}

TEST_F(GitHistories, AReportOrdersEntriesThatWereAddedElsewhere) {
  make_commits(false);
  for (const int at : {2, 3, 0, 1}) add_from("", commits_[at], at < 2 ? 100 : 200);
  const json found = json::parse(
      write_history_page(path("h.jsonl"), path("page.html"), {.repository = path("repository")})
          .json)["changes"];
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0]["subject"], "Commit 2");
}

TEST_F(GitHistories, ShallowClonesOrderEntriesByDate) {
  make_commits(true);
  for (const int at : {1, 3, 0, 2}) {
    const std::string name = "clone" + std::to_string(at);
    git({"branch", name, commits_[at]});
    git({"clone", "--quiet", "--depth=1", "--branch", name, "file://" + path("repository").string(),
         path(name)});
    add_from(name, commits_[at]);
  }
  EXPECT_EQ(stored(), commits_);
}

}  // namespace
}  // namespace ndevm::analysis
