#pragma once

#include <string_view>

namespace musper::prolog {

/// The text of library.pl, which the build embeds.
std::string_view library_text();

}  // namespace musper::prolog
