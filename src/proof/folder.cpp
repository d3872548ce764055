#include "proof/folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <vector>

#include "check/claim.hpp"
#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "sat/drat.hpp"

namespace musper::proof {
namespace {

namespace fs = std::filesystem;

bool is_part_of_a_proof(const fs::path& file) {
  const std::string name = file.filename().string();
  const std::string stem = file.stem().string();
  const bool is_of_shape = stem.starts_with("size") && stem.find('-') != std::string::npos &&
                           stem.find_first_not_of("0123456789-", 4) == std::string::npos;
  return name == check::claim_file || name == check::program_file || name == check::counted_file ||
         (is_of_shape && has_word(".pl .cnf .drat", file.extension().string()));
}

void close(std::ofstream& out, const std::string& name) {
  out.close();
  if (!out) throw std::runtime_error("cannot write " + name);
}

}  // namespace

void prepare_folder(const fs::path& folder) {
  try {
    create_directories(folder);
    const std::vector<fs::path> files(fs::directory_iterator(folder), {});
    // A lone program.pl is more likely the user's own.
    const auto is_foreign = [&](const fs::path& file) {
      return !is_part_of_a_proof(file) || (file.filename() == check::program_file && files.size() == 1);
    };
    if (const auto other = std::ranges::find_if(files, is_foreign); other != files.end())
      throw InputError(other->string(), 0, "this is no part of a proof; --proof needs a folder of its own");
    for (const fs::path& file : files) remove(file);
    if (!std::ofstream(folder / check::counted_file))
      throw InputError(folder.string(), 0, "cannot write in this folder");
    remove(folder / check::counted_file);
  } catch (const fs::filesystem_error& error) {
    throw InputError(folder.string(), 0, "cannot use this folder: " + error.code().message());
  }
}

void write_text(const fs::path& file, std::string_view text) {
  std::ofstream out(file);
  out << text;
  close(out, file.string());
}

RefutedFormula::RefutedFormula(const fs::path& stem, std::stop_token stop)
    : stem_(stem.string()), stop_(std::move(stop)), solver_(sat::cadical_with_drat(stem_ + ".drat")) {}

void RefutedFormula::store(std::span<const sat::Lit> clause) {
  throw_if_stopped(stop_);
  solver_->add_clause(clause);
  for (const sat::Lit literal : clause) (dimacs_ += fmt::format_int(literal).c_str()) += ' ';
  dimacs_ += "0\n";
  ++clauses_;
}

bool RefutedFormula::solve() {
  const Solver::Answer answer = solver_->solve({}, stop_);
  if (answer == Solver::Answer::stopped) throw Cancelled();
  return answer == Solver::Answer::satisfiable;
}

void RefutedFormula::write(std::string_view comment) {
  solver_.reset();
  // CaDiCaL leaves out the empty clause if that is one of the formula's.
  std::ofstream drat(stem_ + ".drat", std::ios::app);
  drat << "0\n";
  close(drat, stem_ + ".drat");
  std::ofstream cnf(stem_ + ".cnf");
  cnf << fmt::format("c {}\np cnf {} {}\n", printable(comment), variables(), clauses_) << dimacs_;
  close(cnf, stem_ + ".cnf");
}

}  // namespace musper::proof
