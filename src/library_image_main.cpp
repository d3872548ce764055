// A step of the build. It parses the Prolog library, so that no run has to, and writes the source file that
// defines `prolog::library_image`.
#include <fmt/os.h>
#include <fmt/ranges.h>

#include <iostream>

#include "prolog/library.hpp"

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: musper-library-image FILE");
  musper::TermStore terms;
  const std::vector<musper::prolog::LibraryClause> clauses = musper::prolog::parse_autoloaded_files(terms);
  const musper::prolog::Image image = musper::prolog::write_image(terms, clauses);
  const std::vector<unsigned char> bytes(image.texts.begin(), image.texts.end());
  fmt::ostream file = fmt::output_file(argv[1]);
  file.print(R"(#include "prolog/image.hpp"

#pragma GCC diagnostic ignored "-Woverlength-strings"

musper::prolog::ImageView musper::prolog::library_image() {{
  static constexpr uint32_t words[] = {{{}}};
  return {{words, {{"\{:03o}", {}}}}};
}}
)",
             fmt::join(image.words, ","), fmt::join(bytes, "\\"), bytes.size());
  file.close();
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
