// Writing. Text goes to the innermost with_output_to/2, and without one nowhere, so that debugging lines
// left in a task do no harm.
#include "prolog/builtins.hpp"
#include "prolog/format.hpp"
#include "prolog/term_text.hpp"
#include "prolog/text_of.hpp"

namespace musper::prolog {
namespace {

WriteOptions write_options(Machine& m, Cell list) {
  WriteOptions options;
  for (const Cell option : m.items(list)) {
    if (m.heap().arity(option) != 1) m.domain_error("write_option", option);
    const std::string& name = m.terms().text(m.heap().name(option));
    const Cell value = m.heap().arg(option, 0);
    const bool on = value == Heap::stored(atoms::truth);
    if (name == "quoted") {
      options.quoted = on;
    } else if (name == "ignore_ops") {
      options.ignore_ops = on;
    } else if (name == "numbervars") {
      options.numbervars = on;
    } else if (name == "character_escapes") {
      options.character_escapes = on;
    } else if (name == "spacing") {
      options.spaced = m.atom_text(value) == "next_argument";
    } else if (name == "$lettered") {
      options.lettered = on;
    } else {
      m.refuse("the option " + name + " of write_term/2 is not supported");
    }
  }
  return options;
}

bool write_with_options(Machine& m, const Cell* args) {
  if (m.memory().captures.empty()) return true;
  const WriteOptions options = write_options(m, args[1]);
  const std::string text = term_text(m.terms(), m.database().operators, m.heap().store(args[0]), options);
  m.heap().charge(text.size());
  m.memory().captures.back() += text;
  return true;
}

bool format_output(Machine& m, const Cell* args) {
  std::string unseen;
  append_formatted(m, args[0], args[1], m.memory().captures.empty() ? unseen : m.memory().captures.back());
  return true;
}

/// '$end_capture'(+Type, -Text)
bool end_capture(Machine& m, const Cell* args) {
  if (m.memory().captures.empty()) return false;
  const std::string text = std::move(m.memory().captures.back());
  m.memory().captures.pop_back();
  return unify_text(m, args[1], text, text_type(m, args[0]));
}

}  // namespace

void define_output_builtins(BuiltinTable& table) {
  table.add("write_term", 2, write_with_options);
  table.add("format", 2, format_output);
  table.add("$begin_capture", 0, [](Machine& m, const Cell*) {
    m.memory().captures.emplace_back();
    return true;
  });
  table.add("$end_capture", 2, end_capture);
  table.add("$capturing", 0, [](Machine& m, const Cell*) { return !m.memory().captures.empty(); });
}

}  // namespace musper::prolog
