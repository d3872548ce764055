#include "musper/error.hpp"
#include "prolog/consult.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    musper::Warnings warnings;
    musper::prolog::Database database;
    musper::prolog::Consulter(database, warnings)
        .consult(musper::decode_source("bk.pl", {data, data + size}, warnings));
  } catch (const musper::InputError&) {
    // Refusing an input is right; only a crash or a hang is a find.
  }
  return 0;
}
