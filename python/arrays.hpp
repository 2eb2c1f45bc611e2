// Python's arrays as the host takes them, without a copy.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <bit>
#include <string>

#include "kernels/strided.hpp"

namespace blastopt::detail {

/// Holds an array of the host's by the buffer protocol, which is several times quicker than DLPack.
class HostArray {
 public:
  HostArray(nanobind::handle array, bool writable)
      : held_(PyObject_GetBuffer(array.ptr(), &view_, writable ? PyBUF_RECORDS : PyBUF_RECORDS_RO) == 0) {
    if (!held_) PyErr_Clear();
  }
  HostArray(const HostArray&) = delete;
  HostArray& operator=(const HostArray&) = delete;
  ~HostArray() {
    if (held_) PyBuffer_Release(&view_);
  }

  /// Whether it is a row or a table of aligned doubles or floats. Only then may the rest be called.
  [[nodiscard]] bool usable() const {
    if (!held_ || view_.ndim < 1 || view_.ndim > 2) return false;
    std::string_view format = view_.format;
    if (format.starts_with('=') || format.starts_with(std::endian::native == std::endian::little ? '<' : '>'))
      format.remove_prefix(1);
    // As in NumPy, only the elements that exist need be aligned.
    auto offsets = reinterpret_cast<Py_ssize_t>(view_.buf);
    for (int axis = 0; axis < view_.ndim; ++axis) offsets |= view_.shape[axis] > 1 ? view_.strides[axis] : 0;
    return (format == "d" || format == "f") && (view_.len == 0 || (offsets & (view_.itemsize - 1)) == 0);
  }

  [[nodiscard]] bool is_table() const { return view_.ndim == 2; }
  [[nodiscard]] std::size_t rows() const { return is_table() ? view_.shape[0] : 1; }
  [[nodiscard]] std::size_t columns() const { return view_.shape[view_.ndim - 1]; }

  [[nodiscard]] StridedPoints as_points() const {
    return {view_.buf, precision(), is_table() ? step(0) : view_.shape[0], step(view_.ndim - 1)};
  }
  [[nodiscard]] StridedValues as_values() const { return {view_.buf, precision(), step(0)}; }

 private:
  [[nodiscard]] Precision precision() const { return view_.itemsize == 8 ? Precision::f64 : Precision::f32; }
  [[nodiscard]] std::ptrdiff_t step(int axis) const { return view_.strides[axis] / view_.itemsize; }

  Py_buffer view_{};
  bool held_;
};

/// For an array that came by DLPack, with one axis or two. One point has only its columns, and values only rows.
template <class Memory, class... Traits>
Strided<Memory> strided_of(const nanobind::ndarray<Traits...>& array, const char* name) {
  const bool wide = array.dtype() == nanobind::dtype<double>();
  if (!wide && array.dtype() != nanobind::dtype<float>())
    throw nanobind::type_error((std::string(name) + " is on a GPU, so it must be of float64 or float32").c_str());
  const auto step = [&](std::size_t axis) { return array.ndim() == 0 ? 0 : array.stride(axis); };
  return {array.data(), wide ? Precision::f64 : Precision::f32, step(0), step(array.ndim() - 1)};
}

}  // namespace blastopt::detail
