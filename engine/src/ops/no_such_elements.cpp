// The error of `Boundary::elements`. It is a std::invalid_argument, like that of every bad
// argument, and released programs catch it as a std::out_of_range.
//
// A class derived from both would hold std::logic_error and std::exception twice, and handlers of
// those would miss it. So it derives from one and holds the other, and is thrown with a type_info
// that leads handlers to either. libstdc++ does the same for its two std::ios_base::failure types.
#include <stdexcept>
#include <string>

#include "ndevm/boundary.hpp"

#if defined(__GLIBCXX__) && defined(__GXX_RTTI)
#include <cxxabi.h>

#include <new>
#include <typeinfo>

namespace ndevm {
namespace {

struct NoSuchElements : std::invalid_argument {
  explicit NoSuchElements(const std::string& message)
      : std::invalid_argument(message), as_out_of_range(message) {}

  std::out_of_range as_out_of_range;
};

class NoSuchElementsType : public abi::__si_class_type_info {
 public:
  NoSuchElementsType()
      : __si_class_type_info(
            typeid(NoSuchElements).name(),
            static_cast<const abi::__class_type_info*>(&typeid(std::invalid_argument))) {}

 private:
  // NOLINTNEXTLINE(bugprone-reserved-identifier): the name is the runtime's.
  using __si_class_type_info::__do_upcast;

  /// The runtime asks this whether a handler matches, and which object the handler gets.
  // NOLINTNEXTLINE(bugprone-reserved-identifier): the name is the runtime's.
  bool __do_upcast(const abi::__class_type_info* handled, void** object) const override {
    if (*handled != typeid(std::out_of_range)) {
      // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent hides this overload.
      return __class_type_info::__do_upcast(handled, object);
    }
    *object = &static_cast<NoSuchElements*>(*object)->as_out_of_range;
    return true;
  }
};

[[noreturn]] void throw_no_such_elements(const std::string& message) {
  static NoSuchElementsType type;
  // Made first, because only its copy cannot fail.
  const NoSuchElements error(message);
  void* const thrown = new (abi::__cxa_allocate_exception(sizeof error)) NoSuchElements(error);
  abi::__cxa_throw(thrown, &type,
                   [](void* object) { static_cast<NoSuchElements*>(object)->~NoSuchElements(); });
}

}  // namespace
}  // namespace ndevm
#else
namespace ndevm {
namespace {

[[noreturn]] void throw_no_such_elements(const std::string& message) {
  throw std::invalid_argument(message);
}

}  // namespace
}  // namespace ndevm
#endif

namespace ndevm {

void Boundary::refuse_elements(int k) const {
  throw_no_such_elements("a boundary in " + std::to_string(dimension()) +
                         " dimensions lists no elements of dimension " + std::to_string(k) +
                         "; they go from 1 to n - 1");
}

}  // namespace ndevm
