// The parameters that a generator or an operation declares, and the values that a spec gives them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ndevm {

class Field;

/// Ends included.
struct IntegerRange {
  std::int64_t low = 0;
  std::int64_t high = 0;

  friend bool operator==(const IntegerRange&, const IntegerRange&) = default;
};

/// In the order of Parameter's functions below; `decimal` makes a `share`.
enum class ParameterKind { integer, range, share, flag, choice, integers };

/// A decimal number is held in billionths, so that no shape depends on floating-point arithmetic.
inline constexpr std::int64_t billionths_in_one = 1'000'000'000;

/// One without a default must be given, unless it is made `optional()`.
struct Parameter {
  /// One number is held as a range from itself to itself.
  using Value = std::variant<IntegerRange, bool, std::string, std::vector<std::int64_t>>;

  /// A whole number, of at most 2^62 either side of zero.
  static Parameter integer(std::string name, std::string description, IntegerRange allowed,
                           std::optional<std::int64_t> fallback = {});
  /// [low, high], or one whole number for both.
  static Parameter range(std::string name, std::string description, IntegerRange allowed,
                         std::optional<std::int64_t> fallback = {});
  /// A number, kept to nine places, of at most 4 * 10^9 either side of zero.
  static Parameter decimal(std::string name, std::string description, double least, double most,
                           std::optional<double> fallback = {});
  static Parameter flag(std::string name, std::string description, bool fallback = false);
  /// One of some names. The first is the default.
  static Parameter choice(std::string name, std::string description,
                          std::vector<std::string> choices);
  /// One or more whole numbers, as in 2, [2, 1, 3] or "2,1,3".
  static Parameter integers(std::string name, std::string description, IntegerRange allowed,
                            std::vector<std::int64_t> fallback = {});

  /// The same, but a spec may leave it out although it has no default.
  [[nodiscard]] Parameter optional() const;

  /// Throws InputError, naming the field and what it must be.
  [[nodiscard]] Value read(const Field& field) const;
  /// As in "a whole number from 1 to 8".
  [[nodiscard]] std::string accepts() const;
  /// JSON text that `read` takes back.
  [[nodiscard]] std::string to_json_text(const Value& value) const;

  std::string name;
  ParameterKind kind;
  std::string description;
  IntegerRange allowed{};
  std::optional<Value> fallback{};
  std::vector<std::string> choices{};
  bool is_optional = false;
};

/// Asking for a name that has no value, or for another kind than it has, throws std::logic_error.
class ParameterValues {
 public:
  ParameterValues() = default;
  /// Reads a JSON object and adds the defaults. Throws InputError, naming the key at fault.
  ParameterValues(const std::vector<Parameter>& declared, const Field& given);

  void set(const Parameter& parameter, const Field& given);
  /// For a parameter that `object` leaves out. Throws InputError if it must be given.
  void set_default(const Parameter& parameter, const Field& object);

  [[nodiscard]] bool has(const std::string& name) const { return entries_.contains(name); }
  [[nodiscard]] std::int64_t integer(const std::string& name) const;
  /// An `integer` is a range too.
  [[nodiscard]] IntegerRange range(const std::string& name) const;
  [[nodiscard]] double decimal(const std::string& name) const;
  /// A `decimal`, exactly.
  [[nodiscard]] std::int64_t billionths(const std::string& name) const;
  [[nodiscard]] bool flag(const std::string& name) const;
  [[nodiscard]] const std::string& choice(const std::string& name) const;
  [[nodiscard]] const std::vector<std::int64_t>& integers(const std::string& name) const;
  /// Of any kind.
  [[nodiscard]] const Parameter::Value& value(const std::string& name) const;

 private:
  struct Entry {
    ParameterKind kind;
    Parameter::Value value;
  };
  [[nodiscard]] const Entry& entry(const std::string& name) const;
  [[nodiscard]] const Parameter::Value& value_of_kind(const std::string& name,
                                                      ParameterKind kind) const;

  std::map<std::string, Entry> entries_;
};

/// What is wrong with the name of a generator or an operation, or with the parameters that it
/// declares; empty if nothing is.
std::string declaration_fault(const std::string& name, const std::vector<Parameter>& parameters);

}  // namespace ndevm
