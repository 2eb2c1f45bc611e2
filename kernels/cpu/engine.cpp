// Cuts batches into cache-sized tiles, each generated and used at once, and shares them among threads.
#include "kernels/cpu/engine.hpp"

#include "kernels/cpu/generator.hpp"
#include "kernels/cpu/interpreter.hpp"

namespace blastopt::detail {
namespace {

template <class T>
class CpuEngine final : public Engine {
 public:
  CpuEngine(const InstructionSet& instruction_set, const Landscape& landscape, std::size_t threads)
      : landscape_(landscape),
        machine_(instruction_set, landscape, threads),
        layout_(machine_.layout),
        base_function_(landscape.base_function ? &machine_.kernels.base_functions[*landscape.base_function] : nullptr),
        lines_per_tile_(machine_.lines_per_patch()),
        line_cost_(layout_.pitch + landscape.operations() * layout_.per_line / 4),
        lines_together_(landscape.pipeline ? strip / layout_.per_line : 1) {
    for (std::size_t worker = 0; worker < threads; ++worker) workspaces_.emplace_back(machine_);
    if (landscape.bytecode) {
      for (Workspace& workspace : workspaces_) workspace.interpreter.emplace(machine_, *landscape.bytecode);
    }
    if (rotated()) {
      lines_per_tile_ = std::max<std::size_t>(lines_per_tile_, 20);  // They share one pass over the matrix.
      line_cost_ += layout_.pitch * layout_.dimension / 16;
    } else if (landscape.bytecode && layout_.pitch <= long_line) {
      lines_per_tile_ = std::max(lines_per_tile_, strip / layout_.per_line);  // Its lanes run across points.
    }
  }

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    plan(groups, line_cost_, true);
    found_.resize(jobs_.size());
    run([&](std::size_t index, Workspace& workspace, bool shared) {
      const Job& job = jobs_[index];
      const T* results = evaluate(job, workspace, shared) + job.skipped;
      // Joining the lanes takes longer than comparing a few values.
      found_[index] = job.count <= 4 ? best_of<T>({results, job.count}, landscape_.maximize)
                                     : machine_.kernels.best(results, job.count, landscape_.maximize);
      if (!values.empty()) std::copy_n(results, job.count, &values[starts_[index]]);
    });
    std::fill(best.begin(), best.end(), Best{});
    for (std::size_t index = 0; index < jobs_.size(); ++index) {
      const Job& job = jobs_[index];
      best[static_cast<std::size_t>(job.group - groups.data())].offer(job.offset + found_[index].index,
                                                                      found_[index].cost);
    }
  }

  void write(const Group& group, std::span<double> rows) override {
    for_tiles(group, 1, [&](const Job& job, const T* lines) {
      lines_to_rows(layout_, lines, job.skipped, job.count, &rows[job.offset * layout_.dimension]);
    });
    undo_rounding_out<T>(landscape_, rows);
  }

  void measure(std::span<const Probe> probes) override {
    for (const Probe& probe : probes) nearest(probe.group, probe.anchors, probe.distances);
  }

  void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) override {
    const std::size_t dimension = layout_.dimension;
    const std::size_t together = std::clamp<std::size_t>(long_line / dimension, 1, weighted_run);
    std::vector<double> rows(smaller(together, group.count) * dimension);
    std::vector<double> partial(dimension);
    std::fill(sum.begin(), sum.end(), 0);
    for (std::size_t point = 0; point < group.count; ++point) {
      if (point % together == 0) {
        const Group part = group.slice(point, smaller(together, group.count - point));
        for_tiles(part, 1, [&](const Job& job, const T* lines) {
          lines_to_rows(layout_, lines, job.skipped, job.count, &rows[job.offset * dimension]);
        });
      }
      const double* row = &rows[point % together * dimension];
      for (std::size_t d = 0; d < dimension; ++d) partial[d] += weights[point] * row[d];
      if ((point + 1) % weighted_run != 0 && point + 1 < group.count) continue;
      for (std::size_t d = 0; d < dimension; ++d) sum[d] += std::exchange(partial[d], 0);
    }
  }

  std::unique_ptr<Swarm> make_swarm(std::size_t agents) override {
    return std::make_unique<CpuSwarm<T>>(machine_, agents, [this](const Group& group, T* positions) {
      for_tiles(group, 1, [&](const Job& job, const T* lines) {
        std::copy_n(lines, job.lines * layout_.pitch, positions + job.first_line * layout_.pitch);
      });
    });
  }

  std::unique_ptr<SplitEngine> make_split_engine(Split split) override {
    return make_cpu_split_engine(machine_.instruction_set, landscape_, std::move(split), machine_.workers.threads());
  }

  bool move(Swarm& swarm, const Move& move, const std::function<bool()>& abandon) override {
    return static_cast<CpuSwarm<T>&>(swarm).move(move, abandon);
  }

  [[nodiscard]] const InstructionSet& host_kernels() const override { return machine_.instruction_set; }

  [[nodiscard]] double epsilon() const override { return std::numeric_limits<T>::epsilon(); }

  [[nodiscard]] std::size_t points_per_slice() const override {
    return divide_up(std::size_t{1} << 22, line_cost_) * layout_.per_line * machine_.workers.threads();
  }

 private:
  /// A line this long can keep several threads busy by itself.
  static constexpr std::size_t long_line = 1 << 16;

  struct alignas(64) Workspace {
    explicit Workspace(Machine<T>& machine) : generator(machine) {}
    Generator<T> generator;
    std::optional<Interpreter<T>> interpreter;
    Buffer<T> centred;
    Buffer<T> rotated;
    Buffer<T> totals;
    Buffer<T> slots;
    Buffer<T> values;
  };

  [[nodiscard]] bool rotated() const { return !landscape_.rotation.empty(); }

  void nearest(const Group& group, std::span<const double> anchors, std::span<double> distances) {
    const std::size_t count = anchors.size() / layout_.dimension;
    spread_rows(layout_, anchors, anchors_);
    const T* anchor_lines = anchors_.data();
    std::fill(distances.begin(), distances.end(), infinity);
    for_tiles(group, count, [&](const Job& job, const T* lines) {
      for (std::size_t line = 0; line < job.lines; ++line) {
        const std::size_t begin = std::max(line * layout_.per_line, job.skipped);
        const std::size_t end = smaller((line + 1) * layout_.per_line, job.skipped + job.count);
        for (const T* anchor = anchor_lines; anchor < anchor_lines + count * layout_.pitch; anchor += layout_.pitch) {
          alignas(64) T squared[strip];
          machine_.kernels.distances(layout_, lines + line * layout_.pitch, &anchor, 1,
                                     machine_.tables.to_unit_box.series(), squared);
          for (std::size_t point = begin; point < end; ++point) {
            double& least = distances[job.offset + point - job.skipped];
            least = std::min<double>(least, squared[layout_.lane_of(point)]);
          }
        }
      }
    });
  }

  void plan(std::span<const Group> groups, std::size_t line_cost, bool evaluating) {
    std::size_t lines = 0;
    for (const Group& group : groups) lines += layout_.lines_for(group.count);
    shared_ = machine_.workers.repay(lines * line_cost);
    const std::size_t fair_share =
        std::max<std::size_t>(shared_ ? divide_up(lines, machine_.workers.threads()) : lines, 1);
    jobs_.clear();
    starts_.clear();
    std::size_t start = 0;
    for (const Group& group : groups) {
      // Rows that are read where they lie need no room, so a job takes enough of them to repay its overhead.
      const bool uncopied = evaluating && in_place(group) && !rotated();
      std::size_t most = smaller(uncopied ? most_lines_in_a_tile : lines_per_tile_, fair_share);
      if (lines_together_ > 1) most = divide_up(most, lines_together_) * lines_together_;
      for (std::size_t offset = 0; offset < group.count; offset += jobs_.back().count) {
        const std::size_t skipped = layout_.lane_of(group.first + offset);
        const std::size_t count = smaller(most * layout_.per_line - skipped, group.count - offset);
        jobs_.push_back({&group, layout_.line_of(group.first + offset), layout_.lines_for(skipped + count), skipped,
                         count, offset});
        starts_.push_back(start + offset);
      }
      start += group.count;
    }
  }

  /// Calls task(job, workspace, shared) for each job. Threads take whole jobs, unless a few long lines would leave
  /// some idle: then they share each one.
  template <class Task>
  void run(const Task& task) {
    const bool within = shared_ && !landscape_.bytecode && !landscape_.pipeline && layout_.pitch > long_line &&
                        jobs_.size() < 8 * machine_.workers.threads();
    for (Workspace& workspace : workspaces_) workspace.generator.forget();
    machine_.workers.for_each(jobs_.size(), shared_ && !within,
                              [&](std::size_t index, std::size_t worker) { task(index, workspaces_[worker], within); });
  }

  template <class Task>
  void for_tiles(const Group& group, std::size_t passes, const Task& task) {
    plan({&group, 1}, layout_.pitch * passes, false);
    run([&](std::size_t index, Workspace& workspace, bool shared) {
      task(jobs_[index], workspace.generator.make(jobs_[index], shared));
    });
  }

  /// Whether the caller's rows serve as lines.
  [[nodiscard]] bool in_place(const Group& group) const {
    return group.is_given() && !layout_.packed && group.given(layout_.dimension).template has_plain_rows_of<T>();
  }

  Tile<T> tile_of(const Job& job, Workspace& workspace, bool shared) {
    if (in_place(*job.group)) {
      const StridedPoints rows = job.group->given(layout_.dimension);
      return {rows.at<T>(job.first_line), static_cast<std::size_t>(rows.row_step), job.count};
    }
    return {workspace.generator.make(job, shared), layout_.pitch, job.skipped + job.count};
  }

  const T* evaluate(const Job& job, Workspace& workspace, bool shared) {
    const Tables<T>& tables = machine_.tables;
    Tile<T> tile = tile_of(job, workspace, shared);
    if (rotated()) {
      T* lines = with_room(workspace.rotated, layout_.room_for(job.lines));
      machine_.kernels.rotate(layout_, tile, tables.origin.series(), tables.rotation.data(),
                              with_room(workspace.centred, layout_.room_for(job.lines)), lines);
      tile = {lines, layout_.pitch, tile.points};
    }
    if (workspace.interpreter) return workspace.interpreter->run(tile);
    T* values = with_room(workspace.values, tile.points + 2 * strip);
    if (const Pipeline* pipeline = landscape_.pipeline.get()) {
      const PipelineView<T> view{pipeline->steps.data(), tables.pipeline_numbers.data(),
                                 static_cast<std::uint32_t>(pipeline->steps.size())};
      machine_.kernels.run_pipeline(layout_, tile, tables.shift.series(), view,
                                    with_room(workspace.slots, pipeline->slots * strip), values);
      return values;
    }
    const Frame<T> frame{tables.shift.series(), landscape_.affine};
    const std::size_t block_totals = whole_strips(tile.points) * base_function_->folds;
    T* totals = with_room(workspace.totals, layout_.blocks * block_totals);
    if (base_function_->fold != nullptr) {
      // A block of every line in turn, so that its part of the shift is fetched once.
      machine_.workers.for_each(layout_.blocks, shared, [&](std::size_t number, std::size_t) {
        base_function_->fold(layout_, tile, frame.shift, number * block, totals + number * block_totals);
      });
    }
    base_function_->finish(layout_, tile, frame, totals, values);
    return values;
  }

  const Landscape& landscape_;
  Machine<T> machine_;
  const Layout& layout_;
  const BaseFunctionKernels<T>* base_function_;
  std::size_t lines_per_tile_;
  std::size_t line_cost_;       ///< Roughly, in elements generated and evaluated.
  std::size_t lines_together_;  ///< A pipeline takes as long for fewer lines than these, which fill its lanes.
  std::vector<Workspace> workspaces_;
  Buffer<T> anchors_;

  bool shared_ = false;
  std::vector<Job> jobs_;
  std::vector<std::size_t> starts_;  ///< Of each job's values.
  std::vector<Best> found_;
};

}  // namespace

std::unique_ptr<Engine> make_cpu_engine(const InstructionSet& instruction_set, const Landscape& landscape,
                                        Precision precision, std::size_t threads) {
  if (precision == Precision::f64) return std::make_unique<CpuEngine<double>>(instruction_set, landscape, threads);
  return std::make_unique<CpuEngine<float>>(instruction_set, landscape, threads);
}

}  // namespace blastopt::detail
