#include "learn/lane.hpp"

#include <algorithm>

#include "logic/canonical.hpp"

namespace musper::learning {

// Only hashes are compared: a lesson that is lost costs time, and its own lane has applied it anyway.
bool LessonLog::add(Lesson lesson, size_t source) {
  const encode::Constraint& constraint = lesson.constraint;
  // Renaming would lose track of marked variables.
  const Program key = constraint.marked == 0 && constraint.kind != encode::Constraint::Kind::idle_literal
                          ? canonical(constraint.pattern)
                          : constraint.pattern;
  uint64_t hash = mix(ProgramHash{}(key), constraint.marked);
  hash = mix(mix(mix(hash, static_cast<uint64_t>(constraint.kind)), static_cast<uint64_t>(lesson.aim)),
             static_cast<uint64_t>(lesson.shapes));
  if (known_.find(hash, [&](uint32_t id) { return hashes_[id] == hash; }) != IdTable::none) return false;
  known_.insert(hash, static_cast<uint32_t>(hashes_.size()));
  hashes_.push_back(hash);
  entries_.push_back({std::move(lesson), source});
  return true;
}

void LessonLog::forget(Aim aim) {
  LessonLog rest;
  for (Entry& entry : entries_) {
    if (entry.lesson.aim != aim) rest.add(std::move(entry.lesson), entry.source);
  }
  *this = std::move(rest);
}

void Lane::run(const Context& context, const LessonLog& log, CriticMemory& memory, Findings& findings) {
  catch_up(context, log, findings.statistics.seconds);
  Critic critic(context, memory, findings);
  // Short rounds at first, when each find changes the most.
  for (size_t turn = std::clamp<size_t>(examined_ / 4, 8, 64); turn > 0; --turn, ++examined_) {
    const std::optional<Program> hypothesis = generate(findings.statistics);
    exhausted_ = !hypothesis;
    if (exhausted_) return generator_.reset();
    const size_t known = findings.lessons.size();
    critic.examine(*hypothesis);
    constrain(std::span(findings.lessons).subspan(known), findings.statistics.seconds);
  }
}

void Lane::catch_up(const Context& context, const LessonLog& log, Seconds& seconds) {
  const Stopwatch timing(seconds.constrain);
  if (!generator_) {
    generator_ = std::make_unique<encode::Generator>(context.options.solver, *job_.space, job_.shape,
                                                     job_.bias->constraints, job_.bias->droppable,
                                                     context.options.stop);
  }
  for (; lessons_read_ < log.entries().size(); ++lessons_read_) {
    const LessonLog::Entry& entry = log.entries()[lessons_read_];
    if (entry.source != number_ && entry.lesson.applies_to(job_))
      generator_->constrain(entry.lesson.constraint);
  }
}

std::optional<Program> Lane::generate(Statistics& statistics) {
  const Stopwatch timing(statistics.seconds.generate);
  const uint64_t before = generator_->sat_calls();
  std::optional<Program> hypothesis = generator_->next();
  if (!hypothesis && job_.single_rule()) final_ = generator_->none_at_any_length();
  statistics.sat_calls += generator_->sat_calls() - before;
  return hypothesis;
}

void Lane::constrain(std::span<const Lesson> lessons, Seconds& seconds) {
  const Stopwatch timing(seconds.constrain);
  for (const Lesson& lesson : lessons) {
    if (lesson.shapes == Lesson::Shapes::none || lesson.applies_to(job_))
      generator_->constrain(lesson.constraint);
  }
}

}  // namespace musper::learning
