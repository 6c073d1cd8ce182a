// Text for Python that may quote a file's name or bytes, which need not be UTF-8.
#pragma once

#include <string>

#include "bindings.hpp"

namespace ndevm::python {

struct Message {
  std::string text;
};

}  // namespace ndevm::python

template <>
struct pybind11::detail::type_caster<ndevm::python::Message> {
  static constexpr auto name = const_name("str");

  static handle cast(const ndevm::python::Message& message, return_value_policy /*policy*/,
                     handle /*parent*/) {
    return PyUnicode_DecodeUTF8(message.text.data(), std::ssize(message.text), "backslashreplace");
  }
};
