// Results that an outside program writes as JSON, in the forms that the commands write with -o.
#pragma once

#include "ndevm/ndevm.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm::experiments {

/// Each reader throws InputError with the JSON path, and passes over keys that it does not need.
class JsonOutput {
 public:
  /// `origin` is added to every point.
  JsonOutput(int dimension, const Point& origin) : dimension_(dimension), origin_(origin) {}

  /// By its `vertices` or its `boxes`.
  [[nodiscard]] Shape shape(const Field& field) const;
  [[nodiscard]] std::vector<Shape> components(const Field& field) const;
  [[nodiscard]] Boundary boundary(const Field& field) const;
  [[nodiscard]] BoxList boxes(const Field& field) const;
  [[nodiscard]] BoxGraph box_graph(const Field& field) const;
  [[nodiscard]] std::vector<Section> sections(const Field& field) const;
  [[nodiscard]] std::vector<Couplet> couplets(const Field& field) const;
  [[nodiscard]] std::vector<Differences> differences(const Field& field) const;

  /// Null for none.
  [[nodiscard]] std::optional<Centroid> centroid(const Field& field) const;
  /// Without `facet_contents` and `compactness`.
  [[nodiscard]] std::vector<ComponentRow> component_rows(const Field& field) const;

  static std::int64_t integer(const Field& field);
  static Topology topology(const Field& field);
  static std::vector<Location> locations(const Field& field);
  static std::vector<ShapePair> pairs(const Field& field);
  /// A whole number, or its digits as text.
  static Measure measure(const Field& field);

 private:
  [[nodiscard]] Coord coordinate(const Field& field, int axis) const;
  [[nodiscard]] std::vector<Coord> point(const Field& field) const;
  [[nodiscard]] std::vector<Coord> vertices(const Field& field) const;
  /// For the parts along the first axis, which lack that axis.
  [[nodiscard]] JsonOutput projected() const;

  int dimension_;
  Point origin_;
};

}  // namespace ndevm::experiments
