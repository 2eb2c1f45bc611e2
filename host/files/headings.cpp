#include "host/files/headings.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"

namespace blastopt::detail {
namespace {

/// How likely a column is to hold a coordinate, from the most to the least. All up to some rank are taken.
enum class Rank : std::uint8_t { variable, unknown, value, label, never };

constexpr std::string_view value_headings =
    "f fx f(x) fun fval best_f value objective obj cost fitness loss error score result";
constexpr std::string_view label_headings =
    "# index idx id row no name label run trial seed sample point case iteration iter generation evaluation "
    "evaluations date timestamp note notes comment";

Rank rank_of(std::span<const Column> columns, std::size_t place) {
  const std::string heading = lower_case(columns[place].heading);
  const std::optional<Numbered> name = numbered(heading);
  if (name && name->stem == "x") return Rank::variable;
  // pandas and R write row labels first, under an empty heading. pandas names that column when it reads it back.
  const bool row_labels = place == 0 && heading.empty() && !columns.back().heading.empty();
  if (columns[place].text || row_labels || heading.starts_with("unnamed: 0")) return Rank::never;
  if (heading.empty() || (heading == "f" && place > 0 && lower_case(columns[place - 1].heading) == "e"))
    return Rank::unknown;
  return is_among(value_headings, heading)   ? Rank::value
         : is_among(label_headings, heading) ? Rank::label
                                             : Rank::unknown;
}

/// Whether x1, x2 and so on are all the variables. They are not in x1,y1,x2,y2, nor is x0 in x0,width,height.
bool names_all_variables(std::span<const Column> columns, std::span<const Rank> ranks) {
  bool found = false;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const std::optional<Numbered> name = numbered(columns[place].heading);
    if (!name) continue;
    found |= ranks[place] == Rank::variable && name->number > 0;
    // Those are the usual names of several objectives and constraints.
    if (ranks[place] == Rank::unknown && !is_among("f g h", name->stem)) return false;
  }
  return found;
}

/// Sorts the places of numbered names among themselves, if they count off one set of variables.
void sort_by_number(std::vector<std::size_t>& places, std::span<const std::string_view> names, std::string_view where) {
  std::vector<std::size_t> slots;
  std::vector<std::pair<std::size_t, std::size_t>> numbers;  // Each with its place.
  std::string stem;
  for (std::size_t slot = 0; slot < places.size(); ++slot) {
    const std::optional<Numbered> name = numbered(names[places[slot]]);
    if (!name) continue;
    if (!slots.empty() && name->stem != stem) return;
    stem = name->stem;
    slots.push_back(slot);
    numbers.emplace_back(name->number, places[slot]);
  }
  if (numbers.size() < 2) return;
  std::ranges::sort(numbers);
  const std::size_t first = std::min<std::size_t>(numbers[0].first, 1);
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (numbers[k].first == first + k) continue;
    if (stem != "x") return;
    if (numbers[k].first < first + k) refuse("{}: {} is named twice", where, quote(names[numbers[k].second]));
    refuse("{}: there is {}, but no x{}", where, quote(names[numbers[k].second]), first + k);
  }
  for (std::size_t k = 0; k < slots.size(); ++k) places[slots[k]] = numbers[k].second;
}

/// The place of each variable's name among the headings; none if no heading is such a name.
std::vector<std::size_t> places_of_names(std::span<const std::string_view> headings, std::span<const std::string> names,
                                         std::string_view where) {
  const std::size_t nowhere = headings.size();
  std::vector<std::size_t> places(names.size(), nowhere);
  for (std::size_t place = 0; place < headings.size(); ++place) {
    const std::optional<std::size_t> variable = variable_named(headings[place], names);
    if (!variable) continue;
    // A heading that is spelt exactly wins over one that is only like it, as T does over t.
    const auto is_exact = [&](std::size_t at) { return headings[at] == names[*variable]; };
    std::size_t& taken = places[*variable];
    if (taken != nowhere && is_exact(taken) == is_exact(place))
      refuse("{}: {} is named twice", where, quote(names[*variable]));
    if (taken == nowhere || is_exact(place)) taken = place;
  }
  if (std::ranges::count(places, nowhere) == std::ssize(places)) return {};
  if (const auto missing = std::ranges::find(places, nowhere); missing != places.end())
    refuse("{}: it names some of the variables, but not {}", where, quote(names[missing - places.begin()]));
  return places;
}

}  // namespace

std::optional<std::size_t> variable_named(std::string_view heading, std::span<const std::string> names) {
  const std::string_view bare = trim(heading.substr(0, heading.find_first_of("([")));
  auto found = std::ranges::find(names, bare);
  if (found == names.end()) found = std::ranges::find(names, lower_case(bare), lower_case);
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::optional<Numbered> numbered(std::string_view name) {
  const std::size_t digits = name.find_first_of("0123456789");
  if (digits == std::string_view::npos) return std::nullopt;
  const std::string_view before = name.substr(0, digits);
  Numbered parts{lower_case(before.substr(0, before.find_last_not_of(" _.[({") + 1)), 0};
  const auto [end, error] = std::from_chars(name.data() + digits, name.data() + name.size(), parts.number);
  const std::string_view after = trim(name.substr(static_cast<std::size_t>(end - name.data())));
  const bool is_name = !parts.stem.empty() && parts.stem[0] >= 'a' && parts.stem[0] <= 'z';
  const bool ends = after.empty() || after.find_first_of("[]()}") == 0;
  return error == std::errc{} && is_name && ends ? std::optional(parts) : std::nullopt;
}

std::vector<std::size_t> coordinate_columns(std::span<const Column> columns, const Expected& expected,
                                            std::string_view where, std::vector<std::string>& notes) {
  std::vector<Rank> ranks;
  std::vector<std::string_view> headings;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    ranks.push_back(rank_of(columns, place));
    headings.push_back(columns[place].heading);
  }
  if (std::vector<std::size_t> places = places_of_names(headings, expected.names, where); !places.empty())
    return places;
  const auto count_up_to = [&](Rank last) {
    return static_cast<std::size_t>(std::ranges::count_if(ranks, [&](Rank rank) { return rank <= last; }));
  };
  const bool named = names_all_variables(columns, ranks);
  const std::vector<Rank> choices =
      named ? std::vector{Rank::variable, Rank::unknown} : std::vector{Rank::unknown, Rank::value, Rank::label};
  auto last = std::ranges::find(choices, expected.columns(), count_up_to);
  const bool settled = last != choices.end();
  if (!settled) last = std::ranges::find_if(choices, [&](Rank rank) { return count_up_to(rank) > 0; });
  if (last == choices.end()) return {};

  std::vector<std::size_t> places;
  std::vector<std::string> doubtful;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    if (ranks[place] <= *last) {
      places.push_back(place);
    } else if (!settled && ranks[place] <= choices.back()) {
      doubtful.push_back(quote(headings[place]));
    }
  }
  if (!doubtful.empty()) {
    notes.push_back(
        fmt::format("{}: no coordinate is taken from {}; --dim settles that", where, fmt::join(doubtful, ", ")));
  }
  if (!expected.names.empty() && !expected.as_column && !named && !headings[places[0]].empty() &&
      !is_digit(headings[places[0]][0]))
    notes.push_back(fmt::format("{}: no heading is a variable's name, so the columns are taken in their order", where));
  sort_by_number(places, headings, where);
  return places;
}

std::vector<double> in_order_of_names(std::span<const double> values, std::span<const std::string_view> labels,
                                      const Expected& expected, std::string_view where) {
  std::vector<std::size_t> places = places_of_names(labels, expected.names, where);
  if (places.empty()) {
    places.resize(values.size());
    std::iota(places.begin(), places.end(), 0);
    sort_by_number(places, labels, where);
  }
  std::vector<double> ordered(places.size());
  std::ranges::transform(places, ordered.begin(), [&](std::size_t place) { return values[place]; });
  return ordered;
}

}  // namespace blastopt::detail
