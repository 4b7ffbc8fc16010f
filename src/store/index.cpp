#include "store/index.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "store/blob.hpp"

namespace epiweave {
namespace {

/// The fields of FitRecord that format 1's index has no place for.
constexpr const char* kLengthBlob = "length";

void archive_length(Archive& archive, FitRecord& record) {
  archive(record.target_ess, record.max_rhat, record.has_target, record.first_warmup,
          record.lengthenings, record.may_lengthen);
}

void read_length(hid_t file, Index& index) {
  FitRecord& record = index.record;
  if (has_blob(file, kLengthBlob)) {
    const Bytes bytes = read_blob(file, kLengthBlob);
    Archive archive(bytes);
    archive_length(archive, record);
    return;
  }
  // Earlier versions kept the target only among the options.
  const Options& options = index.provenance.options;
  record.has_target = options.has("target-ess");
  if (record.has_target) record.target_ess = options.real("target-ess");
  if (options.has("max-rhat")) record.max_rhat = options.real("max-rhat");
  record.first_warmup = record.warmup;
}

/// As a config file.
std::string configuration_text(const Options& options) {
  std::string text;
  for (const auto& [name, entry] : options.entries()) {
    for (const std::string& value : entry.values) {
      const bool plain = value.find_first_of(" \t#;") == std::string::npos;
      text += fmt::format("{0} = {1}{2}{1}\n", name, plain ? "" : "\"", value);
    }
  }
  return text;
}

}  // namespace

void Index::archive(Archive& archive) {
  archive(provenance.kind, provenance.program_version, provenance.vector_target, provenance.model,
          provenance.seed, provenance.options, provenance.finished, data, derived);
  archive(record.warmup, record.thin, record.steps, record.warmup_seconds, record.sampling_seconds,
          record.ranks, record.threads, record.tallies, record.derived, chains, draws);
  std::size_t variables = layout.variables.size();
  archive(layout.set_group, layout.set_universe, variables);
  layout.variables.resize(variables);
  for (Variable& variable : layout.variables) {
    archive(variable.name, variable.dimension, variable.size, variable.monitored, variable.group,
            variable.first_index, variable.labels);
  }
}

void write_index(hid_t file, Index index) {
  const Provenance& about = index.provenance;
  const int finished = about.finished ? 1 : 0;
  h5::write_attribute(file, "format_version", H5T_NATIVE_INT, &kFormatVersion);
  const char* const kinds[] = {"fit", "study", "backtest"};
  h5::write_attribute(file, "kind", kinds[static_cast<std::size_t>(about.kind)]);
  h5::write_attribute(file, "inference_library", "epiweave");
  h5::write_attribute(file, "program_version", about.program_version);
  h5::write_attribute(file, "vector_target", about.vector_target);
  h5::write_attribute(file, "model", about.model);
  h5::write_attribute(file, "configuration", configuration_text(about.options));
  h5::write_attribute(file, "seed", H5T_NATIVE_INT64, &about.seed);
  h5::write_attribute(file, "finished", H5T_NATIVE_INT, &finished);
  if (about.kind == Provenance::Kind::kFit) {
    h5::write_attribute(file, "warmup_seconds", H5T_NATIVE_DOUBLE, &index.record.warmup_seconds);
    h5::write_attribute(file, "sampling_seconds", H5T_NATIVE_DOUBLE,
                        &index.record.sampling_seconds);
    Archive length;
    archive_length(length, index.record);
    write_blob(file, kLengthBlob, length.take());
  }
  write_blob(file, "index", to_bytes(index));
}

void index_derived(hid_t file, Tree outline) {
  Index index;
  from_bytes(read_blob(file, "index"), index);
  index.derived.merge(std::move(outline));
  index.record.derived = true;
  write_blob(file, "index", to_bytes(index));
}

Index read_index(hid_t file, const std::string& path) {
  if (h5::check(H5Aexists(file, "format_version")) == 0) {
    fail_input("{} is an HDF5 file, but not a result of epiweave", path);
  }
  const h5::Handle attribute(H5Aopen(file, "format_version", H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(h5::Handle(H5Aget_space(attribute))) != 1) {
    throw h5::Error("format_version is not one number");
  }
  int version = 0;
  h5::check(H5Aread(attribute, H5T_NATIVE_INT, &version));
  if (version != kFormatVersion) {
    fail_input("{} has format version {}, and this epiweave reads version {}. Use a newer one.",
               path, version, kFormatVersion);
  }
  Index index;
  from_bytes(read_blob(file, "index"), index);
  if (index.provenance.kind == Provenance::Kind::kFit) read_length(file, index);
  return index;
}

}  // namespace epiweave
