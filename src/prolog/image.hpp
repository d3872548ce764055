#pragma once

#include <string>
#include <vector>

#include "prolog/procedure.hpp"

namespace musper::prolog {

/// A clause of the library.
struct LibraryClause {
  Clause clause;
  /// Only directives may call its predicate.
  bool loading_only = false;
};

/// Parsed clauses as plain data. Entering their terms in a store takes a tenth of the time that parsing does.
struct ImageView {
  /// The number of terms, the terms, each after its arguments, and then the clauses.
  std::span<const uint32_t> words;
  /// The atoms' names and the other texts, one after another.
  std::string_view texts;
};

struct Image {
  std::vector<uint32_t> words;
  std::string texts;
};

/// With all the terms of the store.
Image write_image(const TermStore& terms, std::span<const LibraryClause> clauses);
/// The image must be one that `write_image` gave.
std::vector<LibraryClause> read_image(ImageView image, TermStore& terms);

/// Of the files in library/ that need no `use_module`. The build makes it, with library_image_main.cpp.
ImageView library_image();

}  // namespace musper::prolog
