// The constants of the basin searches and of their shares of the budget. They were tuned on CEC 2013, and not derived:
// each comment says what its constant trades. Steps are in box widths, and distances in shares of the box's diagonal.
#pragma once

#include <cstddef>
#include <cstdint>

namespace blastopt::detail {

// A search in a cluster.

/// It tests every so many generations whether it is on its way to a known minimum. A test costs a probe a generation.
inline constexpr std::uint64_t generations_between_tests = 4;
/// It tests only against a minimum within so many of its own standard deviations. A farther one is not where it heads.
inline constexpr double test_reach = 10;
/// As in Descent::cannot_reach. It starts inside its basin, so its early progress says much of where it will end.
inline constexpr double cluster_patience = 10;
/// The first step from a best point that some probe or scout found by chance. Its basin may be small.
inline constexpr double step_from_a_chance_find = 0.01;

// A scout. Its step and its repulsion are drawn from ranges, so that no two scouts see the same landscape.

inline constexpr double least_scout_step = 0.12;  ///< Wide enough to see funnels rather than ripples.
inline constexpr double scout_step_range = 0.08;
inline constexpr double least_repulsion = 1.5;  ///< A funnel rises with a power of 1 to 2, which this must cancel.
inline constexpr double repulsion_range = 1;
/// Distances are divided by a radius, which is 1 for an optimum. A place that was only scouted repels less.
inline constexpr double scouted_radius = 0.7;
/// How much of a point's distance from the middle is allowed for in its distance from taboo places. At 1 a corner would
/// have no advantage at all, and optima near the bounds would seldom be found.
inline constexpr double corner_allowance = 0.4;
/// A scout stops when it has chosen a place, at this spread or after so many generations. A hop does the rest.
inline constexpr double scouted_spread = 0.02;
inline constexpr std::uint64_t scout_generations = 20;
inline constexpr std::uint64_t scout_generations_per_variable = 4;

// A hop.

/// The largest standard deviation of its jump from an entry that has been tried before: a ripple or two.
inline constexpr double longest_jump = 0.11;
/// Its first step is log-uniform from this down to e^-1.2 of it, about a third, as the size of the ripples is unknown.
inline constexpr double longest_hop_step = 0.08;
inline constexpr double hop_step_log_range = 1.2;
/// Its population, in default ones, grows by 1 with each try. A larger one sees through more ripples.
inline constexpr double least_hop_population = 1.25;
inline constexpr double most_hop_population = 4;
/// As in Descent::cannot_reach. A hop starts wide, and ripples hide its progress for a while.
inline constexpr double hop_patience = 30;

// A drop, and a neighbour's search. Both are quasi-Newton descents.

inline constexpr double drop_step = 0.03;          ///< Short enough to feel the nearest basin.
inline constexpr double step_of_a_distance = 0.3;  ///< A neighbour's first step, over its distance from the optimum.
/// That distance starts at the shortest. It grows when a search comes back, and shrinks when one does not, so that it
/// follows the size of the basins however small they are beside the box.
inline constexpr double shortest_distance_beside = 1e-6;
inline constexpr double longest_distance_beside = 0.3;
inline constexpr double distance_growth = 3;
inline constexpr double distance_shrinkage = 1.3;
/// So many take a log-uniform distance below it instead, as some optima may be far closer together than the rest.
inline constexpr double closer_look_chance = 0.15;

// Echoes, which a repeated hop may start from.

inline constexpr double echo_chance = 0.5;  ///< The rest jump at random, for minima that are not evenly spaced.
/// Steps are taken between so many of the nearest minima. Spacings tend to hold only locally.
inline constexpr std::size_t echo_sources = 12;
/// An echo is dropped if it lands on one of so many known minima, within this distance.
inline constexpr std::size_t minima_known_to_echoes = 8 * echo_sources;
inline constexpr double same_minimum_distance = 0.005;
inline constexpr std::size_t echoes_drawn = 200;    ///< They cost about a tenth of a hop.
inline constexpr double step_from_an_echo = 0.003;  ///< A true echo lands close to its minimum.

// Any basin search.

/// Each taboo entry costs a distance for every point drawn, and far ones make no difference.
inline constexpr std::size_t most_taboo_entries = 64;
/// On a ridge or in noise a descent may come to rest without converging. Below this spread it still counts as settled.
inline constexpr double settled_spread = 1e-4;
/// A wanted optimum is tested against so many of the nearest minima, since listing one twice is a visible error.
inline constexpr std::size_t minima_tested_against = 3;
/// A finish starts a little above the accuracy to which a settled optimum is known.
inline constexpr double finishing_step = 1e-6;

// The shares of the budget. Evaluations are counted for each variable.

/// More basin searches would fill larger batches, but each would more often repeat the work of another.
inline constexpr std::size_t side_by_side = 3;
/// Where many points can be evaluated at once, there are searches for so many times that. Batches are of uneven sizes,
/// and the last round of a small one leaves more workers idle.
inline constexpr std::size_t batches_filled = 2;
/// One more sets out for each so many evaluations that are left, so that those under way can finish.
inline constexpr std::uint64_t evaluations_to_afford_a_search = 400;
/// A search under way is charged so many in advance, so that all three do not take the same role.
inline constexpr double evaluations_charged_in_advance = 100;
/// Clustering has this head start, and its leaders may waste this much more than their sample cost before it is
/// redrawn.
inline constexpr double clustering_head_start = 1000;
/// Clustering's share is this over the square of the number of variables: a sample shows the basins of a few variables,
/// and next to nothing of many. It equals the scouts' at three variables.
inline constexpr double clustering_share = 9;
inline constexpr double scouting_share = 1;
inline constexpr double hopping_share = 2;
/// Drops and neighbours are wasted on rough ground, so each has a small share. But each also has an allowance at the
/// start, and another for every optimum that it finds, which is a few times what that should cost.
inline constexpr double dropping_share = 0.05;
inline constexpr double first_allowance = 250;
inline constexpr double allowance_for_an_optimum = 400;
/// A role that has found so many optima has twice its share.
inline constexpr double optima_to_double_a_share = 10;
/// Finding optima comes before their last digits. Those wait until finishing all, at so many evaluations each, would be
/// one part in so many of the work.
inline constexpr double evaluations_for_a_finish = 200;
inline constexpr double one_finishing_in = 10;

}  // namespace blastopt::detail
