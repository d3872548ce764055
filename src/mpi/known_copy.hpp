#pragma once

// Each rank has a copy of what is known, and gets for each round only what is new.

#include <string>

#include "search/round.hpp"

namespace musper::mpi {

/// On rank 0.
class KnownWriter {
 public:
  /// It must be what is known now, since only that can be read in full.
  std::string news(const search::Known& known);

 private:
  struct SentStems {
    std::shared_ptr<const family::KnownStems> source;
    family::KnownStems::Version version;
  };

  search::ConstraintStore::View constraints_;
  std::map<prune::Role, SentStems> stems_;
  std::map<search::BoundsKey, std::shared_ptr<const prune::Bounds>> bounds_;
  std::shared_ptr<const combine::CoverIndex> index_;
};

/// On the others.
class KnownReader {
 public:
  explicit KnownReader(prune::Tally& tally) : tally_(tally) {}

  /// What it gave earlier stays as it was.
  std::shared_ptr<const search::Known> read(std::string bytes);

 private:
  prune::Tally& tally_;
  std::shared_ptr<search::ConstraintStore::Entries> constraints_;
  std::map<prune::Role, std::shared_ptr<family::KnownStems>> stems_;
  std::map<search::BoundsKey, std::shared_ptr<const prune::Bounds>> bounds_;
  std::shared_ptr<const combine::CoverIndex> index_;
};

}  // namespace musper::mpi
