// Points with their costs, and how they are stored.
#pragma once

#include "host/algorithms/search_box.hpp"
#include "host/files/serializer.hpp"

namespace blastopt::detail {

struct Candidate {
  std::vector<double> x{};
  double cost = infinity;
};

/// Pairs each row with its cost.
std::vector<Candidate> candidates_of(std::span<const double> rows, std::span<const double> costs);

/// Refuses NaN, and an infinitely good cost, which no optimiser is ever told.
void serialize_costs(Serializer& state, const std::string& name, std::vector<double>& costs);

// These refuse any point outside the box.
void serialize_points(Serializer& state, const std::string& name, std::vector<double>& rows, const SearchBox& box,
                      std::size_t most = SIZE_MAX);
void serialize_candidates(Serializer& state, const std::string& name, std::vector<Candidate>& candidates,
                          const SearchBox& box);
void serialize_candidate(Serializer& state, const std::string& name, Candidate& candidate, const SearchBox& box);

}  // namespace blastopt::detail
