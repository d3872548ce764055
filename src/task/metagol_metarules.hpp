#pragma once

#include "task/metagol_ibk.hpp"

namespace musper {

/// Gives the bias its metarules, once for each of the `learned` predicates as the head, and the bounds that
/// they need. The bias must have its body_preds. Throws InputError.
///
/// The search takes only atoms with distinct variables. So a metarule with anything else becomes one for each
/// predicate that could stand there:
/// `[Q,A,A]` gives the literal `knows(A,A)`, and `[Q,A,B,F]` gives `map(A,B,f_1)`. One with `@` tests is
/// taken both with and without them.
void read_metarules(const MetagolFile& file, const std::vector<std::string>& learned,
                    const std::map<prolog::Key, Interpreted>& interpreted, const bias::Bounds& bounds);

}  // namespace musper
