#include "bias/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "logic/text.hpp"
#include "musper/error.hpp"
#include "prolog/lexer.hpp"

namespace musper::bias {
namespace {

class Scanner {
 public:
  explicit Scanner(const Source& source) : source_(source), text_(source.text) {}

  std::vector<Token> run() {
    while (at_ < text_.size()) {
      const char c = text_[at_];
      if (c == ' ' || (c >= '\t' && c <= '\r')) {
        skip_to(at_ + 1);
      } else if (ahead("\xC2\xA0") || ahead("\xEF\xBB\xBF")) {
        next_utf8(text_, at_);
      } else if (ahead("%*") && text_.find("*%", at_ + 2) != std::string_view::npos) {
        skip_to(text_.find("*%", at_ + 2) + 2);
      } else if (ahead("%*") && !ahead("%**")) {
        fail("this %* comment is never closed with *%");
      } else if (c == '%') {
        skip_to(std::min(text_.find('\n', at_), text_.size()));
      } else if (ahead("/*")) {
        if (text_.find("*/", at_ + 2) == std::string_view::npos) fail("this /* comment is never closed");
        skip_to(text_.find("*/", at_ + 2) + 2);
      } else {
        scan(c);
      }
    }
    tokens_.push_back({Token::Kind::end, "the end of the file", tokens_.empty() ? 1 : tokens_.back().line});
    return std::move(tokens_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(source_.name, line_, cause); }
  [[nodiscard]] bool ahead(std::string_view prefix) const { return text_.substr(at_).starts_with(prefix); }

  void skip_to(size_t end) {
    for (; at_ < end; ++at_) line_ += text_[at_] == '\n' ? 1 : 0;
  }

  [[nodiscard]] size_t end_of_word(size_t from) const {
    for (size_t next = from; from < text_.size(); from = next) {
      const char32_t code = next_utf8(text_, next).value_or(0);
      if (!prolog::is_name_char(code) && code != '\'') break;
    }
    return from;
  }

  void emit(Token::Kind kind, size_t end) {
    tokens_.push_back({kind, text_.substr(at_, end - at_), line_});
    at_ = end;
  }

  void scan(char c) {
    if (c == '"' || c == '\'') {
      const size_t end = text_.find_first_of(std::string{c, '\n'}, ++at_);
      if (end == std::string_view::npos || text_[end] != c)
        fail(fmt::format("this {} quote is never closed", c));
      emit(c == '"' ? Token::Kind::string : Token::Kind::name, end);
      ++at_;
    } else if (c >= '0' && c <= '9') {
      emit(Token::Kind::number, end_of_word(at_));
    } else if (c == '#') {
      emit(Token::Kind::directive, end_of_word(at_ + 1));
      if (tokens_.back().text == "#script")
        fail("#script is not supported: write out the facts that the script makes");
    } else if (const size_t end = end_of_word(at_); end > at_) {
      size_t first = std::min(text_.find_first_not_of('_', at_), end);
      const char32_t code = first < end ? next_utf8(text_, first).value_or(0) : U'A';
      emit(to_lower(code) != code ? Token::Kind::variable : Token::Kind::name, end);
      if (ahead("(")) refuse_other_systems(tokens_.back().text);
    } else {
      size_t after = at_;
      next_utf8(text_, after);
      emit(Token::Kind::symbol, has_word(":- :~ .. != <= >= == <> **", text_.substr(at_, 2))
                                    ? std::min(at_ + 2, text_.size())
                                    : after);
    }
  }

  void refuse_other_systems(std::string_view name) const {
    if (has_word("modeh modeb determination", name)) {
      fail(fmt::format(
          "{} belongs to an Aleph or Progol bias. musper reads Popper's: write head_pred(p,N) for each "
          "modeh, body_pred(p,N) for each modeb, and the modes as type/2 and direction/2",
          name));
    }
    if (name == "metarule") {
      fail(
          "metarule belongs to a Metagol bias. musper reads Popper's, which needs no metarules: write "
          "head_pred(p,N) and body_pred(p,N), and enable_recursion or enable_pi if wanted");
    }
  }

  const Source& source_;
  std::string_view text_;
  std::vector<Token> tokens_;
  size_t at_ = 0;
  int line_ = 1;
};

}  // namespace

std::vector<Token> tokenise(const Source& source) { return Scanner(source).run(); }

}  // namespace musper::bias
