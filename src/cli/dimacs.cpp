#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <iostream>
#include <sstream>

#include "cli/flags.hpp"
#include "io/output_file.hpp"
#include "musper/musper.hpp"

// The commands that hand the encoding to other solvers and take their models back: cnf and decode.
namespace musper::cli {
namespace {

Encoding encoding_of(const Flags& flags) {
  if (!flags.has("size"))
    throw InputError("--size is missing: the number of literals in a program, heads included");
  return {flags.load_task(), *flags.get<int>("size")};
}

void write_dimacs(std::ostream& out, const Encoding& encoding, int size) {
  out << fmt::format("c musper {}: the hypotheses of size {}\n", version(), size);
  for (const auto& [variable, name] : encoding.variable_names())
    out << "c var " << variable << ' ' << name << '\n';
  out << fmt::format("p cnf {} {}\n", encoding.variables(), encoding.clauses().size());
  for (const Encoding::Clause& clause : encoding.clauses()) {
    for (const int literal : clause) out << literal << ' ';
    out << "0\n";
  }
}

/// Reads the competition format, MiniSat's, or bare literals. Nothing if the solver found no model.
std::optional<std::vector<int>> read_model(const Text& text) {
  std::vector<int> literals;
  std::istringstream lines(text.content);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    std::istringstream words(line.starts_with('c') ? "" : line);
    for (std::string word; words >> word;) {
      if (word == "UNSAT" || word == "UNSATISFIABLE") return std::nullopt;
      if (word == "s" || word == "v" || word == "SAT" || word == "SATISFIABLE") continue;
      int literal = 0;
      const auto read = std::from_chars(word.data(), word.data() + word.size(), literal);
      if (read.ec != std::errc() || *read.ptr != '\0')
        throw InputError(text.name, number, fmt::format("expected a literal, but found '{}'", word));
      if (literal != 0) literals.push_back(literal);
    }
  }
  if (literals.empty()) throw InputError(text.name, 0, "it holds no model");
  return literals;
}

}  // namespace

int run_cnf(const Arguments& arguments) {
  Flags flags(
      "Usage: musper cnf TASK --size N [flags]\n\nWrites the hypotheses of one size as DIMACS, with the "
      "variable map in comments.",
      "  musper cnf data/family --size 3 > family.cnf\n");
  auto add = flags.group("Encoding");
  add("size", value<int>("N"), "literals in a program, heads included");
  add("output", value<std::string>("FILE"), "write here, not to standard output");
  flags.add_task_flags();
  if (!flags.parse(arguments, 1)) return exit_status::ok;
  std::optional<io::OutputFile> file;
  if (const auto path = flags.get<std::string>("output")) file.emplace(*path);
  const Encoding encoding = encoding_of(flags);
  write_dimacs(file ? file->stream() : std::cout, encoding, *flags.get<int>("size"));
  if (file) file->commit();
  return exit_status::ok;
}

int run_decode(const Arguments& arguments) {
  Flags flags(
      "Usage: musper decode TASK --size N [MODEL] [flags]\n\nTurns a solver's model of `musper cnf` back "
      "into a program. Give the same task, size and flags.\n"
      "Without MODEL it reads standard input.",
      "  cadical family.cnf | musper decode data/family --size 3\n");
  flags.group("Encoding")("size", value<int>("N"), "as given to `musper cnf`");
  flags.add_task_flags();
  if (!flags.parse(arguments, 2)) return exit_status::ok;
  const Encoding encoding = encoding_of(flags);
  const std::optional<std::vector<int>> model =
      read_model(read_operand(flags.operands().size() > 1 ? flags.operands()[1] : "-"));
  std::cout << (model ? fmt::format("{}\n", fmt::join(encoding.decode(*model), "\n")) : "NO SOLUTION\n");
  return exit_status::ok;
}

}  // namespace musper::cli
