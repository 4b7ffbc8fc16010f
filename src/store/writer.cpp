#include "store/writer.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "store/blob.hpp"
#include "store/index.hpp"
#include "store/netcdf.hpp"

namespace epiweave {
namespace {

template <class Write>
void explaining_failure(const OutputFile* out, Write write) {
  h5::silence();
  try {
    write();
  } catch (const h5::Error& error) {
    if (out == nullptr) throw;
    out->fail(error.what());
  }
}

/// A dataset of (chain, draw, ...), in chunks of one chain. The cache holds every chain's open
/// chunk, so that each is compressed once.
h5::Handle create_draws(hid_t group, const std::string& name, hid_t type, std::size_t chains,
                        const h5::Shape& tail, bool compress = true) {
  const std::size_t row_bytes = 8 * std::max<std::size_t>(1, tail.empty() ? 1 : tail[0]);
  const std::size_t chunk_bytes = std::clamp<std::size_t>((1 << 24) / chains, 1 << 12, 1 << 17);
  const std::size_t rows = std::clamp<std::size_t>(chunk_bytes / row_bytes, 1, 1024);
  h5::Shape shape{chains, 0};
  h5::Storage storage{.chunk = {1, rows},
                      .shuffle = H5Tget_class(type) == H5T_INTEGER,
                      .cache_bytes = 2 * chains * rows * row_bytes};
  if (!compress) storage.deflate_level = 0;
  if (!tail.empty()) {
    shape.push_back(tail[0]);
    storage.chunk.push_back(row_bytes / 8);
  }
  return h5::create_dataset(group, name, type, shape, storage);
}

Tree coordinates(const Layout& layout, std::size_t chains, std::size_t draws) {
  Tree tree;
  tree["posterior"];
  tree["sample_stats"];
  if (!layout.set_group.empty()) tree[layout.set_group];
  for (const Variable& variable : layout.variables) {
    Group& group = tree[variable.group];
    const std::string& name = variable.dimension;
    if (!variable.labels.empty()) group[name] = Array::labels(name, variable.labels);
    if (!name.empty()) group.try_emplace(name, numbered(name, variable.size, variable.first_index));
  }
  for (auto& [name, group] : tree.groups) {
    group["chain"] = numbered("chain", chains);
    group["draw"] = numbered("draw", draws);
  }
  return tree;
}

void add_acceptance(Group& group, const std::vector<std::vector<MoveTally>>& tallies) {
  if (tallies.empty() || tallies[0].empty()) return;
  std::vector<std::string> moves;
  std::vector<double> proposed;
  std::vector<double> rates;
  for (const MoveTally& tally : tallies[0]) moves.push_back(tally.name);
  for (const std::vector<MoveTally>& chain : tallies) {
    for (const MoveTally& tally : chain) {
      proposed.push_back(tally.proposed);
      rates.push_back(tally.proposed > 0 ? tally.accepted / tally.proposed : NAN);
    }
  }
  group["move"] = Array::labels("move", moves);
  group["proposals"] = Array::matrix("chain", "move", tallies.size(), moves.size(), proposed);
  group["acceptance_rate"] = Array::matrix("chain", "move", tallies.size(), moves.size(), rates);
}

void attach_draws(hid_t file, const Layout& layout) {
  for (const Variable& variable : layout.variables) {
    attach_dimensions(h5::require_group(file, variable.group), variable.name,
                      {"chain", "draw", variable.dimension});
  }
  if (layout.set_group.empty()) return;
  const h5::Handle group = h5::require_group(file, layout.set_group);
  attach_dimensions(group, kSetStart, {"chain", "draw"});
  attach_dimensions(group, kSetSize, {"chain", "draw"});
  attach_dimensions(group, kSetGaps, {"sample_member"});
}

void finish_file(h5::Handle& file) {
  h5::check(H5Fflush(file, H5F_SCOPE_LOCAL));
  file.close();
}

}  // namespace

struct FitWriter::Working {
  const OutputFile* out;  ///< Null in memory.
  std::shared_ptr<Bytes> image;
  Layout layout;
  std::size_t chains;
  std::size_t draws = 0;
  std::int64_t members = 0;
  Bytes memory{};  ///< The working file, if `image` is set.
  h5::Handle file{};
  std::ifstream bytes{};  ///< The same file, for copying.
  bool published = true;  ///< No draft waits at the output's scratch name.
  std::vector<h5::Handle> variables{};
  h5::Handle starts{}, sizes{}, gaps{};

  /// Draw by draw, and within a draw chain by chain, so the order does not depend on the blocks.
  void append_sets(const std::vector<std::vector<Draw>>& by_chain) {
    const std::size_t rows = by_chain[0].size();
    std::vector<std::int64_t> start(chains * rows);
    std::vector<std::int64_t> size(chains * rows);
    std::vector<std::uint32_t> gap;
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t chain = 0; chain < chains; ++chain) {
        const std::vector<std::uint32_t>& set = by_chain[chain][row].members;
        start[chain * rows + row] = members + std::ssize(gap);
        size[chain * rows + row] = std::ssize(set);
        std::uint32_t last = 0;
        for (const std::uint32_t member : set) gap.push_back(member - std::exchange(last, member));
      }
    }
    h5::append_slab(starts, H5T_NATIVE_INT64, 1, {chains, rows}, start.data());
    h5::append_slab(sizes, H5T_NATIVE_INT64, 1, {chains, rows}, size.data());
    h5::append_slab(gaps, H5T_NATIVE_UINT32, 0, {gap.size()}, gap.data());
    members += std::ssize(gap);
  }

  void create_datasets() {
    for (const Variable& variable : layout.variables) {
      const h5::Shape tail(variable.dimension.empty() ? 0 : 1, variable.size);
      // Values by unit never repeat, and are most of a large fit's. They would hardly shrink.
      variables.push_back(create_draws(h5::require_group(file, variable.group), variable.name,
                                       H5T_NATIVE_DOUBLE, chains, tail,
                                       variable.dimension != "unit"));
    }
    if (!layout.set_group.empty()) {
      const h5::Handle group = h5::require_group(file, layout.set_group);
      starts = create_draws(group, kSetStart, H5T_NATIVE_INT64, chains, {});
      sizes = create_draws(group, kSetSize, H5T_NATIVE_INT64, chains, {});
      gaps = h5::create_dataset(group, kSetGaps, H5T_NATIVE_UINT32, {0},
                                {.chunk = {1 << 14}, .shuffle = true, .cache_bytes = 1 << 18});
    }
    h5::check(H5Fflush(file, H5F_SCOPE_LOCAL));  // Finds a full disk before sampling starts.
  }

  void copy_aside(std::ifstream& from) {
    std::ofstream copy(out->scratch(), std::ios::binary);
    std::vector<char> buffer(std::size_t{1} << 20);
    from.clear();
    from.seekg(0);
    while (copy && from) {
      from.read(buffer.data(), std::ssize(buffer));
      copy.write(buffer.data(), from.gcount());
    }
    copy.close();
    if (!copy || !from.eof()) out->fail(std::strerror(errno));
  }

  void change_draft(const std::function<void(hid_t)>& change) {
    h5::Handle draft = image ? h5::open_image(*image, h5::Mode::kUpdate)
                             : h5::open_file(out->scratch(), h5::Mode::kUpdate);
    change(draft);
    finish_file(draft);
    published = out == nullptr;
  }
};

FitWriter::FitWriter(const OutputFile& out, const Layout& layout, std::size_t chains)
    : working_(new Working{&out, nullptr, layout, chains}) {
  Working& work = *working_;
  explaining_failure(&out, [&] {
    work.file = h5::open_file(out.scratch(), h5::Mode::kCreate);
    work.bytes.open(out.scratch(), std::ios::binary);
    unlink(out.scratch().c_str());
    work.create_datasets();
  });
}

FitWriter::FitWriter(std::shared_ptr<Bytes> image, const Layout& layout, std::size_t chains)
    : working_(new Working{nullptr, std::move(image), layout, chains}) {
  working_->file = h5::open_image(working_->memory, h5::Mode::kCreate);
  working_->create_datasets();
}

FitWriter::~FitWriter() = default;

Result FitWriter::result() const {
  const Working& work = *working_;
  if (work.image) return {*work.image, kUnsavedName};
  return Result(work.published ? work.out->path() : work.out->scratch());
}

std::size_t FitWriter::draws() const {
  return working_->draws;
}

void FitWriter::append(const std::vector<std::vector<Draw>>& by_chain) {
  Working& work = *working_;
  const std::size_t rows = by_chain[0].size();
  if (rows == 0) return;
  explaining_failure(work.out, [&] {
    std::vector<double> values;
    std::size_t place = 0;
    for (std::size_t k = 0; k < work.variables.size(); ++k) {
      const Variable& variable = work.layout.variables[k];
      values.clear();
      for (const std::vector<Draw>& chain : by_chain) {
        for (const Draw& draw : chain) {
          const double* first = draw.values.data() + place;
          values.insert(values.end(), first, first + variable.size);
        }
      }
      h5::Shape count{work.chains, rows};
      if (!variable.dimension.empty()) count.push_back(variable.size);
      h5::append_slab(work.variables[k], H5T_NATIVE_DOUBLE, 1, count, values.data());
      place += variable.size;
    }
    if (!work.layout.set_group.empty()) work.append_sets(by_chain);
  });
  work.draws += rows;
}

std::size_t FitWriter::draft(const Provenance& provenance, const FitRecord& record,
                             const Tree& data, const Tree& groups,
                             const std::vector<Bytes>& chain_states) {
  Working& work = *working_;
  Tree tree = coordinates(work.layout, work.chains, work.draws);
  add_acceptance(tree["sample_stats"], record.tallies);
  tree.merge(groups);
  tree.merge(data);
  explaining_failure(work.out, [&] {
    h5::check(H5Fflush(work.file, H5F_SCOPE_LOCAL));
    if (work.image) {
      *work.image = work.memory;
    } else {
      work.copy_aside(work.bytes);
    }
    work.change_draft([&](hid_t file) {
      write_tree(file, tree);
      attach_draws(file, work.layout);
      write_index(file, {provenance, outline(data), outline(groups), record, work.layout,
                         work.chains, work.draws});
      write_blob_list(file, "chains", chain_states);
    });
  });
  return work.image ? work.image->size() : std::filesystem::file_size(work.out->scratch());
}

void FitWriter::add_derived(const Tree& derived) {
  Working& work = *working_;
  explaining_failure(work.out, [&] {
    if (work.published && !work.image) {
      std::ifstream last(work.out->path(), std::ios::binary);
      work.copy_aside(last);
    }
    work.change_draft([&](hid_t file) {
      write_tree(file, derived);
      index_derived(file, outline(derived));
    });
  });
}

void FitWriter::publish() {
  if (!std::exchange(working_->published, true)) working_->out->replace();
}

void write_document(const OutputFile& out, const Document& document) {
  explaining_failure(&out, [&] {
    out.replace([&] {
      h5::Handle file = h5::open_file(out.scratch(), h5::Mode::kCreate);
      write_tree(file, document.tree);
      write_index(file, {document.provenance, outline(document.tree)});
      finish_file(file);
    });
  });
}

}  // namespace epiweave
