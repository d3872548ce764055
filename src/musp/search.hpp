#pragma once

#include "musp/checker.hpp"

namespace musper::musp {

/// The paper's Algorithm 2 for a program that fails: its subprograms that fail while none of their own do.
/// They keep their heads, and their variables keep their names.
std::vector<Program> minimal_failures(Checker& checker, const Program& program, const Failure& failure);

/// The minimal headless subprograms that the background knowledge alone refutes.
std::vector<Program> minimal_refuted(Checker& checker, const Program& program);

/// Both kinds together, less those that contain another: the minimal unsatisfiable subprograms.
/// The program need not be unsatisfiable itself.
std::vector<Program> find_musps(Checker& checker, const Program& program);

/// Whether some rule of the program has all the literals of one of the headless rules, as they are named.
bool contains_any(const Program& program, const std::vector<Program>& headless);

}  // namespace musper::musp
