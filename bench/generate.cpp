// Writes benchmark tasks of any size. The same arguments give the same files on every platform.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace {

struct Files {
  std::string background;
  std::string examples;
  std::string bias;
};

class Dice {
 public:
  Dice(uint32_t seed, size_t noise_percent) : random_(seed), noise_percent_(noise_percent) {}

  size_t below(size_t limit) { return random_() % limit; }
  bool label(bool holds) { return holds != (below(100) < noise_percent_); }
  std::string example(bool holds, const std::string& atom) {
    return fmt::format("{}({}).\n", label(holds) ? "pos" : "neg", atom);
  }

 private:
  std::mt19937 random_;
  size_t noise_percent_;
};

/// A train goes east if it has a long closed car with a circle, or a short car with three wheels and also a
/// flat-roofed car with a triangle.
Files trains(size_t count, Dice& dice) {
  const std::vector<std::vector<std::string>> traits = {{"short", "long"},
                                                        {"two_wheels", "three_wheels"},
                                                        {"open", "closed", "flat"},
                                                        {"circle", "triangle", "square", "hexagon"}};
  Files files{":- style_check(-discontiguous).\n", "",
              "head_pred(east,1). type(east,(train,)). direction(east,(in,)).\n"
              "body_pred(has_car,2). type(has_car,(train,car)). direction(has_car,(in,out)).\n"
              "body_pred(has_load,2). type(has_load,(car,load)). direction(has_load,(in,out)).\n"
              "trait((short;long;two_wheels;three_wheels;open;closed;flat),car).\ntrait((circle;triangle;"
              "square;hexagon),load).\n"
              "body_pred(P,1) :- trait(P,_).\ntype(P,(T,)) :- trait(P,T).\ndirection(P,(in,)) :- "
              "trait(P,_).\nmax_vars(5).\nmax_body(7).\n"};
  for (size_t train = 0; train < count; ++train) {
    std::array<bool, 3> has{};
    for (size_t cars = 2 + dice.below(3); cars > 0; --cars) {
      const std::string car = fmt::format("c{}_{}", train, cars);
      std::array<size_t, 4> pick{};
      files.background += fmt::format("has_car(t{},{}). has_load({},l{}).", train, car, car, car);
      for (size_t trait = 0; trait < traits.size(); ++trait) {
        pick[trait] = dice.below(traits[trait].size());
        files.background += fmt::format(" {}({}{}).", traits[trait][pick[trait]], trait == 3 ? "l" : "", car);
      }
      files.background += '\n';
      has[0] = has[0] || (pick[0] == 1 && pick[2] == 1 && pick[3] == 0);
      has[1] = has[1] || (pick[0] == 0 && pick[1] == 1);
      has[2] = has[2] || (pick[2] == 2 && pick[3] == 1);
    }
    files.examples += dice.example(has[0] || (has[1] && has[2]), fmt::format("east(t{})", train));
  }
  return files;
}

/// Whether one node of a random graph, cycles and all, can be reached from another.
Files graph(size_t count, Dice& dice) {
  Files files{"", "",
              "head_pred(reaches,2).\nbody_pred(edge,2).\nbody_pred(marked,1).\nenable_recursion.\nmax_vars("
              "4).\nmax_body(4).\n"};
  const size_t nodes = std::max<size_t>(4, count / 2);
  std::vector<std::set<size_t>> edges(nodes);
  for (size_t edge = 0; edge < nodes * 9 / 8; ++edge) {
    const size_t from = dice.below(nodes);
    edges[from].insert((from + 1 + dice.below(nodes - 1)) % nodes);
  }
  for (size_t from = 0; from < nodes; ++from) {
    for (const size_t to : edges[from]) files.background += fmt::format("edge(n{},n{}).\n", from, to);
  }
  for (size_t node = 0; node < nodes; node += 3) files.background += fmt::format("marked(n{}).\n", node);
  for (size_t example = 0; example < count; ++example) {
    const size_t from = dice.below(nodes);
    std::vector<size_t> reached(edges[from].begin(), edges[from].end());
    std::set<size_t> seen = edges[from];
    for (size_t at = 0; at < reached.size(); ++at) {
      for (const size_t next : edges[reached[at]]) {
        if (seen.insert(next).second) reached.push_back(next);
      }
    }
    const size_t to =
        !reached.empty() && dice.below(2) == 0 ? reached[dice.below(reached.size())] : dice.below(nodes);
    files.examples += dice.example(seen.contains(to), fmt::format("reaches(n{},n{})", from, to));
  }
  return files;
}

/// Each stop has roads to two of the eight before it, and some of twenty services. A route may pass through
/// stops with services 2 and 3, and ends at one with 0 and 1.
Files routes(size_t count, Dice& dice) {
  constexpr size_t services = 20;
  Files files{":- style_check(-discontiguous).\n", "",
              "head_pred(route,2). direction(route,(in,in)).\nbody_pred(road,2). "
              "direction(road,(in,out)).\nenable_recursion.\nmax_vars(4).\nmax_body(5).\n"};
  for (size_t service = 0; service < services; ++service)
    files.bias += fmt::format("body_pred(has{0},1). direction(has{0},(in,)).\n", service);
  const size_t stops = 2 + count / 4;
  std::vector<std::array<bool, services>> has(stops);
  std::vector<std::set<size_t>> ends(stops);
  for (size_t from = 0; from < stops; ++from) {
    for (size_t service = 0; service < services; ++service) {
      has[from][service] = from == 0 || dice.below(4) < (service < 4 ? 3U : 2U);
      if (has[from][service]) files.background += fmt::format("has{}(s{}). ", service, from);
    }
    for (int road = 0; road < 2 && from > 0; ++road) {
      const size_t to = from - 1 - dice.below(std::min<size_t>(8, from));
      files.background += fmt::format("road(s{},s{}). ", from, to);
      if (has[to][0] && has[to][1]) ends[from].insert(to);
      if (has[to][2] && has[to][3]) ends[from].insert(ends[to].begin(), ends[to].end());
    }
    files.background += '\n';
  }
  for (size_t example = 0; example < count; ++example) {
    const size_t from = 1 + dice.below(stops - 1);
    const size_t to = from - 1 - dice.below(std::min<size_t>(20, from));
    files.examples += dice.example(ends[from].contains(to), fmt::format("route(s{},s{})", from, to));
  }
  return files;
}

using Pairs = std::set<std::pair<size_t, size_t>>;

/// The pairs (a, c) with some (a, b) in the first and (b, c) in the second.
Pairs composed(const Pairs& first, const Pairs& second) {
  Pairs pairs;
  for (const auto& [a, b] : first) {
    for (auto at = second.lower_bound({b, 0}); at != second.end() && at->first == b; ++at)
      pairs.emplace(a, at->second);
  }
  return pairs;
}

/// Andersen's analysis of random statements: `a = &b`, `a = b`, `a = *b` and `*a = b`. Every pair of
/// variables is an example.
Files pointers(size_t count, Dice& dice) {
  Files files{"", "",
              "head_pred(points_to,2).\nbody_pred((address;copy;load;store),2).\nenable_recursion.\n"
              "max_recursive_calls(2).\nmax_vars(6).\nmax_body(4).\nmax_clauses(4).\n"};
  size_t variables = 2;
  while ((variables + 1) * (variables + 1) <= count) ++variables;
  const auto statements = [&](const char* kind, size_t percent) {
    Pairs pairs;
    while (pairs.size() <= variables * percent / 100) {
      const size_t left = dice.below(variables);
      pairs.emplace(left, dice.below(variables));
    }
    for (const auto& [left, right] : pairs)
      files.background += fmt::format("{}(v{},v{}).\n", kind, left, right);
    return pairs;
  };
  Pairs points = statements("address", 40);
  const Pairs copies = statements("copy", 50);
  const Pairs loads = statements("load", 25);
  const Pairs stores = statements("store", 25);
  for (size_t before = 0; std::exchange(before, points.size()) != points.size();) {
    Pairs pointed_to;
    for (const auto& [pointer, target] : points) pointed_to.emplace(target, pointer);
    points.merge(composed(copies, points));
    points.merge(composed(composed(loads, points), points));
    points.merge(composed(composed(pointed_to, stores), points));
  }
  for (size_t pointer = 0; pointer < variables; ++pointer) {
    for (size_t target = 0; target < variables; ++target)
      files.examples += dice.example(points.contains({pointer, target}),
                                     fmt::format("points_to(v{},v{})", pointer, target));
  }
  return files;
}

/// Ten numbers and ten categories, of which three rules use seven.
std::string table(size_t count, Dice& dice) {
  std::string text = "n0,n1,n2,n3,n4,n5,n6,n7,n8,n9,c0,c1,c2,c3,c4,c5,c6,c7,c8,c9,class\n";
  for (size_t row = 0; row < count; ++row) {
    std::array<size_t, 10> n{};
    std::array<size_t, 10> c{};
    for (size_t& number : n) {
      number = dice.below(100'000);
      text += fmt::format("{}.{:02},", number / 100, number % 100);
    }
    for (size_t at = 0; at < c.size(); ++at) text += fmt::format("v{},", c[at] = dice.below(3 + 3 * at));
    const bool holds = (n[0] >= 71'300 && n[1] < 25'050) || (c[1] == 2 && n[2] >= 60'000 && c[0] != 1) ||
                       (c[9] == 7 && n[3] < 33'333);
    text += dice.label(holds) ? "yes\n" : "no\n";
  }
  return text;
}

void write(const std::filesystem::path& path, const std::string& text) {
  std::filesystem::create_directories(path.parent_path());
  if (!(std::ofstream(path) << text << std::flush)) throw std::runtime_error("cannot write " + path.string());
}

size_t number(const std::vector<std::string>& arguments, size_t position) {
  if (position >= arguments.size()) return 0;
  if (arguments[position].find_first_not_of("0123456789") != std::string::npos)
    throw std::runtime_error(arguments[position] + " is no whole number");
  return std::stoul(arguments[position]);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::map<std::string, Files (*)(size_t, Dice&)> tasks{
      {"trains", trains}, {"graph", graph}, {"routes", routes}, {"pointers", pointers}};
  if (arguments.size() < 3 || arguments.size() > 5 ||
      (!tasks.contains(arguments[0]) && arguments[0] != "table")) {
    std::cerr << "Usage: musper-generate trains|graph|routes|pointers|table FOLDER EXAMPLES [SEED] [PERCENT "
                 "OF WRONG LABELS]\n";
    return 2;
  }
  const std::filesystem::path folder = arguments[1];
  const auto seed = static_cast<uint32_t>(number(arguments, 3));
  Dice training_dice(2 * seed, number(arguments, 4));
  Dice held_out_dice(2 * seed + 1, 0);
  if (arguments[0] == "table") {
    write(folder / "train.csv", table(number(arguments, 2), training_dice));
    write(folder / "test.csv", table(number(arguments, 2), held_out_dice));
    return 0;
  }
  const auto generate = tasks.at(arguments[0]);
  const Files training = generate(number(arguments, 2), training_dice);
  const Files held_out = generate(number(arguments, 2), held_out_dice);
  write(folder / "bk.pl", training.background);
  write(folder / "exs.pl", training.examples);
  write(folder / "bias.pl", training.bias);
  write(folder / "test" / "bk.pl", held_out.background);
  write(folder / "test" / "exs.pl", held_out.examples);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
