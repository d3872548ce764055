#pragma once

#include <filesystem>
#include <string_view>

#include "sat/formula.hpp"

namespace musper::proof {

/// Makes the folder, or takes an earlier proof out of it. Throws InputError if it cannot, or the folder holds
/// anything else.
void prepare_folder(const std::filesystem::path& folder);

/// Throws std::runtime_error, as does all that writes here.
void write_text(const std::filesystem::path& file, std::string_view text);

/// A formula that goes to CaDiCaL, and is written out with its refutation.
class RefutedFormula : public sat::Formula {
 public:
  /// Its files are `stem` with `.cnf` and `.drat`.
  RefutedFormula(const std::filesystem::path& stem, std::stop_token stop);

  /// Throws Cancelled.
  bool solve();
  bool holds(sat::Lit literal) { return solver_->value(std::abs(literal)) == (literal > 0); }
  /// After `solve` has said no.
  void write(std::string_view comment);

 private:
  void store(std::span<const sat::Lit> clause) override;

  std::string stem_;
  std::stop_token stop_;
  std::unique_ptr<Solver> solver_;
  std::string dimacs_;
  size_t clauses_ = 0;
};

}  // namespace musper::proof
