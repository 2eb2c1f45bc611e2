// Writes random words for a statistical battery, without end, in an order in which kernels consume them.
#include "kernels/random_words.hpp"

#include <cstdio>
#include <string_view>
#include <vector>

namespace blastopt::detail {
namespace {

struct Order {
  std::string_view name;
  std::size_t words;  ///< Taken from one page before the next,
  std::size_t step;   ///< each so far after the last.
  RandomPage (*page)(std::uint64_t number);
};

const Order orders[] = {
    // One long draw, as in a million variables.
    {"long", page_size, 1,
     [](std::uint64_t number) {
       return RandomPage({1, 1}, Stream::step, number);
     }},
    // One run, with 15 points in 30 variables for each draw.
    {"generations", 480, 1,
     [](std::uint64_t number) {
       return RandomPage({1, number}, Stream::step, 0);
     }},
    // A sweep in 2 variables: the same draw under one seed after another.
    {"seeds", 32, 1,
     [](std::uint64_t number) {
       return RandomPage({number, 1}, Stream::step, 0);
     }},
    // What one lane, or one thread of a GPU, sees of a long draw.
    {"stripe", page_size / 16, 16, [](std::uint64_t number) {
       return RandomPage({1, 1}, Stream::step, number);
     }}};

void write_words(const Order& order) {
  std::vector<std::uint32_t> words(order.words);
  for (std::uint64_t number = 0;; ++number) {
    const RandomPage page = order.page(number);
    for (std::size_t k = 0; k < words.size(); ++k) words[k] = page[k * order.step];
    if (std::fwrite(words.data(), sizeof words[0], words.size(), stdout) < words.size()) return;
  }
}

}  // namespace
}  // namespace blastopt::detail

int main(int count, char** arguments) {
  static char buffer[1 << 16];
  std::setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
  for (const auto& order : blastopt::detail::orders) {
    if (count != 2 || order.name != arguments[1]) continue;
    blastopt::detail::write_words(order);
    return 0;
  }
  std::fputs("usage: random_words long|generations|seeds|stripe\n", stderr);
  return 2;
}
