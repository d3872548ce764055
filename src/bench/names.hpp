#pragma once

// A task's name is any bytes that a folder may be called. These keep it plain text wherever it is written.

#include <string>
#include <string_view>

namespace musper::bench {

/// As UTF-8, with \xE9 for a byte that is not UTF-8 or is a control character.
std::string printable(std::string_view bytes);
/// For a cell of a Markdown table.
std::string markdown_text(std::string_view text);
/// For the content of an SVG element.
std::string xml_text(std::string_view text);

}  // namespace musper::bench
