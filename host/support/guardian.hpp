// A small process that stands between us and a program, and sees that nothing of the program is left behind.
//
// It ends the program, and all that the program has started, when its line to us closes. The system closes that however
// we end, even by `kill -9`. On Linux it also catches processes that have left for a group or a session of their own.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace blastopt::detail {

/// Runs the program `words[0]` with this standard input and output. When that ends, the guardian writes its wait status
/// to `line`, as an int. Returns the guardian's number, which is that of their process group too, or -1 and sets errno.
pid_t start_guarded(std::vector<std::string> words, int input, int output, int line);

}  // namespace blastopt::detail
