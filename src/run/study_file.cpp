#include "run/study_file.hpp"

#include <algorithm>

#include "store/writer.hpp"

namespace epiweave {

Study Study::read(const std::string& path) {
  const Document document = read_document(path);
  Study study{document.provenance, {}, StudyRecord::from_tree(document.tree)};
  const std::vector<double>& saved = document.tree.at("checkpoint", "cells").numbers;
  from_bytes(Bytes(saved.begin(), saved.end()), study.cells);
  return study;
}

void Study::write(const OutputFile& out) {
  record.sort();
  Document document{provenance, record.to_tree()};
  const Bytes saved = to_bytes(cells);
  document.tree["checkpoint"]["cells"] =
      Array::integers("cells_byte", {saved.begin(), saved.end()});
  write_document(out, document);
}

}  // namespace epiweave
