#pragma once

#include "bias/syntax.hpp"

namespace musper::bias {

/// Popper's encoding defines predicates such as `direction_/3` and `base_clause/3`, and a bias may read them.
/// This adds rules for those that the text reads and does not define. Throws InputError at one that has a
/// meaning only inside that encoding.
void define_popper_helpers(Text& text);

}  // namespace musper::bias
