#include <gmock/gmock.h>

#include "support/shell.hpp"
#include "tables/csv.hpp"
#include "tables/data.hpp"
#include "tables/numbers.hpp"
#include "tables/wording.hpp"

namespace musper::tables {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(TableNumbers, AreReadAsPeopleWriteThem) {
  for (const auto& [text, mark, value] :
       std::vector<std::tuple<std::string, char, double>>{{"-1.5e3", '.', -1500},
                                                          {"00202", '.', 202},
                                                          {"1,234.50", '.', 1234.5},
                                                          {"1.234,5", ',', 1234.5},
                                                          {"1 234,5", ',', 1234.5},
                                                          {"12,34,567", '.', 1234567},
                                                          {"$12", '.', 12},
                                                          {"-$3.25", '.', -3.25},
                                                          {"7 %", '.', 7},
                                                          {"(40)", '.', -40},
                                                          {"+.5", '.', 0.5},
                                                          {"−2,5 €", ',', -2.5},
                                                          {"1'000", '.', 1000},
                                                          {"1,5E-2", ',', 0.015}})
    EXPECT_EQ(parse_number(text, mark), value) << text;
  for (const char* text :
       {"", "-", "1,5", "0,123", "1.2.3", "12a", "nan", "1,2345", "2024-01-02", "e5", "$", "0x10", "1 2"})
    EXPECT_EQ(parse_number(text, '.'), std::nullopt) << text;
  EXPECT_EQ(parse_number("1.5", ','), std::nullopt);
}

TEST(TableNumbers, AThresholdIsShortAndInItsGap) {
  EXPECT_EQ(number_between(0.7913, 0.8342, false), 0.81);
  EXPECT_EQ(number_between(3, 4, true), 4);
  EXPECT_EQ(number_between(-1, 0, true), 0);
  EXPECT_EQ(number_between(-4, -3, true), -3);
  EXPECT_EQ(number_between(880, 1110, true), 1000);
  EXPECT_EQ(number_between(1, std::nextafter(1, 2), false), std::nextafter(1, 2));
}

TEST(TableDates, AreReadInTheirUsualSpellings) {
  const auto iso = [](const char* text, DateOrder order = DateOrder::day_first) {
    const std::optional<double> date = parse_date(text, order);
    return date ? write_date(*date, true) : "";
  };
  for (const char* text : {"2024-02-01", "2024/2/1", "1.2.2024", "01/02/24", "1 Feb 2024", "01-Feb-24",
                           "Thu, February 1st, 2024", "2024-02-01T01:00:00+01:00"})
    EXPECT_EQ(iso(text), "2024-02-01 00:00:00") << text;
  EXPECT_EQ(iso("02/01/2024 1:05 PM", DateOrder::month_first), "2024-02-01 13:05:00");
  EXPECT_EQ(iso("1969-12-31 23:59:59.5Z"), "1969-12-31 23:59:59");
  for (const char* text : {"2023-02-29", "13/13/2024", "1.10.12", "555-12-3456", "2024-02-01x", "10.0.0.1"})
    EXPECT_EQ(iso(text), "") << text;
}

class TableReading : public testing::Test, public testing_support::Scratch {
 protected:
  Data read_data(const std::string& name, const TableOptions& options = {"y"}) {
    const Dataset dataset = read_dataset(path() / name, {});
    warnings = dataset.warnings;
    return data_to_learn_from(dataset, options, warnings, {});
  }
  std::vector<double> first_column(const std::string& csv, const TableOptions& options = {"y"}) {
    write("t.csv", csv);
    return read_data("t.csv", options).columns[0][0].values;
  }
  std::string error_of(const std::string& csv, const std::string& name = "t.csv") {
    write("t.csv", csv);
    try {
      read_data(name);
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }
  static std::vector<std::string> links_of(const Data& data) {
    std::vector<std::string> all;
    for (const Link& link : data.schema.links) all.push_back(describe(data.schema, link));
    return all;
  }

  Warnings warnings;
};

TEST_F(TableReading, EachWayToSaveATableGivesTheSameValues) {
  for (const char* csv : {"x,z,y\n1.5,a,p\n20,b,q\n", "x;z;y\r\n1,5;a;p\r\n20;b;q",
                          "\xEF\xBB\xBFsep=|\nx|z|y\n1.5|a|p\n20|b|q\n",
                          "Title\n\nx\tz\ty\n1.5\ta\tp\n\t\t\n20\tb\tq\nExported today\n",
                          "Title,,\n x , z , y \n \"1.5\" ,\"a,\n\"\"\",p\n20,b,q,,\n",
                          "# a, comment, with, commas\nx,z,y\n1.5,a,p\nx,z,y\n20,b,q\nTotal,,\n",
                          "x,z,y,\n\"1,5\",a,p,\n20,b,q,\n"})
    EXPECT_THAT(first_column(csv), ElementsAre(1.5, 20)) << csv;
}

TEST_F(TableReading, WhatIsAmbiguousIsSettledByOtherColumnsOrRefused) {
  EXPECT_THAT(first_column("x;z;y\n1.234;2,5;p\n"), ElementsAre(1234));
  EXPECT_THAT(first_column("x,y\n1.234,p\n"), ElementsAre(1.234));
  EXPECT_THAT(
      error_of("x,y\n7,p\n\"1,234\",p\n"),
      HasSubstr(
          "t.csv:3: '1,234' in the column 'x' can be read in two ways; give --read-as x=decimal-point"));
  EXPECT_THAT(error_of("x,y\n01/02/2024,p\n"), HasSubstr("--read-as x=month-first"));
  EXPECT_EQ(first_column("x,y\n01/02/2024,p\n", {"y", {}, {{"x", "month-first"}}}),
            first_column("x,y\n2024-01-02,p\n"));
  EXPECT_EQ(first_column("x,z,y\n01/02/2024,01/31/2024,p\n"), first_column("x,y\n2024-01-02,p\n"));
  EXPECT_THAT(error_of("x,y\n13/02/2024,p\n02/13/2024,q\n"),
              HasSubstr("t.csv:3: '02/13/2024' in the column 'x' and the earlier '13/02/2024' differ"));
}

TEST_F(TableReading, BadFilesAreRefusedWithTheirLine) {
  EXPECT_THAT(error_of("x,y\n1,p\n2,p,3\n4,p\n"),
              HasSubstr("t.csv:3: this row has 3 cells and the header has 2"));
  EXPECT_THAT(error_of("x,z,y\n1,2,p\n2,p\n4,2,p\n"), HasSubstr("t.csv:3: this row has 2 cells"));
  EXPECT_THAT(error_of("x,y\n1,p\n\"2,p\n"), HasSubstr("t.csv:3: a quote opens a cell"));
  EXPECT_THAT(error_of(""), HasSubstr("is empty"));
  EXPECT_THAT(error_of("x,y\n1,\n"), HasSubstr("no row has a value for the target"));
  EXPECT_THAT(error_of("a,b\n1,2\n"), HasSubstr("The columns are: a, b"));
  std::string quantity = "x,y\n";
  for (int row = 0; row < 1100; ++row) quantity += "1," + std::to_string(row) + '\n';
  EXPECT_THAT(error_of(quantity), HasSubstr("limit of 1000 classes"));
}

TEST_F(TableReading, AStrayTextAmongNumbersIsMissingWithAWarning) {
  std::string csv = "x,y\nNA,p\n-,p\nlots,p\n";
  for (int row = 0; row < 30; ++row) csv += "1.5,q\n";
  EXPECT_EQ(std::ranges::count(first_column(csv), 1.5), 30);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("t.csv:4: 'lots' in the column 'x' is no number")));
}

TEST_F(TableReading, CategoriesThatLookAlikeGetAWarning) {
  for (const std::string other : {"caf\u00E9.", "CAF\u00C9", "cafe\u0301", "\uFF43af\u00E9"}) {
    EXPECT_THAT(first_column("x,y\ncaf\u00E9,a\n" + other + ",A\n"), ElementsAre(0, 1));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("t.csv:3: '" + other + "' and")));
  }
}

TEST_F(TableReading, ColumnsThatOnlyNumberTheRowsAreKeys) {
  std::string csv = ",name,PassengerId,salary,store_id,y\n";
  for (int row = 0; row < 30; ++row)
    csv += std::to_string(row) + ",n" + std::to_string(row) + ',' + std::to_string(97 * row) + ',' +
           std::to_string(1000 * row) + ',' + std::to_string(row % 3) + ",p\n";
  write("t.csv", csv);
  std::vector<std::string> readings;
  const Data data = read_data("t.csv");
  for (const ColumnSchema& column : data.schema.tables[0].columns) readings.push_back(describe(column));
  EXPECT_THAT(readings, ElementsAre("key", "key", "key", "number", "category", "target"));
}

TEST_F(TableReading, LinksAreInferredOrDeclared) {
  write("d/people.csv", "id,home_city_id,y\n1,7,p\n2,8.0,q\n3,,q\n");
  write("d/cities.csv", "id,size\n7,1\n8,2\n");
  write("d/notes.csv", "id,people_id,line\n1,2,1\n2,2,2\n");
  const Data inferred = read_data("d");
  EXPECT_THAT(links_of(inferred),
              ElementsAre("notes.people_id -> people.id", "people.home_city_id -> cities.id"));
  EXPECT_THAT(inferred.parents[1], ElementsAre(0, 1, no_row));
  write("d/schema.sql",
        "CREATE TABLE cities (id INTEGER PRIMARY KEY, size TEXT);\nCREATE TABLE sqlite_sequence(name,seq);\n"
        "ATTACH '" +
            (path() / "made.db").string() +
            "' AS x;\nCREATE TABLE People (ID, home_city_id REFERENCES Cities, y);");
  const Data declared = read_data("d");
  EXPECT_THAT(links_of(declared), ElementsAre("people.home_city_id -> cities.id"));
  EXPECT_EQ(describe(declared.schema.tables[0].columns[1]), "category");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no link leads to the table notes")));
  EXPECT_FALSE(exists(path() / "made.db"));
  write("d/cities.csv", "id,size\n7,1\n7,2\n");
  EXPECT_THAT(error_of("", "d"), HasSubstr("cities.csv:3: the key '7' repeats"));
  write("d/schema.sql", "CREATE TABLE a (x);\n\nCREATE TABEL b (x);");
  EXPECT_THAT(error_of("", "d"), HasSubstr("schema.sql:3: SQLite cannot read it"));
}

TEST(TableCells, ThatASpreadsheetWouldRunStayText) {
  std::string line;
  for (const char* cell : {"=1+1", "-2.5", "-", "@a,\"b\"", "x;=1"}) {
    append_csv_cell(line, cell);
    line += ' ';
  }
  EXPECT_EQ(line, R"('=1+1 -2.5 '- "'@a,""b""" "x;=1" )");
}

}  // namespace
}  // namespace musper::tables
