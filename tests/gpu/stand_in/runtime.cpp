// The functions of the CUDA runtime that blastopt and nvcc's generated code call.
#include <cstring>

#include "tests/gpu/stand_in/machine.hpp"

namespace stand_in {
namespace {

thread_local int current_card = 0;

/// Runs a call under the machine's lock, and turns a refusal into its result.
template <class Call>
cudaError_t answer(const Call& call) {
  const std::scoped_lock lock(machine().mutex);
  try {
    if (machine().devices.empty()) return cudaErrorInsufficientDriver;
    call();
    return cudaSuccess;
  } catch (const Refusal& refusal) {
    return refusal.error;
  }
}

void require(bool condition, cudaError_t otherwise) {
  if (!condition) throw Refusal{otherwise};
}

Device& device_numbered(std::size_t card) {
  require(card < machine().devices.size(), cudaErrorInvalidDevice);
  return machine().devices[card];
}

/// For a call that needs a context.
Device& current_device() {
  Device& device = device_numbered(current_card);
  device.counts.opened = true;
  device.require_health();
  return device;
}

/// The default stream is refused too unless it is named, as using it unawares would hold up other libraries.
CUstream_st& stream_named(cudaStream_t stream) {
  if (stream == cudaStreamLegacy) return current_device().streams.front();
  require(stream != nullptr && stream->card == current_card, cudaErrorInvalidResourceHandle);
  return *stream;
}

Device& device_of(cudaStream_t stream) {
  stream_named(stream);
  return current_device();
}

const Kernel& loaded(const void* function) {
  const Kernel& kernel = machine().kernels.at(function);
  const int target = kernel.module->target;
  require(current_device().card.capability >= target && target > 0, cudaErrorNoKernelImageForDevice);
  return kernel;
}

void queue_launch(const Kernel& kernel, dim3 blocks, dim3 threads, void** arguments, std::size_t shared_bytes,
                  cudaStream_t stream) {
  Device& device = device_of(stream);
  Module& module = *kernel.module;
  try {
    Interpreter& interpreter = module.interpreter ? *module.interpreter : module.interpreter.emplace(module.ptx);
    Launch launch{&interpreter.kernel(kernel.name), {blocks.x, blocks.y}, {threads.x, threads.y}, shared_bytes, {}};
    require(blocks.x > 0 && blocks.x < 1U << 31 && blocks.y > 0 && blocks.y < 1U << 16 && blocks.z == 1 &&
                threads.x * threads.y > 0 && threads.x * threads.y <= launch.kernel->most_threads && threads.z == 1 &&
                shared_bytes <= 48 * 1024,
            cudaErrorInvalidConfiguration);
    for (const Slot& slot : launch.kernel->parameters) {
      launch.parameters.resize(slot.offset + slot.size);
      std::memcpy(&launch.parameters[slot.offset], *arguments++, slot.size);
    }
    const bool fails = ++device.counts.launches == device.card.fails_at;
    stream_named(stream).work.emplace_back([&device, &interpreter, launch, fails]() mutable {
      if (fails) device.sticky = cudaErrorLaunchTimeout;
      if (!fails) device.counts.instructions += interpreter.run(launch, device.memory, device.timeline);
    });
  } catch (const Fault& fault) {
    stream_named(stream).work.emplace_back([fault] { throw Fault(fault); });
  }
}

void queue_copy(void* to, const void* from, std::size_t size, cudaMemcpyKind kind, cudaStream_t stream) {
  Device& device = device_of(stream);
  const bool up = kind == cudaMemcpyHostToDevice;
  require(up || kind == cudaMemcpyDeviceToHost, cudaErrorInvalidMemcpyDirection);
  ++device.counts.copies;
  device.counts.bytes_copied += size;
  stream_named(stream).work.emplace_back([=, &device] {
    std::byte* there = device.memory.at(reinterpret_cast<std::uint64_t>(up ? to : from), size);
    std::memcpy(up ? there : to, up ? from : there, size);
  });
  if (machine().is_pinned(up ? from : to, size)) return;
  ++device.counts.pageable_copies;
  device.wait_for(stream_named(stream));
}

}  // namespace
}  // namespace stand_in

using namespace stand_in;

// NOLINTBEGIN(readability-identifier-naming): the names are CUDA's
extern "C" {

void** __cudaRegisterFatBinary(void* fat_binary) { return reinterpret_cast<void**>(&machine().load(fat_binary)); }
void __cudaRegisterFunction(void** module, const char* function, char* /*device_function*/, const char* name, int,
                            uint3*, uint3*, dim3*, dim3*, int*) {
  machine().kernels[function] = {reinterpret_cast<Module*>(module), name};
}
// No kernel of ours reads a variable, and the parser would refuse one that did.
void __cudaRegisterVar(void**, char*, char*, const char*, int, std::size_t, int, int) {}
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 1; }

// nvcc's code for a launch with <<< >>> needs these three to link. We launch with cudaLaunchKernel.
cudaError_t __cudaPopCallConfiguration(dim3*, dim3*, std::size_t*, void*) { return cudaErrorNotSupported; }
cudaError_t __cudaGetKernel(void*, const void*) { return cudaErrorNotSupported; }
cudaError_t __cudaLaunchKernel(void*, dim3, dim3, void**, std::size_t, cudaStream_t) { return cudaErrorNotSupported; }

const char* cudaGetErrorString(cudaError_t error) {
  static const std::map<cudaError_t, const char*> texts = {
      {cudaErrorMemoryAllocation, "out of memory"},
      {cudaErrorLaunchTimeout, "the launch timed out and was terminated"},
      {cudaErrorIllegalAddress, "an illegal memory access was encountered"},
      {cudaErrorNoKernelImageForDevice, "no kernel image is available for execution on the device"}};
  return texts.contains(error) ? texts.at(error) : "an invalid call";
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = 0;
  answer([&] { *version = CUDART_VERSION; });
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  return answer([&] { *count = static_cast<int>(machine().devices.size()); });
}

cudaError_t cudaGetDevice(int* card) {
  return answer([&] { *card = current_card; });
}

cudaError_t cudaSetDevice(int card) {
  return answer([&] {
    device_numbered(card).counts.opened = true;  // Since CUDA 12.
    current_card = card;
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int card) {
  return answer([&] {
    *properties = {};
    std::ranges::copy(std::string_view("PTX stand-in"), properties->name);
    properties->major = device_numbered(card).card.capability / 10;
    properties->minor = device_numbered(card).card.capability % 10;
  });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
  return answer([&] {
    *attributes = {};
    attributes->ptxVersion = loaded(function).module->target;
  });
}

cudaError_t cudaMalloc(void** bytes, std::size_t size) {
  return answer([&] {
    Device& device = current_device();
    require(device.memory.used() + size <= device.card.memory, cudaErrorMemoryAllocation);
    *bytes = std::bit_cast<void*>(device.memory.allocate(size));
  });
}

cudaError_t cudaFree(void* bytes) {
  return answer([&] {
    current_device().wait_for_all();
    const auto address = reinterpret_cast<std::uint64_t>(bytes);
    device_numbered(GlobalMemory::card_of(address)).memory.release(address);
  });
}

cudaError_t cudaMallocAsync(void** bytes, std::size_t size, cudaStream_t stream) {
  const cudaError_t status = answer([&] { stream_named(stream); });
  return status == cudaSuccess ? cudaMalloc(bytes, size) : status;
}

cudaError_t cudaFreeAsync(void* bytes, cudaStream_t stream) {
  return answer([&] {
    stream_named(stream).work.emplace_back(
        [&device = current_device(), bytes] { device.memory.release(reinterpret_cast<std::uint64_t>(bytes)); });
  });
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* bytes) {
  return answer([&] {
    const auto address = reinterpret_cast<std::uint64_t>(bytes);
    *attributes = {};
    if (static_cast<Space>(address >> 56) != Space::global) return;
    attributes->type = cudaMemoryTypeDevice;
    attributes->device = static_cast<int>(GlobalMemory::card_of(address));
  });
}

cudaError_t cudaMallocHost(void** bytes, std::size_t size) {
  return answer([&] {
    current_device();
    std::vector<std::byte> memory(size, std::byte{0x5A});
    std::byte* start = memory.data();
    machine().pinned[start] = std::move(memory);
    *bytes = start;
  });
}

cudaError_t cudaFreeHost(void* bytes) {
  return answer([&] {
    current_device().wait_for_all();
    require(machine().pinned.erase(static_cast<std::byte*>(bytes)) == 1, cudaErrorInvalidValue);
  });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return answer([&] { *stream = &current_device().streams.emplace_back(CUstream_st{current_card}); });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return answer([&] { device_of(stream).wait_for(stream_named(stream)); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  return answer([&] {
    device_of(stream).wait_for(stream_named(stream));
    current_device().streams.remove_if([&](const CUstream_st& other) { return &other == stream; });
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t size, cudaMemcpyKind kind, cudaStream_t stream) {
  return answer([&] { queue_copy(to, from, size, kind, stream); });
}

cudaError_t cudaLaunchKernel(const void* function, dim3 blocks, dim3 threads, void** arguments,
                             std::size_t shared_bytes, cudaStream_t stream) {
  return answer([&] { queue_launch(loaded(function), blocks, threads, arguments, shared_bytes, stream); });
}

cudaError_t cudaEventCreate(cudaEvent_t* event) {
  return answer([&] {
    current_device();
    *event = new CUevent_st;
  });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return cudaSuccess;
}

// The times are the interpreter's own, and say nothing of any GPU.
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  return answer([&] {
    device_of(stream);
    event->time.reset();
    stream_named(stream).work.emplace_back([event] { event->time = std::chrono::steady_clock::now(); });
  });
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  return answer([&] {
    if (!start->time || !end->time) throw Refusal{cudaErrorNotReady};
    *milliseconds = std::chrono::duration<float, std::milli>(*end->time - *start->time).count();
  });
}
}
// NOLINTEND(readability-identifier-naming)
