// The bias's grounder against clingo, on random stratified programs. Their atoms in(1) to in(3) stand for the
// hypothesis: clingo tries all eight choices of them, and the grounder's circuit is evaluated on the same.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "bias/grounder.hpp"
#include "logic/program.hpp"
#include "logic/text.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"

namespace musper::bias {
namespace {

using Model = std::set<std::string>;
constexpr int layers = 4;
constexpr int choices = 3;

class ProgramWriter {
 public:
  explicit ProgramWriter(uint32_t seed) : random_(seed) {}

  std::string program() {
    std::string text = "#const k = 2.\np0(X,X+1) :- in(X).\n";
    for (int fact = 0; fact < 4; ++fact) text += fmt::format("p0({},{}).\n", constant(), constant());
    for (layer_ = 1; layer_ < layers; ++layer_) {
      for (int rule = 0; rule < 2; ++rule) text += this->rule();
      if (random_() % 4 == 0) text += fmt::format("p{0}(X,Z) :- p{0}(X,Y), {1}(Y,Z).\n", layer_, lower());
    }
    return text;
  }

 private:
  std::string pick(const std::vector<std::string>& options) { return options[random_() % options.size()]; }
  std::string lower() { return fmt::format("p{}", random_() % layer_); }
  std::string relation() { return pick({"=", "!=", "<", "<=", ">", ">="}); }
  std::string constant() {
    return pick({"0", "1", "2", "3", "-1", "k", "a", "b", "\"s\"", "f(1)", "g(a,0)", "(1,)", "(2,a)", "1..2",
                 "(0;a)", "#inf", "#sup"});
  }
  std::string term() {
    return pick({"X", "Y", "X", "Y", "X+Y", "X-1", "X*Y", "X/2", "Y\\2", "X/Y", "X**2", "2**(X\\3)", "|X-Y|",
                 "f(X)", "(X,Y)", "1", "a"});
  }

  std::string aggregate() {
    const auto element = [&] {
      return pick({fmt::format("A : {}(A,_)", lower()), fmt::format("B,A : {}(A,B)", lower()),
                   fmt::format("B : {}(X,B), B {} Y", lower(), relation()), "A : in(A)",
                   fmt::format("0-A,a : in(A), not {}(A,_)", lower())});
    };
    const std::string function = pick({"#count", "#sum", "#sum+", "#min", "#max"});
    const std::string first = element();
    return fmt::format("{}{{ {}{} }}", function, first, random_() % 3 == 0 ? "; " + element() : "");
  }

  std::string condition() {
    const std::string bound = pick({"0", "1", "2", "3", "-1", "X", "a", "#sup"});
    switch (random_() % 9) {
      case 0: return fmt::format("not {}({},_)", lower(), pick({"X", "Y", "1", "f(X)"}));
      case 1: return fmt::format("{} {} {}", term(), relation(), term());
      case 2: return fmt::format("{}{} {} {}", pick({"", "not "}), aggregate(), relation(), bound);
      case 3: return fmt::format("{} {} {} {} 3", bound, relation(), aggregate(), relation());
      case 4: return fmt::format("{}(A,_) : in(A), A {} X", lower(), relation());
      case 5: return fmt::format("1 {{ {}(X,A) : in(A) }} 2", lower());
      case 6: return fmt::format("{}in({})", pick({"", "not ", "not not "}), pick({"1", "X", "1;2", "2..3"}));
      case 7: return fmt::format("X {} {}", relation(), constant());
      default: return fmt::format("{}(Y,_)", lower());
    }
  }

  std::string rule() {
    if (random_() % 4 == 0)
      return fmt::format("p{}(X,N) :- {}(X,Y), N = {}.\n", layer_, lower(), aggregate());
    return fmt::format("p{}({},{}) :- {}(X,Y); {}.\n", layer_, term(), term(), lower(), condition());
  }

  std::mt19937 random_;
  int layer_ = 1;
};

std::set<Model> models_of_grounder(const std::string& program) {
  Text text;
  parse({"bias.pl", program}, text);
  Circuit circuit;
  const Term in = text.terms.atom("in");
  const auto provide = [&](Signature signature) {
    std::vector<Atom> atoms;
    for (int i = 0; signature.first == in && i < choices; ++i)
      atoms.push_back({text.terms.compound(in, {text.terms.integer(i + 1)}), circuit.input(i), 0});
    return atoms;
  };
  Grounder grounder(text, text.terms, circuit, provide, {});
  std::vector<Atom> all = grounder.atoms({in, 1});
  for (int layer = 0; layer < layers; ++layer)
    std::ranges::copy(grounder.atoms({text.terms.atom(fmt::format("p{}", layer)), 2}),
                      std::back_inserter(all));
  std::set<Model> models;
  for (int chosen = 0; chosen < 1 << choices; ++chosen) {
    Model model;
    for (const Atom& atom : all) {
      if (circuit.evaluate(atom.signal, [&](int input) { return has_bit(chosen, input); }))
        model.insert(write_term(text.terms, atom.term));
    }
    models.insert(model);
  }
  return models;
}

TEST(Grounder, GivesTheModelsOfClingo) {
  const testing_support::Scratch scratch;
  if (!scratch.has_program("clingo")) GTEST_SKIP() << "clingo is not installed";
  uint32_t refused = 0;
  const uint32_t count = reference::seeds(300);
  for (uint32_t seed = 0; seed < count; ++seed) {
    const std::string program = ProgramWriter(seed).program();
    scratch.write("bias.lp", program + "{ in(1..3) }.\n");
    const std::string out = scratch.run("clingo -V0 -Wnone bias.lp 0").out;
    std::set<Model> expected;
    for (const std::string_view line : words(out, '\n')) {
      const std::vector<std::string_view> atoms = words(line);
      if (line != "SATISFIABLE") expected.emplace(atoms.begin(), atoms.end());
    }
    try {
      EXPECT_EQ(models_of_grounder(program), expected) << "seed " << seed << '\n' << program;
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_LE(refused, count / 10);
}

}  // namespace
}  // namespace musper::bias
