#include "tables/links.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string.hpp>
#include <map>
#include <unordered_map>

#include "logic/stop.hpp"
#include "tables/columns.hpp"

namespace musper::tables {
namespace {

/// A spreadsheet writes `7` as `7.0` where a column has gaps.
std::string_view without_zero_fraction(std::string_view cell) {
  const size_t point = cell.find_first_not_of("0123456789");
  const bool has_one = point != std::string_view::npos && point > 0 &&
                       (cell[point] == '.' || cell[point] == ',') && cell.substr(point + 1) == "0";
  return has_one ? cell.substr(0, point) : cell;
}

/// Empty if a part of it is missing.
std::string key_of(const RawTable& table, const std::vector<size_t>& columns, size_t row) {
  std::string key;
  for (const size_t at : columns) {
    const std::string_view cell = table.columns[at].cells[row];
    if (cell.empty() || cell == "?") return "";
    (key += without_zero_fraction(cell)) += '\0';
  }
  return key;
}

struct KeyIndex {
  KeyIndex(const RawTable& table, const std::vector<size_t>& columns, const std::stop_token& stop) {
    for (uint32_t row = 0; row < table.rows() && !repeat; ++row) {
      throw_if_stopped(stop);
      std::string key = key_of(table, columns, row);
      if (!key.empty() && !rows.emplace(std::move(key), row).second) repeat = row;
    }
  }

  [[nodiscard]] RowMap find_all(const RawTable& table, const std::vector<size_t>& columns,
                                const std::stop_token& stop) const {
    RowMap found(table.rows(), no_row);
    for (size_t row = 0; row < found.size(); ++row) {
      throw_if_stopped(stop);
      if (const auto entry = rows.find(key_of(table, columns, row)); entry != rows.end())
        found[row] = entry->second;
    }
    return found;
  }

  std::unordered_map<std::string, uint32_t> rows;
  /// The first row with the key of an earlier one. The index ends there.
  std::optional<size_t> repeat;
};

std::string letters_of(std::string_view name) {
  std::string letters = boost::to_lower_copy(std::string(name));
  std::erase_if(letters, [](unsigned char c) { return c < 0x80 && std::isalpha(c) == 0; });
  return letters;
}

/// As `billing_address_id` does to `addresses`.
bool points_to(std::string_view column, std::string_view table) {
  const std::string stem = letters_of(without_key_suffix(column));
  const std::string plural = letters_of(table);
  for (const auto& [ending, singular] : {std::pair("", ""), {"s", ""}, {"es", ""}, {"ies", "y"}}) {
    if (!plural.ends_with(ending)) continue;
    const std::string noun = plural.substr(0, plural.size() - std::string_view(ending).size()) + singular;
    if (!noun.empty() && (stem == noun || (is_named_as_key(column) && stem.ends_with(noun)))) return true;
  }
  return false;
}

class LinkFinder {
 public:
  LinkFinder(const Dataset& dataset, const std::stop_token& stop) : tables_(dataset.tables), stop_(stop) {}

  std::vector<Link> run() {
    std::vector<Link> links;
    for (size_t child = 0; child < tables_.size(); ++child) {
      for (size_t column = 0; column < tables_[child].columns.size(); ++column) {
        const std::optional<Link> link = best_link(child, column);
        // Two tables with the same key need one link, not one each way.
        if (link && std::ranges::count(links, Link{link->parent, link->parent_columns, child, {column}}) == 0)
          links.push_back(*link);
      }
    }
    return links;
  }

 private:
  /// How strongly the names speak for a link; 0 if not at all.
  [[nodiscard]] int likeness(const std::string& name, size_t parent, size_t key) const {
    const std::string& key_name = tables_[parent].columns[key].name;
    const bool same = boost::iequals(name, key_name);
    if (points_to(name, tables_[parent].name))
      return same ? 5 : boost::iequals(key_name, "id") ? 4 : key == 0 ? 3 : 0;
    if (!same || without_key_suffix(name).empty()) return 0;
    return key == 0 ? 2 : is_named_as_key(name) ? 1 : 0;
  }

  std::optional<Link> best_link(size_t child, size_t column) {
    const RawTable& table = tables_[child];
    const std::string& name = table.columns[column].name;
    std::optional<Link> best;
    int strongest = 0;
    for (size_t parent = 0; parent < tables_.size(); ++parent) {
      throw_if_stopped(stop_);
      for (size_t key = 0; parent != child && key < tables_[parent].columns.size(); ++key) {
        if (key > 0 && !boost::iequals(name, tables_[parent].columns[key].name) &&
            !boost::iequals(tables_[parent].columns[key].name, "id"))
          continue;
        const int strength = likeness(name, parent, key);
        if (strength <= strongest || (points_to(name, table.name) && !index_of(child, column).repeat) ||
            !holds_most(index_of(parent, key), table, column))
          continue;
        strongest = strength;
        best = Link{child, {column}, parent, {key}};
      }
    }
    return best;
  }

  [[nodiscard]] bool holds_most(const KeyIndex& index, const RawTable& table, size_t column) const {
    if (index.repeat) return false;
    const RowMap found = index.find_all(table, {column}, stop_);
    size_t linked = 0;
    size_t dangling = 0;
    for (size_t row = 0; row < found.size(); ++row) {
      linked += found[row] != no_row ? 1 : 0;
      dangling +=
          found[row] == no_row && !is_missing(table.columns[column].cells[row], Declared::nothing) ? 1 : 0;
    }
    return linked > 0 && linked >= 9 * dangling;
  }

  const KeyIndex& index_of(size_t table, size_t column) {
    return indexes_.try_emplace({table, column}, tables_[table], std::vector{column}, stop_).first->second;
  }

  const std::vector<RawTable>& tables_;
  const std::stop_token& stop_;
  std::map<std::pair<size_t, size_t>, KeyIndex> indexes_;
};

}  // namespace

RowMap parents_of(const Dataset& dataset, const Link& link, const std::stop_token& stop) {
  const RawTable& parent = dataset.tables[link.parent];
  const KeyIndex index(parent, link.parent_columns, stop);
  if (index.repeat) {
    const RawColumn& key = parent.columns[link.parent_columns[0]];
    parent.fail(*index.repeat, fmt::format("the key '{}' repeats in the column '{}', to which {} links",
                                           printable(key.cells[*index.repeat]), printable(key.name),
                                           printable(dataset.tables[link.child].name)));
  }
  return index.find_all(dataset.tables[link.child], link.child_columns, stop);
}

std::vector<Link> infer_links(const Dataset& dataset, const std::stop_token& stop) {
  return dataset.tables.size() < 2 ? std::vector<Link>() : LinkFinder(dataset, stop).run();
}

std::string_view without_key_suffix(std::string_view name) {
  for (const std::string_view suffix : {"id", "key", "uuid"}) {
    if (!boost::iends_with(name, suffix)) continue;
    const std::string_view stem = name.substr(0, name.size() - suffix.size());
    if (stem.empty()) return suffix == "key" ? name : stem;
    const auto last = static_cast<unsigned char>(stem.back());
    if (std::string_view("_ -.").find(stem.back()) != std::string_view::npos)
      return stem.substr(0, stem.size() - 1);
    if (std::isupper(last) == 0 && std::isupper(static_cast<unsigned char>(name[stem.size()])) != 0)
      return stem;
  }
  return name;
}

bool is_named_as_key(std::string_view name) { return without_key_suffix(name) != name; }

}  // namespace musper::tables
