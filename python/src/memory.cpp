#include "memory.hpp"

#include "bindings.hpp"

namespace ndevm::python {

void bind_memory(py::module_& module) {
  py::class_<Memory>(module, "Memory", py::buffer_protocol()).def_buffer([](const Memory& memory) {
    // An empty result may have no address, and a buffer needs one.
    static std::max_align_t nothing;
    const void* first =
        memory.bytes.empty() ? &nothing : static_cast<const void*>(memory.bytes.data());
    return py::buffer_info(const_cast<void*>(first), 1, "B", std::ssize(memory.bytes));
  });
}

}  // namespace ndevm::python
