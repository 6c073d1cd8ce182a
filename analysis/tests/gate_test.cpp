#include "ndevm/analysis/gate.hpp"

#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

constexpr const char* kPairedManifest = R"({"pairing": "p", "compiler": "GCC 12"})";

class Gate : public RunFixture {
 protected:
  // Sixteen shapes with exact counts, and no times.
  static Samples counts(const std::function<double(double)>& factor = [](double) { return 1; }) {
    Samples samples = made_series("w", "fast", 16, linear_time, 0);
    for (Sample& sample : samples) {
      const auto x = static_cast<double>(sample.extreme_vertices);
      sample.instructions = std::llround(400 * x * factor(x));
      sample.peak_bytes = 50 * sample.extreme_vertices;
    }
    return samples;
  }
  // The same shapes with one counter, and with no other measure unless `samples` has one.
  static Samples counter(const std::string& name, const std::function<double(double)>& count,
                         Samples samples = made_series("w", "fast", 16, linear_time, 0)) {
    for (Sample& sample : samples) {
      sample.counters[name] = std::llround(count(static_cast<double>(sample.extreme_vertices)));
    }
    return samples;
  }
  static std::function<double(double)> per_vertex(double count) {
    return [count](double x) { return count * x; };
  }
  void accept(const std::string& entries) {
    options.accept_file = path("accept.json");
    write_file(options.accept_file, entries);
  }
  void accept_offered(json entries) {
    for (json& entry : entries) entry["reason"] = "Intended";
    accept(entries.dump());
  }
  // One timing in ten is interrupted for far longer than it takes.
  Samples times(double factor, int cases = 1) {
    Samples samples;
    for (int at = 0; at < cases; ++at) {
      samples =
          samples + made_series(
                        "w" + std::to_string(at), "fast", 8,
                        [&](double x) {
                          const double interruption = noise_.uniform() < 0.1 ? 4e6 : 0;
                          return factor * 50 * x * std::exp(0.04 * noise_.normal()) + interruption;
                        },
                        10);
    }
    return samples;
  }
  json compare(const Samples& base, const Samples& candidate,
               const std::string& manifest = kPairedManifest) {
    outcome = compare_runs(write_run("base", base, kPairedManifest),
                           write_run("new", candidate, manifest), options);
    return json::parse(outcome.json)["cases"][0];
  }

  GateOptions options;
  GateOutcome outcome;

 private:
  Noise noise_{1};
};

TEST_F(Gate, InstructionsAreJudgedAgainstTheThreshold) {
  EXPECT_EQ(compare(counts(), counts([](double) { return 1.005; }))["verdict"], "unchanged");
  EXPECT_EQ(compare(counts(), counts([](double) { return 0.9; }))["verdict"], "improvement");
  EXPECT_EQ(outcome.exit_status, 0);
  EXPECT_EQ(compare(counts(), counts([](double) { return 1.02; }))["verdict"], "regression");
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.markdown, HasSubstr("| w/fast | regression | +2.0% |"));
}

TEST_F(Gate, AQuadraticTermIsAGrowthRegressionAndASavedFixedCostIsNot) {
  const json quadratic = compare(counts(), counts([](double x) { return 1 + 0.015 * x / 100; }));
  EXPECT_EQ(quadratic["instructions_growth"]["verdict"], "regression");
  EXPECT_EQ(compare(counts([](double x) { return 1 + 20 / x; }), counts())["verdict"],
            "improvement");
}

// A fixed cost puts the base's exponent under 1, so that any linear term raises it.
TEST_F(Gate, GrowthIsJudgedOnTheAddedCost) {
  const auto with = [](const std::function<double(double)>& added) {
    return counts([&](double x) { return 1 + 500 / x + added(x) / (400 * x); });
  };
  const Samples base = with([](double) { return 0; });
  const Samples linear = with([](double x) { return 150 * x; });
  json found = compare(base, linear);
  EXPECT_GT(found["instructions_growth"]["rise"], 0.04);
  EXPECT_EQ(found["instructions_growth"]["verdict"], "unchanged");
  EXPECT_EQ(found["instructions"]["verdict"], "regression");
  EXPECT_EQ(compare(linear, base)["instructions_growth"]["verdict"], "unchanged");

  const Samples square = with([](double x) { return x * x / 50; });
  found = compare(base, square);
  EXPECT_LT(found["instructions_growth"]["rise"], 0.025);
  EXPECT_NEAR(found["instructions_growth"]["added_exponent"], 2, 0.01);
  EXPECT_EQ(found["instructions_growth"]["verdict"], "regression");
  EXPECT_EQ(compare(square, base)["instructions_growth"]["verdict"], "improvement");
  EXPECT_EQ(compare(base, with([](double x) { return x * x / 5000; }))["verdict"], "unchanged");

  const Samples logarithmic = counts([](double x) { return std::log(x) / x; });
  EXPECT_EQ(compare(logarithmic, counts())["instructions_growth"]["verdict"], "regression");
}

TEST_F(Gate, MemoryIsGatedOnAnyVectorPath) {
  Samples doubled = counts();
  for (Sample& sample : doubled) sample.peak_bytes = 100 * sample.extreme_vertices;
  EXPECT_EQ(compare(counts(), doubled,
                    R"({"compiler": "GCC 12", "vector_path": "avx2"})")["memory"]["verdict"],
            "regression");
}

TEST_F(Gate, AMeasureThatIsNotComparedIsNamed) {
  Samples uncounted = counts();
  for (Sample& sample : uncounted) sample.instructions = 0;
  const json found = compare(counts(), uncounted);
  EXPECT_EQ(found["verdict"], "unchanged");
  EXPECT_EQ(found["not_compared"], json({"instructions"}));
  EXPECT_EQ(outcome.exit_status, 2) << "memory alone does not judge a cost";
  compare(counts() + times(1), uncounted + times(1));
  EXPECT_THAT(outcome.headline, HasSubstr("cannot judge 1 of 2 cases. w/fast"));

  Samples unweighed = counts();
  for (Sample& sample : unweighed) sample.peak_bytes.reset();
  options.require_memory = true;
  compare(counts(), unweighed);
  EXPECT_EQ(outcome.exit_status, 2);
}

TEST_F(Gate, APartOfARunNeverPasses) {
  const auto headline = [&](const std::string& base, const std::string& candidate) {
    outcome =
        compare_runs(write_run("base", counts(), base), write_run("new", counts(), candidate));
    return outcome.headline;
  };
  const std::string half = R"({"planned_samples": 32})";
  const std::string shard = R"({"planned_samples": 16, "shard": "0/2"})";
  EXPECT_THAT(headline("{}", half), HasSubstr("new run is unfinished, with 16 of 32"));
  EXPECT_EQ(outcome.exit_status, 2);
  EXPECT_THAT(headline(half, "{}"), HasSubstr("base run is unfinished"));
  EXPECT_THAT(headline("{}", shard), HasSubstr("new run is only shard 0/2"));
  EXPECT_EQ(outcome.exit_status, 2);
  EXPECT_THAT(headline(shard, shard), HasSubstr("passes"));
  EXPECT_THAT(outcome.text, HasSubstr("Both runs are only shard 0/2"));
}

TEST_F(Gate, ACaseCanHaveItsOwnThresholds) {
  const auto verdict = [&](const std::string& entries) {
    accept(R"({"thresholds": [)" + entries + "]}");
    return compare(counts(), counts([](double) { return 1.03; }))["verdict"];
  };
  EXPECT_EQ(verdict(R"({"case": "w/fast", "instructions": "4%"})"), "unchanged");
  EXPECT_EQ(verdict(R"({"case": "w/fast", "memory": "4%"})"), "regression");
  EXPECT_EQ(verdict(R"({"case": "*/f*t", "instructions": 0.04})"), "unchanged");
  EXPECT_EQ(verdict(R"({"case": "w/fast", "instructions": "2%"},
                       {"case": "*", "instructions": "4%"})"),
            "regression");
  EXPECT_EQ(verdict(R"({"case": "w/fast*t", "instructions": "4%"})"), "regression");
  EXPECT_THAT(outcome.text, HasSubstr(R"("w/fast*t", which is no case)"));
  EXPECT_THAT(refusal([&] { verdict(R"({"case": "w/fast", "time": 5})"); }),
              HasSubstr("thresholds[0].time: expected a percentage"));
  EXPECT_THAT(refusal([&] { verdict(R"({"case": "w/fast"})"); }), HasSubstr("sets no threshold"));
}

TEST_F(Gate, ARegressionNamesItsFunctionsAndAShapeToReplay) {
  Samples base = counts();
  Samples slower = counts([](double x) { return x == 700 ? 3 : 1.1; });
  for (Sample& sample : base) sample.functions = {{"large", 900}, {"fell", 50}, {"same", 5}};
  for (Sample& sample : slower) sample.functions = {{"large", 910}, {"a<b>", 70}, {"same", 5}};
  base[0].functions.clear();
  const std::string manifest = R"({"compiler": "GCC 12", "program_digest": "1"})";
  options.replay_program = "my ndevm";
  const json found = compare(base, slower, manifest);
  EXPECT_EQ(found["functions"], json::parse(R"([{"name": "a<b>", "base": 0, "new": 1050},
                                                {"name": "large", "base": 13500, "new": 13650}])"));
  EXPECT_THAT(
      found["replay"].get<std::string>(),
      testing::MatchesRegex("'my ndevm' replay .*new'? --workload=w --index=6 --label=fast"));
  EXPECT_THAT(outcome.text, testing::AllOf(HasSubstr("a<b>"), HasSubstr("--index=6")));
  EXPECT_THAT(outcome.markdown, testing::AllOf(HasSubstr("| 1050 |"), HasSubstr("\n    'my ndevm'"),
                                               Not(HasSubstr("a<b>"))));
  EXPECT_FALSE(compare(base, slower).contains("replay")) << "ndevm did not make this run";
  EXPECT_FALSE(compare(base, base, manifest).contains("functions"));
}

TEST_F(Gate, ACaseThatWorksInNeitherRunIsNoPass) {
  const auto with_all = [&](Status status) {
    Samples samples = counts();
    for (Sample& sample : samples) sample.status = status;
    return samples + times(1);
  };
  for (const Status status : {Status::crash, Status::wrong}) {
    compare(with_all(status), with_all(status));
    EXPECT_EQ(outcome.exit_status, 2);
    EXPECT_THAT(outcome.text, HasSubstr("fails in both runs"));
  }
  compare(with_all(Status::timeout), with_all(Status::timeout));
  EXPECT_EQ(outcome.exit_status, 2);
  compare(with_all(Status::crash), with_all(Status::ok));
  EXPECT_EQ(outcome.exit_status, 0);
  EXPECT_THAT(outcome.text, HasSubstr("The base fails on every shape of 1 case"));
}

TEST_F(Gate, ASlowdownSaysWhatItTakesToFindTheCause) {
  compare(times(1), times(2),
          R"({"pairing": "p", "compiler": "GCC 12", "counted_vector_path": "avx2"})");
  EXPECT_THAT(outcome.text, HasSubstr("No function is named"));
  EXPECT_THAT(outcome.text, Not(HasSubstr("toolchains")));
  compare(times(1), times(2), R"({"pairing": "p", "program_digest": "1",
      "spec": {"algorithms": [{"label": "fast", "command": ["own"]}]}})");
  EXPECT_THAT(outcome.text, Not(HasSubstr("No function is named")));
  EXPECT_THAT(outcome.text, HasSubstr("--label=fast --allow-commands"));
}

TEST_F(Gate, AChangedResultAFailureAndDoubledMemoryEachFail) {
  const std::vector<std::pair<std::function<void(Sample&)>, std::string>> faults = {
      {[](Sample& sample) { sample.digest = "ff"; }, "the result of shape 0 changed"},
      {[](Sample& sample) { sample.status = Status::crash; }, "now fails: crash"},
      {[](Sample& sample) { sample.peak_bytes = 100 * sample.extreme_vertices; },
       "memory +100.0%"}};
  for (const auto& [plant, reason] : faults) {
    Samples candidate = counts();
    std::ranges::for_each(candidate, plant);
    compare(counts(), candidate);
    EXPECT_EQ(outcome.exit_status, 1) << reason;
    EXPECT_THAT(outcome.text, HasSubstr(reason));
  }
  compare(counts() + times(1), counts());
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("vanished"));
}

TEST_F(Gate, WhatCannotBeComparedNeverPasses) {
  Samples other_inputs = counts([](double) { return 2; });
  other_inputs[3].input_digest = "ff";
  EXPECT_EQ(compare(counts(), other_inputs)["verdict"], "not comparable");
  EXPECT_EQ(outcome.exit_status, 2);
  compare(counts(), counts(), R"({"compiler": "Clang 14"})");
  EXPECT_EQ(outcome.exit_status, 2);
  Samples elsewhere = times(2);
  for (Sample& sample : elsewhere) sample.machine = "other";
  compare(times(1), elsewhere);
  EXPECT_EQ(outcome.exit_status, 2);
  compare(counts(), times(1));
  EXPECT_EQ(outcome.exit_status, 2);
  options.require_instructions = true;
  compare(counts(), counts() + times(1));
  EXPECT_EQ(outcome.exit_status, 2);
}

TEST_F(Gate, TimeGatesOnlyWhenPairedOrAskedTo) {
  EXPECT_EQ(compare(times(1), times(1.1))["verdict"], "regression");
  EXPECT_EQ(compare(times(1), times(1.3), "{}")["verdict"], "inconclusive");
  EXPECT_EQ(outcome.exit_status, 0);
  options.gate_unpaired_time = true;
  compare(times(1), times(1.3), "{}");
  EXPECT_EQ(outcome.exit_status, 1);
}

TEST_F(Gate, NoiseAndASmallLayoutEffectRaiseNoAlarm) {
  for (int trial = 0; trial < 10; ++trial) {
    compare(times(1, 20), times(1.02, 20));
    EXPECT_EQ(outcome.exit_status, 0) << outcome.text;
  }
}

TEST_F(Gate, SkippingAShapeThatTheBaseDidFails) {
  Samples declining = counts();
  declining.back().status = Status::skipped;
  compare(counts(), declining);
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("now skips shape 15"));
  compare(declining, declining);
  EXPECT_EQ(outcome.exit_status, 0);
  // Its file is missing, which is not the variant's doing.
  declining.back().input_digest.clear();
  EXPECT_EQ(compare(counts(), declining)["verdict"], "inconclusive");
}

TEST_F(Gate, AWrongAnswerFailsThoughTheBaseTimedOut) {
  const auto last_is = [](Status status) {
    Samples samples = counts();
    samples.back().status = status;
    return samples;
  };
  compare(last_is(Status::timeout), last_is(Status::wrong));
  EXPECT_EQ(outcome.exit_status, 1);
  compare(last_is(Status::wrong), last_is(Status::wrong));
  EXPECT_EQ(outcome.exit_status, 0);
}

TEST_F(Gate, TheAcceptFileExcusesACostButNotAFailure) {
  options.accept_file = NDEVM_SOURCE_DIR "/analysis/tests/fixtures/accept-v1.json";
  EXPECT_EQ(compare(counts(), counts([](double) { return 2; }))["fails_gate"], true);
  EXPECT_THAT(outcome.text, HasSubstr("its entry accepts up to +75.0%"));
  Samples slower = counts([](double) { return 1.6; });
  EXPECT_EQ(compare(counts(), slower)["accepted"], "Checks its input now");
  EXPECT_EQ(outcome.exit_status, 0);
  slower[0].status = Status::wrong;
  compare(counts(), slower);
  EXPECT_EQ(outcome.exit_status, 1);
  compare(counts(), counts());
  EXPECT_THAT(outcome.text, HasSubstr("remove its entry"));

  options.accept_file = path("accept.json");
  write_file(options.accept_file, R"({"accept": [{"case": "w/fast", "reason": " "}]})");
  EXPECT_THAT(refusal([&] { compare(counts(), slower); }), HasSubstr("accept[0].reason: say why"));
}

TEST_F(Gate, ACounterIsJudgedLikeInstructionsButUnderAnyToolchain) {
  const auto against = [&](double count) {
    return compare(counter("unions", per_vertex(100)), counter("unions", per_vertex(count)),
                   R"({"compiler": "Clang 14"})");
  };
  EXPECT_EQ(against(100.5)["verdict"], "unchanged");
  EXPECT_EQ(against(90)["verdict"], "improvement");
  EXPECT_EQ(outcome.exit_status, 0);
  EXPECT_NEAR(against(102)["counters"]["unions"]["ratio"], 1.02, 1e-12);
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.markdown, HasSubstr("| w/fast | regression | unions +2.0% |"));
  options.instructions_threshold = 0.03;
  EXPECT_EQ(against(102)["verdict"], "unchanged");
}

TEST_F(Gate, ACounterThatGrowsFasterFailsThoughItsMeanFalls) {
  const json found = compare(counter("verdict", per_vertex(1000)),
                             counter("verdict", [](double x) { return x * x; }));
  EXPECT_EQ(found["verdict"], "regression");
  EXPECT_EQ(found["counters"]["verdict"]["verdict"], "improvement");
  EXPECT_NEAR(found["counters"]["verdict"]["growth"]["rise"], 1, 1e-9);
}

TEST_F(Gate, OneInPlaceOfNoneIsARegression) {
  const Samples none = counter("retries", per_vertex(0));
  const Samples one = counter("retries", [](double) { return 1; });
  EXPECT_EQ(compare(none, none)["verdict"], "unchanged");
  EXPECT_EQ(compare(none, one)["verdict"], "regression");
  EXPECT_EQ(compare(counter("retries", per_vertex(1)), none)["verdict"], "improvement");
}

TEST_F(Gate, ACounterThatVanishedOrIsNewIsSaid) {
  const Samples base = counter("unions", per_vertex(3), counts());
  const json renamed = compare(base, counter("joins", per_vertex(9), counts()));
  EXPECT_EQ(renamed["verdict"], "inconclusive");
  EXPECT_EQ(renamed["vanished_counters"], json({"unions"}));
  EXPECT_EQ(renamed["new_counters"], json({"joins"}));
  EXPECT_EQ(outcome.exit_status, 0);
  EXPECT_THAT(outcome.text, HasSubstr("Warning: Counters vanished in 1 case: unions."));
  EXPECT_THAT(outcome.markdown, HasSubstr("Warning: Counters are new in 1 case: joins."));
  EXPECT_EQ(compare(counts(), base)["verdict"], "unchanged");

  Samples partly = counter("unions", per_vertex(6), counts());
  partly[2].counters.clear();
  EXPECT_NEAR(compare(base, partly)["counters"]["unions"]["ratio"], 2, 1e-12);
  EXPECT_THAT(outcome.text, HasSubstr("the counter unions vanished on 1 of 16 shapes"));

  compare(counter("unions", per_vertex(3)), counter("joins", per_vertex(3)));
  EXPECT_EQ(outcome.exit_status, 2);
}

TEST_F(Gate, AnAcceptedMeasureExcusesNothingElse) {
  const Samples base = counter("unions", per_vertex(3), counts());
  Samples more = counter(
      "unions", [](double x) { return x * x; }, counts());
  const Samples slower_too = counter("unions", per_vertex(6), counts([](double) { return 2; }));
  accept(
      R"([{"case": "w/fast", "measure": "unions", "up_to": "50000%", "reason": "Joins twice"}])");
  EXPECT_EQ(compare(base, more)["accepted"], "Joins twice");
  EXPECT_EQ(outcome.exit_status, 0);
  compare(base, slower_too);
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("unions accepted: Joins twice"));
  more[0].digest = "ff";
  EXPECT_EQ(compare(base, more)["fails_gate"], true);
  more[0].status = Status::crash;
  EXPECT_EQ(compare(base, more)["fails_gate"], true);
  EXPECT_EQ(compare(base, times(1))["fails_gate"], true);
  compare(base, base);
  EXPECT_THAT(outcome.text, HasSubstr("unions in w/fast needs no acceptance"));

  accept(R"([{"case": "w/fast", "measure": "unions", "up_to": "50000%", "reason": "Joins twice"},
             {"case": "w/fast", "measure": "instructions", "up_to": "101%", "reason": "Checks"}])");
  EXPECT_EQ(compare(base, slower_too)["accepted"], "Checks; Joins twice");
  accept(R"([{"case": "w/fast", "up_to": "101%", "reason": "Rewritten"}])");
  EXPECT_EQ(compare(base, slower_too)["fails_gate"], false);
}

TEST_F(Gate, AMistypedAcceptanceExcusesNothing) {
  const auto doubled = [&] {
    return compare(counter("unions", per_vertex(3)), counter("unions", per_vertex(6)));
  };
  accept(R"([{"case": "w/fast", "measure": "onions", "reason": "r"},
             {"case": "w/fats", "reason": "r"}])");
  EXPECT_EQ(doubled()["fails_gate"], true);
  EXPECT_THAT(outcome.text, HasSubstr(R"("onions", which was not compared in w/fast)"));
  EXPECT_THAT(outcome.text, HasSubstr(R"(the nearest is "w/fast")"));
  accept(R"([{"case": "w/fast", "measure": "", "reason": "r"}])");
  EXPECT_THAT(refusal(doubled), HasSubstr("[0].measure: must be one line"));
}

TEST_F(Gate, TheOfferedEntriesExcuseThisChangeAndNoLargerOne) {
  Samples changed = counts([](double) { return 1.02; });
  changed[0].digest = "ff";
  accept_offered(compare(counts(), changed)["entries_to_accept"]);
  EXPECT_THAT(outcome.markdown, HasSubstr(R"("measure":"instructions","up_to":"4%")"));
  compare(counts(), changed);
  EXPECT_EQ(outcome.exit_status, 0);
  compare(counts(), counts([](double) { return 1.1; }));
  EXPECT_EQ(outcome.exit_status, 1);
}

TEST_F(Gate, AnEntryNeedsAReasonOfItsOwnAndAPassCountsIt) {
  const Samples slower = counts([](double) { return 1.5; });
  const json entries = compare(counts(), slower)["entries_to_accept"];
  accept(entries.dump());
  compare(counts(), slower);
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("until a reason replaces"));
  accept_offered(entries);
  compare(counts(), slower);
  EXPECT_EQ(outcome.headline, "The gate passes: 1 of 1 case compared; 1 case accepted");
}

TEST_F(Gate, AShapeThatTheNewRunLacksIsNoPass) {
  Samples fewer = counts();
  fewer.pop_back();
  compare(counts(), fewer);
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("shape 15 vanished"));
}

TEST_F(Gate, ChangedInputsBesideAPassingCaseAreNoPassUntilAccepted) {
  Samples other_inputs = counts();
  other_inputs[3].input_digest = "ff";
  const json found = compare(counts() + times(1), other_inputs + times(1));
  EXPECT_EQ(outcome.exit_status, 2);
  EXPECT_THAT(outcome.headline, HasSubstr("w/fast: its inputs changed"));
  accept_offered(found["entries_to_accept"]);
  compare(counts() + times(1), other_inputs + times(1));
  EXPECT_EQ(outcome.exit_status, 0);
}

class Suites : public Gate {
 protected:
  /// Benchmarks of one size each, with 3% noise and one timing in thirty interrupted. The first
  /// takes `factor` times as long.
  Samples suite(int cases, std::size_t repetitions, double factor = 1) {
    Samples samples;
    for (int at = 0; at < cases; ++at) {
      const auto time = [&](double x) {
        const double interruption = noise_.uniform() < 1.0 / 30 ? 3 : 1;
        return (at == 0 ? factor : 1) * interruption * x * std::exp(0.03 * noise_.normal());
      };
      samples.push_back(made_series("w" + std::to_string(at), "fast", 1, time, repetitions)[0]);
    }
    return samples;
  }

 private:
  Noise noise_{2};
};

TEST_F(Suites, TenAgainstTenAreEnoughForHundredsOfCases) {
  for (const bool gate_time : {false, true}) {
    options.gate_unpaired_time = gate_time;
    compare(suite(300, 10), suite(300, 10), "{}");
    EXPECT_EQ(outcome.exit_status, 0) << outcome.headline;
    EXPECT_EQ(compare(suite(300, 10), suite(300, 10, 2), "{}")["fails_gate"], true);
    EXPECT_THAT(outcome.headline, HasSubstr("1 of 300"));
  }
}

TEST_F(Suites, TheSlowdownThatCouldShowIsTheLeastThatFails) {
  const Samples base = suite(1, 10);
  const Samples again = suite(1, 10);
  for (const char* manifest : {kPairedManifest, "{}"}) {
    const json found = compare(base, again, manifest);
    for (const double margin : {0.99, 1.01}) {
      Samples slower = again;
      for (double& time : slower[0].times_ns) {
        time *= margin * found["detectable"].get<double>() / found["time"]["ratio"].get<double>();
      }
      EXPECT_EQ(compare(base, slower, manifest)["fails_gate"], margin > 1);
    }
  }
}

TEST_F(Suites, OneRepetitionIsNoPass) {
  for (const double factor : {1, 100}) {
    compare(suite(3, 1), suite(3, 1, factor));
    EXPECT_EQ(outcome.exit_status, 2);
    EXPECT_THAT(outcome.headline, HasSubstr("measure 10 repetitions"));
  }
}

TEST_F(Suites, OneImportedTimingMayBeAnAggregate) {
  Samples samples = suite(1, 1);
  samples[0].imported = true;
  compare(samples, samples, R"({"imported_from": "a.json"})");
  EXPECT_THAT(outcome.headline, HasSubstr("10 repetitions, and report each"));
}

TEST_F(Suites, ASizeCannotVanishBesideOthersThatPass) {
  Samples all = made_series("w", "fast", 4, linear_time, 5);
  for (Sample& sample : all) sample.imported = true;
  const Samples fewer(all.begin(), all.end() - 1);
  const char* imported = R"({"imported_from": "a.json"})";
  compare(fewer, all, imported);
  EXPECT_EQ(outcome.exit_status, 0);
  const json found = compare(all, fewer, imported);
  EXPECT_EQ(outcome.exit_status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("vanished"));
  accept_offered(found["entries_to_accept"]);
  compare(all, fewer, imported);
  EXPECT_EQ(outcome.exit_status, 0);
}

TEST_F(Suites, OneSlowSizeCannotHideAmongTheOthers) {
  const auto sizes = [](std::size_t repetitions, double last_factor) {
    Samples samples = made_series("w", "fast", 8, linear_time, repetitions);
    for (Sample& sample : samples) sample.imported = true;
    for (double& time : samples.back().times_ns) time *= last_factor;
    return samples;
  };
  const char* imported = R"({"imported_from": "a.json"})";
  compare(sizes(1, 1), sizes(1, 100), imported);
  EXPECT_EQ(outcome.exit_status, 2);
  accept(R"([{"case": "w/fast", "up_to": "300%", "reason": "r"}])");
  compare(sizes(5, 1), sizes(5, 100), imported);
  EXPECT_EQ(outcome.exit_status, 1);
}

}  // namespace
}  // namespace ndevm::analysis
