#include "host/files/archive.hpp"

#include "host/support/errors.hpp"

namespace blastopt::detail {
namespace {

constexpr std::string_view magic = "blastopt checkpoint\n";
constexpr std::size_t word = sizeof(std::uint64_t);

void append_word(std::string& bytes, std::uint64_t value) { bytes += bytes_of<std::uint64_t>({&value, 1}); }

std::uint64_t word_at(std::string_view bytes) {
  std::uint64_t value = 0;
  std::memcpy(&value, bytes.data(), word);
  return value;
}

}  // namespace

Archive::Archive(std::string_view bytes, std::string name) : restoring_(true), name_(std::move(name)) {
  if (!magic.starts_with(bytes.substr(0, magic.size()))) refuse("{} is not a blastopt checkpoint", name_);
  const std::size_t end = bytes.size() - word;
  if (bytes.size() < magic.size() + 2 * word || word_at(bytes.substr(end)) != hash_of(bytes.substr(0, end))) {
    refuse("{} is cut short or damaged; delete it to start again", name_);
  }
  const std::uint64_t version = word_at(bytes.substr(magic.size()));
  if (version != checkpoint_format_version) {
    refuse("{} has format version {}; this blastopt reads up to {}", name_, version, checkpoint_format_version);
  }
  std::string_view rest = bytes.substr(0, end).substr(magic.size() + word);
  const auto next = [&] {
    require(rest.size() >= word && word_at(rest) <= rest.size() - word, "length");
    const std::string_view item = rest.substr(word, word_at(rest));
    rest.remove_prefix(word + item.size());
    return std::string(item);
  };
  while (!rest.empty()) {
    const std::string field = next();
    fields_[field] = next();
  }
}

std::string Archive::bytes() const {
  std::string bytes(magic);
  append_word(bytes, checkpoint_format_version);
  for (const auto& [field, content] : fields_) {
    for (const std::string* item : {&field, &content}) {
      append_word(bytes, item->size());
      bytes += *item;
    }
  }
  append_word(bytes, hash_of(bytes));
  return bytes;
}

void Archive::keep(const std::string& field, std::optional<double>& value) {
  std::vector<double> some(value ? 1 : 0, value.value_or(0));
  keep(field, some);
  value = some.empty() ? std::nullopt : std::optional(some[0]);
}

void Archive::expect(const std::string& field, const std::string& text) {
  const std::string& content = fields_.try_emplace(prefix_ + field, text).first->second;
  if (content != text) refuse("{} is of another run: its {} is {}, not {}", name_, field, quote(content), quote(text));
}

const std::string& Archive::stored(const std::string& field) const {
  const auto found = fields_.find(prefix_ + field);
  if (found == fields_.end()) refuse("{} is damaged: it has no {}", name_, field);
  return found->second;
}

void Archive::require(bool sound, std::string_view field) const {
  if (restoring_ && !sound) refuse("{} is damaged: its {} is impossible", name_, field);
}

}  // namespace blastopt::detail
