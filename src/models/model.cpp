#include "models/model.hpp"

#include "base/error.hpp"

namespace epiweave {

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
