#include "host/run/legacy.hpp"

#include <array>

namespace blastopt::detail {
namespace {

using Fields = Serializer::Fields;

// Format version 1 of checkpoints and sweeps is that of 0.2.0, whose algorithms all have revision 1. In the folders and
// checkpoints of 0.1, which have the same version, `auto` was another name for GEM.

template <class Number>
std::string bytes_of_one(Number number) {
  return std::string(bytes_of<Number>({&number, 1}));
}

/// The parts of fields' names that version 2 changed. Each starts at a space, and ends at one or with the name.
constexpr std::array<std::pair<std::string_view, std::string_view>, 16> renamed_in_version_2 = {{
    {"atlas", "archive"},
    {"survey trials", "survey tests"},
    {"survey seeds", "survey leaders"},
    {"survey", "clustering"},
    {"descent", "search"},
    {"seeds' allowance", "clustering cost"},
    {"seeds' waste", "leaders' waste"},
    {"kind", "role"},
    {"shunned", "taboo"},
    {"rival", "tested"},
    {"step path", "p_sigma"},
    {"shape path", "p_c"},
    {"path weight", "gamma_sigma"},
    {"step", "sigma"},
    {"gaps", "squared distances"},
    {"gem defends", "gem retries"},
}};

std::string name_in_version_2(std::string name) {
  if (name == "start") return "optimiser start";  // The run held it for whichever optimiser needed it.
  if (!name.starts_with("optimiser ")) return name;
  name += ' ';
  for (const auto& [before, after] : renamed_in_version_2) {
    const std::size_t at = name.find(fmt::format(" {} ", before));
    if (at != std::string::npos) name.replace(at + 1, before.size(), after);
  }
  name.pop_back();
  return name;
}

/// Version 1 stored enumerators as numbers of `width` bytes.
std::string enumerators_by_name(std::string_view bytes, std::size_t width,
                                const std::array<std::string_view, 4>& names) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    const auto number = static_cast<unsigned char>(bytes[at]);
    (text += number < names.size() ? names.at(number) : "unknown") += ' ';
  }
  return text;
}

Fields fields_of_version_2(const Fields& old) {
  constexpr std::array<std::string_view, 4> endings = {"scouted", "rough", "settled", "sharp"};
  constexpr std::array<std::string_view, 4> stages = {"idle", "echoing", "descending", "checking"};
  constexpr std::array<std::string_view, 4> roles = {"cluster", "scout", "hop", "finish"};
  Fields fields = {{"revision", bytes_of_one<std::uint64_t>(1)}, {"first revision", bytes_of_one<std::uint64_t>(1)}};
  for (const auto& [old_name, content] : old) {
    const std::string name = name_in_version_2(old_name);
    if (name == "optimiser accounts") {
      // A pair of doubles for each role.
      for (std::size_t k = 0; k < roles.size() && 16 * (k + 1) <= content.size(); ++k) {
        fields[fmt::format("optimiser {} spent", roles.at(k))] = content.substr(16 * k, 8);
        fields[fmt::format("optimiser {} found", roles.at(k))] = content.substr(16 * k + 8, 8);
      }
      continue;
    }
    fields[name] = name.ends_with(" endings")  ? enumerators_by_name(content, 1, endings)
                   : name.ends_with(" ending") ? enumerators_by_name(content, 8, endings)
                   : name.ends_with(" stage")  ? enumerators_by_name(content, 8, stages)
                   : name.ends_with(" role")   ? enumerators_by_name(content, 8, roles)
                                               : content;
  }
  return fields;
}

/// Up to revision 3, `auto` had two searches for the best point, and held GEM's start itself.
void upgrade_portfolio(Fields& fields) {
  fields["optimiser cmaes credit"] = fields["optimiser gem credit"] = bytes_of_one(0.0);
  fields["optimiser gem start"] = fields["optimiser start"];
  // No run of GEM was longer than this.
  fields["optimiser gem schedule"] = bytes_of_one(parse_count("the saved budget", fields["budget"], 0, UINT64_MAX));
  fields["optimiser gem polish population"] = fields["optimiser gem polish diagonal"] = bytes_of_one<std::uint64_t>(0);
}

/// Version 1 marked the folders in which `auto` is GEM by `auto_is_gem`, or by lacking that field and having such runs.
void manifest_to_version_2(Json& manifest) {
  const Json marked = manifest.value("auto_is_gem", Json());
  bool as_gem = marked == true;
  for (Json& cell : manifest["cells"]) {
    if (cell.value("command", "").find(" --algorithm=auto --budget") == std::string::npos) continue;
    as_gem = marked != false;
    cell["runs_as"] = as_gem ? "gem" : "auto";
  }
  manifest["aliases"] = as_gem ? Json{{"auto", "gem"}} : Json::object();
}

}  // namespace

void upgrade_checkpoint(Serializer& saved) {
  if (saved.version() < 2) saved.fields() = fields_of_version_2(saved.fields());
  if (saved.has("optimiser gem leads")) upgrade_portfolio(saved.fields());
  if (saved.has("algorithm") && saved.stored("algorithm") == "auto") saved.fields().emplace("setting batch", "1");
}

std::string algorithm_to_resume(const Serializer& saved, const std::string& wanted) {
  return wanted == "auto" && saved.stored("algorithm") == "gem" ? "gem" : wanted;
}

void upgrade_manifest(Json& manifest) {
  if (manifest["format_version"] < 2) manifest_to_version_2(manifest);
}

void add_released_fields(Json& manifest) { manifest["auto_is_gem"] = manifest["aliases"].contains("auto"); }

void upgrade_journal_cells(std::vector<std::string_view>& cells) {
  if (cells.size() == 12) cells.insert(cells.end(), {"1", ""});  // Version 1 had no revision and no times.
}

}  // namespace blastopt::detail
