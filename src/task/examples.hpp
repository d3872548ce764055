#pragma once

#include "prolog/consult.hpp"
#include "task/files.hpp"

namespace musper {

/// Consults the examples' file, after the background knowledge, and gives its clauses for pos/1 and neg/1.
/// What else it defines becomes background knowledge.
std::vector<prolog::Clause> consult_examples(TaskFiles& task, prolog::Consulter& consulter,
                                             const Source& source, Warnings& warnings);

/// Fills in the task's examples from facts such as `pos(f(a)).` and from rules such as
/// `neg(f(X)) :- item(X), \+ pos(f(X)).` Throws InputError.
void read_examples(TaskFiles& task, const std::vector<prolog::Clause>& labelled, prolog::Consulter& consulter,
                   Warnings& warnings);

/// Aleph's STEM.f with its STEM.n, if that exists; or any other file as one of labelled examples.
std::vector<ExampleFile> example_files_at(const std::filesystem::path& path, bool aleph, Warnings& warnings);

/// Puts the files' examples in the place of the task's. Throws InputError.
void read_example_files(TaskFiles& task, const std::vector<ExampleFile>& files, Warnings& warnings);

}  // namespace musper
