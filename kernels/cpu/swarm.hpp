// A swarm on the CPU.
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
        lines_(layout_.lines_for(agents)),
        fill_(std::move(fill)),
        positions_(layout_.room_for(lines_)),
        velocities_(positions_.size()),
        accelerations_(positions_.size()),
        masses_(agents),
        niche_of_(lines_ * layout_.per_line) {}

  [[nodiscard]] const T* positions() const { return positions_.data(); }

  void place(const Group& source) override { fill_(source, positions_.data()); }

  void get_positions(std::span<double> rows) override {
    lines_to_rows(layout_, positions_.data(), 0, masses_.size(), rows.data());
  }
  void get_velocities(std::span<double> rows) override {
    lines_to_rows(layout_, velocities_.data(), 0, masses_.size(), rows.data());
  }
  void set_velocities(std::span<const double> rows) override {
    rows_to_lines(layout_, rows.data(), 0, masses_.size(), velocities_.data());
  }

  bool move(const Move& move, const std::function<bool()>& abandon) override {
    const std::size_t ranks = move.assign_niches(niche_of_);
    for (const Niche& niche : move.niches) weigh_niche(niche, move.costs.data(), masses_.data());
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
  /// As many attractors as one patch of variates serves.
  struct Attractors {
    static constexpr std::size_t most = patch_size / strip;
    const T* lines[most];
    alignas(64) T masses[patch_size];
    alignas(64) T strengths[patch_size];
    alignas(64) T gathered[patch_size];
  };

  void accelerate(std::size_t line, const Move& move, std::size_t ranks) {
    const CpuKernels<T>& kernels = machine_.kernels;
    const T* x = positions_.data() + line * layout_.pitch;
    T* acceleration = accelerations_.data() + line * layout_.pitch;
    std::fill_n(acceleration, layout_.pitch, 0);
    std::size_t needed = 0;
    for (std::size_t lane = 0; lane < layout_.per_line; ++lane) {
      needed = std::max<std::size_t>(needed, niche_of_[line * layout_.per_line + lane].attractors);
    }
    Attractors attractors;
    NoiseRoom room;
    for (std::size_t rank = 0; rank < needed; rank += machine_.lines_per_patch()) {
      const std::size_t count = smaller(machine_.lines_per_patch(), needed - rank);
      gather(line, move, rank, count, attractors);
      kernels.distances(layout_, x, attractors.lines, count, nullptr, machine_.tables.index.data(),
                        attractors.strengths);
      kernels.strengths(attractors.masses, count * layout_.per_line, attractors.strengths);
      machine_.for_patches(count, false, [&](std::size_t, const Patch& patch) {
        const std::uint64_t element = pull_element(line, rank, ranks, layout_.length);
        const float* variates = machine_.variates({move.key, Stream::pull}, element, patch, room);
        kernels.attract(layout_, patch, x, attractors.lines, attractors.strengths, variates, acceleration);
      });
    }
  }

  /// The agents of a packed line may be in different niches, so their attractors are copied into lines of their own.
  /// A lane with no attractor of some rank gets a weightless one.
  void gather(std::size_t line, const Move& move, std::size_t first_rank, std::size_t count, Attractors& out) const {
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t lane = 0; lane < layout_.per_line; ++lane) {
        const Niche& niche = niche_of_[line * layout_.per_line + lane];
        const bool exists = first_rank + k < niche.attractors;
        const std::size_t place = exists ? niche.begin + first_rank + k : 0;
        const T* from = positions_.data() + layout_.start_of(move.ranking[place]);
        out.masses[k * layout_.per_line + lane] = exists ? masses_[place] : 0;
        out.lines[k] = layout_.packed ? out.gathered + k * layout_.pitch : from;
        if (!layout_.packed) continue;
        for (std::size_t at = 0; at < layout_.length; at += strip)
          out.gathered[k * layout_.pitch + at + lane] = from[at];
      }
    }
    for (std::size_t at = count * layout_.per_line; at % strip != 0; ++at) out.masses[at] = out.strengths[at] = 0;
  }

  void advance(const Move& move) {
    machine_.for_patches(lines_, machine_.workers.repay(positions_.size()), [&](std::size_t line, const Patch& patch) {
      NoiseRoom inertia_room;
      NoiseRoom share_room;
      const std::uint64_t element = line * layout_.length;
      const float* inertia = machine_.variates({move.key, Stream::inertia}, element, patch, inertia_room);
      const float* shares = machine_.variates({move.key, Stream::repair}, element, patch, share_room);
      const std::size_t at = line * layout_.pitch;
      machine_.kernels.advance(layout_, machine_.box(), patch, &accelerations_[at], static_cast<T>(move.gravity),
                               inertia, move.repair, shares, &positions_[at], &velocities_[at]);
    });
  }

  Machine<T>& machine_;
  const Layout& layout_;
  std::size_t lines_;
  std::function<void(const Group&, T*)> fill_;
  Buffer<T> positions_;
  Buffer<T> velocities_;
  Buffer<T> accelerations_;
  std::vector<T> masses_;
  std::vector<Niche> niche_of_;
};

}  // namespace blastopt::detail
