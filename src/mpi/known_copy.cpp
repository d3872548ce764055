#include "mpi/known_copy.hpp"

#include "mpi/wire.hpp"

namespace musper::mpi {
namespace {

/// Where a part is `anew`, it starts from nothing.
struct KnownNews {
  struct Stems {
    bool anew = false;
    family::KnownStems::News news;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(anew, news);
    }
  };
  struct Bounds {
    /// Empty if they are as they last were.
    std::string packed;
    bool is_indexed = false;
    /// Only if it is not the last one that was sent.
    std::shared_ptr<const combine::CoverIndex> index;

    template <class Archive>
    void serialize(Archive& archive) {
      archive(packed, is_indexed, index);
    }
  };

  template <class Archive>
  void serialize(Archive& archive) {
    archive(constraints_anew, constraints, stems, bounds);
  }

  bool constraints_anew = false;
  std::vector<search::ConstraintStore::Entry> constraints;
  std::map<prune::Role, Stems> stems;
  std::map<search::BoundsKey, Bounds> bounds;
};

}  // namespace

std::string KnownWriter::news(const search::Known& known) {
  KnownNews news;
  news.constraints_anew = known.constraints.entries != constraints_.entries;
  for (size_t at = news.constraints_anew ? 0 : constraints_.size; at < known.constraints.size; ++at)
    news.constraints.push_back((*known.constraints.entries)[at]);
  constraints_ = known.constraints;

  std::map<prune::Role, SentStems> earlier_stems = std::exchange(stems_, {});
  for (const auto& [role, view] : known.stems) {
    const SentStems& sent = earlier_stems[role];
    const bool anew = sent.source != view.source();
    news.stems[role] = {anew, view.source()->since(anew ? family::KnownStems::Version() : sent.version)};
    stems_[role] = {view.source(), view.source()->version()};
  }

  auto earlier_bounds = std::exchange(bounds_, known.bounds);
  for (const auto& [key, bounds] : known.bounds) {
    KnownNews::Bounds& own = news.bounds[key];
    if (earlier_bounds[key] == bounds) continue;
    own.packed = pack(*bounds);
    own.is_indexed = bounds->index() != nullptr;
    if (own.is_indexed && bounds->index() != index_) own.index = index_ = bounds->index();
  }
  return pack(news);
}

std::shared_ptr<const search::Known> KnownReader::read(std::string bytes) {
  auto news = unpack<KnownNews>(std::move(bytes));
  auto known = std::make_shared<search::Known>();
  if (news.constraints_anew) constraints_ = std::make_shared<search::ConstraintStore::Entries>();
  for (search::ConstraintStore::Entry& entry : news.constraints) constraints_->push_back(std::move(entry));
  known->constraints = {constraints_, constraints_->size()};

  std::erase_if(stems_, [&](const auto& entry) { return !news.stems.contains(entry.first); });
  for (auto& [role, own] : news.stems) {
    if (own.anew) stems_[role] = std::make_shared<family::KnownStems>();
    stems_.at(role)->add(std::move(own.news));
    known->stems.emplace(role, stems_.at(role));
  }

  for (auto& [key, own] : news.bounds) {
    if (own.packed.empty()) {
      known->bounds[key] = bounds_.at(key);
      continue;
    }
    auto bounds = std::make_shared<prune::Bounds>(tally_);
    unpack_into(std::move(own.packed), *bounds);
    if (own.index) index_ = own.index;
    if (own.is_indexed) bounds->set_index(index_);
    known->bounds[key] = std::move(bounds);
  }
  bounds_ = known->bounds;
  return known;
}

}  // namespace musper::mpi
