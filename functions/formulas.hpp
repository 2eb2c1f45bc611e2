// The list from which every back end builds its kernels, and the catalogue its entries.
#pragma once

#include "functions/classic.hpp"

namespace blastopt::detail {

template <class... Formula>
struct FormulaList {};

using Formulas = FormulaList<Sphere, Rastrigin, Rosenbrock, Ackley, Griewank, Schwefel, Himmelblau>;

}  // namespace blastopt::detail
