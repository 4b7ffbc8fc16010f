#include "cli/open_result.hpp"

#include "cli/families.hpp"
#include "run/streams.hpp"
#include "run/study_file.hpp"

namespace epiweave {

bool is_study(const std::string& path) {
  return read_provenance(path).kind == Provenance::Kind::kStudy;
}

Result open_result(const std::string& path) {
  Result result(path);
  if (!result.record().derived && result.draws() > 0) {
    result.add_derived(bind_model(result)->derive(result, derive_stream(result.provenance().seed)));
  }
  return result;
}

std::unique_ptr<Model> bind_model(const Result& result) {
  const ModelFamily& family = find_family(result.provenance().model);
  // An option that is newer than the file has its default.
  Options options = result.provenance().options;
  options.add_defaults(family.data_options()).add_defaults(family.model_options());
  return family.bind(options, result.data());
}

Calibration open_study(const std::string& path) {
  const Study study = Study::read(path);
  return assess_study(study.record, study.provenance.model);
}

}  // namespace epiweave
