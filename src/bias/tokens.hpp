#pragma once

#include <string_view>
#include <vector>

#include "logic/source.hpp"

namespace musper::bias {

/// A word of a bias file. Its text points into the source.
struct Token {
  enum class Kind : uint8_t { name, variable, number, string, directive, symbol, end };
  Kind kind = Kind::end;
  /// Without its quotes, if it has any.
  std::string_view text;
  int line = 0;
};

/// The tokens of a bias file, the last of kind `end`. Throws InputError, also for another system's bias.
std::vector<Token> tokenise(const Source& source);

}  // namespace musper::bias
