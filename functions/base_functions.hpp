// The list from which every back end builds its kernels, and the catalogue its entries.
#pragma once

#include "functions/classic.hpp"
#include "functions/multimodal.hpp"
#include "functions/profiles.hpp"
#include "functions/scalable.hpp"
#include "functions/small.hpp"
#include "functions/tabulated.hpp"

namespace blastopt::detail {

template <class... F>
struct TypeList {};

using BaseFunctions =
    TypeList<Sphere, Rastrigin, Rosenbrock, Ackley, Griewank, Schwefel, Ellipsoid, Schwefel12, Schwefel221, Schwefel222,
             DifferentPowers, Levy, Zakharov, Step, Quartic, NoisyQuartic, Alpine, Pathological, InvertedCosineWave,
             Himmelblau, GoldsteinPrice, Branin, MartinGaddy, SixHumpCamel, Beale, Colville, Easom, Matyas, Perm,
             Michalewicz, Tripod, Schaffer6, Hartmann3, Hartmann6, Kowalik, Shekel<5>, Shekel<7>, Shekel<10>, Shubert,
             Hansen, ExtendedHansen, Vincent, Foxholes, EqualMaxima, DecreasingMaxima, UnevenMaxima,
             UnevenDecreasingMaxima, TwoPeakTrap, CentralTwoPeakTrap, FiveUnevenPeakTrap, GemBranin, ModifiedRastrigin>;

}  // namespace blastopt::detail
