#pragma once

/// The whole public API. docs/library.md is its manual.
///
///     const auto task = musper::Task::load(musper::TaskPaths::in("data/family"));
///     for (const std::string& rule : musper::learn(task).program) std::cout << rule << '\n';
///
/// The library never prints, exits or handles signals, and reports bad input by throwing InputError.

#include "musper/cross_validation.hpp"
#include "musper/explain.hpp"
#include "musper/learn.hpp"
#include "musper/observer.hpp"
#include "musper/solver.hpp"
#include "musper/stages.hpp"
#include "musper/tables.hpp"

namespace musper {

/// Such as "0.1.0".
MUSPER_API std::string_view version();

}  // namespace musper
