#include "ndevm/analysis/history.hpp"

#include "history/history_figures.hpp"
#include "history/history_file.hpp"
#include "run_fixture.hpp"
#include "statistics/shifts.hpp"

namespace ndevm::analysis {
namespace {

std::string exported_text(const std::filesystem::path& run, ExportFormat format) {
  std::vector<std::string> warnings;
  return export_run(run, format, warnings);
}

std::string shifts_in(const std::vector<double>& values, double threshold, std::size_t window) {
  std::string text;
  for (const Shift& shift : find_shifts(values, threshold, window)) {
    text += (shift.creep ? "creep " : "step ") + std::to_string(shift.from) + '-' +
            std::to_string(shift.to) + ';';
  }
  return text;
}

TEST(Shifts, StepsAndCreepAreNamedWhereTheyHappen) {
  EXPECT_EQ(shifts_in({100, 100, 105, 105, 100}, 0.01, 1), "step 1-2;step 3-4;");
  EXPECT_EQ(shifts_in({100, 100, 100.5, 101, 101.5, 101.5, 120}, 0.01, 1), "creep 1-4;step 5-6;");
  EXPECT_EQ(shifts_in({100}, 0.01, 1), "");
}

TEST(Shifts, OneSlowRunIsNoStepInTime) {
  EXPECT_EQ(shifts_in({100, 102, 150, 99, 101, 100}, 0.15, 3), "");
  EXPECT_EQ(shifts_in({100, 150, 99, 101, 150, 100}, 0.15, 3), "");
  EXPECT_EQ(shifts_in({100, 102, 99, 150, 148, 152}, 0.15, 3), "step 2-3;");
  EXPECT_EQ(shifts_in({100, 106, 112, 119, 126, 133, 141}, 0.15, 3), "creep 0-6;");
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
  write_file(path("h/history.jsonl"), "{\"format_version\": 3}\n");
  EXPECT_THAT(refusal([&] { add("one", 1); }),
              HasSubstr("line 1: format_version: 3 needs a newer"));
  EXPECT_EQ(read("h/history.jsonl"), "{\"format_version\": 3}\n");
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
  EXPECT_THAT(read("page.html"),
              testing::AllOf(HasSubstr("cpu: retries"), Not(HasSubstr("Not drawn"))));
  const auto entries = read_history(path("h/history.jsonl"));
  EXPECT_EQ(
      history_figures(timelines_of(entries, {})).figures.at(1).panels[0].traces[0].dots.size(), 3);
}

TEST_F(Histories, AddingKeepsTheLinesOfEitherVersionAsTheyAre) {
  const std::string fixtures = NDEVM_SOURCE_DIR "/analysis/tests/fixtures/";
  EXPECT_NEAR(changes(fixtures + "history-v2.jsonl").at(0)["ratio"], 1.25, 1e-9);
  create_directory(path("h"));
  for (const char* name : {"history-v1.jsonl", "history-v2.jsonl"}) {
    const std::string stored = read_file(fixtures + name);
    write_file(path("h/history.jsonl"), stored);
    add_counters("c", {{"unions", 1}});
    EXPECT_THAT(read("h/history.jsonl"), testing::StartsWith(stored + R"({"format_version":2,)"));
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

TEST_F(Histories, ALongTableKeepsTheLatestChangesAndTheJsonAll) {
  std::string lines;
  for (int at = 0; at <= 250; ++at) {
    lines += json{{"format_version", 1},
                  {"commit", "c" + std::to_string(at)},
                  {"cases", {{"w", {{"instructions", 100 + 50 * (at % 2)}}}}}}
                 .dump() +
             '\n';
  }
  write_file(path("long.jsonl"), lines);
  EXPECT_EQ(changes(path("long.jsonl")).size(), 250);
  const std::string page = read("page.html");
  EXPECT_THAT(page, HasSubstr("250 lasting changes in 251 runs. The table has the latest 200"));
  EXPECT_THAT(page, testing::AllOf(HasSubstr(">c50</td>"), Not(HasSubstr(">c49</td>"))));
}

TEST(HistoryFigures, ManyCasesAreCutToThoseThatChanged) {
  std::vector<HistoryEntry> entries(2);
  for (HistoryEntry& entry : entries) {
    for (int at = 0; at < 400; ++at) {
      entry.cases["w" + std::to_string(at)].values = {{"instructions", 100}, {"unions", 7}};
    }
  }
  entries[1].cases["w99"].values["unions"] = 8;  // The last by name.
  const HistoryFigures drawn = history_figures(timelines_of(entries, {}));
  ASSERT_EQ(drawn.figures.size(), 24);
  for (const Figure& figure : drawn.figures) EXPECT_EQ(figure.panels.size(), 12);
  EXPECT_THAT(drawn.figures[11].caption, HasSubstr("instructions"));
  EXPECT_THAT(drawn.figures[12].caption, HasSubstr("unions"));
  EXPECT_EQ(drawn.figures.back().panels.back().title, "w99");
  EXPECT_THAT(drawn.note, HasSubstr("leave out 512 of 800 curves, none of them with"));

  for (auto& [name, stored] : entries[1].cases) stored.values["instructions"] = 200;
  const HistoryFigures crowded = history_figures(timelines_of(entries, {}));
  EXPECT_EQ(crowded.figures.back().panels.back().title, "w99");
  EXPECT_THAT(crowded.note, HasSubstr("512 of 800 curves, 124 of them with"));
}

TEST(HistoryFigures, ALongBrokenCurveIsBoundedAndSaysSo) {
  std::vector<HistoryEntry> entries(600);
  for (std::size_t at = 0; at < entries.size(); ++at) {
    entries[at].cases["w"] = {std::to_string(at / 10), {{"instructions", at % 2 == 0 ? 100 : 200}}};
  }
  entries[0].cases["gone"].values["instructions"] = 1;
  const HistoryFigures drawn = history_figures(timelines_of(entries, {}));
  EXPECT_EQ(drawn.curves_left_out, 1);
  const Panel& panel = drawn.figures.at(0).panels.at(0);
  ASSERT_EQ(panel.traces.size(), 11);
  EXPECT_EQ(panel.traces[0].dots.size(), 400);
  EXPECT_THAT(panel.traces[0].line, testing::IsEmpty());
  EXPECT_EQ(panel.traces[10].line.back().x, 499);
  EXPECT_THAT(panel.marks, testing::ElementsAre(492, 493, 494, 495, 496, 497, 498, 499));
  EXPECT_THAT(drawn.figures[0].caption,
              testing::AllOf(HasSubstr("last 500 of 600 runs"), HasSubstr("last 10 pieces"),
                             HasSubstr("last 8 steps")));
}

}  // namespace
}  // namespace ndevm::analysis
