#include "models/model.hpp"

#include "base/error.hpp"

namespace epiweave {

Handover Model::take_over(const Model& /*earlier*/, std::size_t /*warmup*/) const {
  fail_input("only the two-component model starts from an earlier fit");
}

std::unique_ptr<Chain> Model::start_from(const Bytes& /*note*/, const Bytes& /*state*/,
                                         Random /*random*/) const {
  throw std::logic_error("this model takes over no chains");
}

NamedValues Model::scored(const Draw& draw) const {
  NamedValues values;
  for (const auto& [name, place] : layout().monitored()) values[name] = draw.values[place];
  return values;
}

Tree Model::derive(const DrawSource& /*draws*/, Random /*random*/) const {
  return {};
}

Forecast Model::forecast(const DrawSource& /*draws*/, std::size_t /*horizon*/,
                         Random /*random*/) const {
  fail_input("this model makes no forecasts");
}

}  // namespace epiweave
