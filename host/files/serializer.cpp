#include "host/files/serializer.hpp"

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

Serializer::Serializer(std::string_view bytes, std::string name) : source_(std::move(name)), restoring_(true) {
  if (!magic.starts_with(bytes.substr(0, magic.size()))) refuse("{} is not a blastopt checkpoint", source_);
  const std::size_t end = bytes.size() - word;
  if (bytes.size() < magic.size() + 2 * word || word_at(bytes.substr(end)) != hash_of(bytes.substr(0, end))) {
    refuse("{} is cut short or damaged; delete it to start again", source_);
  }
  version_ = word_at(bytes.substr(magic.size()));
  if (version_ < 1 || version_ > checkpoint_format_version)
    refuse("{} has format version {}; this blastopt reads up to {}", source_, version_, checkpoint_format_version);
  std::string_view rest = bytes.substr(0, end).substr(magic.size() + word);
  const auto next = [&] {
    require(rest.size() >= word && word_at(rest) <= rest.size() - word, "length");
    const std::string_view item = rest.substr(word, word_at(rest));
    rest.remove_prefix(word + item.size());
    return std::string(item);
  };
  while (!rest.empty()) {
    const std::string key = next();
    fields_[key] = next();
  }
}

std::string Serializer::bytes() const {
  std::string bytes(magic);
  append_word(bytes, checkpoint_format_version);
  const auto add = [&](std::string_view key, std::string_view content) {
    for (const std::string_view item : {key, content}) {
      append_word(bytes, item.size());
      bytes += item;
    }
  };
  for (const auto& [key, content] : fields_) add(key, content);
  for (const auto& [key, content] : lent_) add(key, content());
  append_word(bytes, hash_of(bytes));
  return bytes;
}

void Serializer::field(const std::string& name, std::string& text) {
  if (restoring_) {
    text = stored(name);
  } else {
    fields_[prefix_ + name] = text;
  }
}

void Serializer::expect(const std::string& name, const std::string& text) {
  const std::string& content = fields_.try_emplace(prefix_ + name, text).first->second;
  if (content != text) refuse("{} is of another run: its {} is {}, not {}", source_, name, quote(content), quote(text));
}

void Serializer::require(bool sound, std::string_view name) const {
  if (restoring_ && !sound) refuse("{} is damaged: its {} is impossible", source_, name);
}

const std::string& Serializer::stored(const std::string& name) const {
  const auto found = fields_.find(prefix_ + name);
  if (found == fields_.end()) refuse("{} is damaged: it has no {}", source_, name);
  return found->second;
}

}  // namespace blastopt::detail
