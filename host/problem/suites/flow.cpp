#include "host/problem/suites/flow.hpp"

#include <algorithm>
#include <map>

#include "kernels/layout.hpp"

namespace blastopt::detail {

/// A pipeline whose steps have no slots yet.
struct Flow::Draft {
  struct Stretch {
    std::size_t size;
    std::size_t last_use = 0;  ///< A step.
  };
  struct Places {
    Place from;
    Place second;
    Place to;
  };

  Pipeline pipeline;
  std::vector<Stretch> stretches;
  std::vector<Places> places;  ///< Of each step.
};

Flow::Flow(std::size_t dimension) : draft_(std::make_shared<Draft>()), size_(dimension) {
  draft_->stretches.push_back({dimension});
}

Flow Flow::fresh(std::size_t size) const {
  Flow output = *this;
  output.place_ = {draft_->stretches.size(), 0};
  output.size_ = size;
  draft_->stretches.push_back({size});
  return output;
}

void Flow::write_to(const Flow& output, std::uint32_t kind, std::span<const double> numbers, const Flow* second) const {
  Pipeline& pipeline = draft_->pipeline;
  const Draft::Places places{place_, second != nullptr ? second->place_ : place_, output.place_};
  for (const Place place : {places.from, places.second, places.to})
    draft_->stretches[place.stretch].last_use = pipeline.steps.size();
  draft_->places.push_back(places);
  pipeline.steps.push_back({.kind = kind,
                            .inputs = static_cast<std::uint32_t>(size_),
                            .outputs = static_cast<std::uint32_t>(output.size_),
                            .first_number = static_cast<std::uint32_t>(pipeline.numbers.size()),
                            .numbers = static_cast<std::uint32_t>(numbers.size())});
  pipeline.numbers.insert(pipeline.numbers.end(), numbers.begin(), numbers.end());
  pipeline.cost += 2 * size_ + numbers.size() / 4;
}

Flow Flow::then(std::uint32_t kind, std::size_t outputs, std::span<const double> numbers, const Flow* second) const {
  Flow output = fresh(outputs);
  write_to(output, kind, numbers, second);
  return output;
}

Flow Flow::rotate(const SquareMatrix& matrix) const {
  const std::size_t rows = divide_up(size_, panel_rows) * panel_rows;
  Coordinates panels(rows * size_);
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = 0; j < size_; ++j)
      panels[(i / panel_rows * size_ + j) * panel_rows + i % panel_rows] = matrix[i * size_ + j];
  }
  return then(kind_of<Rotate>(), rows, panels).split(0, size_);
}

Flow Flow::permute(const std::vector<std::size_t>& order) const {
  return then(kind_of<Permute>(), order.size(), Coordinates(order.begin(), order.end()));
}

Flow Flow::split(std::size_t first, std::size_t count) const {
  Flow part = *this;
  part.place_.offset += first;
  part.size_ = count;
  return part;
}

Flow Flow::below(const std::vector<Peak>& peaks) const {
  Coordinates panels;
  for (std::size_t first = 0; first < peaks.size(); first += panel_rows) {
    const auto add = [&](const auto& number_of) {
      // The last peak fills the last panel.
      for (std::size_t k = first; k < first + panel_rows; ++k)
        panels.push_back(number_of(peaks[smaller(k, peaks.size() - 1)]));
    };
    add([](const Peak& peak) { return peak.drop; });
    for (std::size_t j = 0; j < size_; ++j) {
      add([&](const Peak& peak) { return peak.steepness[j]; });
      add([&](const Peak& peak) { return -peak.steepness[j] * peak.centre[j]; });
    }
  }
  return then(kind_of<GaussianPeaks>(), 1, panels);
}

Flow Flow::join(const std::vector<Flow>& parts) {
  std::size_t size = 0;
  for (const Flow& part : parts) size += part.size_;
  Flow whole = parts.front().fresh(size);
  std::size_t first = 0;
  for (const Flow& part : parts) {
    part.write_to(whole.split(first, part.size_), kind_of<Shift>(), Coordinates(part.size_), nullptr);
    first += part.size_;
  }
  return whole;
}

// Each stretch takes the first gap that fits, and leaves it after its last use, so that the slots stay in cache.
std::shared_ptr<const Pipeline> Flow::finish() const {
  const std::vector<Draft::Stretch>& stretches = draft_->stretches;
  auto pipeline = std::make_shared<Pipeline>(std::move(draft_->pipeline));
  std::map<std::size_t, std::size_t> live;  // From where a stretch starts to its number.
  std::map<std::size_t, std::size_t> start_of;
  const auto slot_of = [&](Place place) {
    if (!start_of.contains(place.stretch)) {
      const std::size_t size = stretches[place.stretch].size;
      std::size_t gap = 0;
      for (auto next = live.begin(); next != live.end() && next->first < gap + size; ++next)
        gap = next->first + stretches[next->second].size;
      live[start_of[place.stretch] = gap] = place.stretch;
      pipeline->slots = std::max(pipeline->slots, static_cast<std::uint32_t>(gap + size));
    }
    return static_cast<std::uint32_t>(start_of[place.stretch] + place.offset);
  };
  for (std::size_t k = 0; k < pipeline->steps.size(); ++k) {
    PipelineStep& step = pipeline->steps[k];
    step.from = slot_of(draft_->places[k].from);
    step.second = slot_of(draft_->places[k].second);
    step.to = slot_of(draft_->places[k].to);
    std::erase_if(live, [&](const auto& entry) { return stretches[entry.second].last_use == k; });
  }
  return pipeline;
}

}  // namespace blastopt::detail
