"""Run by test_function.py, as it needs the extension that is linked with the stand-in for the CUDA runtime.

The three libraries here are imitations. They have the parts of PyTorch, CuPy and JAX that blastopt uses, as those
document them, and their arrays lie in the stand-in's memory on the second of two GPUs.
"""

import contextlib
import ctypes
import importlib.util
import sys
from types import SimpleNamespace

import numpy as np
import pytest

spec = importlib.util.spec_from_file_location("blastopt._core", sys.argv[1])
sys.modules["blastopt._core"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["blastopt._core"])
blastopt = importlib.import_module("blastopt")

GPU = 1
runtime = ctypes.CDLL(sys.argv[1])
for name in ("allocate", "bytes", "stream", "copies", "memory_used"):
    getattr(runtime, f"stand_in_{name}").restype = ctypes.c_uint64
STREAM = runtime.stand_in_stream(GPU)


class Tensor(ctypes.Structure):
    """How DLPack's DLTensor begins."""

    _fields_ = (("data", ctypes.c_uint64), ("device_type", ctypes.c_int32), ("device_id", ctypes.c_int32))


def tensor_in(capsule):
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return Tensor.from_address(pointer_of(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"dltensor"))


def memory_at(address, size):
    return (ctypes.c_char * size).from_address(runtime.stand_in_bytes(ctypes.c_uint64(address), ctypes.c_size_t(size)))


class Array:
    def __init__(self, numbers):
        self.address = runtime.stand_in_allocate(GPU, ctypes.c_size_t(numbers.nbytes))
        memory = memory_at(self.address, numbers.nbytes)
        self.view = np.ndarray(numbers.shape, numbers.dtype, memory, strides=numbers.strides)
        self.view[...] = numbers
        self.shape, self.streams = numbers.shape, []

    def __dlpack_device__(self):
        return 2, GPU

    def __dlpack__(self, *, stream):
        self.streams.append(stream)
        capsule = self.view.__dlpack__()
        tensor = tensor_in(capsule)
        tensor.data, tensor.device_type, tensor.device_id = self.address, 2, GPU
        return capsule


class TorchTensor(Array):
    __module__ = "torch"

    def new_empty(self, shape, dtype):
        return TorchTensor(np.full(shape, -1, dtype))


class CupyArray(Array):
    __module__ = "cupy"


class JaxArray(Array):
    def __array_namespace__(self):
        return SimpleNamespace(from_dlpack=lambda values: SimpleNamespace(capsule=values.__dlpack__(stream=STREAM)))


def on_device(gpu):
    assert gpu == GPU
    return contextlib.nullcontext()


sys.modules["torch"] = SimpleNamespace(
    __name__="torch",
    float64="f8",
    float32="f4",
    cuda=SimpleNamespace(device=on_device, current_stream=lambda: SimpleNamespace(cuda_stream=STREAM)),
)
sys.modules["cupy"] = SimpleNamespace(
    __name__="cupy",
    empty=lambda shape, dtype: CupyArray(np.full(shape, -1, dtype)),
    cuda=SimpleNamespace(Device=on_device, get_current_stream=lambda: SimpleNamespace(ptr=STREAM)),
)

points = np.random.default_rng(1).uniform(-5, 5, (19, 3))
for precision in ("f64", "f32"):
    f = blastopt.Function("bbob/f15", 3, instance=2, precision=precision)
    f(CupyArray(points))  # The first call sends the function's tables.
    copies = runtime.stand_in_copies(GPU)
    for kind in (TorchTensor, CupyArray):
        for given in (points, np.asfortranarray(points, "f4"), points[0]):
            array = kind(given)
            values = f(array)
            assert type(values) is kind
            assert array.streams == [STREAM]
            assert (values.view == -1).all()  # The work is on the caller's stream, and nothing has waited for it.
            runtime.stand_in_wait(ctypes.c_uint64(STREAM))
            np.testing.assert_array_equal(values.view, np.asarray(f(given), values.view.dtype), strict=True)
            assert values.view.itemsize == (8 if precision == "f64" else 4)

    array = JaxArray(points)
    used = runtime.stand_in_memory_used(GPU)
    values = f(array)
    tensor, expected = tensor_in(values.capsule), f(points)
    assert (tensor.device_type, tensor.device_id, array.streams) == (2, GPU, [1])
    assert bytes(memory_at(tensor.data, expected.nbytes)) == expected.tobytes()
    del values
    assert runtime.stand_in_memory_used(GPU) == used

    # An array of another library's is finished on return.
    out = Array(np.zeros(19))
    assert f(TorchTensor(points), out=out) is out
    assert (out.view == expected).all()
    assert runtime.stand_in_copies(GPU) == copies

for error, words, arguments in [
    (ValueError, "has shape", [CupyArray(points.T.copy())]),
    (TypeError, "float64 or float32", [CupyArray(points.astype(int))]),
    (ValueError, "one value for each", [CupyArray(points), CupyArray(np.zeros(18))]),
    (ValueError, "only one of", [CupyArray(points), np.zeros(19)]),
    (ValueError, "only one of", [points, CupyArray(np.zeros(19))]),
]:
    with pytest.raises(error, match=words):
        f(*arguments)
print("done")
