// One libFuzzer target for each reader, chosen by BLASTOPT_FEED. scripts/fuzz builds and runs them.
#include <cstdlib>

#include "host/files/file.hpp"
#include "tests/fuzz/readers.hpp"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*words*/) {
  using namespace blastopt::detail;
  const char* folder = std::getenv("BLASTOPT_CORPUS");
  if (folder == nullptr) return 0;
  const auto seed = [&](std::string_view name, const std::string& bytes) {
    write_file(fmt::format("{}/{}", folder, name), bytes);
  };
  seed("csv", "Title 1\n,a,b\n0,1.5,\"-2\"\n1,3e4,nan\n");
  seed("semicolons",
       "\xEF\xBB\xBF"
       "a;b\r\n1,5;2\r\n");
  seed("npy", format_npy(std::vector<double>{1, 2}));
  seed("formula", "sum(x^2 - 10*cos(2*pi*x[i+1]) / prod(i)) + where(x1 <= x[n], min(e, 2**x2), -asin(.5))");
  for (const SearchSpec& search : fuzzed_searches())
    seed(fmt::format("{}-{}", search.algorithm, search.budget.value_or(0)), sample_checkpoint(search));
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  blastopt::detail::BLASTOPT_FEED({reinterpret_cast<const char*>(data), size});
  return 0;
}

// NOLINTEND(readability-identifier-naming)
