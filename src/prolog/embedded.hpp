#pragma once

#include <span>
#include <string_view>

namespace musper::prolog {

/// A text file of this folder that the build puts into the program.
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

/// library/*.pl, named without folder and extension.
std::span<const EmbeddedFile> library_files();

/// swi_prolog.txt.
std::string_view swi_prolog_listing();

/// swipl_server.pl.
std::string_view swipl_server_text();

}  // namespace musper::prolog
