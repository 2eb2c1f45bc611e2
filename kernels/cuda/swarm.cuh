// A swarm on the device. A move sends the ranking up, and nothing comes back.
#pragma once

#include "kernels/cuda/machine.cuh"

namespace blastopt::detail::BLASTOPT_DEVICE {

template <class T>
struct WeighNiches {
  const Niche* niches;
  const double* costs;
  T* masses;

  BLASTOPT_INLINE void operator()(std::size_t niche) const { weigh_niche(niches[niche], costs, masses); }
};

/// Who attracts whom, for the lines from `first_line` on. A pair is one of those lines and a rank.
template <class T>
struct Field {
  Layout layout;
  const T* positions;
  const std::uint32_t* ranking;
  const Niche* niche_of;
  std::size_t ranks;
  std::size_t first_line;

  [[nodiscard]] BLASTOPT_INLINE std::size_t agent(std::size_t line, std::size_t lane) const {
    return (first_line + line) * layout.per_line + lane;
  }
  [[nodiscard]] BLASTOPT_INLINE const T* attractor(const Niche& niche, std::size_t rank) const {
    return positions + layout.start_of(ranking[niche.begin + rank]);
  }
};

template <class T>
struct AttractorStripe {
  using V = Scalar<T>;
  Field<T> field;

  BLASTOPT_INLINE Terms<V> operator()(std::size_t pair, std::size_t first) const {
    const Layout& layout = field.layout;
    const std::size_t lane = layout.lane_of(first);
    const std::size_t agent = field.agent(pair / field.ranks, lane);
    const Niche& niche = field.niche_of[agent];
    if (pair % field.ranks >= niche.attractors) return {0};
    const DistanceTerms<V> source{
        field.positions + layout.start_of(agent), field.attractor(niche, pair % field.ranks), {}};
    return Stripes<V>(layout, first - lane, layout.dimension).template fold<Folds<Sum>>(source);
  }
};

/// Turns squared distances into strengths.
template <class T>
struct Strengths {
  Field<T> field;
  const T* masses;
  T* squared;

  BLASTOPT_INLINE void operator()(std::size_t slot) const {
    const std::size_t pair = field.layout.line_of(slot);
    const Niche& niche = field.niche_of[field.agent(pair / field.ranks, field.layout.lane_of(slot))];
    const std::size_t rank = pair % field.ranks;
    if (rank < niche.attractors)
      pull_strength<Scalar<T>>(masses[niche.begin + rank], squared[slot]).store(squared + slot);
  }
};

template <class T>
struct Attract {
  using V = Scalar<T>;
  Field<T> field;
  const T* strengths;
  Key key;
  T* accelerations;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const Layout& layout = field.layout;
    const std::size_t line = thread / layout.pitch;
    const std::size_t at = thread % layout.pitch;
    if (at >= layout.length) return;
    const std::size_t lane = layout.lane_of(at);
    const Niche niche = field.niche_of[field.agent(line, lane)];
    const std::size_t element = field.first_line * layout.pitch + thread;
    const V x = field.positions[element];
    V sum = 0;
    for (std::size_t rank = 0; rank < niche.attractors; ++rank) {
      const std::uint64_t number = pull_element(field.first_line + line, rank, field.ranks, layout.pitch) + at;
      sum = add_pull<V>(sum, x, field.attractor(niche, rank)[at - lane],
                        strengths[(line * field.ranks + rank) * layout.per_line + lane],
                        noise_at({key, Stream::pull}, number));
    }
    sum.store(accelerations + element);
  }
};

template <class T>
struct Advance {
  using V = Scalar<T>;
  Layout layout;
  Box<T> box;
  const T* accelerations;
  T gravity;
  Key key;
  Repair repair;
  T* positions;
  T* velocities;

  BLASTOPT_INLINE void operator()(std::size_t thread) const {
    const std::size_t at = thread % layout.pitch;
    if (at >= layout.length) return;
    Motion<V> motion{positions[thread], velocities[thread]};
    motion.advance(accelerations[thread], gravity, noise_at({key, Stream::inertia}, thread), box.template range<V>(at),
                   repair, noise_at({key, Stream::repair}, thread));
    motion.position.store(positions + thread);
    motion.velocity.store(velocities + thread);
  }
};

template <class T>
class DeviceSwarm final : public Swarm {
 public:
  /// `fill` writes a group as lines.
  DeviceSwarm(Machine<T>& machine, std::size_t agents, std::function<void(const Group&, T*)> fill)
      : machine_(machine),
        lines_(machine.layout.lines_for(agents)),
        fill_(std::move(fill)),
        niche_of_(lines_ * machine.layout.per_line) {
    for (auto* buffer : {&positions_, &velocities_, &accelerations_}) buffer->at_least(lines_ * machine.layout.pitch);
    masses_.at_least(agents);
  }

  [[nodiscard]] const T* positions() const { return positions_.data(); }

  void place(const Group& source) override { fill_(source, positions_.data()); }

  void get_positions(std::span<double> rows) override { fetch(positions_, rows); }
  void get_velocities(std::span<double> rows) override { fetch(velocities_, rows); }

  void set_velocities(std::span<const double> rows) override {
    const Layout& layout = machine_.layout;
    std::vector<T> lines(lines_ * layout.pitch);
    rows_to_lines(layout, rows.data(), 0, rows.size() / layout.dimension, lines.data());
    machine_.queue.template upload<T>(lines, velocities_);
  }

  bool move(const Move& move, const std::function<bool()>& abandon) override {
    const Layout& layout = machine_.layout;
    Queue& queue = machine_.queue;
    const std::size_t ranks = move.assign_niches(niche_of_);
    Field<T> field{layout,
                   positions(),
                   queue.upload(move.ranking, ranking_),
                   queue.upload<Niche>(niche_of_, device_niche_of_),
                   ranks,
                   0};
    queue.launch(move.niches.size(),
                 WeighNiches<T>{queue.upload(move.niches, niches_), queue.upload(move.costs, costs_), masses_.data()});

    const std::size_t round = smaller(machine_.lines_that_fit(ranks * machine_.folder.room_per_line()),
                                      divide_up(std::size_t{1} << 30, ranks * layout.pitch));
    for (; field.first_line < lines_; field.first_line += round) {
      if (field.first_line > 0 && abandon()) return false;
      const std::size_t lines = smaller(round, lines_ - field.first_line);
      T* strengths = machine_.folder.template fold<Folds<Sum>>(lines * ranks, AttractorStripe<T>{field});
      queue.launch(lines * ranks * layout.per_line, Strengths<T>{field, masses_.data(), strengths});
      queue.launch(lines * layout.pitch, Attract<T>{field, strengths, move.key, accelerations_.data()});
      queue.finish();
    }
    queue.launch(lines_ * layout.pitch,
                 Advance<T>{layout, machine_.box(), accelerations_.data(), static_cast<T>(move.gravity), move.key,
                            move.repair, positions_.data(), velocities_.data()});
    queue.finish();
    return true;
  }

 private:
  void fetch(const DeviceBuffer<T>& from, std::span<double> rows) {
    const Layout& layout = machine_.layout;
    std::vector<T> lines(lines_ * layout.pitch);
    machine_.queue.template download<T>(from.data(), lines);
    lines_to_rows(layout, lines.data(), 0, rows.size() / layout.dimension, rows.data());
  }
  Machine<T>& machine_;
  std::size_t lines_;
  std::function<void(const Group&, T*)> fill_;
  std::vector<Niche> niche_of_;
  DeviceBuffer<T> positions_, velocities_, accelerations_, masses_;
  DeviceBuffer<std::uint32_t> ranking_;
  DeviceBuffer<double> costs_;
  DeviceBuffer<Niche> niches_, device_niche_of_;
};

}  // namespace blastopt::detail::BLASTOPT_DEVICE
