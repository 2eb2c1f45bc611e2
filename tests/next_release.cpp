// Linked with the command's own objects, this makes blastopt-next.
#include "tests/next_release.hpp"

namespace {
const blastopt::detail::NextRelease next_release;
}
