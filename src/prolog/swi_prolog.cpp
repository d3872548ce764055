#include "prolog/swi_prolog.hpp"

#include <fmt/format.h>

#include <charconv>

#include "logic/text.hpp"
#include "prolog/embedded.hpp"

namespace musper::prolog::swi {
namespace {

/// The listing from its first line that is not below `wanted`. It is sorted, so nothing is parsed ahead.
std::string_view lines_from(std::string_view wanted) {
  const std::string_view text = swi_prolog_listing();
  size_t low = 0;
  for (size_t high = text.size(); low < high;) {
    const size_t middle = low + (high - low) / 2;
    const size_t begin = middle == 0 ? 0 : text.rfind('\n', middle - 1) + 1;
    const size_t end = text.find('\n', begin);
    if (text.substr(begin, end - begin) < wanted) {
      low = end + 1;
    } else {
      high = begin;
    }
  }
  return text.substr(low);
}

/// The words that follow `start` on the line that begins with it.
std::optional<std::vector<std::string_view>> fields_after(std::string_view start) {
  const std::string_view rest = lines_from(start);
  const std::string_view line = rest.substr(0, rest.find('\n'));
  if (!line.starts_with(start) || (line.size() > start.size() && line[start.size()] != ' '))
    return std::nullopt;
  return words(line.substr(start.size()));
}

int number_in(std::string_view digits) {
  int value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace

std::optional<Predicate> predicate(std::string_view name, uint32_t arity) {
  const auto fields = fields_after(fmt::format("p {}/{}", name, arity));
  if (!fields) return std::nullopt;
  return Predicate{fields->front() == "iso", fields->size() > 1 ? fields->back() : ""};
}

std::optional<Library> library(std::string_view name) {
  const auto exports = fields_after(fmt::format("l {}", name));
  if (!exports || name.find(' ') != std::string_view::npos) return std::nullopt;
  Library found;
  for (const std::string_view word : *exports) {
    if (const std::vector<std::string_view> parts = words(word, ','); parts.size() == 4) {
      found.operators.push_back({number_in(parts[1]), parts[2], parts[3]});
    } else if (const size_t slash = word.rfind('/'); slash != std::string_view::npos) {
      found.predicates.emplace_back(word.substr(0, slash), number_in(word.substr(slash + 1)));
    }
  }
  return found;
}

bool is_of_class(char32_t code, CharacterClass wanted) {
  constexpr size_t prefix = std::string_view("c 000000 ").size();
  const std::string_view run = lines_from(fmt::format("c {:06x}", static_cast<uint32_t>(code)));
  return run.starts_with("c ") &&
         run.substr(prefix, run.find('\n') - prefix).find(static_cast<char>(wanted)) !=
             std::string_view::npos;
}

std::vector<OperatorDeclaration> operators() {
  std::vector<OperatorDeclaration> all;
  for (std::string_view rest = lines_from("o "); rest.starts_with("o ");
       rest.remove_prefix(rest.find('\n') + 1)) {
    const std::vector<std::string_view> fields = words(rest.substr(0, rest.find('\n')));
    all.push_back({number_in(fields[2]), fields[3], fields[1]});
  }
  return all;
}

}  // namespace musper::prolog::swi
