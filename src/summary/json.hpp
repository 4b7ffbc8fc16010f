#pragma once

// What the JSON of a summary and of a comparison share.

#include <nlohmann/json.hpp>
#include <ostream>

#include "summary/groups.hpp"

namespace epiweave {

/// Keeps keys in order, and writes NaN and infinity as null.
using SummaryJson = nlohmann::ordered_json;

inline SummaryJson named_json(const std::vector<std::pair<std::string, double>>& values) {
  SummaryJson object = SummaryJson::object();
  for (const auto& [name, value] : values) object[name] = value;
  return object;
}

/// Adds `holdout`, `information` and `case_shares`, as far as the fit has them.
inline void add_scores_json(SummaryJson& json, const Tree& tree) {
  for (const char* group : {"holdout", "information"}) {
    if (tree.groups.contains(group)) json[group] = named_json(scalars_of(tree, group));
  }
  if (const auto shares = case_shares(tree); !shares.empty()) {
    json["case_shares"] = named_json(shares);
  }
}

inline void write_json(std::ostream& out, const SummaryJson& json) {
  out << json.dump(2, ' ', false, SummaryJson::error_handler_t::replace) << '\n';
}

}  // namespace epiweave
