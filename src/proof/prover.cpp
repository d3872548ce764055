#include "proof/prover.hpp"

#include <fmt/format.h>
#include <utility>

#include "prolog/writer.hpp"
#include "proof/counterexample.hpp"
#include "proof/folder.hpp"
#include "proof/ledger.hpp"

namespace musper::proof {
namespace {

using check::Witness;

class Prover {
 public:
  Prover(check::Theory& theory, const Program& claimed, std::filesystem::path folder)
      : theory_(theory), ledger_(theory, claimed), folder_(std::move(folder)) {}

  void run() {
    for (size_t position = 0; position < shapes_.size();) position = refute(position);
    for (size_t position = 0; position < shapes_.size(); ++position) {
      std::string text;
      for (auto [at, end] = ledger_.witnesses().equal_range(position); at != end; ++at)
        text += write_witness(theory_, at->second);
      write_text(folder_ / (check::name_of(shapes_, position) + ".pl"), text);
    }
    std::string counted;
    for (const size_t at : ledger_.counted())
      counted += prolog::write_constant(theory_.terms, theory_.files.examples[0].positive[at].atom) + " .\n";
    write_text(folder_ / check::counted_file, counted);
  }

 private:
  /// Gives the position of the shape to go on with, which is an earlier one if that has lost a witness.
  size_t refute(size_t position) {
    const Shape& shape = shapes_[position];
    RefutedFormula formula(folder_ / check::name_of(shapes_, position), theory_.stop);
    check::ShapeFormula hypotheses(theory_, shape, formula);
    for (auto at = ledger_.witnesses().begin(); at != ledger_.witnesses().upper_bound(position); ++at)
      hypotheses.add(at->second);
    const auto add = [&](Witness witness) {
      hypotheses.add(witness);
      ledger_.add(position, std::move(witness));
    };
    const bool one_mistake_decides = theory_.prices.of(check::size_of(shape), 0, 1) >= theory_.cost;
    for (Program last; formula.solve();) {
      const Program hypothesis =
          hypotheses.encoding().decode([&](sat::Lit literal) { return formula.holds(literal); });
      if (std::exchange(last, hypothesis) == hypothesis)
        throw check::Rejected("a procedure's answers depend on how it is called");
      const Witness weak{Witness::Kind::weak, shape, hypothesis};
      const Witness exact{Witness::Kind::exact, shape, hypothesis};
      if (ledger_.affords(weak)) {
        add(shrunk(weak));
      } else if (auto steps = one_mistake_decides
                                  ? counterexamples_.against(hypothesis, hypotheses.encoding())
                                  : std::nullopt) {
        add({Witness::Kind::wrong, shape, {}, std::move(*steps)});
      } else if (theory_.noisy && ledger_.affords(exact)) {
        add(exact);
      } else if (shape.size() > 1) {
        throw check::Rejected("it cannot rule out the program " + write_witness(theory_, exact));
      } else if (const size_t lost = ledger_.make_room_for(exact); lost <= position) {
        return lost;
      } else {
        add(theory_.noisy ? exact : shrunk(weak));
      }
    }
    formula.write(describe(shape));
    return position + 1;
  }

  /// Without each literal that it can spare. A single rule stays in one piece, since pieces multiply the work
  /// of a join.
  Witness shrunk(Witness witness) {
    for (size_t slot = 0; slot < witness.program.size(); ++slot) {
      for (size_t before = 0;
           std::exchange(before, witness.program[slot].body.size()) != witness.program[slot].body.size();) {
        for (size_t at = witness.program[slot].body.size(); at-- > 0;) {
          Witness shorter = witness;
          const Rule& rule = shorter.program[slot] = witness.program[slot].without(at);
          const bool is_one_piece = rule.connected() || ((rule.body_vars() & rule.head.vars()) == 0 &&
                                                         Rule{.body = rule.body}.connected());
          if ((is_one_piece || witness.program.size() > 1) && ledger_.affords(shorter))
            witness = std::move(shorter);
        }
      }
    }
    return witness;
  }

  [[nodiscard]] std::string describe(const Shape& shape) const {
    std::string text = "shape";
    for (const Slot& slot : shape)
      text += fmt::format(" {}:{}{}", prolog::write_literal(theory_.space, slot.head), slot.body,
                          slot.recursive ? ":recursive" : "");
    return text;
  }

  check::Theory& theory_;
  std::vector<Shape> shapes_ = theory_.shapes();
  Ledger ledger_;
  Counterexamples counterexamples_{theory_};
  std::filesystem::path folder_;
};

}  // namespace

void write_proof(const TaskFiles& task, const check::Claim& claim, const std::string& program,
                 const std::filesystem::path& folder, const std::stop_token& stop) {
  check::Theory theory(task, claim, stop);
  Prover(theory, theory.read_program({check::program_file, program}, claim), folder).run();
  write_text(folder / check::program_file, program);
  write_text(folder / check::claim_file, claim.to_json());
}

}  // namespace musper::proof
