#pragma once

#include "logic/terms.hpp"

namespace musper::prolog {

/// Turns `Head --> Body` into a clause. Gives `no_term` if it is not a well-formed grammar rule.
Term translate_grammar_rule(TermStore& terms, Term rule);

}  // namespace musper::prolog
