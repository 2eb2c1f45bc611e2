#include "host/experiments/system.hpp"

#include <sys/utsname.h>

#include <fstream>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"
#include "kernels/backends.hpp"
#include "kernels/cpu/workers.hpp"

namespace blastopt::detail {
namespace {

std::string cpu_model(const std::string& fallback) {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) return std::string(split(line, ':').back());
  }
  return fallback;
}

}  // namespace

Json describe_system() {
#ifdef __clang__
  constexpr std::string_view compiler = __VERSION__;
#else
  constexpr std::string_view compiler = "GCC " __VERSION__;
#endif
  utsname system{};
  uname(&system);
  const std::string gpu = gpu_model();
  return {{"version", BLASTOPT_VERSION},
          {"compiler", compiler},
          {"os", fmt::format("{} {}", &system.sysname[0], &system.machine[0])},
          {"cpu", cpu_model(system.machine)},
          {"cores", hardware_threads()},
          {"gpu", gpu.empty() ? Json() : Json(gpu)}};
}

}  // namespace blastopt::detail
