#include "input/node_finder.hpp"

namespace epiweave {

NodeFinder::NodeFinder(const std::vector<std::string>* ids, const Options& options)
    : ids_(ids), options_(options) {
  if (ids != nullptr) index_.emplace(*ids);
}

int NodeFinder::find(std::string_view label) {
  const std::size_t number = seen_.add(label);
  if (!index_) return static_cast<int>(number);
  if (number == nodes_.size()) nodes_.push_back(match(*index_, label));
  return nodes_[number];
}

std::string NodeFinder::explain(std::string_view label) const {
  return index_ ? index_->explain(label, "the data") : "";
}

const UnitTable& NodeFinder::listed() {
  if (listed_.ids.empty() && options_.has("units")) {
    std::vector<std::string> told_already;
    listed_ = read_unit_table(options_.text("units"), options_, told_already);
  }
  return listed_;
}

int NodeFinder::match(const UnitIndex& index, std::string_view label) {
  if (const auto node = index.find(label)) return static_cast<int>(*node);
  if (!listed_index_) listed_index_.emplace(listed().ids, listed().names);
  if (const std::optional<std::size_t> unit = listed_index_->find(label)) {
    const std::optional<std::size_t> node = index.find(listed_.ids[*unit]);
    return node ? static_cast<int>(*node) : kLeftOut;
  }
  if (options_.has("units") || !(options_.has("drop-units") || options_.has("where"))) {
    return kUnknown;
  }
  strangers_.emplace_back(label);
  return kLeftOut;
}

}  // namespace epiweave
