// Derivative-free global optimisation. Bad input throws std::invalid_argument; what an objective throws passes through.
#pragma once

#include <concepts>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "blastopt/symbol.hpp"

namespace blastopt {

namespace detail {
struct Api;
class AskTell;
class PreparedFunction;
}  // namespace detail

class Function;

/// A function of a point.
class BLASTOPT_API Objective {
 public:
  /// A row of coordinates in `points` for each of `values`. If the problem `returns_constraints`, those follow each
  /// value.
  using Batch = std::function<void(std::span<const double> points, std::span<double> values)>;

  /// None, for an Optimizer's problem.
  Objective() = default;

  /// Called for each point.
  template <class Callable>
  requires std::is_invocable_r_v<double, Callable&, std::span<const double>> Objective(Callable function)
      : point_(std::move(function)) {}

  /// Called for each point of a problem that `returns_constraints`. It writes those, and returns the value.
  template <class Callable>
  requires(std::is_invocable_r_v<double, Callable&, std::span<const double>, std::span<double>> &&
           !std::is_invocable_v<Callable&, std::span<const double>>) Objective(Callable function)
      : with_constraints_(std::move(function)) {}

  /// It is searched on the batched back ends. A problem without bounds has the Function's.
  Objective(const Function& function);

  /// A built-in's name, or a formula.
  Objective(std::string text) : text_(std::move(text)) {}
  Objective(const char* text) : text_(text) {}

  static Objective batch(Batch function) {
    Objective objective;
    objective.batch_ = std::move(function);
    return objective;
  }

  /// A functor that is written for any number type, as symbol.hpp describes. It runs on the SIMD and CUDA back ends.
  static Objective compiled(std::function<Symbol(const Symbols&)> functor) {
    Objective objective;
    objective.functor_ = std::move(functor);
    return objective;
  }

 private:
  friend struct detail::Api;
  std::string text_;
  std::function<double(std::span<const double>)> point_;
  Batch batch_;
  std::function<Symbol(const Symbols&)> functor_;
  std::shared_ptr<detail::PreparedFunction> prepared_;
  std::function<double(std::span<const double>, std::span<double>)> with_constraints_;
};

/// An infinite end is open.
struct Bounds {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
};

class Constraint {
 public:
  /// As in "x1 + x2 <= 3", with <=, >= or ==.
  Constraint(std::string relation) : relation_(std::move(relation)) {}
  Constraint(const char* relation) : relation_(relation) {}
  /// Equal bounds make an equality.
  Constraint(Objective function, Bounds bounds) : function_(std::move(function)), bounds_(bounds) {}

 private:
  friend struct detail::Api;
  std::optional<std::string> relation_;
  Objective function_;
  Bounds bounds_;
};

struct Problem {
  Objective objective{};
  std::vector<Bounds> bounds{};  ///< One for each variable.
  bool maximize = false;
  std::vector<Constraint> constraints{};
  std::vector<std::size_t> integers{};     ///< Counted from 0.
  std::vector<std::string> names{};        ///< For formulas: none, or one for each variable.
  std::vector<std::size_t> logarithmic{};  ///< The variables that are searched on a log scale, counted from 0.
  /// The objective also gives so many numbers, which must each be at most 0.
  std::size_t returns_constraints = 0;
};

struct Progress {
  std::span<const double> x;  ///< The best so far; empty until a value is finite.
  double f = 0;
  std::uint64_t evaluations = 0;
  double seconds = 0;
};

/// These mean what the command's flags of the same names mean.
struct Options {
  std::string algorithm = "auto";
  std::map<std::string, std::string> settings{};
  std::optional<std::int64_t> budget{};
  std::optional<double> target{};
  std::optional<double> time_limit{};
  std::optional<std::uint64_t> seed{};
  std::vector<double> start{};
  std::string checkpoint{};
  /// Called after each batch. Returning true stops the run.
  std::function<bool(const Progress&)> callback{};
  /// Threads that call a function of one point at once.
  std::size_t workers = 1;
  std::string backend = "auto";
  std::size_t threads = 0;  ///< 0 for one on each core.
  std::string precision = "f64";
  /// For peaks.
  bool local = false;
  std::optional<double> tolerance{};
  bool polish = false;
  std::string data_dir{};
  std::string trace{};  ///< A file. The result has the trace in any case.
  std::string preset{};
  /// "peaks" makes an Optimizer seek all the optima, as find_peaks does.
  std::string goal = "best";
  bool noisy = false;
};

struct Optimum {
  std::vector<double> x;
  double f = 0;
};

struct TracePoint {
  std::uint64_t evaluations = 0;
  double f = 0;
};

/// What evaluating one point several times has shown of an objective whose values vary.
struct Noise {
  double deviation = 0;     ///< The standard deviation of one value.
  std::uint64_t draws = 0;  ///< The values that it was measured from.
  /// The standard error of the result's `f`, which is then their mean. Without it, `f` is the luckiest draw.
  std::optional<double> error{};
};

struct Result {
  std::vector<double> x;  ///< Empty if no finite value was found.
  double f = 0;
  bool feasible = false;
  double violation = 0;
  std::vector<Optimum> optima;  ///< Distinct and best first.
  std::uint64_t evaluations = 0;
  std::string stop;
  double seconds = 0;
  std::uint64_t seed = 0;
  std::string algorithm;
  std::string backend;
  bool incremental = false;  ///< Whether only the terms that changed were evaluated. `f` is a full evaluation even so.
  std::uint64_t revision = 0;       ///< Of the algorithm. One seed gives one answer within a revision.
  std::vector<TracePoint> trace{};  ///< The best feasible value as it improved, and at the end.
  std::string notice{};             ///< Says so if the run went on from an older revision, or from a failed GPU.
  bool looks_inside = false;        ///< Whether the algorithm learnt from each term, and not only from whole values.
  std::map<std::string, std::string> settings{};  ///< The algorithm's, with their defaults.
  std::optional<Noise> noise{};                   ///< Empty unless some was noticed.
  std::uint64_t constraint_evaluations = 0;       ///< The points at which constraints were evaluated.
  /// The names of the variables in which `x` is as far towards an open end as the search goes.
  std::vector<std::string> at_edge{};
};

/// The checkpoint or the trace could not be written. The run's result so far comes with it.
class BLASTOPT_API SaveError : public std::system_error {
 public:
  SaveError(const std::system_error& cause, Result so_far) : std::system_error(cause), result(std::move(so_far)) {}
  Result result;
};

BLASTOPT_API Result minimize(const Problem& problem, const Options& options = {});
BLASTOPT_API Result find_peaks(const Problem& problem, const Options& options = {});

/// These mean what the command's flags of the same names mean.
struct FunctionOptions {
  std::optional<std::uint64_t> instance{};
  std::vector<Bounds> bounds{};  ///< None for a built-in's own, one for all variables, or one for each.
  bool maximize = false;
  std::vector<double> shift{};
  std::optional<std::uint64_t> shift_seed{};
  std::optional<std::uint64_t> rotate_seed{};
  std::string data_dir{};
  std::string backend = "auto";
  std::size_t threads = 0;  ///< 0 for one on each core.
  std::string precision = "f64";
  std::vector<std::string> names{};  ///< For a formula: none, or one for each variable.
};

/// An objective that is prepared once, and then evaluated on any points. Threads may share it. Copies share its count.
class BLASTOPT_API Function {
 public:
  /// A dimension of 0 stands for the objective's own.
  explicit Function(const Objective& objective, std::size_t dimension, const FunctionOptions& options = {});
  explicit Function(const char* name_or_formula) : Function(name_or_formula, 0) {}
  explicit Function(const std::string& name_or_formula) : Function(name_or_formula, 0) {}

  double operator()(std::span<const double> x) const;
  /// A row of coordinates in `points` for each of `values`.
  void operator()(std::span<const double> points, std::span<double> values) const;
  void operator()(std::span<const float> points, std::span<float> values) const;

  /// The same for rows in a GPU's memory. The work is put on `stream`, a cudaStream_t, and is not waited for.
  void on_device(const double* points, std::size_t count, double* values, void* stream = nullptr) const;
  void on_device(const float* points, std::size_t count, float* values, void* stream = nullptr) const;

  [[nodiscard]] std::size_t dimension() const;
  /// One for each variable. They are infinite for a formula that was given none.
  [[nodiscard]] std::vector<Bounds> bounds() const;
  [[nodiscard]] bool maximize() const;
  /// One of the global optima, unless none is known in the box.
  [[nodiscard]] std::optional<Optimum> optimum() const;
  /// The points evaluated so far, by calls and by searches.
  [[nodiscard]] std::uint64_t evaluations() const;

 private:
  friend class Objective;
  std::shared_ptr<detail::PreparedFunction> prepared_;
};

inline Objective::Objective(const Function& function) : prepared_(function.prepared_) {}

// Templates, so that a Problem in braces can never be taken for a Function.
Result minimize(const std::same_as<Function> auto& function, const Options& options = {}) {
  return minimize(Problem{function}, options);
}
Result find_peaks(const std::same_as<Function> auto& function, const Options& options = {}) {
  return find_peaks(Problem{function}, options);
}

/// The value of each row of `points`.
BLASTOPT_API std::vector<double> evaluate(const Objective& objective, std::span<const double> points,
                                          std::size_t dimension, const Options& options = {});

/// A search whose points the caller evaluates.
class BLASTOPT_API Optimizer {
 public:
  /// `state` is empty, or what `state()` returned for the same problem and options.
  explicit Optimizer(const Problem& problem, const Options& options = {}, std::string_view state = {});
  Optimizer(Optimizer&&) noexcept;
  Optimizer& operator=(Optimizer&&) noexcept;
  ~Optimizer();

  /// A row for each point that awaits its value, valid and the same until `tell`; none once the search is done.
  [[nodiscard]] std::span<const double> ask() const;
  /// At most so many that have not been handed out yet. There are none while the rest of a batch is still out.
  [[nodiscard]] std::vector<double> ask(std::size_t most);
  /// A value for each point that is out, in the order in which they were handed out. If the problem
  /// `returns_constraints`, those follow each value.
  void tell(std::span<const double> values);
  /// The values of any of them, in any order.
  void tell(std::span<const double> values, std::span<const double> points);
  [[nodiscard]] bool done() const;
  [[nodiscard]] Result result() const;
  [[nodiscard]] std::string state() const;

 private:
  std::unique_ptr<detail::AskTell> search_;
};

}  // namespace blastopt
