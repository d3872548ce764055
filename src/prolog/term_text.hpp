#pragma once

#include <string>

#include "prolog/operators.hpp"

namespace musper::prolog {

/// The options of write_term/2.
struct WriteOptions {
  bool quoted = false;
  bool ignore_ops = false;
  /// '$VAR'(1) is written as B.
  bool numbervars = false;
  /// Without them, a quote within quotes is doubled, and other characters stand as they are.
  bool character_escapes = true;
  /// A space follows the comma between arguments.
  bool spaced = false;
  /// Variables are A, B and so on, and _ where they occur once, as write_canonical/1 has them.
  bool lettered = false;
};

/// The text that SWI-Prolog's write_term/2 gives, operators and all: `- 1+ -2*(a,b)`.
/// Throws Undecided if the term is too deep or too long.
std::string term_text(const TermStore& terms, const Operators& operators, Term term, WriteOptions options);

}  // namespace musper::prolog
