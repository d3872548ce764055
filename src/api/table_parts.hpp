#pragma once

#include "tables/data.hpp"

namespace musper {

struct Tables::Parts {
  tables::Dataset dataset;
};

struct Classifier::Parts {
  tables::Model model;
};

/// Of the `rows` of the target table that have a class.
Confusion confusion_of(const tables::Model& model, const tables::Data& data, const Bitset& rows,
                       const std::stop_token& stop);

}  // namespace musper
