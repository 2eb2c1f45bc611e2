// blastopt._core: the host, for the Python package alone. Whole numbers and settings arrive as text, so that the
// host's own checks, and their messages, apply.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "host/run/ask_tell.hpp"
#include "host/run/json.hpp"
#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace nb = nanobind;

namespace blastopt::detail {
namespace {

using Array = nb::ndarray<nb::numpy, double>;
using Vector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using Matrix = nb::ndarray<const T, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

/// An array with a copy of its own, which Python may keep or overwrite.
Array array_of(std::span<const double> numbers, std::initializer_list<std::size_t> shape) {
  auto* copy = new std::vector<double>(numbers.begin(), numbers.end());
  return {copy->data(), shape,
          nb::capsule(copy, [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); })};
}

std::vector<Interval> intervals_of(nb::handle pairs) {
  const auto matrix = nb::cast<Matrix<double>>(pairs);
  std::vector<Interval> intervals;
  for (std::size_t row = 0; row < matrix.shape(0); ++row) intervals.push_back({matrix(row, 0), matrix(row, 1)});
  return intervals;
}

template <class T>
T field(nb::handle object, const char* name) {
  return nb::cast<T>(object.attr(name));
}

std::optional<std::uint64_t> count_field(nb::handle object, const char* name, std::uint64_t least, std::uint64_t most) {
  const auto text = field<std::optional<std::string>>(object, name);
  return text ? std::optional(parse_count(name, *text, least, most)) : std::nullopt;
}

/// The caller keeps `function` alive. It is called as function(rows, values, abandon), and fills `values`.
BatchFunction batch_of(nb::handle function, std::size_t dimension) {
  return [function, dimension](std::span<const double> rows, std::span<double> values, const Abandon& abandon) {
    const nb::gil_scoped_acquire gil;
    Array filled = array_of(values, {values.size()});
    const auto take_values = [&] { std::copy_n(filled.data(), values.size(), values.begin()); };
    try {
      function(array_of(rows, {rows.size() / dimension, dimension}), filled.cast(nb::rv_policy::reference), abandon);
    } catch (...) {
      take_values();
      throw;
    }
    take_values();
  };
}

ProblemSpec problem_of(nb::handle problem) {
  const auto dimension = field<std::size_t>(problem, "dimension");
  ProblemSpec spec{.bounds = intervals_of(problem.attr("bounds")),
                   .maximize = field<bool>(problem, "maximize"),
                   .relations = field<std::vector<std::string>>(problem, "relations"),
                   .integers = field<std::vector<std::size_t>>(problem, "integers"),
                   .data_dir = field<std::string>(problem, "data_dir")};
  const auto name = field<std::string>(problem, "name");
  if (dimension > 0) spec.dimension = dimension;
  if (const nb::object function = problem.attr("function"); function.is_none()) {
    spec.use_name_or_formula(name);
  } else {
    spec.own = {name, batch_of(function, dimension)};
  }
  for (const nb::handle constraint : problem.attr("constraints")) {
    spec.constraints.push_back(
        {"a Python function", batch_of(constraint[0], dimension), nullptr, intervals_of(constraint[1])});
  }
  return spec;
}

SearchSpec search_of(nb::handle search) {
  return {.goal = field<bool>(search, "peaks") ? Goal::peaks : Goal::best,
          .algorithm = field<std::string>(search, "method"),
          .settings = field<Assignments>(search, "settings"),
          .budget = count_field(search, "budget", 1, most_evaluations),
          .target = field<std::optional<double>>(search, "target"),
          .time_limit = field<std::optional<double>>(search, "time_limit"),
          .seed = count_field(search, "seed", 0, UINT64_MAX),
          .start = field<std::vector<double>>(search, "start"),
          .checkpoint = field<std::string>(search, "checkpoint"),
          .tolerance = tie_tolerance(field<bool>(search, "local"), field<std::optional<double>>(search, "tolerance")),
          .polish = field<bool>(search, "polish")};
}

Hardware hardware_of(nb::handle machine) {
  return {field<std::string>(machine, "backend"), count_field(machine, "threads", 1, most_threads).value_or(0),
          parse_precision(field<std::string>(machine, "precision"))};
}

/// Lets Python's signal handlers run now and then during native work, and keeps what they raise.
class Signals {
 public:
  bool operator()() {
    // Reading the clock costs as much as a small batch.
    if (++calls_ % stride_ != 0) return raised_ != nullptr;
    const auto now = std::chrono::steady_clock::now();
    stride_ = now - last_look_ < std::chrono::microseconds(100) ? 16 : 1;
    last_look_ = now;
    if (raised_ == nullptr && now - last_check_ > std::chrono::milliseconds(50)) {
      last_check_ = now;
      const nb::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) raised_ = std::make_exception_ptr(nb::python_error());
    }
    return raised_ != nullptr;
  }

  void rethrow() const {
    if (raised_ != nullptr) std::rethrow_exception(raised_);
  }

 private:
  std::uint64_t calls_ = 0;
  std::uint64_t stride_ = 1;
  std::chrono::steady_clock::time_point last_look_;
  std::chrono::steady_clock::time_point last_check_ = std::chrono::steady_clock::now();
  std::exception_ptr raised_;
};

nb::dict result_of(const Solver& solver) {
  const Run& run = solver.run();
  nb::list optima;
  for (const auto& [x, f] : run.optima()) optima.append(nb::make_tuple(array_of(x, {x.size()}), f));
  nb::dict result;
  result["x"] = array_of(run.best_point(), {run.best_point().size()});
  result["fun"] = run.best_value();
  result["optima"] = optima;
  result["nfev"] = run.evaluations();
  result["stop"] = std::string(name_of(run.stop()));
  result["feasible"] = run.feasible();
  result["incremental"] = run.incremental();
  result["constr_violation"] = solver.violation();
  result["seconds"] = run.seconds();
  result["seed"] = run.search().seed;
  result["method"] = std::string(run.search().algorithm->name);
  result["backend"] = solver.hardware().backend;
  result["dimension"] = solver.problem().landscape.dimension();
  return result;
}

/// The Python objects that it is made from must outlive it.
class PythonSolver {
 public:
  PythonSolver(nb::handle problem, nb::handle search, nb::handle machine, nb::handle observer) {
    Watch watch{.interrupted = std::ref(signals_)};
    if (!observer.is_none()) {
      watch.observer = [observer](const Run& run) {
        const nb::gil_scoped_acquire gil;
        const double spent = static_cast<double>(run.evaluations()) / static_cast<double>(run.search().budget);
        return !run.has_best() || !nb::cast<bool>(observer(array_of(run.best_point(), {run.best_point().size()}),
                                                           run.best_value(), run.evaluations(), spent));
      };
    }
    solver_.emplace(make_problem(problem_of(problem)), search_of(search), hardware_of(machine), watch);
  }

  void solve() {
    solver_->solve();
    signals_.rethrow();
  }

  [[nodiscard]] nb::dict result() const { return result_of(*solver_); }

 private:
  Signals signals_;
  std::optional<Solver> solver_;
};

template <class T>
void evaluate_array(nb::handle problem, nb::handle machine, const Matrix<T>& points,
                    const nb::ndarray<double, nb::ndim<1>, nb::c_contig>& values) {
  const Problem made = make_unbounded_problem(problem_of(problem));
  const Hardware hardware = hardware_of(machine);
  Signals signals;
  {
    const nb::gil_scoped_release released;
    evaluate<T>(made, hardware, {points.data(), points.size()}, {values.data(), values.size()}, std::ref(signals));
  }
  signals.rethrow();
}

void bind_ask_tell(nb::module_& module) {
  nb::class_<AskTell>(module, "AskTell")
      .def("__init__",
           [](AskTell* self, nb::handle problem, nb::handle search, nb::handle machine, const nb::bytes& state) {
             new (self)
                 AskTell(problem_of(problem), search_of(search), hardware_of(machine), {state.c_str(), state.size()});
           })
      .def("ask",
           [](const AskTell& self) {
             const std::size_t dimension = self.solver().problem().landscape.dimension();
             return array_of(self.ask(), {self.ask().size() / dimension, dimension});
           })
      .def("tell",
           [](AskTell& self, const Vector& values) {
             const nb::gil_scoped_release released;
             self.tell({values.data(), values.size()});
           })
      .def("done", &AskTell::done)
      .def("result", [](const AskTell& self) { return result_of(self.solver()); })
      .def("state", [](const AskTell& self) {
        const std::string state = self.state();
        return nb::bytes(state.data(), state.size());
      });
}

}  // namespace
}  // namespace blastopt::detail

// NOLINTNEXTLINE(performance-unnecessary-value-param, readability-identifier-naming): nanobind's macro
NB_MODULE(_core, module) {
  using namespace blastopt::detail;
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const std::system_error& error) {
      PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().value(), error.what()).ptr());
    }
  });
  module.attr("version") = BLASTOPT_VERSION;
  module.def("evaluate", evaluate_array<double>, nb::arg(), nb::arg(), nb::arg().noconvert(), nb::arg().noconvert());
  module.def("evaluate", evaluate_array<float>, nb::arg(), nb::arg(), nb::arg().noconvert(), nb::arg().noconvert());
  nb::class_<PythonSolver>(module, "Solver")
      .def(nb::init<nb::handle, nb::handle, nb::handle, nb::handle>(), nb::arg(), nb::arg(), nb::arg(),
           nb::arg().none())
      .def("solve", &PythonSolver::solve, nb::call_guard<nb::gil_scoped_release>())
      .def("result", &PythonSolver::result);
  bind_ask_tell(module);
}
