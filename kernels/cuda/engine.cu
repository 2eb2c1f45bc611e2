// Packs batches into launches that fit the device's memory. Centres go up; the best of each group comes back.
#include <algorithm>
#include <utility>

#include "kernels/cuda/device.hpp"
#include "kernels/cuda/evaluation.cuh"
#include "kernels/cuda/interpreter.cuh"
#include "kernels/cuda/reductions.cuh"
#include "kernels/cuda/swarm.cuh"

namespace blastopt::detail {
namespace BLASTOPT_DEVICE {

template <class T>
class DeviceEngine final : public Engine {
 public:
  DeviceEngine(const Landscape& landscape, std::size_t memory)
      : landscape_(landscape),
        machine_(landscape, memory),
        layout_(machine_.layout),
        queue_(machine_.queue),
        launch_base_function_(landscape.base_function ? launcher_of<T>(*landscape.base_function) : nullptr) {
    if (landscape.bytecode) interpreter_.emplace(machine_, *landscape.bytecode);
  }

  void evaluate(std::span<const Group> groups, std::span<Best> best, std::span<double> values) override {
    std::fill(best.begin(), best.end(), Best{});
    double* next_value = values.data();
    const std::size_t slots = interpreter_ ? landscape_.bytecode->slots * layout_.per_line : 0;
    for_waves(groups, layout_.pitch + slots, [&](const Wave<T>& wave) {
      const T* lines = wave.lines;
      if (!landscape_.rotation.empty()) {
        T* rotated = rotated_.at_least(wave.elements());
        queue_.launch(wave.elements(), Rotate<T>{layout_, lines, machine_.origin, machine_.rotation.data(), rotated});
        lines = rotated;
      }
      const Tile<T> tile{lines, layout_.pitch, wave.slots()};
      if (interpreter_) {
        interpreter_->run(tile, results_.at_least(tile.points));
      } else {
        launch_base_function_(machine_, tile, results_.at_least(tile.points));
      }
      find_best(wave, best);
      if (values.empty()) return;
      const T* results = fetch(results_.data(), wave.slots());
      for (const Part<T>& part : parts_)
        next_value = std::copy_n(results + wave.first_slot(part), part.count, next_value);
    });
  }

  void write(const Group& group, std::span<double> rows) override {
    for_waves({&group, 1}, 0, [&](const Wave<T>& wave) {
      lines_to_rows(layout_, fetch(wave.lines, wave.elements()), parts_[0].skipped, parts_[0].count,
                    &rows[origins_[0].offset * layout_.dimension]);
    });
    undo_rounding_out<T>(landscape_, rows);
  }

  void nearest(const Group& group, std::span<const double> anchors, std::span<double> distances) override {
    const std::size_t count = anchors.size() / layout_.dimension;
    spread_rows(layout_, anchors, fetched_);
    const T* anchor_lines = queue_.upload<T>(fetched_, anchors_);
    for_waves({&group, 1}, count * machine_.folder.room_per_line(), [&](const Wave<T>& wave) {
      const T* squared = machine_.folder.template fold<Folds<Sum>>(
          wave.line_count * count, AnchorStripe<T>{layout_, wave.lines, anchor_lines, count, machine_.to_unit_box});
      queue_.launch(wave.slots(), NearestAnchor<T>{layout_, squared, count, results_.at_least(wave.slots())});
      std::copy_n(fetch(results_.data() + parts_[0].skipped, parts_[0].count), parts_[0].count,
                  &distances[origins_[0].offset]);
    });
  }

  void weighted_sum(const Group& group, std::span<const double> weights, std::span<double> sum) override {
    const std::size_t dimension = layout_.dimension;
    double* total = sums_.at_least(2 * dimension);
    double* carried = total + dimension;
    for_waves({&group, 1}, 2 * layout_.per_line, [&](const Wave<T>& wave) {
      const std::size_t offset = origins_[0].offset;
      const std::size_t count = parts_[0].count;
      const std::size_t into_run = offset % weighted_run;
      const std::size_t runs = divide_up(into_run + count, weighted_run);
      const std::size_t finished = offset + count == group.count ? runs : (into_run + count) / weighted_run;
      double* partials = partials_.at_least(runs * dimension);
      queue_.launch(runs * dimension, SumRuns<T>{wave, queue_.upload(weights.subspan(offset, count), weights_),
                                                 into_run, carried, partials});
      queue_.launch(dimension, AddRuns{dimension, partials, runs, finished, offset == 0, carried, total});
    });
    queue_.download(total, sum);
  }

  std::unique_ptr<Swarm> make_swarm(std::size_t agents) override {
    return std::make_unique<DeviceSwarm<T>>(machine_, agents, [this](const Group& group, T* positions) {
      for_waves({&group, 1}, 0, [&](const Wave<T>& wave) {
        queue_.launch(wave.elements(), Copy<T>{wave.lines, positions + parts_[0].first_line * layout_.pitch});
      });
    });
  }

  [[nodiscard]] double epsilon() const override { return std::numeric_limits<T>::epsilon(); }

  [[nodiscard]] std::size_t points_per_slice() const override {
    const std::size_t cost = layout_.dimension * (landscape_.rotation.empty() ? 1 : 1 + layout_.dimension / 16);
    return divide_up(std::size_t{1} << 26, cost + (interpreter_ ? landscape_.bytecode->cost / 4 : 0));
  }

  [[nodiscard]] std::optional<DeviceTimes> device_times() const override { return queue_.times(); }

 private:
  /// Which points of the batch a part holds.
  struct Origin {
    std::size_t group;
    std::size_t offset;
  };

  /// Generates the groups, as many lines at a time as fit with `extra` more elements for each, and calls task(wave).
  template <class Task>
  void for_waves(std::span<const Group> groups, std::size_t extra, const Task& task) {
    // For each line: itself, its rows or centre, two folds, and its values and their best.
    const std::size_t most =
        machine_.lines_that_fit(2 * layout_.pitch + 2 * machine_.folder.room_per_line() + 2 * strip + extra);
    std::size_t lines = 0;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      for (std::size_t offset = 0; offset < groups[g].count;) {
        const std::size_t skipped = layout_.lane_of(groups[g].first + offset);
        const std::size_t count = smaller((most - lines) * layout_.per_line - skipped, groups[g].count - offset);
        add_part(groups[g].slice(offset, count), {g, offset}, lines);
        offset += count;
        lines += layout_.lines_for(skipped + count);
        if (lines == most) task(generate(std::exchange(lines, 0)));
      }
    }
    if (lines > 0) task(generate(lines));
  }

  void add_part(const Group& group, Origin origin, std::size_t start) {
    if (start == 0) {
      parts_.clear();
      origins_.clear();
      data_.clear();
    }
    const T* agents = group.swarm == nullptr ? nullptr : static_cast<const DeviceSwarm<T>*>(group.swarm)->positions();
    parts_.push_back({group.source, group.noise(), static_cast<T>(group.scale), group.levels, start,
                      layout_.line_of(group.first), layout_.lane_of(group.first), group.count, data_.size(), agents});
    origins_.push_back(origin);
    if (group.source == Source::points) {
      const double* rows = group.rows + group.first * layout_.dimension;
      data_.insert(data_.end(), rows, rows + group.count * layout_.dimension);
    } else if (group.centre != nullptr) {
      data_.insert(data_.end(), group.centre, group.centre + layout_.dimension);
    }
  }

  Wave<T> generate(std::size_t lines) {
    const Wave<T> wave{layout_,
                       machine_.box(),
                       queue_.upload<Part<T>>(parts_, device_parts_),
                       parts_.size(),
                       queue_.upload<T>(data_, device_data_),
                       lines_.at_least(lines * layout_.pitch),
                       lines};
    queue_.launch(wave.elements(), Generate<T>{wave});
    if (std::ranges::any_of(parts_, [](const Part<T>& part) { return part.source == Source::shrapnel; })) {
      const T* overshoots = machine_.folder.template fold<Folds<Largest>>(lines, OvershootStripe<T>{wave});
      queue_.launch(wave.elements(), PullBack<T>{wave, overshoots});
    }
    return wave;
  }

  void find_best(const Wave<T>& wave, std::span<Best> best) {
    // The root of the usual size of a part keeps both steps short.
    const auto width = static_cast<std::size_t>(std::sqrt(static_cast<double>(wave.slots() / parts_.size())));
    Best* candidates = candidates_.at_least(parts_.size() * (width + 1));
    Best* winners = candidates + parts_.size() * width;
    queue_.launch(parts_.size() * width,
                  BestOfStripe<T>{wave, results_.data(), landscape_.maximize, width, candidates});
    queue_.launch(parts_.size(), BestOfPart{candidates, width, winners});
    found_.resize(parts_.size());
    queue_.download<Best>(winners, found_);
    for (std::size_t k = 0; k < found_.size(); ++k) {
      best[origins_[k].group].offer(origins_[k].offset + found_[k].index, found_[k].cost);
    }
  }

  const T* fetch(const T* from, std::size_t count) {
    fetched_.resize(count);
    queue_.download<T>(from, fetched_);
    return fetched_.data();
  }

  const Landscape& landscape_;
  Machine<T> machine_;
  const Layout& layout_;
  Queue& queue_;
  BaseFunctionLauncher<T> launch_base_function_;
  std::optional<Interpreter<T>> interpreter_;

  std::vector<Part<T>> parts_;
  std::vector<Origin> origins_;
  std::vector<T> data_;
  std::vector<Best> found_;
  Buffer<T> fetched_;

  DeviceBuffer<Part<T>> device_parts_;
  DeviceBuffer<T> device_data_, lines_, rotated_, results_, anchors_;
  DeviceBuffer<Best> candidates_;
  DeviceBuffer<double> weights_, partials_, sums_;
};

namespace {

/// Running a kernel also finds a GPU that is busy, or that this build has no code for.
std::string probe() {
  try {
    require_device();
    DeviceBuffer<float> pair;
    pair.at_least(2);
    start_kernel(1, Copy<float>{pair.data(), pair.data() + 1});
    wait_for_device();
    return "";
  } catch (const std::exception& error) {
    return error.what();
  }
}

std::string obstacle() {
  static const std::string found = probe();
  return found;
}

std::unique_ptr<Engine> make_engine(const Landscape& landscape, Precision precision, std::size_t memory) {
  require_device();
  if (precision == Precision::f64) return std::make_unique<DeviceEngine<double>>(landscape, memory);
  return std::make_unique<DeviceEngine<float>>(landscape, memory);
}

}  // namespace
}  // namespace BLASTOPT_DEVICE

const Device BLASTOPT_TABLE = {BLASTOPT_DEVICE::obstacle, BLASTOPT_DEVICE::device_model, BLASTOPT_DEVICE::make_engine};

}  // namespace blastopt::detail
