// musper-check TASK FOLDER: checks what `musper TASK --proof FOLDER` has written.
#include <fmt/format.h>

#include <iostream>

#include "check/verify.hpp"
#include "logic/text.hpp"

namespace musper::check {
namespace {

void print_claim(const Claim& claim, const bias::Bias& bias) {
  std::cout << fmt::format("c the program has size {}, FN {} and FP {}\n", claim.size, claim.fn, claim.fp);
  std::cout << (claim.prices
                    ? fmt::format("c none costs less, at {} for a literal, {} for an FN and {} for an FP\n",
                                  claim.prices->literal, claim.prices->miss, claim.prices->mistake)
                    : "c no consistent one covers more positives, or as many with fewer literals\n");
  std::cout << fmt::format("c within max_vars {}, max_body {}, max_clauses {}{}{}\n", bias.max_vars,
                           bias.max_body, bias.max_clauses,
                           claim.max_literals ? fmt::format(", --max-literals {}", *claim.max_literals) : "",
                           claim.no_singletons ? ", --no-singletons" : "");
  if (claim.max_vars || claim.max_body || claim.max_rules)
    std::cout << "c the claim sets bounds in the place of the bias's\n";
}

void run(const std::filesystem::path& task, const std::filesystem::path& folder) {
  const Claim claim = Claim::read(folder / claim_file);
  Warnings ignored;
  LoadOptions options{.bounds = {claim.max_vars, claim.max_body, claim.max_rules}};
  const bool is_folder = is_directory(task);
  if (!is_folder) options.format = LoadOptions::Format::aleph;
  const auto part = [&](const char* name) {
    return is_folder ? read_source(task / name, ignored) : Source{task.string(), ""};
  };
  const TaskFiles files(is_folder ? part("bk.pl") : read_source(task, ignored), part("exs.pl"),
                        part("bias.pl"), ignored, {}, options);
  print_claim(claim, files.bias);
  verify(files, claim, folder);
}

}  // namespace
}  // namespace musper::check

int main(int count, char** arguments) {
  const bool asks_for_help = count == 2 && musper::has_word("--help -h", arguments[1]);
  if (count != 3) {
    (asks_for_help ? std::cout : std::cerr)
        << "Usage: musper-check TASK FOLDER\n\nChecks the proof that musper TASK --proof FOLDER has written. "
           "Prints s VERIFIED and exits\nwith 0, or names the step that fails and exits with 1.\n";
    return asks_for_help ? 0 : 2;
  }
  try {
    musper::check::run(arguments[1], arguments[2]);
    std::cout << "s VERIFIED\n";
    return 0;
  } catch (const std::exception& error) {
    std::cout << "c " << musper::printable(error.what()) << "\ns NOT VERIFIED\n";
    return 1;
  }
}
