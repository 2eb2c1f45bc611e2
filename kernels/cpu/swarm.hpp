// A swarm in the host's memory, and how a CPU moves it.
#pragma once

#include "kernels/cpu/machine.hpp"

namespace blastopt::detail {

template <class T>
class CpuSwarm final : public Swarm {
 public:
  /// `fill` writes a group as lines.
  CpuSwarm(Machine<T>& machine, std::size_t agents, std::function<void(const Group&, T*)> fill)
      : machine_(machine),
        layout_(machine.layout),
        agents_(agents),
        lines_(layout_.lines_for(agents)),
        fill_(std::move(fill)),
        positions_(layout_.room_for(lines_)),
        velocities_(positions_.size()),
        accelerations_(positions_.size()),
        masses_(agents + strip),
        ranked_(agents),
        niche_of_(lines_ * layout_.per_line) {}

  [[nodiscard]] const T* positions() const { return positions_.data(); }
  // Whole lines, for a GPU to move.
  std::span<T> position_lines() { return {positions_.data(), lines_ * layout_.pitch}; }
  std::span<T> velocity_lines() { return {velocities_.data(), lines_ * layout_.pitch}; }

  void place(const Group& source) override { fill_(source, positions_.data()); }

  void get_positions(std::span<double> rows) override {
    lines_to_rows(layout_, positions_.data(), 0, agents_, rows.data());
  }
  void get_velocities(std::span<double> rows) override {
    lines_to_rows(layout_, velocities_.data(), 0, agents_, rows.data());
  }
  void set_velocities(std::span<const double> rows) override {
    rows_to_lines(layout_, StridedPoints::of(rows.data(), layout_.dimension), 0, 0, agents_, velocities_.data());
  }

  bool move(const Move& move, const std::function<bool()>& abandon) {
    const std::size_t ranks = move.assign_niches(niche_of_);
    for (const Niche& niche : move.niches) weigh_niche(niche, move.costs.data(), masses_.data());
    for (std::size_t place = 0; place < agents_; ++place)
      ranked_[place] = &positions_[layout_.start_of(move.ranking[place])];
    Workers& workers = machine_.workers;
    const std::size_t line_cost = ranks * layout_.pitch;
    const std::size_t round = workers.threads() * divide_up(std::size_t{1} << 24, line_cost);
    for (std::size_t first = 0; first < lines_; first += round) {
      if (first > 0 && abandon()) return false;
      const std::size_t lines = smaller(round, lines_ - first);
      workers.for_each(lines, workers.repay(lines * line_cost),
                       [&](std::size_t line, std::size_t) { accelerate(first + line, move, ranks); });
    }
    advance(move);
    return true;
  }

 private:
  void accelerate(std::size_t line, const Move& move, std::size_t ranks) {
    T* acceleration = accelerations_.data() + line * layout_.pitch;
    std::fill_n(acceleration, layout_.pitch, 0);
    const std::size_t first = line * layout_.per_line;
    const auto niches = std::span(niche_of_).subspan(first, smaller(layout_.per_line, agents_ - first));
    const bool shared = std::ranges::count(niches, niches[0].begin, &Niche::begin) == std::ssize(niches);
    const std::size_t needed = std::ranges::max(niches, {}, &Niche::attractors).attractors;
    Room room;
    for (std::size_t rank = 0; rank < needed; rank += machine_.lines_per_patch()) {
      const std::size_t count = smaller(machine_.lines_per_patch(), needed - rank);
      const std::size_t place = niches[0].begin + rank;
      const Attractors<T> attractors = shared ? Attractors<T>{count, true, &ranked_[place], &masses_[place]}
                                              : gather(&niche_of_[first], rank, count, room);
      machine_.kernels.attract(layout_, &positions_[line * layout_.pitch], attractors, move.key,
                               pull_element(line, rank, ranks, layout_.pitch), acceleration);
    }
  }

  /// For as many attractors as one patch of variates serves.
  struct Room {
    const T* lines[patch_size / strip];
    alignas(64) T masses[patch_size];
    alignas(64) T coordinates[patch_size];
  };

  /// Where the agents of a packed line are in different niches, their attractors are copied into lines of their own. A
  /// lane with no attractor of some rank gets a weightless one.
  Attractors<T> gather(const Niche* niches, std::size_t first_rank, std::size_t count, Room& room) const {
    const std::size_t pitch = layout_.pitch;
    for (std::size_t k = 0; k < count; ++k) {
      room.lines[k] = room.coordinates + k * pitch;
      for (std::size_t lane = 0; lane < strip; ++lane) {
        const bool exists = first_rank + k < niches[lane].attractors;
        const std::size_t place = exists ? niches[lane].begin + first_rank + k : 0;
        room.masses[k * strip + lane] = exists ? masses_[place] : 0;
        for (std::size_t at = 0; at < pitch; at += strip) room.coordinates[k * pitch + at + lane] = ranked_[place][at];
      }
    }
    return {count, false, room.lines, room.masses};
  }

  void advance(const Move& move) {
    machine_.for_patches(lines_, machine_.workers.repay(positions_.size()), [&](std::size_t line, const Patch& patch) {
      const std::size_t at = line * layout_.pitch;
      machine_.kernels.advance(layout_, machine_.box(), patch, move.key, at, &accelerations_[at],
                               static_cast<T>(move.gravity), move.repair, &positions_[at], &velocities_[at]);
    });
  }

  Machine<T>& machine_;
  const Layout& layout_;
  std::size_t agents_;
  std::size_t lines_;
  std::function<void(const Group&, T*)> fill_;
  Buffer<T> positions_;
  Buffer<T> velocities_;
  Buffer<T> accelerations_;
  std::vector<T> masses_;         ///< In the order of the ranking,
  std::vector<const T*> ranked_;  ///< as is where each agent starts.
  std::vector<Niche> niche_of_;
};

}  // namespace blastopt::detail
