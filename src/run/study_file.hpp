#pragma once

#include "run/replicate.hpp"
#include "store/output_file.hpp"
#include "store/result.hpp"

namespace epiweave {

/// A study as its file holds it, which is enough to go on with it or to rerun a replicate.
struct Study {
  Provenance provenance;
  std::vector<StudyCell> cells;
  StudyRecord record;

  static Study read(const std::string& path);
  /// Sorts the scores first.
  void write(const OutputFile& out);
};

}  // namespace epiweave
