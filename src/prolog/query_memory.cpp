#include "prolog/query_memory.hpp"

#include "prolog/builtins.hpp"
#include "prolog/machine.hpp"

namespace musper::prolog {
namespace {

using State = QueryMemory::Table::State;

/// A task can call these built-ins itself, so a handle is checked before it is used.
size_t handle(Machine& m, Cell cell, size_t count) {
  const auto value = static_cast<size_t>(m.integer(cell));
  if (value >= count) m.type_error("handle", cell);
  return value;
}

bool unify_copies(Machine& m, Cell list, const std::vector<Term>& terms) {
  if (std::all_of(terms.begin(), terms.end(), [&](Term term) { return m.terms().ground(term); })) {
    m.heap().charge(terms.size());
    return m.unify_term(list, m.terms().list(terms));
  }
  std::vector<Cell> cells;
  cells.reserve(terms.size());
  for (const Term term : terms) cells.push_back(m.heap().build(term));
  return m.heap().unify(list, m.heap().list(cells));
}

void depend_on(QueryMemory& memory, size_t position) {
  if (position >= memory.running.size()) return;
  memory.running[position].cyclic = true;
  size_t& oldest = memory.tables[memory.running.back().table].oldest_met;
  oldest = std::min(oldest, position);
}

/// '$table_enter'(+Goal, -Table, -Solve): Solve is `true` if the goal's clauses must be run.
bool table_enter(Machine& m, const Cell* args) {
  QueryMemory& memory = m.memory();
  const size_t id =
      memory.table_of_goal.try_emplace(m.heap().store(args[0]), memory.tables.size()).first->second;
  if (id == memory.tables.size()) memory.tables.emplace_back();
  QueryMemory::Table& table = memory.tables[id];
  const bool solve = table.state == State::idle;
  if (solve) {
    table.state = State::running;
    table.oldest_met = memory.running.size();
    memory.running.push_back({id, memory.followers.size(), memory.answers});
  } else if (table.state != State::complete) {
    depend_on(memory, table.oldest_met);
  }
  return m.unify_integer(args[1], static_cast<int64_t>(id)) &&
         m.unify_term(args[2], solve ? atoms::truth : atoms::nil);
}

bool table_add(Machine& m, const Cell* args) {
  QueryMemory::Table& table = m.memory().tables[handle(m, args[0], m.memory().tables.size())];
  if (const Term answer = m.heap().store(args[1]); table.known.insert(answer).second) {
    table.answers.push_back(answer);
    ++m.memory().answers;
  }
  return true;
}

/// '$table_leave'(+Table) ends a round, and fails if another is needed.
bool table_leave(Machine& m, const Cell* args) {
  QueryMemory& memory = m.memory();
  const size_t id = handle(m, args[0], memory.tables.size());
  if (memory.running.empty() || memory.running.back().table != id) {
    throw Undecided{"an exception was caught across a tabled goal"};
  }
  QueryMemory::Table& table = memory.tables[id];
  QueryMemory::Running& running = memory.running.back();
  if (table.oldest_met + 1 < memory.running.size()) {
    table.state = State::solved_this_round;
    for (size_t i = running.first_follower; i < memory.followers.size(); ++i) {
      memory.tables[memory.followers[i]].oldest_met = table.oldest_met;
    }
    memory.followers.push_back(id);
    memory.running.pop_back();
    depend_on(memory, table.oldest_met);
    return true;
  }
  const bool settled = !running.cyclic || running.answers_before == memory.answers;
  for (size_t i = running.first_follower; i < memory.followers.size(); ++i) {
    memory.tables[memory.followers[i]].state = settled ? State::complete : State::idle;
  }
  memory.followers.resize(running.first_follower);
  running.answers_before = memory.answers;
  if (settled) {
    table.state = State::complete;
    memory.running.pop_back();
  }
  return settled;
}

}  // namespace

QueryMemory QueryMemory::completed_tables() && {
  constexpr uint64_t most_kept = 500'000;
  QueryMemory kept;
  if (!running.empty() || tables.size() + answers > most_kept) return kept;
  kept.table_of_goal = std::move(table_of_goal);
  kept.tables = std::move(tables);
  kept.answers = answers;
  return kept;
}

void define_memory_builtins(BuiltinTable& table) {
  table.add("$bag_open", 1, [](Machine& m, const Cell* args) {
    m.memory().bags.emplace_back();
    return m.unify_integer(args[0], static_cast<int64_t>(m.memory().bags.size()) - 1);
  });
  table.add("$bag_add", 2, [](Machine& m, const Cell* args) {
    m.memory().bags[handle(m, args[0], m.memory().bags.size())].push_back(m.heap().store(args[1]));
    return true;
  });
  table.add("$bag_close", 2, [](Machine& m, const Cell* args) {
    const size_t id = handle(m, args[0], m.memory().bags.size());
    const std::vector<Term> bag = std::move(m.memory().bags[id]);
    m.memory().bags.resize(id);
    return unify_copies(m, args[1], bag);
  });
  table.add("$counter", 1, [](Machine& m, const Cell* args) {
    m.memory().counters.push_back(0);
    return m.unify_integer(args[0], std::ssize(m.memory().counters) - 1);
  });
  table.add("$count", 2, [](Machine& m, const Cell* args) {
    return m.unify_integer(args[1], ++m.memory().counters[handle(m, args[0], m.memory().counters.size())]);
  });
  table.add("$set", 1, [](Machine& m, const Cell* args) {
    m.memory().sets.emplace_back();
    return m.unify_integer(args[0], std::ssize(m.memory().sets) - 1);
  });
  table.add("$is_new", 2, [](Machine& m, const Cell* args) {
    return m.memory().sets[handle(m, args[0], m.memory().sets.size())].insert(m.heap().store(args[1])).second;
  });
  table.add("$table_enter", 3, table_enter);
  table.add("$table_add", 2, table_add);
  table.add("$table_leave", 1, table_leave);
  table.add("$table_answers", 2, [](Machine& m, const Cell* args) {
    return unify_copies(m, args[1], m.memory().tables[handle(m, args[0], m.memory().tables.size())].answers);
  });
}

}  // namespace musper::prolog
