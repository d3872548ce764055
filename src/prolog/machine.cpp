#include "prolog/machine.hpp"

#include "logic/stop.hpp"
#include "prolog/builtins.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

struct Thrown {
  Term ball;
};

constexpr uint32_t most_builtin_arguments = 8;

}  // namespace

void define_control(BuiltinTable& table) {
  table.add(",", 2, Control::conjunction);
  table.add(";", 2, Control::disjunction);
  table.add("->", 2, Control::if_then);
  table.add("*->", 2, Control::soft_if_then);
  table.add("\\+", 1, Control::negation);
  table.add("!", 0, Control::cut);
  table.add("$soft_cut", 0, Control::soft_cut);
  for (uint32_t arity = 1; arity <= most_builtin_arguments; ++arity) table.add("call", arity, Control::call);
  table.add("catch", 3, Control::catch_goal);
  table.add("$catch_exit", 0, Control::catch_exit);
  table.add("$untabled", 1, Control::untabled);
  table.add("true", 0, [](Machine&, const Cell*) { return true; });
  table.add("fail", 0, [](Machine&, const Cell*) { return false; });
  table.add("false", 0, [](Machine&, const Cell*) { return false; });
  table.add("throw", 1, [](Machine& m, const Cell* args) -> bool { throw Thrown{m.heap().store(args[0])}; });
  table.add("$undecided", 1, [](Machine& m, const Cell* args) -> bool {
    if (m.heap().kind(args[0]) != TermKind::string) m.type_error("string", args[0]);
    throw Undecided{m.terms().text(Heap::term_of(args[0]))};
  });
}

Run Machine::solve(const Query& query, const std::function<bool()>& on_answer) {
  heap_.reset(query.budget, query.occurs_check);
  overlay_ = query.overlay;
  if (!memory_.bags.empty() || !memory_.tables.empty()) memory_ = {};
  frames_.clear();
  choices_.clear();
  next_ = done;
  query_bindings_.assign(terms_.variable_count(query.goal), Heap::no_cell);
  try {
    push(heap_.build(query.goal, query_bindings_), 0, false);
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
    return {Ending::undecided, heap_.steps(), undecided.reason};
  }
}

Ending Machine::run(const std::function<bool()>& on_answer) {
  for (uint32_t count = 1;; ++count) {
    if (count % 4096 == 0) throw_if_stopped(stop_);
    if (next_ != done) {
      if (step()) continue;
    } else if (!on_answer()) {
      return Ending::satisfied;
    }
    if (!backtrack()) return Ending::exhausted;
  }
}

void Machine::push(Cell goal, uint32_t cut, bool library) {
  frames_.push_back({goal, next_, cut, library});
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
      push(choice.frame.goal, choice.frame.cut, choice.frame.library);
      return true;
    }
    if (choice.kind == Choice::Kind::clauses && try_clauses(choice.frame, choice.candidates)) return true;
  }
  return false;
}

// A catch/3 is active exactly while its exit marker is in the continuation.
bool Machine::recover(Term ball) {
  const Cell marker = Heap::stored(terms_.atom("$catch_exit"));
  while (next_ != done) {
    const Frame frame = frames_[next_];
    next_ = frame.next;
    if (frame.goal != marker || frame.cut >= depth()) continue;
    const Choice barrier = choices_[frame.cut];
    if (barrier.kind != Choice::Kind::barrier || heap_.arity(barrier.frame.goal) != 3) continue;
    choices_.resize(frame.cut);
    heap_.undo(barrier.mark);
    if (heap_.unify(heap_.arg(barrier.frame.goal, 1), heap_.build(ball))) {
      push(heap_.arg(barrier.frame.goal, 2), depth(), barrier.frame.library);
      return true;
    }
    heap_.undo(barrier.mark);
  }
  return false;
}

const Procedure& Machine::lookup(const Frame& frame) {
  const Term name = heap_.name(frame.goal);
  if (name == no_term || terms_.kind(name) != TermKind::atom) type_error("callable", frame.goal);
  const Key key = key_of(name, heap_.arity(frame.goal));
  if (overlay_ != nullptr && !frame.library) {
    if (const auto found = overlay_->find(key); found != overlay_->end()) return found->second;
  }
  if (const Procedure* procedure = database_.find(key, frame.library)) return *procedure;
  raise("existence_error",
        {terms_.atom("procedure"), terms_.compound(atoms::slash, {name, terms_.integer(arity_of(key))})});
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
    push(heap_.arg(frame.goal, 1), frame.cut, frame.library);
  }
  heap_.charge();
  const Procedure& procedure = lookup(frame);
  if (procedure.builtin != nullptr || procedure.shortcut != nullptr) {
    std::array<Cell, most_builtin_arguments> args{};
    for (uint32_t i = 0, count = heap_.arity(frame.goal); i < count; ++i) args[i] = heap_.arg(frame.goal, i);
    if (procedure.builtin != nullptr) return procedure.builtin(*this, args.data());
    if (const std::optional<bool> answer = procedure.shortcut(*this, args.data())) return *answer;
  }
  if (procedure.control != Control::none) return run_control(procedure.control, frame);
  if (!procedure.tabled) return call_clauses(procedure, frame);
  push(heap_.compound(terms_.atom("$tabled"), std::array{frame.goal}), depth(), true);
  return true;
}

void Machine::if_then_else(const Frame& frame, Cell test, Cell then, Cell otherwise, bool soft) {
  const uint32_t before = depth();
  choose(Choice::Kind::goal, {otherwise, frame.next, frame.cut, frame.library}, {});
  push(then, frame.cut, frame.library);
  push(Heap::stored(soft ? terms_.atom("$soft_cut") : Term{atoms::cut}), before, true);
  push(test, depth(), frame.library);
}

bool Machine::run_control(Control control, const Frame& frame) {
  const auto arg = [&](uint32_t index) { return heap_.arg(frame.goal, index); };
  const auto fail = [&] { return Heap::stored(terms_.atom("fail")); };
  switch (control) {
    case Control::disjunction:
      if (const bool soft = heap_.is(arg(0), atoms::soft_arrow, 2);
          soft || heap_.is(arg(0), atoms::arrow, 2)) {
        if_then_else(frame, heap_.arg(arg(0), 0), heap_.arg(arg(0), 1), arg(1), soft);
      } else {
        choose(Choice::Kind::goal, {arg(1), frame.next, frame.cut, frame.library}, {});
        push(arg(0), frame.cut, frame.library);
      }
      break;
    case Control::if_then:
    case Control::soft_if_then:
      if_then_else(frame, arg(0), arg(1), fail(), control == Control::soft_if_then);
      break;
    case Control::negation: if_then_else(frame, arg(0), fail(), Heap::stored(atoms::truth), false); break;
    case Control::cut: choices_.resize(std::min(frame.cut, depth())); break;
    case Control::soft_cut:
      if (frame.cut < depth()) choices_[frame.cut].kind = Choice::Kind::barrier;
      break;
    case Control::call: push(with_extra_arguments(frame.goal), depth(), false); break;
    case Control::catch_goal:
      choose(Choice::Kind::barrier, frame, {});
      push(Heap::stored(terms_.atom("$catch_exit")), depth() - 1, true);
      push(arg(0), depth(), frame.library);
      break;
    case Control::untabled: {
      const Frame inner{arg(0), frame.next, frame.cut, false};
      return call_clauses(lookup(inner), inner);
    }
    default: break;
  }
  return true;
}

Cell Machine::with_extra_arguments(Cell call) {
  Cell goal = heap_.arg(call, 0);
  if (heap_.arity(call) == 1) return goal;
  for (const Term colon = terms_.atom(":"); heap_.is(goal, colon, 2); heap_.charge())
    goal = heap_.arg(goal, 1);
  if (Heap::is_variable(goal) || terms_.kind(heap_.name(goal)) != TermKind::atom)
    type_error("callable", goal);
  std::vector<Cell> args;
  for (uint32_t i = 0; i < heap_.arity(goal); ++i) args.push_back(heap_.arg(goal, i));
  for (uint32_t i = 1; i < heap_.arity(call); ++i) args.push_back(heap_.arg(call, i));
  heap_.charge(args.size());
  return heap_.compound(heap_.name(goal), args);
}

bool Machine::call_clauses(const Procedure& procedure, const Frame& frame) {
  constexpr uint32_t few = 8;
  Candidates candidates{&procedure, nullptr, 0, static_cast<uint32_t>(procedure.clauses.size())};
  const uint32_t indexed = std::min(heap_.arity(frame.goal), Procedure::indexed_arguments);
  for (uint32_t i = 0; i < indexed && candidates.end > few; ++i) {
    const Cell value = heap_.arg(frame.goal, i);
    if (!Heap::is_stored(value)) continue;
    const auto entries = procedure.matching(terms_, i, Heap::term_of(value));
    if (entries && entries->size() < candidates.end) {
      candidates = {&procedure, entries->data(), 0, static_cast<uint32_t>(entries->size())};
    }
  }
  return try_clauses(frame, candidates);
}

bool Machine::try_clauses(const Frame& frame, Candidates candidates) {
  const Heap::Mark mark = heap_.mark();
  while (candidates.at < candidates.end) {
    const uint32_t position = candidates.at++;
    const Clause& clause =
        candidates.procedure
            ->clauses[candidates.index != nullptr ? candidates.index[position].second : position];
    heap_.charge(1 + clause.variables / 16);
    bindings_.assign(clause.variables, Heap::no_cell);
    if (!heap_.match(clause.head, frame.goal, bindings_)) {
      heap_.undo(mark);
      continue;
    }
    const uint32_t cut = depth();
    if (candidates.at < candidates.end) {
      choose(Choice::Kind::clauses, frame, candidates);
      choices_.back().mark = mark;
    }
    if (clause.body != atoms::truth)
      push(heap_.build(clause.body, bindings_), cut, candidates.procedure->library);
    return true;
  }
  return false;
}

int64_t Machine::integer(Cell cell) {
  if (heap_.kind(cell) == TermKind::big_integer) throw Undecided{"an integer is beyond 64 bits"};
  if (heap_.kind(cell) != TermKind::integer) type_error("integer", cell);
  return terms_.integer_value(Heap::term_of(cell));
}

std::vector<Cell> Machine::items(Cell list) {
  std::vector<Cell> result;
  for (; heap_.is(list, atoms::cons, 2); list = heap_.arg(list, 1)) {
    heap_.charge();
    result.push_back(heap_.arg(list, 0));
  }
  if (list != Heap::stored(atoms::nil)) type_error("list", list);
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

}  // namespace musper::prolog
