// Where Python's packages are installed, as some of them carry benchmark data.
#pragma once

#include <string>
#include <vector>

namespace blastopt::detail {

/// The first call asks the interpreter that BLASTOPT_PYTHON names, or else `python3` and that of the checkout.
std::vector<std::string> package_folders();

/// For a caller that is Python, and so need not ask.
void set_package_folders(std::vector<std::string> folders);

}  // namespace blastopt::detail
