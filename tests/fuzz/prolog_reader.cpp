// Reads each sentence as loading does, and writes it back. Directives are not run: they are programs, which
// may take as long as they like.
#include "logic/source.hpp"
#include "prolog/grammar.hpp"
#include "prolog/procedure.hpp"
#include "prolog/reader.hpp"
#include "prolog/term_text.hpp"
#include "prolog/writer.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace musper;
  // Made once, since making them takes longer than reading an input.
  static TermStore shared;
  static const prolog::Operators operators(shared);
  try {
    Warnings warnings;
    const Source source = decode_source("bk.pl", {data, data + size}, warnings);
    TermStore terms(&shared);
    prolog::Reader reader(source.name, source.text, terms, operators);
    while (const std::optional<prolog::Sentence> sentence = reader.next()) {
      if (terms.is(sentence->term, "-->", 2)) prolog::translate_grammar_rule(terms, sentence->term);
      prolog::make_clause(terms, sentence->term, {});
      prolog::write_term(terms, sentence->term);
      prolog::term_text(terms, operators, sentence->term, {.quoted = true});
    }
  } catch (const InputError&) {
    // Refusing an input is right; only a crash or a hang is a find.
  } catch (const prolog::Undecided&) {
    // And so is a term that is too deep to write.
  }
  return 0;
}
