// What a later release might do to today's algorithms: it raises every revision, and gives BB-BC another random stream,
// a retuned default, a new option and a new field of state.
#pragma once

#include "host/algorithms/registry.hpp"

namespace blastopt::detail {

class RevisedBigBang final : public Optimizer {
 public:
  RevisedBigBang(Context& context, const Settings& settings, Start start)
      : context_(context),
        skipped_keys_(settings.count("skipped_keys")),
        today_(bbbc_algorithm().make(context, settings, start)) {}

  bool ask(Batch& batch) override {
    for (std::uint64_t k = 0; k < skipped_keys_ + batches_ % 2; ++k) context_.keys.next();
    return today_->ask(batch);
  }

  void tell(Outcome& outcome) override {
    ++batches_;
    today_->tell(outcome);
  }

  void serialize(Serializer& state) override {
    state.optional_field("batches", batches_);
    today_->serialize(state);
  }

 private:
  Context& context_;
  std::uint64_t skipped_keys_;
  std::unique_ptr<Optimizer> today_;
  std::uint64_t batches_ = 0;
};

/// Changes the registry for as long as it lives.
class NextRelease {
 public:
  NextRelease() : today_(algorithms()) {
    for (Algorithm& algorithm : registry()) {
      ++algorithm.revision;
      if (!algorithm.name.ends_with("bbbc")) continue;
      algorithm.make = make_optimizer<RevisedBigBang>;
      std::ranges::find(algorithm.options, "population", &Option::name)->default_text = "20";
      algorithm.options.push_back({"skipped_keys", "keys left unused before each bang", Rule::count(0, 9), "1"});
    }
  }
  NextRelease(const NextRelease&) = delete;
  NextRelease& operator=(const NextRelease&) = delete;
  ~NextRelease() { std::ranges::move(today_, registry().begin()); }

 private:
  /// The vector is constant, but the elements that it holds were not made so.
  static std::span<Algorithm> registry() { return {const_cast<Algorithm*>(algorithms().data()), algorithms().size()}; }

  std::vector<Algorithm> today_;
};

}  // namespace blastopt::detail
