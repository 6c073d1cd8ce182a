#include "kind.hpp"

#include "ndevm/support/refuse.hpp"

namespace ndevm::experiments {
namespace {

auto& kind_makers() {
  static std::vector<std::function<std::unique_ptr<Kind>()>> makers;
  return makers;
}

}  // namespace

KindRegistration::KindRegistration(std::function<std::unique_ptr<Kind>()> make) {
  kind_makers().push_back(std::move(make));
}

bool Kind::claims(const Field& algorithm) const {
  return std::ranges::count(operations, algorithm.text_or("operation"), &OperationInfo::name) != 0;
}

const std::vector<std::unique_ptr<Kind>>& all_kinds() {
  static const auto kinds = [] {
    std::vector<std::unique_ptr<Kind>> made;
    NameList names;
    for (const auto& make : kind_makers()) {
      for (const OperationInfo& operation : made.emplace_back(make())->operations) {
        const std::string place = "the registration of operation " + excerpt(operation.name);
        if (!names.add(operation.name)) refuse("{}: the name is taken", place);
        for (const OperationInfo::Variant& variant : operation.variants) {
          if (names.add(operation.name + "/" + variant.name)) continue;
          refuse("{}: it has two variants named {}", place, excerpt(variant.name));
        }
      }
    }
    return made;
  }();
  return kinds;
}

const Kind& kind_of(const Field& algorithm) {
  std::vector<std::string> names;
  for (const std::unique_ptr<Kind>& kind : all_kinds()) {
    if (kind->claims(algorithm)) return *kind;
    for (const OperationInfo& operation : kind->operations) names.push_back(operation.name);
  }
  const auto operation = algorithm.find("operation");
  if (!operation) algorithm.fail(R"(needs an "operation", or a command under "run")");
  operation->fail(unknown_name("operation", operation->text(), names));
}

}  // namespace ndevm::experiments
