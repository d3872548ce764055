#include "check/verify.hpp"

#include <fmt/format.h>

#include "check/refutation.hpp"
#include "check/witness.hpp"
#include "prolog/reader.hpp"

namespace musper::check {
namespace {

Source read_file(const std::filesystem::path& path) {
  if (!exists(path)) throw Rejected(path.filename().string() + " is missing");
  Warnings ignored;
  return read_source(path, ignored);
}

/// The positives that the combine stage counts. Leaving some out can only make a union cheaper.
std::vector<size_t> read_counted(Theory& theory, const Source& source) {
  std::set<Term> listed;
  prolog::Reader reader(source.name, source.text, theory.terms, theory.files.database.operators);
  while (const std::optional<prolog::Sentence> sentence = reader.next()) listed.insert(sentence->term);
  std::vector<size_t> counted;
  for (size_t at = 0; at < theory.positives.size(); ++at) {
    if (listed.contains(theory.files.examples[0].positive[at].atom)) counted.push_back(at);
  }
  return counted;
}

}  // namespace

void verify(const TaskFiles& task, const Claim& claim, const std::filesystem::path& folder,
            const std::stop_token& stop) {
  Theory theory(task, claim, stop);
  theory.read_program(read_file(folder / program_file), claim);
  const std::vector<size_t> counted = read_counted(theory, read_file(folder / counted_file));
  Cover cover(theory, counted.size());
  std::vector<Witness> witnesses;
  const std::vector<Shape> shapes = theory.shapes();
  for (size_t position = 0; position < shapes.size(); ++position) {
    const Shape& shape = shapes[position];
    const std::string name = name_of(shapes, position);
    sat::StoredFormula expected;
    try {
      for (Witness& witness : read_witnesses(theory, shape, read_file(folder / (name + ".pl")))) {
        if (witness.kind != Witness::Kind::wrong && shape.size() == 1)
          cover.add(column_of(theory, counted, witness));
        if (witness.kind != Witness::Kind::wrong && shape.size() > 1 && !costs_enough(theory, witness))
          throw Rejected("a better program may be among those of " + write_witness(theory, witness));
        witnesses.push_back(std::move(witness));
      }
      ShapeFormula formula(theory, shape, expected);
      for (const Witness& witness : witnesses) formula.add(witness);
    } catch (const Rejected& rejected) {
      throw Rejected(fmt::format("{}.pl: {}", name, rejected.what()));
    }
    check_refutation(expected, folder / (name + ".cnf"), folder / (name + ".drat"), stop);
  }
  if (const std::optional<std::vector<Column>> cheaper = cover.cheaper_choice())
    throw Rejected(fmt::format("the combine stage: the witnesses leave room for a better union of {} rules",
                               cheaper->size()));
}

}  // namespace musper::check
