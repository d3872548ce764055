#include "musp/search.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "logic/stopwatch.hpp"
#include "logic/tuning.hpp"
#include "musp/subprograms.hpp"

namespace musper::musp {
namespace {

/// Most checks take microseconds, less than handing them to another thread would. So they start on this
/// one, and the rest go parallel once they prove slow. Only the schedule depends on the clock.
std::vector<uint8_t> check_all(Checker& checker, const std::vector<Program>& programs,
                               const Failure& failure) {
  const Stopwatch watch;
  std::vector<uint8_t> fails(programs.size());
  const auto check = [&](size_t i) { fails[i] = checker.fails(programs[i], failure) ? 1 : 0; };
  size_t next = 0;
  while (next < programs.size() && watch.seconds() < tuning::musp_serial_seconds) check(next++);
  // Isolated, or a thread that waits here could pick up a long task from the search around it.
  if (next < programs.size())
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(next, programs.size(), check); });
  return fails;
}

/// Descends from failing programs a level at a time, so that each subprogram is checked once.
std::vector<Program> descend(Checker& checker, std::vector<Program> level, const Failure& failure) {
  // A long program around a small cause has exponentially many failing subprograms, which all lead to it.
  std::vector<Program> minimal;
  while (!level.empty()) {
    std::vector<Program> children;
    std::vector<std::vector<size_t>> children_of(level.size());
    IdTable numbers;
    for (size_t parent = 0; parent < level.size(); ++parent) {
      for (Program& child : subprograms(checker.problem().space, level[parent])) {
        const size_t hash = ProgramHash{}(child);
        uint32_t number = numbers.find(hash, [&](uint32_t id) { return children[id] == child; });
        if (number == IdTable::none) {
          number = static_cast<uint32_t>(children.size());
          numbers.insert(hash, number);
          children.push_back(std::move(child));
        }
        children_of[parent].push_back(number);
      }
    }
    const std::vector<uint8_t> fails = check_all(checker, children, failure);
    for (size_t parent = 0; parent < level.size(); ++parent) {
      const std::vector<size_t>& own = children_of[parent];
      const bool least =
          std::none_of(own.begin(), own.end(), [&](size_t child) { return fails[child] != 0; });
      if (least && std::count(minimal.begin(), minimal.end(), level[parent]) == 0)
        minimal.push_back(std::move(level[parent]));
    }
    level.clear();
    for (size_t child = 0; child < children.size() && level.size() < tuning::musp_frontier; ++child) {
      if (fails[child] != 0) level.push_back(std::move(children[child]));
    }
  }
  return minimal;
}

}  // namespace

std::vector<Program> minimal_failures(Checker& checker, const Program& program, const Failure& failure) {
  return descend(checker, {program}, failure);
}

std::vector<Program> minimal_refuted(Checker& checker, const Program& program) {
  std::vector<Program> parts = headless_parts(checker.problem().space, program);
  std::erase_if(parts, [&](const Program& part) { return !checker.fails(part, totally_incomplete); });
  return descend(checker, std::move(parts), totally_incomplete);
}

bool contains_any(const Program& program, const std::vector<Program>& headless) {
  return std::any_of(headless.begin(), headless.end(), [&](const Program& part) {
    return std::any_of(program.begin(), program.end(), [&](const Rule& rule) {
      return std::all_of(part[0].body.begin(), part[0].body.end(), [&](Literal literal) {
        return std::find(rule.body.begin(), rule.body.end(), literal) != rule.body.end();
      });
    });
  });
}

std::vector<Program> find_musps(Checker& checker, const Program& program) {
  const std::vector<Program> refuted = minimal_refuted(checker, program);
  std::vector<Program> musps = refuted;
  if (!checker.fails(program, totally_incomplete)) return musps;
  for (Program& cause : minimal_failures(checker, program, totally_incomplete)) {
    if (!contains_any(cause, refuted)) musps.push_back(std::move(cause));
  }
  return musps;
}

}  // namespace musper::musp
