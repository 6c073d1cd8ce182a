// A large grid's cells read a slab at a time, straight into its shape, so that they are never all
// in memory.
#pragma once

#include <optional>

#include "bytes.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/slab_builder.hpp"

namespace ndevm::formats {

class SlabReader {
 public:
  explicit SlabReader(const ReadOptions& options) : options_(options) {}

  /// Reads the cells that `grid` describes, from a MappedFile's bytes. False if the caller must
  /// read them whole after all.
  bool read(const Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian);

  [[nodiscard]] bool has_read() const { return builder_.has_value(); }
  /// `grid` is what the parser made in the end. Throws, before listing them, for too many vertices.
  ShapeFile shape_file(const Grid& grid);

 private:
  const ReadOptions& options_;
  std::optional<SlabBuilder> builder_;
  std::chrono::nanoseconds conversion_time_{};
};

}  // namespace ndevm::formats
