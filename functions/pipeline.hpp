// A function of a benchmark suite, as steps that take a point to its value. functions/vocabulary.hpp lists their kinds.
//
// Each point has numbered slots, and starts in the first of them. A step reads one stretch of slots and writes another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace blastopt::detail {

struct PipelineStep {
  std::uint32_t kind = 0;  ///< A place in Vocabulary.
  std::uint32_t inputs = 0;
  std::uint32_t from = 0;
  std::uint32_t second = 0;  ///< Where a second stretch of inputs starts, for the kinds that have one.
  std::uint32_t outputs = 0;
  std::uint32_t to = 0;
  std::uint32_t first_number = 0;
  std::uint32_t numbers = 0;
};

struct Pipeline {
  std::vector<PipelineStep> steps;  ///< The last writes the value.
  std::vector<double> numbers;      ///< The steps' constants.
  std::uint32_t slots = 0;
  std::size_t cost = 0;  ///< Roughly, in operations for one point.
};

/// A pipeline in an engine's precision and memory.
template <class T>
struct PipelineView {
  const PipelineStep* steps = nullptr;
  const T* numbers = nullptr;
  std::uint32_t length = 0;
};

}  // namespace blastopt::detail
