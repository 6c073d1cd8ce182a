#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <sstream>

#include "file_fixture.hpp"
#include "ndevm/formats/write.hpp"

namespace ndevm::formats {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A mesh file as its reader sees it.
struct ReadMesh {
  std::vector<WorldVector> points;
  std::vector<std::array<std::size_t, 3>> triangles;
  /// Of each triangle, where the format has them.
  std::vector<WorldVector> normals;
  std::vector<int> parts;
};

template <class Value>
Value take(std::istream& in) {
  Value value{};
  EXPECT_TRUE(in.read(reinterpret_cast<char*>(&value), sizeof value));
  return value;
}

ReadMesh parse_obj(std::istream& in) {
  ReadMesh mesh;
  int part = 0;
  for (std::string word; in >> word;) {
    if (word == "o") ++part;
    if (word == "v") {
      for (double& value : mesh.points.emplace_back()) in >> value;
    }
    if (word != "f") continue;
    for (std::size_t& index : mesh.triangles.emplace_back()) {
      in >> index;
      --index;
    }
    mesh.parts.push_back(part);
  }
  return mesh;
}

ReadMesh parse_stl(std::istream& in) {
  ReadMesh mesh;
  std::map<WorldVector, std::size_t> indices;
  const auto take_vector = [&] {
    return WorldVector{take<float>(in), take<float>(in), take<float>(in)};
  };
  in.ignore(80);
  for (auto left = take<std::uint32_t>(in); left > 0; --left) {
    mesh.normals.push_back(take_vector());
    for (std::size_t& index : mesh.triangles.emplace_back()) {
      const auto [entry, is_new] = indices.emplace(take_vector(), indices.size());
      if (is_new) mesh.points.push_back(entry->first);
      index = entry->second;
    }
    take<std::uint16_t>(in);
  }
  return mesh;
}

ReadMesh parse_ply(std::istream& in) {
  ReadMesh mesh;
  bool numbered = false;
  for (std::string line; std::getline(in, line) && line != "end_header";) {
    if (line.starts_with("element vertex ")) mesh.points.resize(std::stoul(line.substr(15)));
    if (line.starts_with("element face ")) mesh.triangles.resize(std::stoul(line.substr(13)));
    numbered = line.starts_with("property int ");
  }
  for (WorldVector& point : mesh.points) point = take<WorldVector>(in);
  for (auto& triangle : mesh.triangles) {
    EXPECT_EQ(take<char>(in), 3);
    for (std::size_t& index : triangle) index = take<std::int32_t>(in);
    if (numbered) mesh.parts.push_back(take<std::int32_t>(in));
  }
  return mesh;
}

ReadMesh read_mesh(const std::filesystem::path& path) {
  std::istringstream in(read_file(path));
  const std::filesystem::path ending = path.extension();
  ReadMesh mesh = (ending == ".obj" ? parse_obj : ending == ".stl" ? parse_stl : parse_ply)(in);
  EXPECT_EQ(in.peek(), EOF);
  return mesh;
}

struct MeshMeasures {
  double area = 0;
  double volume = 0;
};

/// Also expects every side to be matched by its reverse, no flat triangle, and true normals.
MeshMeasures measure_closed(const ReadMesh& mesh) {
  MeshMeasures measures;
  std::map<std::pair<std::size_t, std::size_t>, int> waiting;
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    const auto& triangle = mesh.triangles[index];
    const WorldVector& a = mesh.points.at(triangle[0]);
    const WorldVector& b = mesh.points.at(triangle[1]);
    const WorldVector& c = mesh.points.at(triangle[2]);
    WorldVector normal{};
    for (int i = 0, j = 1, k = 2; i < 3; ++i, j = (j + 1) % 3, k = (k + 1) % 3) {
      normal[i] = (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
      measures.volume += a[i] * normal[i];
      // As a reader does that pairs the faces of an edge in the order of the file.
      int& balance = waiting[std::minmax(triangle[i], triangle[j])];
      balance += triangle[i] < triangle[j] ? 1 : -1;
      EXPECT_LE(std::abs(balance), 1);
    }
    const double length = std::hypot(normal[0], normal[1], normal[2]);
    EXPECT_GT(length, 1e-3);
    measures.area += length / 2;
    for (int i = 0; i < 3 && !mesh.normals.empty(); ++i) {
      EXPECT_NEAR(mesh.normals[index][i], normal[i] / length, 1e-3);
    }
  }
  EXPECT_EQ(std::ranges::count_if(waiting, [](const auto& side) { return side.second != 0; }), 0);
  measures.volume /= 6;
  return measures;
}

void expect_no_point_within_a_side(const ReadMesh& mesh) {
  const std::set<WorldVector> points(mesh.points.begin(), mesh.points.end());
  EXPECT_EQ(points.size(), mesh.points.size());
  for (const auto& triangle : mesh.triangles) {
    for (int side = 0; side < 3; ++side) {
      const WorldVector& from = mesh.points[triangle[side]];
      const WorldVector& to = mesh.points[triangle[(side + 1) % 3]];
      int steps = 0;
      for (int i = 0; i < 3; ++i) steps = std::gcd(steps, static_cast<int>(to[i] - from[i]));
      WorldVector at = from;
      for (int step = 1; step < steps; ++step) {
        for (int i = 0; i < 3; ++i) at[i] += (to[i] - from[i]) / steps;
        EXPECT_FALSE(points.contains(at));
      }
    }
  }
}

/// The cells of a cube, `side` wide, for which `filled` says so when its turn comes.
Shape cube_cells(int side, const std::function<bool(int)>& filled, Coord width = 1) {
  BoxList boxes(3);
  for (int cell = 0; cell < side * side * side; ++cell) {
    const Point low{(cell % side - 2) * width, cell / side % side, cell / side / side};
    if (filled(cell)) boxes.add({low, {low[0] + width, low[1] + 1, low[2] + 1}});
  }
  return Shape::from_boxes(boxes);
}

class Meshes : public FileTest {
 protected:
  Meshes() { writing.warn = options.warn; }

  void expect_surface(const std::string& name, const Shape& shape) {
    const MeshMeasures found = measure_closed(read_mesh(folder / name));
    EXPECT_EQ(found.volume, std::stod(content(shape).to_string())) << name;
    EXPECT_EQ(found.area, std::stod(boundary_content(shape).to_string())) << name;
  }

  WriteOptions writing;
  const std::vector<std::string> names{"m.obj", "m.stl", "m.ply"};
  const Shape ell = shape_of(3, {{{0, 0, 0}, {2, 1, 1}}, {{0, 1, 0}, {1, 2, 1}}});
};

TEST_F(Meshes, CloseForEveryWayToFillTheCellsAroundAPoint) {
  for (int cells = 0; cells < 256; ++cells) {
    SCOPED_TRACE(cells);
    const Shape shape = cube_cells(2, [&](int cell) { return (cells >> cell & 1) != 0; });
    write_shape(folder / "m.obj", shape);
    expect_surface("m.obj", shape);
  }
}

TEST_F(Meshes, OfRandomCellsCloseWithTheirVolumeAndArea) {
  std::mt19937_64 random(1);
  for (int percent = 5; percent < 100; percent += 6) {
    SCOPED_TRACE(percent);
    const Shape shape = cube_cells(
        6, [&](int) { return static_cast<int>(random() % 100) < percent; },
        percent % 4 == 1 ? 1 : 1000);
    for (const std::string& name : names) {
      write_shape(folder / name, shape);
      expect_surface(name, shape);
      if (name == "m.obj" && percent % 4 == 1)
        expect_no_point_within_a_side(read_mesh(folder / name));
      for (const Connectivity connectivity : {Connectivity::face, Connectivity::full}) {
        write_components(folder / name, components(shape, {.connectivity = connectivity}));
        expect_surface(name, shape);
      }
      write_boxes(folder / name, box_graph(shape));
      EXPECT_EQ(measure_closed(read_mesh(folder / name)).volume,
                std::stod(content(shape).to_string()));
    }
  }
}

TEST_F(Meshes, CloseAroundHolesInAFaceAndAlongAPartThatPassesManyOthers) {
  BoxList boxes(3, {{{0, 0, 0}, {1200, 1, 1}}, {{0, 1, 0}, {1, 2, 1}}});
  for (Coord x = 1; x < 1200; x += 2) boxes.add({{x, 5, 5}, {x + 1, 6, 6}});
  const Shape plate = cube_cells(5, [](int cell) { return cell < 25 && cell != 6 && cell != 12; });
  for (const Shape& shape : {plate, Shape::from_boxes(boxes)}) {
    write_components(folder / "m.obj", components(shape));
    expect_surface("m.obj", shape);
  }
}

TEST_F(Meshes, NumberTheirComponents) {
  const Shape two = shape_of(3, {{{0, 0, 0}, {1, 1, 1}}, {{1, 1, 0}, {2, 2, 1}}});
  std::vector<int> expected(12, 1);
  expected.resize(24, 2);
  for (const char* name : {"m.obj", "m.ply"}) {
    write_components(folder / name, components(two).sorted());
    EXPECT_EQ(read_mesh(folder / name).parts, expected);
  }
}

TEST_F(Meshes, FaceOutwardUnderEveryMirrorImageOfASlantedGrid) {
  writing.physical = true;
  for (int flips = 0; flips < 8; ++flips) {
    Geometry geometry{{0.5, 2, 3}, {{10, -20, 30}}, {{0.6, 0.8, 0}, {-0.8, 0.6, 0}, {0, 0.6, 0.8}}};
    for (int axis = 0; axis < 3; ++axis) {
      for (double& value : geometry.directions[axis]) value *= (flips >> axis & 1) != 0 ? -1 : 1;
    }
    writing.units.geometry = geometry;
    for (const std::string& name : names) {
      write_shape(folder / name, ell, writing);
      EXPECT_NEAR(measure_closed(read_mesh(folder / name)).volume, 3 * 3 * 0.8, 1e-3) << name;
    }
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(Meshes, LieAroundTheCentresOfTheScansCells) {
  writing.units.geometry = {{2, 4, 6}, {{10, 20, 30}}, {{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}, "mm"};
  const Shape cell = shape_of(3, {{{1, 0, 0}, {2, 1, 1}}});
  const auto span_of = [&](const std::string& name) {
    const std::vector<WorldVector> points = read_mesh(folder / name).points;
    return std::array{std::ranges::min(points), std::ranges::max(points)};
  };
  write_shape(folder / "m.obj", cell, writing);
  EXPECT_THAT(span_of("m.obj"), ElementsAre(WorldVector{1, 0, 0}, WorldVector{2, 1, 1}));
  const auto in_the_scan = ElementsAre(WorldVector{8, 17, 27}, WorldVector{12, 19, 33});
  for (const std::string& name : names) {
    writing.physical = name == "m.obj";
    write_shape(folder / name, cell, writing);
    EXPECT_THAT(span_of(name), in_the_scan) << name;
    EXPECT_THAT(read_file(folder / name), HasSubstr("SPACE=RAS unit=mm"));
  }
  writing.physical = true;
  write_boundary(folder / "edges.obj", whole_boundary_tree(cell), writing);
  EXPECT_THAT(span_of("edges.obj"), in_the_scan);
}

TEST_F(Meshes, StayInCellsWhereThereAreNoPhysicalCoordinates) {
  writing.physical = true;
  EXPECT_THROW(write_shape(folder / "m.obj", ell, writing), InputError);
  writing.units.geometry = {{2, 2, 2}, {}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 0}}};
  EXPECT_THROW(write_shape(folder / "m.obj", ell, writing), InputError);
  writing.physical = false;
  write_shape(folder / "m.stl", ell, writing);
  expect_surface("m.stl", ell);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("do not span space")));
}

TEST_F(Meshes, RefuseCoordinatesThatFallTogether) {
  const auto expect_refusal = [&](const char* name, const Shape& shape, const char* cause) {
    EXPECT_THAT([&] { write_shape(folder / name, shape, writing); },
                testing::ThrowsMessage<InputError>(HasSubstr(cause)));
    EXPECT_FALSE(exists(folder / name));
  };
  expect_refusal("m.stl", ell.translated({0, 1 << 24}), "16777216 and 16777217 on axis 2");
  write_shape(folder / "fine.stl", ell.translated({0, (1 << 24) - 2}), writing);
  write_shape(folder / "fine.ply", ell.translated({0, 1 << 24}), writing);
  const Shape widest = shape_of(3, {{{INT64_MIN, 0, INT64_MAX - 1}, {INT64_MAX, 1, INT64_MAX}}});
  expect_refusal("m.ply", widest, "64-bit coordinates cannot tell apart");
  write_shape(folder / "fine.obj", widest, writing);
  EXPECT_THAT(read_file(folder / "fine.obj"),
              HasSubstr("v -9223372036854775808 0 9223372036854775806\n"));
  writing.units.geometry = {{1e-3, 1, 1}, {{1e6, 0, 0}}};
  expect_refusal("m.stl", ell, "0 and 1 on axis 1 of the grid");
  writing.units.geometry = {{1e300, 1, 1}};
  expect_refusal("m.stl", ell, "cannot reach");
  writing.units = {.decimals = 1};
  expect_refusal("m.stl", shape_of(3, {{{50'000'000, 0, 0}, {50'000'008, 10, 10}}}),
                 "5000000 and 5000000.8 on axis 1 by 25%");
}

}  // namespace
}  // namespace ndevm::formats
