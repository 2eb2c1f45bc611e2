// The functions of the suites that are made from pipelines.
#pragma once

#include <memory>
#include <string>

#include "functions/catalogue.hpp"
#include "functions/pipeline.hpp"

namespace blastopt::detail {

struct Definition {
  std::shared_ptr<const Pipeline> pipeline;
  std::vector<Coordinates> optima;
};

/// Beyond this, COCO's generator overflows.
inline constexpr std::uint64_t most_instances = 1'000'000;

Definition define_bbob(int number, std::size_t dimension, std::uint64_t instance);
/// The value at the optimum, which needs no matrix.
double bbob_best(int number, std::uint64_t instance);

// An empty `data_dir` stands for none.
Definition define_cec2013(const Function& function, const std::string& data_dir);
/// Of 2017 or 2022.
Definition define_cec(const Function& function, std::size_t dimension, const std::string& data_dir);

}  // namespace blastopt::detail
