#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sqlite3.h>

#include <nlohmann/json.hpp>
#include <random>

#include "musper/tables.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"
#include "tables/sql.hpp"

namespace testing_support {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

class TableCommands : public testing::Test, public Scratch {
 protected:
  /// The last column of what the SQL gives in d.sqlite, a line for each row.
  [[nodiscard]] std::string run_sql(const std::string& sql) const {
    sqlite3* database = nullptr;
    sqlite3_open((path() / "d.sqlite").c_str(), &database);
    std::string lines;
    const auto add = [](void* all, int count, char** cells, char**) {
      (*static_cast<std::string*>(all) += cells[count - 1]) += '\n';
      return 0;
    };
    EXPECT_EQ(sqlite3_exec(database, sql.c_str(), add, &lines, nullptr), SQLITE_OK)
        << sqlite3_errmsg(database);
    sqlite3_close(database);
    return lines;
  }
};

TEST_F(TableCommands, TheManualPrintsWhatItShows) {
  for (const auto& [page, task] : {std::pair("README.md", "parcels.csv --target outcome"),
                                   {"docs/tutorial.md", "parcels.csv --target outcome"},
                                   {"docs/tutorial.md", "shop --target customers.left"}}) {
    const auto learned = run(fmt::format("musper \"$DATA\"/{}", task));
    EXPECT_THAT(learned.out, HasSubstr("default"));
    // The status is left out, since a slow machine may not finish the proof.
    const std::string rules = learned.out.substr(0, learned.out.rfind(';'));
    EXPECT_THAT(run(fmt::format("cat \"$DATA\"/../{}", page)).out, HasSubstr(rules));
  }
}

TEST_F(TableCommands, PredictFindsColumnsByNameAndNeedsThemAll) {
  ASSERT_EQ(run("musper \"$DATA\"/parcels.csv --target outcome --model m.json").status, 0);
  write("new.csv",
        "kg;fragile;sent;service\n12,5;=1+1;1.2.2024;sea\n3;no;24.12.2024;rocket\nNA;no;24.12.2024;air\n");
  EXPECT_EQ(run("musper predict m.json new.csv").out,
            "kg,fragile,sent,service,predicted,rule\n\"12,5\",'=1+1,1.2.2024,sea,late,2\n3,no,24.12.2024,"
            "rocket,fine,default\nNA,no,24.12.2024,air,lost,1\n");
  write("short.csv", "fragile,sent,service\nno,2024-01-01,sea\n");
  const auto refused = run("musper predict m.json short.csv");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("the column 'kg' is missing"));
}

TEST_F(TableCommands, TestAndCrossValidationScoreEachClass) {
  ASSERT_EQ(run("musper \"$DATA\"/parcels.csv --target outcome --model m.json --json r.json && musper test "
                "\"$DATA\"/parcels.csv m.json --json t.json && "
                "musper cv \"$DATA\"/parcels.csv --target outcome --folds 3 --json cv.json")
                .status,
            0);
  EXPECT_EQ(json::parse(read("t.json"))["classes"], json::parse(read("r.json"))["classes"]);
  const json folds = json::parse(read("cv.json"));
  EXPECT_EQ(folds["rows"], 300);
  EXPECT_EQ(folds["classes"].size(), 3);
  EXPECT_GT(folds["accuracy"]["mean"], 0.9);
}

TEST_F(TableCommands, MisuseIsRefusedByName) {
  ASSERT_EQ(run("cp \"$DATA\"/parcels.csv p.csv").status, 0);
  for (const auto& [arguments, message] :
       {std::pair("p.csv", "The columns are: id, service, kg"),
        {"p.csv --target outcome --join", "--join is not supported for tables"},
        {"p.csv --target outcome --ignore kg,nope", "'nope', which is no column"},
        {"p.csv --target outcome --sql p.csv", "would overwrite"},
        {"\"$DATA\"/family --model m.json", "--model is for a CSV"},
        {"predict p.csv p.csv", "cannot be read as a model"},
        {"none.csv --target y", "none.csv: cannot be read"}}) {
    const auto refused = run(fmt::format("musper {}", arguments));
    EXPECT_EQ(refused.status, 2) << arguments;
    EXPECT_THAT(refused.err, HasSubstr(message));
  }
  EXPECT_THAT(run("musper p.csv --target outcome --ignore kg,sent").out,
              testing::AllOf(Not(HasSubstr("kg")), Not(HasSubstr("sent"))));
}

TEST_F(TableCommands, TheSavedTaskLoadsAndIsNeverOverwritten) {
  ASSERT_EQ(run("musper \"$DATA\"/shop --target left --save-task saved --output p.pl").status, 0);
  const auto tested = run("musper test saved p.pl");
  EXPECT_THAT(tested.out, HasSubstr("Accuracy:1.0000"));
  EXPECT_EQ(tested.err, "");
  EXPECT_THAT(run("musper saved --noisy --max-body 4 --max-vars 5 --rule-limit 1").out,
              HasSubstr("TP:37 FN:19 TN:144 FP:0"));
  EXPECT_THAT(run("musper \"$DATA\"/shop --target left --save-task saved").err, HasSubstr("would overwrite"));
}

/// Random linked tables with gaps, a key of two columns, and names and values that would break unquoted text.
TEST_F(TableCommands, PredictSqlAndPrologAgree) {
  const std::array<std::string, 3> words = {"O'Neil\\. :- halt.", "<script>\"--", "-"};
  for (uint32_t seed = 0; seed < std::max(1U, reference::seeds(6)); ++seed) {
    std::mt19937 random(seed);
    const auto word = [&](size_t at) { return musper::tables::sql_text(words[at % 3]); };
    const auto or_null = [&](const std::string& value) { return random() % 8 == 0 ? "NULL" : value; };
    std::string script =
        R"(DROP TABLE IF EXISTS g; DROP TABLE IF EXISTS "t;""x"; DROP TABLE IF EXISTS c; BEGIN;
      CREATE TABLE g (a, b, "<b>" TEXT, PRIMARY KEY (a, b));
      CREATE TABLE "t;""x" (id INTEGER PRIMARY KEY, a, b, day TEXT, y TEXT, FOREIGN KEY (a, b) REFERENCES g);
      CREATE TABLE c (t REFERENCES "t;""x", "n'" REAL, w TEXT);)";
    for (size_t group = 0; group < 6; ++group)
      script += fmt::format("INSERT INTO g VALUES ({},{},{});", group / 2, group % 2, word(group));
    for (int row = 0; row < 250; ++row) {
      const size_t group = random() % 6;
      const size_t hour = random() % 24;
      std::array<bool, 5> facts{group % 3 == 0, hour >= 15, false, true, false};
      const size_t children = random() % 6;
      facts[4] = children >= 4;
      for (size_t child = 0; child < children; ++child) {
        const size_t n = random() % 4;
        const size_t w = random() % 3;
        facts[2] = facts[2] || (n == 0 && w == 1);
        facts[3] = facts[3] && n < 3;
        script += fmt::format("INSERT INTO c VALUES ({},{},{});", or_null(std::to_string(row)),
                              or_null(fmt::format("-{}.5", n)), or_null(word(w)));
      }
      script += fmt::format(R"(INSERT INTO "t;""x" VALUES ({},{},{},{},{});)", row,
                            or_null(std::to_string(group / 2)), group % 2,
                            or_null(fmt::format("'2024-03-01T{:02}:30:00'", hour)),
                            word(facts[seed % 5]         ? 0
                                 : facts[(seed + 2) % 5] ? 1
                                                         : 2));
    }
    ASSERT_EQ(run_sql(script + "COMMIT;"), "");
    ASSERT_EQ(run("rm -rf saved; musper d.sqlite --target y --model m.json --sql q.sql --html p.html "
                  "--output p.pl --save-task saved --max-body 3")
                  .status,
              0);
    const auto classifier = musper::Classifier::from_json({read("m.json")});
    EXPECT_GE(classifier.conditions(), 2);
    const std::vector<musper::ClassRule> rules = classifier.rules();
    std::string predicted;
    for (const uint32_t rule : classifier.apply(musper::Tables::read(path() / "d.sqlite")))
      predicted += rules[rule].label + '\n';
    EXPECT_EQ(run_sql(read("q.sql")), predicted) << read("q.sql");
    EXPECT_THAT(read("p.html"), testing::AllOf(HasSubstr("&lt;script&gt;"), Not(HasSubstr("<script"))));
    if (!has_program("swipl")) continue;
    const auto prolog =
        run("swipl -q -g 'forall(between(1,250,N),(atom_concat(t_x_,N,R),t_x_y(R,C),writeln(C)))' -t halt "
            "saved/bk.pl p.pl");
    EXPECT_EQ(prolog.out, predicted) << read("p.pl");
    EXPECT_EQ(prolog.err, "");
  }
}

}  // namespace
}  // namespace testing_support
