#include "prolog/machine.hpp"

#include "logic/stop.hpp"
#include "prolog/builtins.hpp"
#include "prolog/support.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

struct Waiting {
  Gap gap;
};

constexpr uint32_t most_builtin_arguments = 8;
constexpr size_t deepest_stack = size_t{1} << 23U;

}  // namespace

void define_control(BuiltinTable& table) {
  table.add(",", 2, Control::conjunction);
  table.add(";", 2, Control::disjunction);
  table.add("|", 2, Control::disjunction);
  table.add("->", 2, Control::if_then);
  table.add("*->", 2, Control::soft_if_then);
  table.add("\\+", 1, Control::negation);
  table.add("!", 0, Control::cut);
  table.add("$soft_cut", 0, Control::soft_cut);
  for (uint32_t arity = 1; arity <= 11; ++arity) table.add("call", arity, Control::call);
  table.add(":", 2, Control::qualified);
  table.add("$own", 1, Control::own_goal);
  table.add("catch", 3, Control::catch_goal);
  table.add("$catch_exit", 0, Control::catch_exit);
  table.add("$untabled", 1, Control::untabled);
  table.add("$clause", 3, Control::clause);
  table.add("true", 0, [](Machine&, const Cell*) { return true; });
  table.add("fail", 0, [](Machine&, const Cell*) { return false; });
  table.add("false", 0, [](Machine&, const Cell*) { return false; });
  table.add("throw", 1, [](Machine& m, const Cell* args) -> bool {
    if (Heap::is_variable(args[0])) m.raise("instantiation_error");
    throw Thrown{m.heap().store(args[0])};
  });
  table.add("$undecided", 1,
            [](Machine& m, const Cell* args) -> bool { throw Undecided{m.atom_text(args[0])}; });
  table.add("$refuse", 1, [](Machine& m, const Cell* args) -> bool { m.refuse(m.atom_text(args[0])); });
  table.add("$wait", 1, [](Machine& m, const Cell* args) -> bool {
    throw Waiting{{m.atom_text(args[0]), m.scope().place}};
  });
}

Run Machine::solve(const Query& query, const std::function<bool()>& on_answer) {
  heap_.reset(query.budget, query.occurs_check || database_.occurs_check);
  overlay_ = query.overlay;
  ++queries_;
  if (!memory_.empty()) memory_ = query.keeps_tables ? std::move(memory_).completed_tables() : QueryMemory();
  frames_.clear();
  choices_.clear();
  next_ = done;
  query_bindings_.assign(terms_.variable_count(query.goal), Heap::no_cell);
  try {
    push(heap_.build(query.goal, query_bindings_), 0, {query.place, query.module, query.module});
    for (;;) {
      try {
        const Ending ending = run(on_answer);
        return {ending, heap_.steps(), {}};
      } catch (const Thrown& thrown) {
        if (recover(thrown.ball)) continue;
        const Term cause = terms_.is(thrown.ball, "error", 2) ? terms_.arg(thrown.ball, 0) : thrown.ball;
        return {Ending::error, heap_.steps(), write_term(terms_, cause)};
      }
    }
  } catch (const Undecided& undecided) {
    // A goal such as `length(L,1000000000)` is charged in full, and given up before it does the work.
    return {Ending::undecided, std::min(heap_.steps(), query.budget), undecided.reason};
  } catch (const Waiting& waiting) {
    return {Ending::undecided, heap_.steps(), waiting.gap.what, waiting.gap};
  }
}

Ending Machine::run(const std::function<bool()>& on_answer) {
  // At the start too, since many short queries add up.
  for (uint32_t count = 0;; ++count) {
    if (count % 4096 == 0) {
      throw_if_stopped(stop_);
      if (frames_.size() > deepest_stack || choices_.size() > deepest_stack) throw Undecided{};
    }
    if (next_ != done) {
      if (step()) continue;
    } else if (!on_answer()) {
      return Ending::satisfied;
    }
    if (!backtrack()) return Ending::exhausted;
  }
}

void Machine::push(Cell goal, uint32_t cut, const Scope& scope) {
  frames_.push_back({goal, next_, cut, scope});
  next_ = static_cast<uint32_t>(frames_.size()) - 1;
}

void Machine::choose(Choice::Kind kind, const Frame& frame, const Candidates& candidates) {
  choices_.push_back({kind, heap_.mark(), static_cast<uint32_t>(frames_.size()), frame, candidates});
}

bool Machine::backtrack() {
  while (!choices_.empty()) {
    const Choice choice = choices_.back();
    choices_.pop_back();
    heap_.undo(choice.mark);
    frames_.resize(choice.frames);
    next_ = choice.frame.next;
    if (choice.kind == Choice::Kind::goal) {
      push(choice.frame.goal, choice.frame.cut, choice.frame.scope);
      return true;
    }
    if (choice.kind == Choice::Kind::clauses && try_clauses(choice.frame, choice.candidates)) return true;
  }
  return false;
}

// A catch/3 is active exactly while its exit marker is in the continuation.
bool Machine::recover(Term ball) {
  const Cell marker = Heap::stored(atoms::catch_exit);
  while (next_ != done) {
    const Frame frame = frames_[next_];
    next_ = frame.next;
    if (frame.goal != marker || frame.cut >= depth()) continue;
    const Choice barrier = choices_[frame.cut];
    if (barrier.kind != Choice::Kind::barrier || heap_.arity(barrier.frame.goal) != 3) continue;
    choices_.resize(frame.cut);
    heap_.undo(barrier.mark);
    if (heap_.unify(heap_.arg(barrier.frame.goal, 1), heap_.build(ball))) {
      push(heap_.arg(barrier.frame.goal, 2), depth(), barrier.frame.scope);
      return true;
    }
    heap_.undo(barrier.mark);
  }
  return false;
}

const Procedure* Machine::find_anew(Key key, ModuleId home) const {
  if (overlay_ != nullptr && home != system_module) {
    const Module& module = database_.modules[home];
    const auto found = overlay_->find(key);
    const bool shadowed = home != user_module && (module.library || module.procedures.contains(key));
    if (found != overlay_->end() && !shadowed) return &found->second;
  }
  return database_.find(key, home);
}

const Procedure* Machine::find(Key key, ModuleId home) const {
  if (consulter_ != nullptr) return find_anew(key, home);
  const uint64_t overlay = overlay_ != nullptr && home != system_module ? queries_ : 0;
  Found& recent = recent_[mix(key, home) % recent_.size()];
  if (recent.procedure == nullptr || recent.key != key || recent.home != home || recent.overlay != overlay)
    recent = {key, home, overlay, find_anew(key, home)};
  return recent.procedure;
}

const Procedure& Machine::lookup(const Frame& frame) {
  const Term name = heap_.name(frame.goal);
  if (name == no_term || terms_.kind(name) != TermKind::atom) type_error("callable", frame.goal);
  const Key key = key_of(name, heap_.arity(frame.goal));
  const Procedure* procedure = find(key, frame.scope.home);
  if (procedure == nullptr) return undefined(key, frame);
  if (procedure->gap) database_.refuse(gap_at(*procedure->gap, frame.scope.place));
  if (procedure->loading_only && consulter_ == nullptr) refuse(only_in_directives(terms_, key));
  return *procedure;
}

const Procedure& Machine::undefined(Key key, const Frame& frame) {
  if (const std::optional<Gap> gap = missing_predicate(database_, terms_, key, frame.scope.place))
    database_.refuse(*gap);
  if (database_.modules[frame.scope.home].unknown_fails) return database_.system.at(key_of(atoms::fail, 0));
  raise("existence_error", {terms_.atom("procedure"),
                            terms_.compound(atoms::slash, {name_of(key), terms_.integer(arity_of(key))})});
}

bool Machine::step() {
  Frame frame = frames_[next_];
  // The newest frame is garbage once taken, unless a choice may come back to it.
  if (next_ + 1 == frames_.size() && (choices_.empty() || choices_.back().frames <= next_))
    frames_.pop_back();
  next_ = frame.next;
  frame.goal = heap_.resolve(frame.goal);
  for (; heap_.is(frame.goal, atoms::comma, 2); frame.goal = heap_.arg(frame.goal, 0), frame.next = next_) {
    heap_.charge();
    push(heap_.arg(frame.goal, 1), frame.cut, frame.scope);
  }
  heap_.charge();
  scope_ = frame.scope;
  const Procedure& procedure = lookup(frame);
  if (procedure.builtin != nullptr || procedure.shortcut != nullptr) {
    std::array<Cell, most_builtin_arguments> args{};
    for (uint32_t i = 0, count = std::min(heap_.arity(frame.goal), most_builtin_arguments); i < count; ++i)
      args[i] = heap_.arg(frame.goal, i);
    if (procedure.builtin != nullptr) return procedure.builtin(*this, args.data());
    if (const std::optional<bool> answer = procedure.shortcut(*this, args.data())) return *answer;
  }
  if (procedure.control != Control::none) return run_control(procedure.control, frame);
  if (!procedure.meta.empty()) frame.goal = with_qualified_arguments(procedure, frame);
  if (!procedure.tabled) return try_clauses(frame, candidates_for(procedure, frame.goal));
  const Cell module = Heap::stored(database_.modules[procedure.module].name);
  push(heap_.compound(terms_.atom("$tabled"), std::array{module, frame.goal}), depth(),
       {frame.scope.place, system_module, procedure.module});
  return true;
}

void Machine::if_then_else(const Frame& frame, Cell test, Cell then, Cell otherwise, bool soft) {
  const uint32_t before = depth();
  choose(Choice::Kind::goal, {otherwise, frame.next, frame.cut, frame.scope}, {});
  push(then, frame.cut, frame.scope);
  push(Heap::stored(soft ? atoms::soft_cut : atoms::cut), before, {{}, system_module});
  push(test, depth(), frame.scope);
}

bool Machine::run_control(Control control, const Frame& frame) {
  const auto arg = [&](uint32_t index) { return heap_.arg(frame.goal, index); };
  const Cell fail = Heap::stored(atoms::fail);
  switch (control) {
    case Control::disjunction:
      if (const bool soft = heap_.is(arg(0), atoms::soft_arrow, 2);
          soft || heap_.is(arg(0), atoms::arrow, 2)) {
        if_then_else(frame, heap_.arg(arg(0), 0), heap_.arg(arg(0), 1), arg(1), soft);
      } else {
        choose(Choice::Kind::goal, {arg(1), frame.next, frame.cut, frame.scope}, {});
        push(arg(0), frame.cut, frame.scope);
      }
      break;
    case Control::if_then:
    case Control::soft_if_then:
      if_then_else(frame, arg(0), arg(1), fail, control == Control::soft_if_then);
      break;
    case Control::negation: if_then_else(frame, arg(0), fail, Heap::stored(atoms::truth), false); break;
    case Control::cut: choices_.resize(std::min(frame.cut, depth())); break;
    case Control::soft_cut:
      if (frame.cut < depth()) choices_[frame.cut].kind = Choice::Kind::barrier;
      break;
    case Control::call: call(frame); break;
    case Control::qualified: {
      Frame inner = frame;
      strip_module(inner.goal, inner.scope);
      push(inner.goal, frame.cut, inner.scope);
      break;
    }
    case Control::own_goal: push(arg(0), depth(), {frame.scope.place, system_module, scope_.context}); break;
    case Control::catch_goal:
      choose(Choice::Kind::barrier, frame, {});
      push(Heap::stored(atoms::catch_exit), depth() - 1, {{}, system_module});
      push(arg(0), depth(), frame.scope);
      break;
    case Control::untabled: {
      const Frame inner{arg(0), frame.next, frame.cut, {scope_.place, scope_.context, scope_.context}};
      return try_clauses(inner, candidates_for(lookup(inner), inner.goal));
    }
    case Control::clause: return inspect_clauses(frame);
    default: break;
  }
  return true;
}

void Machine::strip_module(Cell& goal, Scope& scope) {
  for (; heap_.is(goal, atoms::colon, 2); goal = heap_.arg(goal, 1)) {
    heap_.charge();
    const Cell name = heap_.arg(goal, 0);
    if (heap_.kind(name) != TermKind::atom) type_error("module", name);
    scope.home = database_.module_for_call(terms_, Heap::term_of(name));
    if (!database_.modules[scope.home].library) scope.context = scope.home;
  }
}

void Machine::call(const Frame& frame) {
  Scope scope{frame.scope.place, frame.scope.context, frame.scope.context};
  Cell goal = heap_.arg(frame.goal, 0);
  strip_module(goal, scope);
  if (heap_.arity(frame.goal) > 1) {
    if (Heap::is_variable(goal) || terms_.kind(heap_.name(goal)) != TermKind::atom)
      type_error("callable", goal);
    std::vector<Cell> args;
    for (uint32_t i = 0; i < heap_.arity(goal); ++i) args.push_back(heap_.arg(goal, i));
    for (uint32_t i = 1; i < heap_.arity(frame.goal); ++i) args.push_back(heap_.arg(frame.goal, i));
    heap_.charge(args.size());
    goal = heap_.compound(heap_.name(goal), args);
  }
  push(goal, depth(), scope);
}

/// A `meta_predicate` gets its goals with the caller's module in front.
Cell Machine::with_qualified_arguments(const Procedure& procedure, const Frame& frame) {
  const Cell module = Heap::stored(database_.modules[frame.scope.context].name);
  std::vector<Cell> args;
  for (uint32_t i = 0; i < procedure.meta.size(); ++i) {
    const Cell arg = heap_.arg(frame.goal, i);
    const bool plain = procedure.meta[i] == '-' || heap_.is(arg, atoms::colon, 2);
    args.push_back(plain ? arg : heap_.compound(atoms::colon, std::array{module, arg}));
  }
  return heap_.compound(heap_.name(frame.goal), args);
}

const Procedure* Machine::procedure_of(Cell& head) {
  Scope scope{scope_.place, scope_.context, scope_.context};
  strip_module(head, scope);
  if (Heap::is_variable(head) || terms_.kind(heap_.name(head)) != TermKind::atom)
    type_error("callable", head);
  return find(key_of(heap_.name(head), heap_.arity(head)), scope.home);
}

bool Machine::inspect_clauses(Frame frame) {
  Cell head = heap_.arg(frame.goal, 0);
  const Procedure* procedure = procedure_of(head);
  const Key key = key_of(heap_.name(head), heap_.arity(head));
  if (procedure == nullptr && !swi::predicate(terms_.text(name_of(key)), arity_of(key))) return false;
  if (procedure == nullptr || procedure->library)
    refuse("reading the clauses of the built-in " + write_indicator(terms_, key) + " is not supported");
  if (procedure->gap) database_.refuse(*procedure->gap);
  frame.goal =
      heap_.compound(atoms::neck, std::array{head, heap_.arg(frame.goal, 1), heap_.arg(frame.goal, 2)});
  Candidates candidates = candidates_for(*procedure, head);
  candidates.as_data = true;
  return try_clauses(frame, candidates);
}

Machine::Candidates Machine::candidates_for(const Procedure& procedure, Cell head) {
  constexpr uint32_t few = 8;
  Candidates candidates{&procedure, procedure.first_left(), static_cast<uint32_t>(procedure.clauses.size()),
                        procedure.shift(), database_.generation};
  uint32_t count = candidates.end - candidates.at;
  const uint32_t indexed = std::min(heap_.arity(head), Procedure::indexed_arguments);
  for (uint32_t i = 0; i < indexed && count > few; ++i) {
    const Cell value = heap_.arg(head, i);
    if (!Heap::is_stored(value)) continue;
    const std::optional<Procedure::Chain> chain = procedure.matching(terms_, i, Heap::term_of(value));
    if (!chain || chain->count >= count) continue;
    count = chain->count;
    candidates.at = chain->first;
    candidates.end = count == 0 ? 0 : chain->last + 1;
    candidates.argument = static_cast<uint8_t>(i);
  }
  return candidates;
}

bool Machine::matches_as_data(const Clause& clause, Cell goal, int64_t number) {
  return heap_.match(clause.head, heap_.arg(goal, 0), bindings_) &&
         heap_.unify(heap_.arg(goal, 1), heap_.build(clause.body, bindings_)) &&
         unify_integer(heap_.arg(goal, 2), number);
}

bool Machine::try_clauses(const Frame& frame, Candidates candidates) {
  const Procedure& procedure = *candidates.procedure;
  if (const uint32_t moved = procedure.shift() - candidates.shift; moved > 0) {
    candidates = {&procedure,        candidates.at + moved, candidates.end + moved,
                  procedure.shift(), candidates.generation, Candidates::unindexed,
                  candidates.as_data};
  }
  const Heap::Mark mark = heap_.mark();
  while (candidates.at < candidates.end) {
    const uint32_t position = candidates.at;
    candidates.at = candidates.argument == Candidates::unindexed
                        ? position + 1
                        : procedure.next_in_chain(candidates.argument, position);
    const Clause& clause = procedure.clauses[position];
    heap_.charge(1 + clause.variables / 16);
    if (clause.erased <= candidates.generation) continue;
    bindings_.assign(clause.variables, Heap::no_cell);
    if (candidates.as_data ? !matches_as_data(clause, frame.goal, int64_t{position} - procedure.shift())
                           : !heap_.match(clause.head, frame.goal, bindings_)) {
      heap_.undo(mark);
      continue;
    }
    const uint32_t cut = depth();
    if (candidates.at < candidates.end) {
      choose(Choice::Kind::clauses, frame, candidates);
      choices_.back().mark = mark;
    }
    if (clause.body == atoms::truth || candidates.as_data) return true;
    const Scope scope{clause.place.file == 0 ? frame.scope.place : clause.place, procedure.module,
                      procedure.library ? frame.scope.context : procedure.module};
    push(heap_.build_often(clause.body, bindings_), cut, scope);
    return true;
  }
  return false;
}

int64_t Machine::integer(Cell cell) {
  if (heap_.kind(cell) == TermKind::big_integer) throw Undecided{"an integer is beyond 64 bits"};
  if (heap_.kind(cell) != TermKind::integer) type_error("integer", cell);
  return terms_.integer_value(Heap::term_of(cell));
}

const std::string& Machine::atom_text(Cell cell) {
  if (heap_.kind(cell) != TermKind::atom) type_error("atom", cell);
  return terms_.text(Heap::term_of(cell));
}

std::vector<Cell> Machine::items(Cell list) {
  std::vector<Cell> result;
  Cell rest = list;
  for (; heap_.is(rest, atoms::cons, 2); rest = heap_.arg(rest, 1)) {
    heap_.charge();
    result.push_back(heap_.arg(rest, 0));
  }
  if (rest != Heap::stored(atoms::nil)) type_error("list", Heap::is_variable(rest) ? rest : list);
  return result;
}

void Machine::raise(std::string_view error, std::initializer_list<Term> details) {
  const Term cause = terms_.compound(terms_.atom(error), details);
  throw Thrown{terms_.compound(terms_.atom("error"), {cause, terms_.variable(terms_.variable_count(cause))})};
}

void Machine::type_error(std::string_view wanted, Cell found) {
  if (Heap::is_variable(found)) raise("instantiation_error");
  raise("type_error", {terms_.atom(wanted), heap_.store(found)});
}

void Machine::domain_error(std::string_view wanted, Cell found) {
  raise("domain_error", {terms_.atom(wanted), heap_.store(found)});
}

}  // namespace musper::prolog
