#pragma once

#include <boost/program_options.hpp>
#include <deque>

#include "cli/run.hpp"
#include "musper/task.hpp"

namespace musper::cli {

namespace po = boost::program_options;

/// One command's flags and operands.
class Flags {
 public:
  /// `usage` opens the help, and `examples` close it.
  Flags(std::string usage, std::string examples);

  /// Starts a section of the help.
  po::options_description_easy_init group(const std::string& title);
  /// The flags that choose a task's files and shape its hypothesis space.
  void add_task_flags();

  /// Returns false if it has printed the help. Throws InputError.
  bool parse(const Arguments& arguments, size_t most_operands);

  [[nodiscard]] bool has(const std::string& name) const { return values_.count(name) > 0; }
  template <class Value>
  [[nodiscard]] std::optional<Value> get(const std::string& name) const {
    return has(name) ? std::optional(values_[name].as<Value>()) : std::nullopt;
  }
  /// Throws InputError unless the value is from `least` to `most`.
  [[nodiscard]] double number(const std::string& name, double fallback, double least,
                              double most = 1e15) const;
  [[nodiscard]] int whole_number(const std::string& name, int fallback, int least) const;
  /// In bytes, from megabytes or a number with K, M or G after it; 0 if absent.
  [[nodiscard]] uint64_t memory(const std::string& name) const;

  [[nodiscard]] const Arguments& operands() const { return operands_; }
  /// Throws InputError, naming `what` is missing.
  [[nodiscard]] const std::string& operand(size_t position, std::string_view what) const;

  /// The task is the first operand.
  [[nodiscard]] TaskPaths task_paths(bool held_out = false) const;
  [[nodiscard]] TaskOptions task_options() const;
  /// Unless `--quiet` is given.
  void print_warnings(const std::vector<std::string>& warnings) const;
  /// Prints its warnings unless `--quiet` is given.
  [[nodiscard]] Task load_task(bool held_out = false, const std::stop_token& stop = {},
                               bool keeps_copy = false) const;

 private:
  [[nodiscard]] std::string first_usage_line() const { return usage_.substr(0, usage_.find('\n')); }

  std::string usage_;
  std::string examples_;
  std::deque<po::options_description> groups_;
  po::variables_map values_;
  Arguments operands_;
};

/// A flag's value, with the name that the help gives it.
template <class Value>
po::typed_value<Value>* value(const char* name) {
  return po::value<Value>()->value_name(name);
}

/// A file, or standard input for "-".
Text read_operand(const std::string& name);
/// The same, for a Prolog file or a learner's output with a SOLUTION block.
Text read_program(const std::string& name);

}  // namespace musper::cli
