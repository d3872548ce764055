#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>

#include "support/product.hpp"
#include "support/shell.hpp"
#include "tables/refine.hpp"
#include "tables/stage_search.hpp"

namespace musper {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

class TableLearning : public testing::Test, public testing_support::Scratch {
 protected:
  /// Some of the time may go to a proof that is not found.
  TableLearning() { options.timeout_seconds = 6; }

  template <class Line>
  void write_table(const std::string& name, std::string text, int rows, Line line) {
    for (int row = 0; row < rows; ++row) text += '\n' + line(row);
    write(name, text);
  }
  int below(int limit) { return static_cast<int>(random() % static_cast<unsigned>(limit)); }
  LearnedClassifier learn_from(const std::string& name) {
    return learn_classifier(Tables::read(path() / name), {"y"}, options);
  }
  static std::vector<std::string> rules_of(const LearnedClassifier& learned) {
    std::vector<std::string> all;
    for (const ClassRule& rule : learned.classifier.rules())
      all.push_back(rule.conditions + " -> " + rule.label);
    return all;
  }

  std::mt19937 random{1};
  LearnOptions options;
};

TEST_F(TableLearning, NoiseGetsNoRulesAndPlantedOnesSurviveIt) {
  write_table("noise.csv", "a,b,c,y", 400, [&](int) {
    return fmt::format("{}.5,{}.5,c{},{}", below(100), below(100), below(5), below(2));
  });
  EXPECT_EQ(learn_from("noise.csv").classifier.conditions(), 0);
  write_table("planted.csv", "a,b,c,y", 1000, [&](int) {
    const int a = below(10);
    const int c = below(4);
    return fmt::format("{},{}.5,c{},{}", a, below(100), c, (a >= 7 && c != 2) != (below(10) == 0));
  });
  EXPECT_THAT(rules_of(learn_from("planted.csv")), ElementsAre("a >= 7 and c != c2 -> true", " -> false"));
}

TEST_F(TableLearning, ConditionsThatAreUselessAloneAreFound) {
  write_table("t.csv", "a,b,c,d,e,f,y", 512, [&](int row) {
    return fmt::format("{},{},{},{},{},{},{}", row & 1, row >> 1 & 1, row >> 2 & 1, row >> 3 & 1,
                       row >> 4 & 1, row >> 5 & 1, (row ^ row >> 2 ^ row >> 5) & 1);
  });
  const LearnedClassifier learned = learn_from("t.csv");
  EXPECT_EQ(learned.classifier.training_confusion().accuracy(), 1);
  EXPECT_EQ(learned.classifier.conditions(), 12);
}

TEST_F(TableLearning, ManyClassesEachGetTheirRuleWithinALimit) {
  write_table("t.csv", "a,b,y", 1200,
              [&](int row) { return fmt::format("a{},b{},k{}", row % 60 / 6, row % 6, row % 60); });
  EXPECT_EQ(learn_from("t.csv").classifier.training_confusion().accuracy(), 1);
  options.rule_limit = 5;
  const LearnedClassifier limited = learn_from("t.csv");
  EXPECT_EQ(limited.classifier.rules().size(), 6);
  EXPECT_EQ(limited.classifier.training_confusion().accuracy(), 0.1);
  EXPECT_EQ(limited.status, Status::unproved);
}

TEST_F(TableLearning, BalancingKeepsARareClass) {
  write_table("t.csv", "a,y", 2000,
              [&](int row) { return fmt::format("{},{}", row % 10, row % 50 == 9 ? "rare" : "common"); });
  EXPECT_THAT(rules_of(learn_from("t.csv")), ElementsAre(" -> common"));
  options.balanced = true;
  EXPECT_THAT(rules_of(learn_from("t.csv")), ElementsAre("a >= 9 -> rare", " -> common"));
}

TEST_F(TableLearning, AMissingValueFailsEveryComparisonAndMayBeAskedFor) {
  write_table("t.csv", "a,y", 300, [&](int row) {
    return row % 3 == 0 ? std::string("?,gap") : fmt::format("{},{}", row % 7, row % 7 < 3 ? "low" : "high");
  });
  EXPECT_EQ(learn_from("t.csv").classifier.training_confusion().accuracy(), 1);
}

TEST_F(TableLearning, RulesAskForALinkedRowItsAbsenceAndACount) {
  std::string orders = "id,person_id,total,kind\n";
  std::vector<std::array<bool, 3>> truths;
  for (int person = 0, order = 0; person < 300; ++person) {
    std::array<bool, 3> truth{false, true, false};
    const int count = below(8);
    for (int at = 0; at < count; ++at) {
      const int total = below(5);
      const int kind = below(4);
      orders += fmt::format("{},{},{},k{}\n", order++, person, total, kind);
      truth = {truth[0] || (total >= 3 && kind == 1), truth[1] && kind != 2, count >= 6};
    }
    truths.push_back(truth);
  }
  write("d/orders.csv", orders);
  const std::array<std::string, 3> expected = {"has some orders with (total >= 3 and kind = k1)",
                                               "orders with (kind = k2)", " 6 orders"};
  for (size_t which = 0; which < expected.size(); ++which) {
    write_table("d/persons.csv", "id,y", 300,
                [&](int row) { return fmt::format("{},{}", row, truths[static_cast<size_t>(row)][which]); });
    const LearnedClassifier learned = learn_from("d");
    EXPECT_THAT(rules_of(learned), ElementsAre(HasSubstr(expected[which]), testing::_));
    EXPECT_EQ(learned.classifier.test(Tables::read(path() / "d")).accuracy(), 1);
  }
}

TEST_F(TableLearning, TheTargetOfOtherRowsIsNoFeature) {
  write("d/schema.sql", "CREATE TABLE t (id INTEGER PRIMARY KEY, twin REFERENCES t, y);");
  write_table("d/t.csv", "id,twin,y", 200,
              [&](int row) { return fmt::format("{},{},{}", row, row ^ 1, row < 100); });
  EXPECT_EQ(learn_from("d").classifier.rules().size(), 1);
}

TEST_F(TableLearning, ASampleProvesNothingAndItsThresholdsAreFittedToAllRows) {
  write_table("t.csv", "a,y", 9000, [&](int row) { return fmt::format("{}.5,{}", row, row >= 6123); });
  Warnings warnings;
  const tables::Data data =
      tables::data_to_learn_from(tables::read_dataset(path() / "t.csv", {}), {"y"}, warnings, {});
  const std::vector<tables::Scope> scopes = tables::scopes_of(data, {});
  const Bitset high = those_where(9000, [](size_t row) { return row >= 6123; });
  tables::StageSearch search(data, scopes, {high, Bitset(9000, true) - high}, 100, 3, options);
  ASSERT_TRUE(search.is_sample() && search.improve(1e9));
  std::vector<tables::Draft> rules = search.rules();
  tables::refine(data, search.stage(), search.price_for(0), rules, {});
  ASSERT_EQ(rules.size(), 1);
  EXPECT_EQ(rules[0][0].conditions[0].against, 6123);
}

TEST_F(TableLearning, AStopLeavesAClassifier) {
  write_table("t.csv", "a,y", 100, [&](int row) { return fmt::format("{},{}", row % 5, row % 5 < 2); });
  options.timeout_seconds = 0;
  const LearnedClassifier learned = learn_from("t.csv");
  EXPECT_EQ(learned.status, Status::timeout);
  EXPECT_THAT(rules_of(learned), ElementsAre(" -> false"));
}

/// Three columns of two values have eight cells. So every union of rules is one of 256 sets of cells.
TEST_F(TableLearning, AProvedStageCostsWhatExhaustiveSearchSays) {
  std::vector<int> smallest(256, 1000);
  smallest[0] = 0;
  for (unsigned cells = 0; cells < 256; ++cells) {
    for (unsigned tested = 1; tested < 8; ++tested) {
      for (unsigned values = 0; values < 8; ++values) {
        unsigned with = cells;
        for (unsigned cell = 0; cell < 8; ++cell) with |= ((cell ^ values) & tested) == 0 ? 1U << cell : 0;
        smallest[with] = std::min(smallest[with], smallest[cells] + 1 + std::popcount(tested));
      }
    }
  }
  uint32_t proved = 0;
  for (uint32_t seed = 0; seed < reference::seeds(30); ++seed) {
    random.seed(seed);
    const int truth = below(256);
    std::array<std::array<int, 2>, 8> counts{};
    write_table("t.csv", "a,b,c,y", 60 + below(200), [&](int row) {
      const int cell = row < 16 ? row / 2 : below(8);
      const int label = row < 16 ? row % 2 : (truth >> cell & 1) ^ (below(8) == 0 ? 1 : 0);
      ++counts[static_cast<size_t>(cell)][static_cast<size_t>(label)];
      return fmt::format("v{},v{},v{},{}", cell & 1, cell >> 1 & 1, cell >> 2, label);
    });
    Warnings warnings;
    const tables::Data data =
        tables::data_to_learn_from(tables::read_dataset(path() / "t.csv", {}), {"y"}, warnings, {});
    const std::vector<tables::Scope> scopes = tables::scopes_of(data, {});
    const Bitset ones = those_where(data.labels.size(), [&](size_t row) { return data.labels[row] == 1; });
    options.solver = cadical_solver();
    tables::StageSearch search(data, scopes, {ones, Bitset(ones.size(), true) - ones}, 1000, 3, options);
    // The exact search starts from nothing here, and goes again when the price changes.
    bool is_proved = false;
    for (int attempt = 0; attempt < 5 && !is_proved; ++attempt) is_proved = search.prove(1e9);
    proved += is_proved ? 1 : 0;
    double least = HUGE_VAL;
    for (unsigned cells = 0; cells < 256; ++cells) {
      double cost = search.price() * smallest[cells];
      for (unsigned cell = 0; cell < 8; ++cell) cost += counts[cell][1 - (cells >> cell & 1U)];
      least = std::min(least, cost);
    }
    double cost = tables::errors_of(data, search.stage(), search.rules());
    for (const tables::Draft& rule : search.rules()) cost += search.price() * tables::size_of(rule);
    EXPECT_TRUE(!is_proved || std::abs(cost - least) < 1e-6)
        << "seed " << seed << ": " << cost << " against " << least;
  }
  EXPECT_GE(proved, reference::quota(25));
}

TEST(StoredModel, OfFormatOneOpensWholeAndPredictsAsItDid) {
  const std::filesystem::path formats = testing_support::source_folder() / "tests/formats";
  const Text stored = read_text(formats / "model-1.json");
  const Classifier classifier = Classifier::from_json(stored);
  EXPECT_EQ(classifier.to_json(), stored.content);
  EXPECT_THAT(classifier.classes(), UnorderedElementsAre("yes", "no"));
  EXPECT_EQ(classifier.test(Tables::read(testing_support::source_folder() / "data/shop")).accuracy(), 1);
}

TEST(StoredModel, ThatIsDamagedIsRefused) {
  const Text stored = read_text(testing_support::source_folder() / "tests/formats/model-1.json");
  for (const auto& [from, to] : {std::pair("\"format\": 1", "\"format\": 2"),
                                 {"\"link\": 0", "\"link\": 9"},
                                 {"\"to\": \"children\"", "\"to\": \"parent\""},
                                 {"\"column\": \"total\"", "\"column\": \"id\""},
                                 {"\"then\": \"", "\"then\": \"x"},
                                 {"\"rules\"", "rules"}}) {
    std::string text = stored.content;
    text.replace(text.find(from), std::string_view(from).size(), to);
    EXPECT_THROW(Classifier::from_json({text}), InputError) << to;
  }
}

}  // namespace
}  // namespace musper
