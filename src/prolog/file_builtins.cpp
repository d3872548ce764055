// The built-ins with which directives find, load and read files. None writes one.
#include "prolog/builtins.hpp"
#include "prolog/consult.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/text_of.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

namespace fs = std::filesystem;

std::string file_name(Machine& m, Cell spec) {
  if (Heap::is_variable(spec)) m.raise("instantiation_error");
  const Term term = m.heap().store(spec);
  const std::optional<std::string> name = path_text(m.terms(), term);
  if (!name) m.refuse("the file name " + write_term(m.terms(), term) + " is of a kind that is not supported");
  return *name;
}

[[noreturn]] void no_such_file(Machine& m, Cell spec) {
  m.raise("existence_error", {m.terms().atom("source_sink"), m.terms().atom(file_name(m, spec))});
}

std::string absolute_name(Machine& m, const fs::path& path) {
  const fs::path full = m.database().disk.absolute(path).lexically_normal();
  return (full.has_filename() ? full : full.parent_path()).string();
}

bool is_library(Machine& m, Cell spec) { return m.heap().is(spec, m.terms().atom("library"), 1); }

/// '$load'(+Spec, +How, +Imports), where How is `again`, `once` or `reexport`.
bool load(Machine& m, const Cell* args) {
  Consulter& consulter = m.consulter();
  const Consulter::Request request{m.scope().context, m.atom_text(args[1]) == "again",
                                   m.atom_text(args[1]) == "reexport", m.heap().store(args[2])};
  if (is_library(m, args[0])) {
    consulter.load_library(file_name(m, m.heap().arg(args[0], 0)), request);
    return true;
  }
  const std::optional<fs::path> path = consulter.find_source(file_name(m, args[0]));
  if (!path) no_such_file(m, args[0]);
  consulter.load_file(*path, request);
  return true;
}

/// '$find_source'(+Spec, -Path)
bool find_source(Machine& m, const Cell* args) {
  if (is_library(m, args[0])) return swi::library(file_name(m, m.heap().arg(args[0], 0))).has_value();
  const std::optional<fs::path> path = m.consulter().find_source(file_name(m, args[0]));
  return path && m.unify_atom(args[1], absolute_name(m, *path));
}

/// '$load_context'(-Source, -File, -Line, -Module)
bool load_context(Machine& m, const Cell* args) {
  const Consulter& consulter = m.consulter();
  const Database& database = m.database();
  return m.unify_atom(args[0], absolute_name(m, database.files[consulter.source()])) &&
         m.unify_atom(args[1], absolute_name(m, database.files[consulter.place().file])) &&
         m.unify_integer(args[2], consulter.place().line) &&
         m.unify_term(args[3], database.modules[consulter.module()].name);
}

bool open_for_reading(Machine& m, const Cell* args) {
  const fs::path path = file_name(m, args[0]);
  if (!m.database().disk.has_file(path)) no_such_file(m, args[0]);
  std::vector<Consulter::Stream>& streams = m.consulter().streams();
  streams.push_back({m.consulter().read_file(path)});
  return m.unify_integer(args[1], std::ssize(streams) - 1);
}

Consulter::Stream& stream_of(Machine& m, Cell number) {
  std::vector<Consulter::Stream>& streams = m.consulter().streams();
  const auto at = static_cast<size_t>(m.integer(number));
  if (at >= streams.size() || !streams[at].open) m.refuse("reading from a closed stream is not supported");
  return streams[at];
}

bool read_sentence(Machine& m, const Cell* args) {
  Consulter::Stream& stream = stream_of(m, args[0]);
  Reader reader(stream.source.name, stream.source.text, m.terms(), m.database().operators);
  reader.seek(stream.position);
  reader.set_double_quotes(m.database().modules[m.consulter().module()].double_quotes);
  const Sentence sentence = reader.next().value_or(Sentence{m.terms().atom("end_of_file")});
  if (!sentence.unsupported.empty())
    throw Unsupported(stream.source.name, sentence.line, std::string(sentence.unsupported));
  stream.position = reader.position();
  return m.heap().unify(args[1], m.heap().build(sentence.term));
}

/// '$read_line'(+Stream, +Type, -Line)
bool read_line(Machine& m, const Cell* args) {
  Consulter::Stream& stream = stream_of(m, args[0]);
  const std::string_view rest = std::string_view(stream.source.text).substr(stream.position.offset);
  if (rest.empty()) return m.unify_atom(args[2], "end_of_file");
  const std::string_view line = rest.substr(0, rest.find('\n'));
  stream.position = {stream.position.offset + std::min(line.size() + 1, rest.size()),
                     stream.position.line + 1};
  return unify_text(m, args[2], line, text_type(m, args[1]));
}

template <fs::file_type Type>
bool exists_as(Machine& m, const Cell* args) {
  return m.database().disk.type_of(file_name(m, args[0])) == Type;
}

/// '$file_of'(+Head, -File)
bool file_of(Machine& m, const Cell* args) {
  Cell head = args[0];
  const Procedure* procedure = m.procedure_of(head);
  return procedure != nullptr && procedure->source != 0 &&
         m.unify_atom(args[1], absolute_name(m, m.database().files[procedure->source]));
}

}  // namespace

void define_file_builtins(BuiltinTable& table) {
  table.add_for_loading("$load", 3, load);
  table.add_for_loading("$find_source", 2, find_source);
  table.add_for_loading("$load_context", 4, load_context);
  table.add_for_loading("$after_load", 1, [](Machine& m, const Cell* args) {
    m.consulter().run_after_load(m.heap().store(args[0]), m.scope().context);
    return true;
  });
  table.add_for_loading("$open", 2, open_for_reading);
  table.add_for_loading("$read", 2, read_sentence);
  table.add_for_loading("$read_line", 3, read_line);
  table.add_for_loading("$at_end", 1, [](Machine& m, const Cell* args) {
    const Consulter::Stream& stream = stream_of(m, args[0]);
    return stream.position.offset == stream.source.text.size();
  });
  table.add_for_loading("$close", 1, [](Machine& m, const Cell* args) {
    stream_of(m, args[0]) = {.source = {}, .open = false};
    return true;
  });
  table.add_for_loading("exists_file", 1, exists_as<fs::file_type::regular>);
  table.add_for_loading("exists_directory", 1, exists_as<fs::file_type::directory>);
  table.add_for_loading("$file_of", 2, file_of);
  table.add_for_loading("absolute_file_name", 2, [](Machine& m, const Cell* args) {
    return m.unify_atom(args[1], absolute_name(m, file_name(m, args[0])));
  });
}

}  // namespace musper::prolog
