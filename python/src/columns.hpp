// The engine's rows, turned into a table's columns.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "memory.hpp"

namespace ndevm::python {

using Columns = std::map<std::string, Memory>;

template <class Row, class Field>
Memory column_of(const std::vector<Row>& rows, Field field) {
  std::vector<decltype(field(rows[0]))> values;
  values.reserve(rows.size());
  for (const Row& row : rows) values.push_back(field(row));
  return hand_over(std::move(values));
}

/// Each has eight numbers a row, whatever the dimension.
template <class Row>
Columns place_columns(const std::vector<Row>& rows) {
  return {{"lo", column_of(rows, [](const Row& row) { return row.bounds.low; })},
          {"hi", column_of(rows, [](const Row& row) { return row.bounds.high; })},
          {"centroid", column_of(rows, [](const Row& row) { return row.centroid; })}};
}

}  // namespace ndevm::python
