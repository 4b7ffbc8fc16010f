#include "api/open_result.hpp"

#include "api/catalogue.hpp"
#include "families/families.hpp"
#include "run/backtest.hpp"
#include "run/streams.hpp"
#include "run/study_file.hpp"

namespace epiweave {

bool is_study(const std::string& path) {
  return read_provenance(path).kind == Provenance::Kind::kStudy;
}

bool is_backtest(const std::string& path) {
  return read_provenance(path).kind == Provenance::Kind::kBacktest;
}

Result open_result(const std::string& path) {
  Result result(path);
  complete_result(result);
  return result;
}

void complete_result(Result& result) {
  if (!result.record().derived && result.draws() > 0) {
    result.add_derived(bind_model(result)->derive(result, derive_stream(result.provenance().seed)));
  }
}

std::unique_ptr<Model> bind_model(const Result& result) {
  const ModelFamily& family = find_family(result.provenance().model);
  // An option that is newer than the file has its default.
  Options options = result.provenance().options;
  options.set("model", family.name());
  family.migrate(options);
  options.add_defaults(family.data_options()).add_defaults(family.model_options());
  return catalogue().bind(options, result.data());
}

Calibration open_study(const std::string& path) {
  const Study study = Study::read(path);
  return assess_study(study.record, study.provenance.model);
}

BacktestSummary open_backtest(const std::string& path) {
  Backtest backtest = Backtest::read(path);
  return {path, std::move(backtest.provenance), std::move(backtest.record)};
}

}  // namespace epiweave
