// All that exists only to read what earlier releases stored. Each function turns an old form into today's, so that no
// other code knows of it. Only Python's own part of a pickle is elsewhere, in python/blastopt/_legacy.py.
#pragma once

#include "host/files/serializer.hpp"
#include "host/support/json.hpp"

namespace blastopt::detail {

void upgrade_checkpoint(Serializer& saved);

/// The algorithm with which a checkpoint goes on, if the user asks for `wanted`.
std::string algorithm_to_resume(const Serializer& saved, const std::string& wanted);

/// Of a sweep.json, whose version has been checked.
void upgrade_manifest(Json& manifest);
/// Adds to today's sweep.json the fields that programs written for earlier releases may read.
void add_released_fields(Json& manifest);

/// Of a line of journal.csv, without its checksum.
void upgrade_journal_cells(std::vector<std::string_view>& cells);

}  // namespace blastopt::detail
