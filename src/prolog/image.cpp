#include "prolog/image.hpp"

#include <utility>

namespace musper::prolog {
namespace {

/// Every store begins with the same atoms, and no text leads to the first.
constexpr Term first_own_term = atoms::names.size();

void write_term_record(const TermStore& terms, Term term, Image& image) {
  std::vector<uint32_t>& words = image.words;
  const auto write_wide = [&](uint64_t value) {
    words.insert(words.end(), {static_cast<uint32_t>(value >> 32U), static_cast<uint32_t>(value)});
  };
  words.push_back(static_cast<uint32_t>(terms.kind(term)));
  switch (terms.kind(term)) {
    case TermKind::variable: return words.push_back(terms.variable_number(term));
    case TermKind::real: return write_wide(std::bit_cast<uint64_t>(terms.real_value(term)));
    case TermKind::integer: return write_wide(static_cast<uint64_t>(terms.integer_value(term)));
    case TermKind::compound:
      words.insert(words.end(), {terms.name(term), terms.arity(term)});
      for (const Term arg : terms.args(term)) words.push_back(arg);
      return;
    default: words.push_back(static_cast<uint32_t>(terms.text(term).size())); image.texts += terms.text(term);
  }
}

class ImageReader {
 public:
  ImageReader(ImageView image, TermStore& terms) : left_(image), terms_(terms) {}

  std::vector<LibraryClause> read() {
    for (Term term = 0; term < first_own_term; ++term) entered_.push_back(term);
    for (const uint32_t count = word(); entered_.size() < count;) entered_.push_back(enter_term());
    std::vector<LibraryClause> clauses;
    // The members of a braced list are evaluated in order.
    while (!left_.words.empty())
      clauses.push_back({{term(), term(), word(), {0, static_cast<int>(word())}}, word() != 0});
    return clauses;
  }

 private:
  uint32_t word() { return std::exchange(left_.words, left_.words.subspan(1)).front(); }
  uint64_t wide() {
    const uint64_t high = word();
    return high << 32U | word();
  }
  std::string_view text() {
    const uint32_t length = word();
    return std::exchange(left_.texts, left_.texts.substr(length)).substr(0, length);
  }
  Term term() { return entered_[word()]; }

  Term enter_term() {
    switch (static_cast<TermKind>(word())) {
      case TermKind::variable: return terms_.variable(word());
      case TermKind::real: return terms_.real(std::bit_cast<double>(wide()));
      case TermKind::integer: return terms_.integer(static_cast<int64_t>(wide()));
      case TermKind::big_integer: return terms_.big_integer(text());
      case TermKind::atom: return terms_.atom(text());
      case TermKind::string: return terms_.string(text());
      case TermKind::compound: break;
    }
    const Term name = term();
    args_.resize(word());
    for (Term& arg : args_) arg = term();
    return terms_.compound(name, args_);
  }

  ImageView left_;
  TermStore& terms_;
  /// By their numbers in the image.
  std::vector<Term> entered_;
  std::vector<Term> args_;
};

}  // namespace

Image write_image(const TermStore& terms, std::span<const LibraryClause> clauses) {
  Image image{{terms.size()}, {}};
  for (Term term = first_own_term; term < terms.size(); ++term) write_term_record(terms, term, image);
  for (const auto& [clause, loading_only] : clauses)
    image.words.insert(image.words.end(), {clause.head, clause.body, clause.variables,
                                           static_cast<uint32_t>(clause.place.line), loading_only ? 1U : 0U});
  return image;
}

std::vector<LibraryClause> read_image(ImageView image, TermStore& terms) {
  return ImageReader(image, terms).read();
}

}  // namespace musper::prolog
