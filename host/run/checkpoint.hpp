// Which run a saved state belongs to, and how it goes on if its algorithm has been revised since.
#pragma once

#include "host/run/search.hpp"

namespace blastopt::detail {

/// Takes the bytes of any format version, and gives the fields as today's has them.
Serializer open_checkpoint(std::string_view bytes, std::string name);

/// The revisions of its algorithm under which a run began, and under which it last went on.
struct Revisions {
  std::uint64_t first;
  std::uint64_t last;

  void serialize(Serializer& state);
};

/// Fills in what the user leaves to the file: the seed; the batch, as the workers may have changed; and, if defaults
/// may have been retuned since the run began, the budget and the other settings. The state would not fit any others.
void complete_from(Serializer& saved, SearchSpec& spec);

/// Saves what the run is, or refuses the state of another. The back end, the threads, the target and the time limit may
/// change between sittings.
void serialize_identity(Serializer& state, const Problem& problem, const Search& search, Precision precision);

}  // namespace blastopt::detail
