"""Other libraries' arrays, where they are: DLPack, and the streams of CuPy and PyTorch, which DLPack does not tell."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._functions import real_numbers

# DLPack's numbers for a GPU's own memory and for managed memory, and for CUDA's legacy default stream.
CUDA_DEVICES = (2, 13)
DEFAULT_STREAM = 1


def is_on_gpu(array: Any) -> bool:
    return hasattr(array, "__dlpack_device__") and array.__dlpack_device__()[0] in CUDA_DEVICES


def detached(array: Any) -> Any:
    """PyTorch hands over no tensor whose gradient it tracks."""
    return array.detach() if getattr(array, "requires_grad", False) else array


def shared_with_numpy(array: Any) -> Any:
    """A view of an array of the host's, if it has DLPack and a type that NumPy knows. Otherwise the array itself."""
    if isinstance(array, np.ndarray) or not hasattr(array, "__dlpack__"):
        return array
    try:
        return np.from_dlpack(detached(array))
    except (BufferError, RuntimeError, TypeError):
        return array


def host_points(points: Any, expected: str) -> NDArray[Any]:
    """Only numbers that are not aligned doubles or floats are copied."""
    array = real_numbers(shared_with_numpy(points), "points", expected)
    return np.require(array, np.float32 if array.dtype == np.float32 else np.float64, "A")


def library_of(array: Any) -> Any:
    """The module of an array's own class, or of one that it derives from."""
    for name in ("torch", "cupy"):
        if any(kind.__module__.partition(".")[0] == name for kind in type(array).__mro__):
            return sys.modules[name]
    return None


def evaluate_on_gpu(function: _core.Function, points: Any, out: Any, dtype: str) -> Any:
    """The work joins the current stream of PyTorch or CuPy. For any other library it is finished on return."""
    library, shape, gpu = library_of(points), tuple(points.shape)[:-1], points.__dlpack_device__()[1]

    def fill(values: Any, stream: int) -> Any:
        stream = stream or DEFAULT_STREAM
        given, room = (detached(array).__dlpack__(stream=stream) for array in (points, values))
        # An array of another library's may be used, or freed, on a stream that knows nothing of this work.
        function.evaluate_on_gpu(given, room, stream, library is None or library_of(values) is not library)
        return values

    if library is None:
        if out is not None:
            return fill(out, DEFAULT_STREAM)
        values = fill(function.values_on_gpu(gpu, shape), DEFAULT_STREAM)
        return points.__array_namespace__().from_dlpack(values) if hasattr(points, "__array_namespace__") else values
    if library.__name__ == "torch":
        with library.cuda.device(gpu):
            values = points.new_empty(shape, dtype=getattr(library, dtype)) if out is None else out
            return fill(values, library.cuda.current_stream().cuda_stream)
    with library.cuda.Device(gpu):
        return fill(library.empty(shape, dtype) if out is None else out, library.cuda.get_current_stream().ptr)
