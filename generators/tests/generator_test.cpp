#include "ndevm/generators/generator.hpp"

#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "ndevm/generators/random.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::generators {
namespace {

Generator make(const std::string& name, const std::string& parameters) {
  return {name, nlohmann::json::parse("{" + parameters + "}")};
}

BoxList boxes_of(const Generator& generator, const Draw& draw = {}) {
  return std::get<BoxList>(generator.raw(draw));
}

std::string refusal(const std::string& name, const std::string& parameters) {
  try {
    make(name, parameters);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::uint64_t fingerprint(const RawForm& raw) {
  std::uint64_t hash = 0;
  const auto absorb = [&](const auto& values) {
    for (const auto value : values) hash = hash * 1'000'003 + static_cast<std::uint64_t>(value) + 1;
  };
  if (const auto* boxes = std::get_if<BoxList>(&raw)) absorb(boxes->coordinates());
  if (const auto* grid = std::get_if<CellGrid>(&raw)) absorb(grid->cells);
  return hash;
}

double filled_share(const Generator& generator) {
  const auto cells = std::get<CellGrid>(generator.raw({})).cells;
  return std::accumulate(cells.begin(), cells.end(), 0.0) / static_cast<double>(cells.size());
}

TEST(Random, IsSplitMix64) {
  Random random(0);
  EXPECT_EQ(random.next(), 0xE220A8397B1DCDAF);
  EXPECT_EQ(random.next(), 0x6E789E6AA1B965F4);
}

// A failure here means that stored seeds have lost their shapes: mend the code, not the numbers.
TEST(Generators, KeepTheirShapes) {
  const std::vector<std::tuple<std::string, std::string, std::uint64_t>> golden{
      {"boxes", R"("dimension": 3, "extent": 23, "count": [0, 2570], "side": [1, 1])",
       1810188620842708011U},
      {"boxes", R"("dimension": 2, "extent": 1000000, "count": 500, "coverage": 0.5)",
       12090149471758113426U},
      {"clusters", R"("dimension": 2, "extent": 9999, "count": 50, "side": [1, 9], "spread": 30)",
       840586843479960718U},
      {"noise", R"("dimension": 3, "extent": 9, "density": 0.3)", 12615724194057912594U},
      {"blobs", R"("dimension": 2, "extent": 40, "density": 0.4)", 26505938297102828U},
      {"checkerboard", R"("dimension": 3, "extent": 7, "side": 2)", 6502376419998110994U},
      {"comb", R"("dimension": 2, "count": 20)", 4481262166978561670U},
      {"spiral", R"("dimension": 3, "count": 20)", 12152343832495123268U},
      {"staircase", R"("dimension": 4, "count": 20)", 6610384482083850164U},
      {"rods", R"("dimension": 3, "count": 20)", 2131452624754984181U},
      {"diagonal", R"("dimension": 5, "count": 20)", 5400543499874525827U},
      {"bars", R"("dimension": 2, "count": 5)", 203803102754060908U},
      {"front", R"("dimension": 3, "count": 20)", 5945778818976579043U},
      {"front", R"("dimension": 4, "count": 20, "fronts": 3, "depth": 0.2, "mirrored": 1)",
       13730535979680765343U},
      {"nested", R"("dimension": 3, "count": 20)", 14444363697621692116U},
      {"swept", R"("dimension": 3, "count": 20)", 2938519188333967144U},
      {"rings", R"("dimension": 2, "count": 20)", 15195861312067984867U},
      {"wires", R"("count": 50, "direction": 2)", 6794907081171710609U},
      {"label_map", R"("dimension": 3, "extent": 12, "labels": 20)", 2929402042994968866U},
      {"satellites", R"("count": 6, "extent": 10)", 16677109277246931372U},
      {"boxes", R"("dimension": 2, "extent": 20, "count": 9, "side": [1, 5], "uneven": 1000)",
       17239452964430080822U},
      {"scattered", R"("count": 6, "size": 10)", 12645958063520548629U},
      {"interlaced", R"("count": 3, "radius": 24)", 9957815564330274992U}};
  std::set<std::string> pinned;
  for (const auto& [name, parameters, expected] : golden) {
    EXPECT_EQ(fingerprint(make(name, parameters).raw({1, 7, 0})), expected) << name;
    pinned.insert(name);
  }
  for (const GeneratorInfo& info : all_generators()) {
    EXPECT_TRUE(pinned.contains(info.name) || info.name.starts_with("own_")) << info.name;
  }
}

TEST(Generators, SeedIndexAndOperandEachChangeTheShape) {
  const Generator generator = make("boxes", R"("dimension":2,"extent":99,"count":9,"side":[1,9])");
  std::set<std::uint64_t> seen;
  for (const Draw& draw : {Draw{0, 0, 0}, Draw{1, 0, 0}, Draw{0, 1, 0}, Draw{0, 0, 1}}) {
    seen.insert(fingerprint(generator.raw(draw)));
  }
  EXPECT_EQ(seen.size(), 4);
}

TEST(Generators, SpellingOfParametersDoesNotMatter) {
  EXPECT_EQ(boxes_of(make("boxes", R"("dimension":2,"extent":100,"count":9,"side":3)")),
            boxes_of(make("boxes", R"("side":[3,3],"count":[9,9],"extent":1e2,"dimension":2,
                                      "scale":1)")));
}

TEST(Generators, ScaleMultipliesTheSameShape) {
  const std::string common = R"("dimension":3,"extent":1000,"count":[5,50],"coverage":0.5)";
  const BoxList plain = boxes_of(make("boxes", common));
  const BoxList scaled = boxes_of(make("boxes", common + R"(,"scale":1073741824)"));
  ASSERT_EQ(plain.size(), scaled.size());
  for (std::size_t at = 0; at < plain.coordinates().size(); ++at) {
    EXPECT_EQ(plain.coordinates()[at] << 30, scaled.coordinates()[at]);
  }
}

TEST(Boxes, UnevenGapsSpreadTheSameShape) {
  const std::string common = R"("dimension":3,"extent":20,"count":50,"side":[1,5])";
  const BoxList plain = boxes_of(make("boxes", common));
  const BoxList spread = boxes_of(make("boxes", common + R"(,"uneven":1000)"));
  ASSERT_EQ(plain.size(), spread.size());
  Coord divisor = 0;
  for (std::size_t at = 0; at < plain.coordinates().size(); ++at) {
    EXPECT_EQ(plain.coordinates()[at], spread.coordinates()[at] / 1000);
    divisor = std::gcd(divisor, spread.coordinates()[at]);
  }
  EXPECT_EQ(divisor, 1);
  EXPECT_EQ(Shape::from_boxes(plain).vertex_count(), Shape::from_boxes(spread).vertex_count());
}

TEST(Bars, HaveFewVerticesAndManyPieces) {
  const Shape shape = make("bars", R"("dimension":2,"count":10)").shape({});
  EXPECT_EQ(shape.vertex_count(), 80);
  EXPECT_EQ(components(shape).size(), 2 * 10 * 11);
}

TEST(LabelMap, HasEveryLabel) {
  const auto grid =
      std::get<CellGrid>(make("label_map", R"("dimension":2,"extent":200,"labels":300)").raw({}));
  const ValuedComponents found = components_of_each_value(grid.view());
  const std::set<long double> labels(found.values.begin(), found.values.end());
  EXPECT_EQ(labels.size(), 300);
}

TEST(Boxes, ReachEveryCountSideAndPositionAndNoOther) {
  const Generator generator =
      make("boxes", R"("dimension":1,"extent":4,"count":[0,3],"side":[2,3])");
  std::set<std::size_t> counts;
  std::set<std::pair<Coord, Coord>> intervals;
  for (std::uint64_t index = 0; index < 200; ++index) {
    const BoxList boxes = boxes_of(generator, {1, index});
    counts.insert(boxes.size());
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      intervals.emplace(boxes.low(box)[0], boxes.high(box)[0]);
    }
  }
  EXPECT_THAT(counts, testing::ElementsAre(0, 1, 2, 3));
  EXPECT_EQ(intervals, (std::set<std::pair<Coord, Coord>>{{0, 2}, {1, 3}, {2, 4}, {0, 3}, {1, 4}}));
}

TEST(Boxes, CoverageIsTheSummedContent) {
  for (const auto& [dimension, extent] :
       std::map<int, Coord>{{1, Coord{1} << 62}, {2, 260}, {3, 1'000'000}, {5, 40}}) {
    const BoxList boxes = boxes_of(Generator(
        "boxes",
        {{"dimension", dimension}, {"extent", extent}, {"count", 20000}, {"coverage", 0.5}}));
    double sum = 0;
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      double share = 1;
      for (int axis = 0; axis < dimension; ++axis) {
        ASSERT_TRUE(boxes.low(box)[axis] >= 0 && boxes.high(box)[axis] <= extent);
        share *= static_cast<double>(boxes.high(box)[axis] - boxes.low(box)[axis]) /
                 static_cast<double>(extent);
      }
      sum += share;
    }
    EXPECT_NEAR(sum, 0.5, 0.02) << dimension;
  }
}

TEST(Boxes, CoverageCopesWithNoBoxAndWithOneTooSmall) {
  EXPECT_TRUE(
      boxes_of(make("boxes", R"("dimension":2,"extent":9,"count":0,"coverage":1)")).empty());
  EXPECT_EQ(boxes_of(make("boxes", R"("dimension":2,"extent":9,"count":1,"coverage":5)")),
            BoxList(2, {{{0, 0}, {9, 9}}}));
}

TEST(Clusters, KeepBoxesWithinTheSpread) {
  const BoxList boxes = boxes_of(make(
      "clusters", R"("dimension":1,"extent":1e9,"count":300,"side":2,"clusters":3,"spread":50)"));
  for (std::size_t box = 3; box < boxes.size(); ++box) {
    EXPECT_LE(std::abs(boxes.low(box)[0] - boxes.low(box % 3)[0]), 48);
  }
  EXPECT_GT(std::abs(boxes.low(0)[0] - boxes.low(1)[0]), 50);
}

TEST(Grids, MeetTheirDensity) {
  EXPECT_NEAR(filled_share(make("noise", R"("dimension":2,"extent":300,"density":0.3)")), 0.3,
              0.01);
  EXPECT_EQ(filled_share(make("noise", R"("dimension":2,"extent":30,"density":0)")), 0);
  EXPECT_EQ(filled_share(make("blobs", R"("dimension":2,"extent":30,"density":1)")), 1);
  EXPECT_NEAR(filled_share(make("blobs", R"("dimension":3,"extent":30,"density":0.3)")), 0.3, 1e-3);
  EXPECT_EQ(filled_share(make("checkerboard", R"("dimension":4,"extent":6)")), 0.5);
}

TEST(Generators, NameTheKeyAtFault) {
  using testing::StartsWith;
  const std::string plane = R"("dimension":2,"extent":10,)";
  EXPECT_THAT(refusal("boxs", ""),
              StartsWith(R"(generator: unknown generator "boxs"; did you mean "boxes"?)"));
  EXPECT_THAT(refusal("boxes", R"("extnet":1)"), testing::HasSubstr(R"(did you mean "extent")"));
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {R"("side":1)", "count: missing"},
      {R"("count":[5,2],"side":1)", "count: the range is reversed"},
      {R"("count":1.5,"side":1)", "count: must be a whole number"},
      {R"("count":"9","side":1)", "count: must be a whole number"},
      {R"("count":1e30,"side":1)", "count: must be a whole number"},
      {R"("count":[1,2,3],"side":1)", "count: must be a whole number"},
      {R"("count":1)", "side: missing"},
      {R"("count":1,"side":11)", "side: 11 does not fit"},
      {R"("count":1,"side":1,"coverage":0.5)", "coverage: give"},
      {R"("count":1,"side":1,"scale":1e18)", "scale: "}};
  for (const auto& [parameters, message] : mistakes) {
    EXPECT_THAT(refusal("boxes", plane + parameters), StartsWith(message));
  }
  EXPECT_THAT(refusal("noise", R"("dimension":8,"extent":99,"density":1)"), StartsWith("extent: "));
  EXPECT_THAT(refusal("rods", R"("dimension":2,"count":9)"), StartsWith("dimension: "));
}

}  // namespace
}  // namespace ndevm::generators
