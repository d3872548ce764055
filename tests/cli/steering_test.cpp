#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "musper/task.hpp"
#include "support/shell.hpp"

// What helps after the first run: --start, --given, weights, explain, list and the notes.
namespace testing_support {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Steering : public testing::Test, public Scratch {
 protected:
  static constexpr const char* closure = "pt(A,B):- new(A,B).\npt(A,B):- assign(A,C),pt(C,B).\n";

  /// Objects flow along assignments, which have a cycle.
  void write_flow(const std::string& more_bias, const std::string& program = closure) const {
    write_task("t", "new(a,h1). new(x,h2). assign(b,a). assign(c,b). assign(d,c). assign(b,d). assign(y,x).",
               "pos(pt(a,h1)). pos(pt(b,h1)). pos(pt(c,h1)). pos(pt(d,h1)). pos(pt(y,h2)). neg(pt(c,h2)). "
               "neg(pt(y,h1)).",
               "head_pred(pt,2). body_pred(new,2). body_pred(assign,2).\n" + more_bias);
    write("mine.pl", program);
  }

  [[nodiscard]] nlohmann::json report(const std::string& arguments) const {
    const Scratch::Run ran = run("musper " + arguments + " --json report.json");
    EXPECT_EQ(ran.status, 0) << ran.err;
    return nlohmann::json::parse(read("report.json"));
  }
};

TEST_F(Steering, TheManualsCommandsGiveWhatItShows) {
  fs::create_directory_symlink(source_folder() / "data", path() / "data");
  std::istringstream page(musper::read_text(source_folder() / "docs/steering.md").content);
  std::vector<std::pair<std::string, std::string>> commands;
  bool in_block = false;
  for (std::string line; std::getline(page, line);) {
    if (line.starts_with("```")) {
      in_block = line == "```console";
    } else if (in_block && line.starts_with("$ ")) {
      commands.emplace_back(line.substr(2), "");
    } else if (in_block) {
      commands.back().second += line + '\n';
    }
  }
  ASSERT_GE(commands.size(), 10U);
  for (const auto& [command, shown] : commands)
    EXPECT_EQ(run("(" + command + ") 2>&1").out, shown) << command;
}

TEST_F(Steering, ExplainNamesWhatIsToBlame) {
  const std::string recursive = "enable_recursion. ";
  const std::vector<std::array<std::string, 3>> cases = {
      {"", closure, "enable_recursion"},
      {recursive + "max_body(1).", closure, "max_body is 1"},
      {recursive + "max_vars(2).", closure, "max_vars is 2"},
      {recursive + "type(pt,(v,h)). type(assign,(v,h)).", closure, "argument 2 of assign/2, of type h"},
      {recursive + "direction(pt,(in,out)). direction(new,(in,in)).", closure, "direction of new/2"},
      {recursive + "\n:- body_literal(_,assign,_,_).", closure, "bias.pl:3"},
      {recursive, std::string(closure) + "pt(A,B):- assign(C,A),pt(C,B).", "max_clauses is 2"},
      {"", "pt(A,B):- assign(A,C),new(C,B),\\+ new(A,B).", "enable_negation"},
      {"", "pt(A,B):- assign(A,a),new(_,B).", "magic_value"},
      {"", "pt(A,B):- A == B.", "no body_pred"},
      {"", "pt(A,A):- new(A,_).", "distinct variables"},
      {"", "pt(A,B):- assign(A,A),new(A,B).", "twice"},
      {"", "pt(A,B):- new(A,_).", "non_datalog"},
      {"", "pt(A,B):- step(A,B).\nstep(A,B):- new(A,B).", "enable_pi"},
      {"", "pt(A,B):- new(A,B).\nidle(A):- new(A,_).", "idle/1"},
      {"enable_pi. max_clauses(3).",
       "pt(A,B):- new(A,B).\npt(A,B):- inv1(A,B).\ninv1(A,B):- assign(A,C),pt(C,B).",
       "enable_mutual_recursion"},
  };
  for (const auto& [bias, program, cause] : cases) {
    write_flow(bias, program);
    EXPECT_THAT(run("musper explain t mine.pl").out, AllOf(HasSubstr("outside the space"), HasSubstr(cause)));
    if (cause.starts_with("max_clauses")) continue;
    const Scratch::Run started = run("musper t --start mine.pl");
    EXPECT_EQ(started.status, 2);
    EXPECT_THAT(started.err, AllOf(HasSubstr("mine.pl:"), HasSubstr(cause)));
  }
}

TEST_F(Steering, ExplainTakesEachAnswerInTheData) {
  std::vector<std::string> tasks{"molecules/active.b", "metagol/ancestor.pl"};
  for (const fs::directory_entry& entry : fs::directory_iterator(source_folder() / "data")) {
    if (exists(entry.path() / "bias.pl")) tasks.push_back(entry.path().filename().string());
  }
  for (const std::string& task : tasks) {
    const std::string name = " \"$DATA\"/" + task;
    ASSERT_EQ(run("musper" + name + " --timeout 1 --output mine.pl").status, 0) << task;
    EXPECT_THAT(run("musper explain" + name + " mine.pl").out, HasSubstr("inside the space")) << task;
  }
}

TEST_F(Steering, ExplainCountsEachRule) {
  write_flow("enable_pi. max_clauses(3).",
             "pt(A,B):- near(A,C),new(C,B).\nnear(A,B):- assign(A,B).\npt(A,B):- new(A,B).\n");
  EXPECT_THAT(
      run("musper explain t mine.pl").out,
      AllOf(HasSubstr("inside the space"), HasSubstr("new(V2,V1).\n    TP:2 FP:0"),
            HasSubstr("assign(V0,V1).\n    needed for TP:2 FP:0"), HasSubstr("new(V0,V1).\n    TP:1 FP:0")));
}

TEST_F(Steering, AProofNeverRestsOnItself) {
  write_flow("", "pt(A,B):- pt(C,B),assign(A,C).\npt(A,B):- new(A,B).\n");
  EXPECT_THAT(run("musper explain t mine.pl --why 'pt(d,h1)'").out,
              AllOf(HasSubstr("holds:"), HasSubstr("assign(d,c)"), HasSubstr("new(a,h1)"),
                    Not(HasSubstr("assign(b,d)"))));
  EXPECT_THAT(run("musper explain t mine.pl --why 'pt(y,h1)'").out,
              AllOf(HasSubstr("does not hold:"), HasSubstr("fails at new(y,h1)")));
  for (const char* atom : {"'pt(a,'", "3", "'nwe(a,b)'", "'pt(a,b). pt(b,c)'"})
    EXPECT_EQ(run(std::string("musper explain t mine.pl --why ") + atom).status, 2) << atom;
}

TEST_F(Steering, ExplainTakesAModelOfTables) {
  ASSERT_EQ(run("musper \"$DATA\"/parcels.csv --target outcome --model model.json").status, 0);
  const std::string command = "musper explain \"$DATA\"/parcels.csv model.json";
  EXPECT_THAT(run(command).out, AllOf(HasSubstr("21      1.00  if service = air"), HasSubstr("Accuracy:")));
  EXPECT_THAT(run(command + " --why 1").out, HasSubstr(" gives "));
  for (const char* row : {"0", "301", "x"}) EXPECT_EQ(run(command + " --why " + row).status, 2) << row;
}

TEST_F(Steering, GivenRulesArePrintedAndCounted) {
  write_flow("", "pt(A,B):- assign(A,C),pt(C,B).");
  const nlohmann::json found = report("t --given mine.pl --output all.pl");
  EXPECT_EQ(found["program"],
            (std::vector{"pt(V0,V1):- new(V0,V1).", "pt(V0,V1):- assign(V0,V2),pt(V2,V1)."}));
  EXPECT_EQ(found["lower_bound"], 5);
  EXPECT_EQ(report("t --given mine.pl --start all.pl --timeout 10")["size"], 5);
  EXPECT_THAT(run("musper t --given mine.pl --max-literals 2").err,
              HasSubstr("the given rules alone exceed"));
  EXPECT_EQ(run("musper t --given mine.pl --output mine.pl").status, 2);
  write("mine.pl", "pt(_,_).");
  EXPECT_THAT(run("musper t --given mine.pl").err, HasSubstr("entail 2 of the negative examples"));
  EXPECT_EQ(report("t --given mine.pl --noisy")["cost"], 3);
}

TEST_F(Steering, ARunResumesFromItsOwnOutput) {
  write_flow("enable_recursion.");
  EXPECT_EQ(report("t --start mine.pl --output mine.pl")["status"], "optimal");
  EXPECT_THAT(read("mine.pl"), HasSubstr("Size:5"));
  write_flow("enable_recursion. max_body(1).");
  EXPECT_EQ(report("t --start mine.pl --grow")["max_body"], 2);
  write("mine.pl", "pt(A,B):- assign(A,_),new(_,B).");
  EXPECT_THAT(run("musper t --start mine.pl --max-body 2").err,
              HasSubstr("1 of the rules to start from were left out"));
}

TEST_F(Steering, WeightsChangeTheAnswer) {
  write_task("t", "wide(X):- between(0,12,X). narrow(X):- between(0,5,X).",
             "pos(f(X)):- between(0,9,X). neg(f(X)):- between(10,19,X).",
             "head_pred(f,1). body_pred(wide,1). body_pred(narrow,1).");
  for (const auto& [flag, cost, mdl] : {std::tuple("--fp-cost 2", 6.0, 6),
                                        {"--fn-cost 2.5", 5.0, 5},
                                        {"--literal-cost 4", 10.0, 10},
                                        {"--literal-cost 0.25", 3.5, 5},
                                        {"--fp-cost 1", 5.0, 5}}) {
    const nlohmann::json found = report(std::string("t ") + flag);
    EXPECT_EQ(found["cost"], cost) << flag;
    EXPECT_EQ(found["mdl"], mdl) << flag;
  }
  for (const char* bad : {"0", "-1", "nan", "1e9"})
    EXPECT_EQ(run(std::string("musper t --fn-cost=") + bad).status, 2) << bad;
}

TEST_F(Steering, NotesNameTheLikelyCause) {
  write_flow("type(pt,(v,h)). type(new,(var,heap)). type(assign,(v,w)). direction(assign,(in,in)).",
             "pt(A,B):- nwe(A,B).");
  EXPECT_THAT(run("musper t").err,
              AllOf(HasSubstr("no rule can use new/2: none of its types"),
                    HasSubstr("no rule can use assign/2: its direction makes argument 2 an input")));
  EXPECT_THAT(run("musper test t mine.pl").err, HasSubstr("mine.pl:1: nothing defines nwe/2"));
  write_task("slow", "next(X,Y):- Y is X + 1. zero(0).", "pos(f(0)). pos(f(3)). neg(f(-1)).",
             "head_pred(f,1). body_pred(next,2). body_pred(zero,1). direction(next,(in,out)). "
             "enable_recursion. max_body(2).");
  EXPECT_THAT(run("musper slow").err, HasSubstr("candidates ran out of steps"));
}

TEST_F(Steering, RepeatsShareAFold) {
  write_task("t", "v(X,X):- between(1,40,X).",
             "pos(f(X)):- between(1,20,X), between(1,4,_). neg(f(X)):- between(21,40,X), between(1,4,_).",
             "head_pred(f,1). body_pred(v,2). magic_value(v,1). max_body(1).");
  EXPECT_EQ(report("cv t --folds 4")["accuracy"]["mean"], 0.5);
}

TEST_F(Steering, ListGivesProgramsAndOpenPlaces) {
  write_flow("enable_pi. max_vars(2). max_body(1).");
  // One invention of two arguments, in either order, for each of the four bodies.
  EXPECT_EQ(run("musper list t --size 4 | wc -l").out, "4\n");
  write_flow("numerical_pred(geq,2).");
  EXPECT_THAT(run("musper list t --size 3").out, HasSubstr(">= _"));
  EXPECT_EQ(run("musper list t --size 99").out, "");
  EXPECT_EQ(run("musper list t").status, 2);
}

}  // namespace
}  // namespace testing_support
