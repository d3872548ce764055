#include "logic/terms.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "support/product.hpp"

namespace reference {
namespace {

using TermsByParts = std::map<std::vector<musper::Term>, musper::Term>;

/// Builds compounds out of the terms so far, many of them twice and many around one last argument.
void build_compounds(musper::TermStore& terms, std::vector<musper::Term>& all, TermsByParts& known,
                     std::mt19937& random) {
  for (int step = 0; step < 300; ++step) {
    const musper::Term name = all[random() % 2];
    std::vector<musper::Term> parts{all[random() % 2],
                                    all[random() % std::min<size_t>(all.size(), 1 + step)]};
    if (random() % 3 == 0) parts = {all[all.size() - 1 - random() % 2]};
    const musper::Term size = terms.size();
    const musper::Term term = terms.compound(name, parts);
    ASSERT_EQ(terms.args(term), parts);
    parts.push_back(name);
    const auto [entry, added] = known.try_emplace(parts, size);
    ASSERT_EQ(term, entry->second);
    if (added) all.push_back(term);
  }
}

TEST(Terms, EqualCompoundsAreOneTermAcrossStores) {
  for (uint32_t seed = 0; seed < seeds(50) && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    musper::TermStore shared;
    std::vector<musper::Term> all{shared.atom("f"), shared.atom("g")};
    TermsByParts known;
    build_compounds(shared, all, known, random);
    musper::TermStore own(&shared);
    build_compounds(own, all, known, random);
  }
}

}  // namespace
}  // namespace reference
