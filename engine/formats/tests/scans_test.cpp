// Geometry, alignment, axes that are not space, labels, and NIfTI and NRRD as output.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>

#include "file_fixture.hpp"
#include "ndevm/formats/write.hpp"

namespace ndevm::formats {
namespace {

using namespace std::string_literals;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

/// A NIfTI-1 header of uint8 cells in this machine's byte order.
struct TestHeader {
  std::string bytes = std::string(352, '\0');

  explicit TestHeader(const std::vector<std::int16_t>& sizes, const char* magic = "n+1") {
    set<std::int32_t>(0, {348}).set<std::int16_t>(70, {2});
    set<std::int16_t>(40, {static_cast<std::int16_t>(sizes.size())}).set(42, sizes);
    bytes.replace(344, std::strlen(magic), magic);
  }
  template <class Field>
  TestHeader& set(std::size_t at, const std::vector<Field>& fields) {
    std::memcpy(&bytes[at], fields.data(), fields.size() * sizeof(Field));
    return *this;
  }
};

std::string text_nrrd(const std::string& sizes, const std::string& fields, const std::string& cells,
                      const std::string& type = "short") {
  return fmt::format("NRRD0004\ntype: {}\ndimension: {}\nsizes: {}\n{}encoding: ascii\n\n{}", type,
                     std::ranges::count(sizes, ' ') + 1, sizes, fields, cells);
}

std::string placed_at(const std::string& steps, const std::string& origin,
                      const std::string& space = "RAS") {
  return fmt::format("space: {}\nspace directions: {}\nspace origin: {}\n", space, steps, origin);
}

/// The origin and then each axis's step.
std::vector<double> affine_of(const Units& units) {
  const Geometry geometry = units.geometry.value_or(Geometry{});
  const WorldVector origin = geometry.origin.value_or(WorldVector{NAN, NAN, NAN});
  std::vector<double> numbers(origin.begin(), origin.end());
  for (std::size_t axis = 0; axis < geometry.directions.size(); ++axis) {
    for (const double part : geometry.directions[axis])
      numbers.push_back(part * geometry.spacing[axis]);
  }
  return numbers;
}

auto is_affine(const std::vector<double>& numbers) { return Pointwise(DoubleNear(1e-5), numbers); }

class Scans : public FileTest {
 protected:
  std::vector<ShapeFile> both(const std::string& first, const std::string& second) {
    return read_shapes({saved("a.nrrd", first), saved("b.nrrd", second)}, options);
  }
  std::string mismatch(const std::string& first, const std::string& second) {
    try {
      both(first, second);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }
  /// Of a row of cells: "0110" where the middle two are filled.
  std::string filled(const std::string& name, const std::string& content) {
    const ShapeFile file = load(name, content);
    Box window;
    std::ranges::copy(file.units.grid_sizes, window.high.begin());
    return fmt::to_string(
        fmt::join(to_mask(file.shape, window, CellOrder::first_axis_fastest), ""));
  }
};

TEST_F(Scans, NiftiPrefersTheSformToTheQformToTheSpacing) {
  TestHeader header({1, 1, 1});
  header.set<float>(76, {-1, 0.1F, 2, 3}).set<char>(123, {2});
  const Geometry plain = load("s.nii", header.bytes + '\1').units.geometry.value_or(Geometry{});
  EXPECT_EQ(plain, (Geometry{.spacing = {0.1, 2, 3}, .unit = "mm"}));
  // A quarter turn about z, and the third axis flipped.
  header.set<std::int16_t>(252, {1}).set<float>(256, {0, 0, std::sqrt(0.5F), 7, 8, 9});
  EXPECT_THAT(affine_of(load("s.nii", header.bytes + '\1').units),
              is_affine({7, 8, 9, 0, 0.1, 0, -2, 0, 0, 0, 0, -3}));
  header.set<std::int16_t>(254, {4}).set<float>(280, {0, 5, 0, 1, 4, 0, 0, 2, 0, 0, 6, 3});
  EXPECT_THAT(affine_of(load("s.nii", header.bytes + '\1').units),
              is_affine({1, 2, 3, 0, 4, 0, 5, 0, 0, 0, 0, 6}));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Scans, AResultKeepsBothFormsOfANifti) {
  TestHeader header({2, 1, 1});
  header.set<float>(76, {1, 2, 3, 4}).set<std::int16_t>(252, {1, 4});
  header.set<float>(268, {7, 8, 9}).set<float>(280, {-5, 0, 0, 1, 0, 6, 0, 2, 0, 0, 7, 3});
  const ShapeFile file = load("s.nii", header.bytes + "\0\1"s);
  write_shape(folder / "same.nii", file.shape, {file.units});
  EXPECT_EQ(read_file(folder / "same.nii").substr(252, 76), header.bytes.substr(252, 76));
  write_shape(folder / "grown.nii", shape_of(3, {{{-1, 0, 0}, {1, 1, 1}}}), {file.units});
  const Geometry grown = read_shape(folder / "grown.nii").units.geometry.value();
  EXPECT_EQ(grown.origin, (WorldVector{6, 2, 3}));
  EXPECT_EQ(grown.qform, (Qform{1, {5, 8, 9}, {{{2, 0, 0}, {0, 3, 0}, {0, 0, 4}}}}));
}

TEST_F(Scans, AGridThatFitsByTheQformAloneIsRefused) {
  TestHeader header({2, 1, 1});
  header.set<float>(76, {1, 1, 1, 1}).set<std::int16_t>(252, {1, 2});
  header.set<float>(280, {1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0});
  const auto scan = saved("s.nii", header.bytes + "\0\1"s);
  const auto copy_at = [&](const char* origin) {
    return saved("c.nrrd", text_nrrd("2 1 1", placed_at("(1,0,0) (0,1,0) (0,0,1)", origin), "0 1"));
  };
  EXPECT_THAT(
      [&] {
        read_shapes({scan, copy_at("(0,0,0)")});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("qform")));
  const std::vector<ShapeFile> files = read_shapes({scan, copy_at("(5,0,0)")});
  EXPECT_TRUE(files[0].shape == files[1].shape);
}

TEST_F(Scans, AMaskThatWasSqueezedIntoIntegersHasItsValuesBack) {
  // As nibabel saves 0.0, 1.0 and 2.0 in uint8, where no level stands for 1.
  const std::string file =
      TestHeader({3}).set<float>(112, {2.F / 255, 1e-9F}).bytes + "\0\x7F\xFF"s;
  EXPECT_EQ(filled("s.nii", file), "011");
  options.threshold = 1;
  EXPECT_EQ(filled("s.nii", file), "011");
  // A grey value among them shows that they are measured.
  EXPECT_EQ(filled("s.nii", file.substr(0, 352) + "\x40\x7F\xFF"), "001");
  options.threshold = 7;
  EXPECT_EQ(filled("s.nii", TestHeader({2}).set<float>(112, {0.7F}).bytes + "\x09\x0A"), "01");
}

/// ITK refuses a file whose space has more or fewer coordinates than it has axes.
TEST_F(Scans, ANrrdHasACoordinateForEachAxisAndMeetsItsSource) {
  for (const std::vector<std::int16_t>& sizes : {std::vector<std::int16_t>{2, 2}, {2, 1, 1, 2}}) {
    TestHeader header(sizes);
    header.set<float>(76, {1, 2, 3, 4, 5}).set<char>(123, {10}).set<float>(136, {6});
    header.set<std::int16_t>(252, {1}).set<float>(268, {7, 8, 9});
    const ShapeFile file = load("s.nii", header.bytes + "\1\0\1\1"s);
    write_shape(folder / "o.nrrd", file.shape, {file.units});
    EXPECT_THAT(read_file(folder / "o.nrrd"),
                HasSubstr(sizes.size() == 2
                              ? "space dimension: 2\nspace directions: (-2,0) (0,-3)\n"
                              : "(0,0,4,0) (0,0,0,5)\nkinds: domain domain domain time\nspace "
                                "origin: (-7,-8,9,6)\nspace units: \"mm\" \"mm\" \"mm\" \"s\"\n"));
    EXPECT_TRUE(read_shapes({folder / "s.nii", folder / "o.nrrd"})[1].shape == file.shape);
  }
}

TEST_F(Scans, SeriesMustAgreeOnTheirTime) {
  const auto series = [](const std::string& step, const std::string& unit) {
    return text_nrrd(
        "1 2",
        fmt::format("space dimension: 2\nspace directions: (1,0) (0,{})\nspace origin: "
                    "(0,0)\nkinds: space time\nspace units: \"mm\" \"{}\"\n",
                    step, unit),
        "1 0");
  };
  EXPECT_EQ(mismatch(series("2", "s"), series("2000", "ms")), "accepted");
  EXPECT_EQ(mismatch(series("2", "s"), series("1", "")), "accepted");
  EXPECT_THAT(mismatch(series("2", "s"), series("3", "s")), HasSubstr("in steps of 3"));
}

TEST_F(Scans, NrrdSpacesAndOlderFieldsBecomeRas) {
  const auto affine = [&](const std::string& fields) {
    return affine_of(load("s.nrrd", text_nrrd("2 1", fields, "1 1")).units);
  };
  EXPECT_THAT(affine(placed_at("(2,0,0) ( 0, 3, 0 )", "(4,5,6)", "left-posterior-superior")),
              is_affine({-4, -5, 6, -2, 0, 0, 0, -3, 0}));
  EXPECT_THAT(affine(placed_at("(2,0,0) (0,3,0)", "(4,5,6)", "LAS")),
              is_affine({-4, 5, 6, -2, 0, 0, 0, 3, 0}));
  EXPECT_THAT(affine("axis mins: 4 5\naxis maxs: 8 8\n"),
              is_affine({-5, -6.5, 0, -2, 0, 0, 0, -3, 0}));
  EXPECT_THAT(warnings, IsEmpty());
  for (const char* steps : {"(1,0,0)", "(1,0,0) (2,0,0)", "(1,0,0) (0,x,0)", "(1,0,0) (0,inf,0)"}) {
    const std::string file = text_nrrd("2 1", placed_at(steps, "(0,0,0)"), "1 1");
    options.ignore_geometry = false;
    EXPECT_THAT(refusal("s.nrrd", file), HasSubstr("--ignore-geometry")) << steps;
    options.ignore_geometry = true;
    EXPECT_FALSE(load("s.nrrd", file).units.geometry);
  }
}

TEST_F(Scans, PhysicalMeasuresWeighEachFacet) {
  const Shape bar = shape_of(3, {{{0, 0, 0}, {4, 2, 1}}});
  const PhysicalMeasures upright = physical_measures(bar, {.spacing = {0.5, 3, 7}});
  EXPECT_DOUBLE_EQ(upright.content, 2 * 6 * 7);
  EXPECT_DOUBLE_EQ(upright.boundary_content, 2 * (2 * 6 + 6 * 7 + 2 * 7));
  // The third step is (3, 0, 4), as under a tilted gantry.
  const PhysicalMeasures slanted = physical_measures(
      bar, {.spacing = {1, 1, 5}, .directions = {{1, 0, 0}, {0, 1, 0}, {0.6, 0, 0.8}}});
  EXPECT_DOUBLE_EQ(slanted.content, 4 * 2 * 4);
  EXPECT_DOUBLE_EQ(slanted.boundary_content, 2 * (4 * 2 + 2 * 5 + 4 * 4));
  EXPECT_DOUBLE_EQ(physical_measures(bar, {.spacing = {10, 10, 10}}, 1).content, 8);
}

/// Cuts a window out of a random oblique grid, stores it in each of the 48 orientations, and
/// expects the window's cells back in their old places, also after writing.
TEST_F(Scans, EveryOrientationAndCropLinesUp) {
  std::mt19937 random(11);
  const std::array<WorldVector, 3> steps{{{0.3, 0.4, 0}, {-1.6, 1.2, 0}, {0, 0, 3}}};
  const std::string whole =
      text_nrrd("1 1 1", placed_at("(0.3,0.4,0) (-1.6,1.2,0) (0,0,3)", "(10,-20,30)"), "1");
  const std::array<int, 3> sizes{2, 3, 4};
  const std::array<int, 3> low{5, -2, 1};
  std::array<int, 3> axes{0, 1, 2};
  do {
    for (int flips = 0; flips < 8; ++flips) {
      const auto old_index = [&](int stored) {
        Point index{};
        for (int at = 0; at < 3; stored /= sizes[axes[at++]]) {
          const int along = stored % sizes[axes[at]];
          index[axes[at]] =
              low[axes[at]] + ((flips >> at & 1) != 0 ? sizes[axes[at]] - 1 - along : along);
        }
        return index;
      };
      const auto lps_of = [&](int stored, int from, WorldVector sum) {
        for (int axis = 0; axis < 3; ++axis) {
          const Coord count = old_index(stored)[axis] - (from < 0 ? 0 : old_index(from)[axis]);
          for (int at = 0; at < 3; ++at) sum[at] += static_cast<double>(count) * steps[axis][at];
        }
        return fmt::format("({},{},{}) ", -sum[0], -sum[1], sum[2]);
      };
      BoxList expected(3);
      std::string cells;
      for (int stored = 0; stored < 24; ++stored) {
        const Point at = old_index(stored);
        const bool is_filled = random() % 2 == 0;
        cells += is_filled ? "1 " : "0 ";
        if (is_filled) expected.add({at, {at[0] + 1, at[1] + 1, at[2] + 1}});
      }
      const int row = sizes[axes[0]];
      const std::string part = text_nrrd(
          fmt::format("{} {} {}", row, sizes[axes[1]], sizes[axes[2]]),
          placed_at(lps_of(1, 0, {}) + lps_of(row, 0, {}) + lps_of(row * sizes[axes[1]], 0, {}),
                    lps_of(0, -1, {10, -20, 30}), "LPS"),
          cells);
      const std::vector<ShapeFile> files = both(whole, part);
      ASSERT_TRUE(files[1].shape == Shape::from_boxes(expected)) << part;
      EXPECT_THAT(files[1].units.grid_sizes, ElementsAre(1, 1, 1));

      const ShapeFile alone = read_shape(folder / "b.nrrd");
      const auto path = folder / std::array{"o.nii", "o.nii.gz", "o.nrrd"}[flips % 3];
      for (const ShapeFile& file : {files[1], alone}) {
        write_shape(path, file.shape, {file.units});
        EXPECT_TRUE(read_shapes({folder / "a.nrrd", path})[1].shape == files[1].shape) << part;
      }
      write_shape(folder / "q.nii", alone.shape, {alone.units});
      const std::string qform_only = read_file(folder / "q.nii").replace(254, 2, 2, '\0');
      EXPECT_THAT(affine_of(load("q.nii", qform_only).units),
                  Pointwise(DoubleNear(1e-3), affine_of(alone.units)));
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Scans, GridsThatDoNotFitAreRefusedWithTheCause) {
  const auto slice = [](const std::string& fields) { return text_nrrd("2 1", fields, "1 0"); };
  const std::string first =
      slice(placed_at("(1,0,0) (0,2,0)", "(0,0,0)") + "space units: \"mm\" \"mm\" \"mm\"\n");
  for (const auto& [fields, cause] : std::vector<std::array<std::string, 2>>{
           {placed_at("(1,0,0) (0,2.01,0)", "(0,0,0)"), "spacing on axis 2 is 2.01, not 2"},
           {placed_at("(1,0,0) (0,2,0)", "(0.5,0,0)"), "shifted by 0.5 cells on axis 1"},
           {placed_at("(1,0,0) (0,2,0)", "(0,0,4)"), "outside the other's plane"},
           {placed_at("(0.8,0.6,0) (-1.2,1.6,0)", "(0,0,0)"), "rotated by 36.9 degrees"},
           {"spacings: 1 3\n", "spacing on axis 2 is 3, not 2"},
           {"spacings: 1 2\nunits: \"cm\" \"cm\"\n", "spacing on axis 1 is 10, not 1"}}) {
    options.ignore_geometry = false;
    EXPECT_THAT(mismatch(first, slice(fields)), HasSubstr(cause));
    options.ignore_geometry = true;
    const std::vector<ShapeFile> files = both(first, slice(fields));
    EXPECT_TRUE(files[0].shape == files[1].shape);
  }
  options.ignore_geometry = false;
  const std::string in_microns = placed_at("(1000,0,0) (0,2000,0)", "(3000,0,0)") +
                                 "space units: \"microns\" \"microns\" \"microns\"\n";
  EXPECT_TRUE(both(first, slice(in_microns))[1].shape == shape_of(2, {{{3, 0}, {4, 1}}}));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Scans, GridsWithoutAPlaceMustHaveOneSize) {
  const std::string plain = text_nrrd("2 1", "", "1 0");
  EXPECT_EQ(mismatch(plain, text_nrrd("2 1", placed_at("(1,0,0) (0,2,0)", "(9,9,9)"), "1 0")),
            "accepted");
  EXPECT_THAT(mismatch(plain, text_nrrd("3 1", "", "1 0 0")), HasSubstr("3 x 1 cells, not 2 x 1"));
  options.ignore_geometry = true;
  EXPECT_EQ(mismatch(plain, text_nrrd("3 1", "", "1 0 0")), "accepted");
}

TEST_F(Scans, AnImageAndItsArrayAreTheSame) {
  const ShapeFile image = load("i.pbm", "P1 3 2  1 1 1  0 0 1");
  write_shape(folder / "a.npy", image.shape, {image.units});
  EXPECT_THAT(read_file(folder / "a.npy"), testing::AllOf(HasSubstr("False, 'shape': (2, 3)"),
                                                          testing::EndsWith("\1\1\1\0\0\1"s)));
  const ShapeFile array = read_shape(folder / "a.npy");
  EXPECT_TRUE(array.shape == shape_of(2, {{{0, 0}, {1, 3}}, {{1, 2}, {2, 3}}}));
  for (const char* name : {"back.png", "back.tif"}) {
    write_shape(folder / name, array.shape, {array.units});
    for (const ShapeFile& file : read_shapes({folder / "a.npy", folder / name})) {
      EXPECT_TRUE(file.shape == image.shape) << name;
      EXPECT_THAT(file.units.grid_sizes, ElementsAre(3, 2));
    }
  }
  const auto heights = read_shapes({folder / "a.npy", folder / "i.pbm"}, {.values_as_axis = true});
  EXPECT_TRUE(heights[0].shape == heights[1].shape);
  // A scan's array has its axes in their order, as in nibabel.
  write_shape(folder / "s.nii", array.shape, {array.units});
  EXPECT_TRUE(read_shapes({folder / "s.nii", folder / "a.npy"})[1].shape == array.shape);
}

TEST_F(Scans, DecimalsAndBoxesKeepTheirPlaceWhenWritten) {
  const std::string scan = text_nrrd("2 1", placed_at("(10,0,0) (0,20,0)", "(0,0,0)"), "1 1");
  const ShapeFile box = read_shapes({saved("b.csv", "0,0,0.5,1\n"), saved("s.nrrd", scan)})[0];
  write_shape(folder / "o.nii", box.shape, {box.units});
  EXPECT_THAT(affine_of(read_shape(folder / "o.nii").units),
              is_affine({-4.5, -9, 0, 1, 0, 0, 0, 2, 0}));
  write_shape(folder / "o.nrrd", shape_of(2, {{{-3, 7}, {0, 8}}}));
  EXPECT_THAT(affine_of(read_shape(folder / "o.nrrd").units),
              is_affine({-2.5, 7.5, 0, 1, 0, 0, 0, 1, 0}));
}

TEST_F(Scans, LongGridsAndBoxLabelsAreWritten) {
  const Shape line = shape_of(1, {{{0}, {40000}}});
  write_shape(folder / "o.nii.gz", line);
  EXPECT_TRUE(read_shape(folder / "o.nii.gz").shape == line);
  const BoxGraph graph = box_graph(shape_of(3, {{{0, 0, 0}, {2, 3, 2}}, {{1, 1, 1}, {4, 2, 5}}}));
  for (const char* name : {"o.nrrd", "o.npy"}) {
    write_boxes(folder / name, graph);
    for (std::size_t box = 0; box < graph.boxes.size(); ++box) {
      options.labels = {static_cast<long double>(box + 1)};
      EXPECT_TRUE(read_shape(folder / name, options).shape == shape_of(3, {graph.boxes[box]}));
    }
  }
}

TEST_F(Scans, NiftiAxesPastSpace) {
  const std::string cube = TestHeader({2, 2, 2, 1, 1}).bytes + std::string(8, '\1');
  EXPECT_EQ(boundary_content(load("s.nii", cube).shape), Measure(24));
  EXPECT_EQ(load("s.nii", TestHeader({1, 1, 1}).bytes + '\1').shape.dimension(), 3);
  EXPECT_EQ(filled("s.nii", TestHeader({2}).set<std::int16_t>(70, {128}).bytes + "\0\0\0\0\0\1"s),
            "01");
  const std::string vectors =
      TestHeader({2, 1, 1, 2, 2}).set<std::int16_t>(68, {1007}).bytes + "\0\0\0\0\1\1\0\1"s;
  EXPECT_THAT(refusal("s.nii", vectors), HasSubstr("--channel 1 to 2"));
  options.channel = 2;
  EXPECT_EQ(filled("s.nii", vectors), "1101");
  options.frame = 2;
  EXPECT_EQ(filled("s.nii", vectors), "01");
  options.channel = options.frame = std::nullopt;
  EXPECT_EQ(load("s.nii", TestHeader({1, 1, 1, 2}).bytes + "\1\1").shape.dimension(), 4);
  EXPECT_THAT(refusal("s.nii", TestHeader({1}).set<std::int16_t>(68, {3006}).bytes + '\1'),
              HasSubstr("CIFTI"));
  options.all_axes = true;
  EXPECT_EQ(load("s.nii", cube).shape.dimension(), 5);
}

TEST_F(Scans, NrrdLayersUniteAndColoursGiveTheirBrightness) {
  const std::string layers = text_nrrd("2 4", "kinds: list domain\n", "1 2  0 -1  0 0  3 1");
  const std::string layers_last = text_nrrd("4 2", "kinds: domain list\n", "1 0 0 3  2 -1 0 1");
  const std::string colours =
      text_nrrd("4 3", "kinds: RGBA-color space\n", "0 0 255 9  0 255 0 9  255 255 255 0");
  for (const std::string& file : {layers, layers_last}) {
    EXPECT_EQ(filled("s.nrrd", file), "1101");
    options.labels = {1};
    EXPECT_EQ(filled("s.nrrd", file), "1001");
    options.labels = {};
    options.threshold = 0;
    EXPECT_EQ(filled("s.nrrd", file), "1111");
    options.threshold = {};
  }
  EXPECT_EQ(filled("s.nrrd", colours), "110");
  options.threshold = 100;
  EXPECT_EQ(filled("s.nrrd", colours), "010");
  EXPECT_THAT(warnings, IsEmpty());
  options.threshold = {};
  const std::string series = placed_at("(1,0,0) none", "(0,0,0)");
  EXPECT_EQ(load("s.nrrd", text_nrrd("1 1", series, "1")).shape.dimension(), 2);
  EXPECT_EQ(load("s.nrrd", text_nrrd("1 1", series + "kinds: space time\n", "1")).shape.dimension(),
            1);
  options.all_axes = true;
  EXPECT_EQ(load("s.nrrd", layers).shape.dimension(), 2);
}

TEST_F(Scans, SlicersListsAreSegmentsOrFrames) {
  const auto list = [](const std::string& notes) {
    return text_nrrd("2 4", "kinds: list domain\n" + notes, "1 0  2 1  0 1  0 0");
  };
  const std::string segments = list(
      "Segment0_Name:=liver\nSegment0_Layer:=0\nSegment0_LabelValue:=1\nSegment1_Layer:=0\n"
      "Segment1_LabelValue:=2\nSegment2_Name:=tumour\nSegment2_Layer:=1\nSegment2_LabelValue:=1\n");
  EXPECT_EQ(filled("s.nrrd", segments), "1110");
  options.labels = {2};
  EXPECT_EQ(filled("s.nrrd", segments), "0100");
  options.labels = {1};
  EXPECT_THAT(refusal("s.nrrd", segments), HasSubstr("\"tumour\" in layer 2"));
  EXPECT_THAT(refusal("s.nrrd", list("Segment0_ID:=a\nSegment1_ID:=b\n")), HasSubstr("--channel"));
  options.channel = 2;
  EXPECT_EQ(filled("s.nrrd", segments), "0110");
  options = {};
  const std::string sequence = list("axis 0 index type:=numeric\n");
  EXPECT_THAT(refusal("s.nrrd", sequence), HasSubstr("--frame 1 to 2"));
  options.frame = 1;
  EXPECT_EQ(filled("s.nrrd", sequence), "1100");
}

TEST_F(Scans, EitherFileOfAPairOpensIt) {
  saved("p.img", "\0\1"s);
  TestHeader analyze({2, 1, 1, 1}, "");
  analyze.set<float>(80, {2, 3, 4}).set<std::int16_t>(253, {2, 1, 1});
  EXPECT_EQ(filled("p.hdr", analyze.bytes.substr(0, 348)), "01");
  EXPECT_EQ(filled("p.img", "\1\0"s), "10");
  EXPECT_THAT(affine_of(read_shape(folder / "p.img").units),
              is_affine({2, 0, 0, -2, 0, 0, 0, 3, 0, 0, 0, 4}));
  saved("p.mat", "");
  EXPECT_THAT(refusal("p.img", "\1\0"s), HasSubstr("--ignore-geometry"));
  EXPECT_FALSE(read_shape(folder / "p.img", {.ignore_geometry = true}).units.geometry);
  saved("q.img.bz2", "\0\1"s);
  EXPECT_EQ(filled("q.hdr.bz2", TestHeader({2}, "ni1").bytes), "01");
  EXPECT_THAT(refusal("lone.img", "\1"), HasSubstr("lone.hdr"));
  options.raw.sizes = {1};
  EXPECT_EQ(filled("lone.img", "\1"), "1");
}

TEST_F(Scans, ThresholdsAndLabelsAreRoundedLikeTheCells) {
  for (const char* type : {"float", "double"}) {
    const std::string file = text_nrrd("3", "", "0 0.1 -1", type);
    for (const long double tiny : {1e-80L, 1e-400L}) {
      options.threshold = tiny;
      EXPECT_EQ(filled("s.nrrd", file), "010");
    }
    options.threshold = {};
    options.labels = {0.1L, 1e-400L};
    EXPECT_EQ(filled("s.nrrd", file), "010");
    options.labels = {};
  }
  // The float16 nearest to 0.1, which lies below it, and the one before.
  const std::string halves =
      "\x93NUMPY\1\0\x36\0{'descr': '<f2', 'fortran_order': True, 'shape': (2,)}\x66\x2E\x65\x2E"s;
  options.threshold = 0.1L;
  EXPECT_EQ(filled("s.npy", halves), "10");
  options.threshold = {};
  options.labels = {3};
  EXPECT_EQ(filled("s.nii", TestHeader({2}).set<float>(112, {7.F / 255}).bytes + "\x6D\x6E"), "10");
}

TEST_F(Scans, WholeFloatsAreIntegersInAsciiNrrd) {
  EXPECT_EQ(filled("s.nrrd", text_nrrd("3", "", "1.0 0.000 1e+02")), "101");
  EXPECT_THAT(refusal("s.nrrd", text_nrrd("1", "", "0.5")), HasSubstr("does not fit"));
  EXPECT_THAT(refusal("s.nrrd", text_nrrd("1", "", "4e4")), HasSubstr("does not fit"));
  EXPECT_THAT(refusal("s.nrrd", text_nrrd("2", "", "NRRD0004 1")), HasSubstr("NRRD0004"));
}

TEST_F(Scans, AnEmptiedOperandWarns) {
  options.threshold = 50;
  load("s.nrrd", text_nrrd("2", "", "0 0"));
  load("s.nrrd", text_nrrd("2", "", "0 1"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("threshold 50, so the shape is empty")));
}

TEST_F(Scans, ValuesAsAnAxisAreTheUnionOfColumns) {
  std::mt19937 random(12);
  options.values_as_axis = true;
  for (int trial = 0; trial < 20; ++trial) {
    options.threshold = trial % 3;
    BoxList columns(3);
    std::string cells;
    for (Coord cell = 0; cell < 12; ++cell) {
      const Coord value = static_cast<Coord>(random() % 5) - 1;
      cells += fmt::format("{} ", value);
      if (value >= trial % 3)
        columns.add({{cell % 4, cell / 4, 0}, {cell % 4 + 1, cell / 4 + 1, value}});
    }
    EXPECT_TRUE(load("s.nrrd", text_nrrd("4 3", "", cells)).shape == Shape::from_boxes(columns));
  }
  EXPECT_THAT(refusal("s.nrrd", text_nrrd("2 1", "", "1 2.5", "float")),
              HasSubstr("cell (1, 0) holds 2.5"));
}

}  // namespace
}  // namespace ndevm::formats
