#pragma once

#include <deque>

#include "encode/generator.hpp"
#include "learn/critic.hpp"

namespace musper::learning {

/// The lessons of a search so far. It grows only between rounds.
class LessonLog {
 public:
  struct Entry {
    Lesson lesson;
    /// The number of the lane that has applied it already.
    size_t source = 0;
  };

  /// Returns whether it is new, up to renaming.
  bool add(Lesson lesson, size_t source);
  /// No lane may be open.
  void forget(Aim aim);
  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }

 private:
  std::deque<Entry> entries_;
  IdTable known_;
  std::vector<uint64_t> hashes_;
};

/// One job's generate, test and constrain loop, with a solver of its own. Lanes run side by side.
class Lane {
 public:
  Lane(Job job, size_t number) : job_(std::move(job)), number_(number) {}

  /// Catches up with the log, and then examines a number of hypotheses that grows with the lane's age.
  void run(const Context& context, const LessonLog& log, CriticMemory& memory, Findings& findings);

  [[nodiscard]] const Job& job() const { return job_; }
  [[nodiscard]] size_t number() const { return number_; }
  /// The solver has proved that no hypothesis is left.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  /// And that no longer rule would bring a new stem.
  [[nodiscard]] bool final() const { return final_; }

 private:
  void catch_up(const Context& context, const LessonLog& log, Seconds& seconds);
  std::optional<Program> generate(Statistics& statistics);
  void constrain(std::span<const Lesson> lessons, Seconds& seconds);

  Job job_;
  size_t number_;
  std::unique_ptr<encode::Generator> generator_;
  size_t lessons_read_ = 0;
  size_t examined_ = 0;
  bool exhausted_ = false;
  bool final_ = false;
};

}  // namespace musper::learning
