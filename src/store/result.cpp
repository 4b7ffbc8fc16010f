#include "store/result.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <numeric>
#include <optional>

#include "base/error.hpp"
#include "store/blob.hpp"
#include "store/index.hpp"
#include "store/netcdf.hpp"

namespace epiweave {
namespace {

template <class Read>
auto explaining_damage(const std::string& path, Read read) {
  try {
    return read();
  } catch (const InputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw DamagedResult(fmt::format(
        "{} is damaged, or is not a result of epiweave ({}). Restore a copy, or run again with "
        "--force.",
        path, error.what()));
  }
}

h5::Handle open_for_reading(const std::string& path) {
  if (access(path.c_str(), R_OK) != 0) fail_input("cannot read {}: {}", path, std::strerror(errno));
  if (!std::filesystem::is_regular_file(path)) fail_input("cannot read {}: it is not a file", path);
  return h5::open_file(path, h5::Mode::kRead);
}

}  // namespace

struct Result::Open {
  std::string path;
  Bytes image;  ///< Of a file in memory.
  h5::Handle file;
  Index index;
  Tree tree;
  std::vector<h5::Handle> variables;
  h5::Handle starts, sizes, gaps;
  std::optional<BlobList> states;

  // The draws last read, since HDF5 takes as long over one as over a thousand.
  std::size_t block_chain = 0;
  std::size_t block_first = 0;
  std::size_t block_rows = 0;
  std::vector<std::vector<double>> block_values;
  std::vector<std::uint64_t> block_starts, block_sizes;
  std::vector<std::uint32_t> block_gaps;  ///< Empty if the sets are too large to read ahead.

  h5::Handle open_draws(const std::string& group, const std::string& name, h5::Shape tail) const {
    h5::Handle dataset = h5::open_dataset(file, group + "/" + name);
    tail.insert(tail.begin(), {index.chains, index.draws});
    if (h5::shape_of(dataset) != tail) throw h5::Error(name + " has changed its shape");
    return dataset;
  }

  std::vector<double> read_rows(std::size_t variable, std::size_t chain, std::size_t first,
                                std::size_t rows) const {
    const Variable& about = index.layout.variables[variable];
    std::vector<double> values(rows * about.size);
    h5::Shape count{1, rows};
    if (!about.dimension.empty()) count.push_back(about.size);
    h5::read_slab(variables[variable], H5T_NATIVE_DOUBLE, {chain, first, 0}, count, values.data());
    return values;
  }

  std::vector<std::uint32_t> read_gaps(std::size_t start, std::size_t size) const {
    std::vector<std::uint32_t> values(size);
    h5::read_slab(gaps, H5T_NATIVE_UINT32, {start}, {size}, values.data());
    return values;
  }

  void read_block(std::size_t chain, std::size_t draw) {
    const std::size_t most =
        std::clamp<std::size_t>((1 << 14) / (index.layout.width() + 1), 1, 256);
    const std::size_t rows = std::min(most, index.draws - draw);
    block_rows = 0;
    block_values.clear();
    for (std::size_t k = 0; k < variables.size(); ++k) {
      block_values.push_back(read_rows(k, chain, draw, rows));
    }
    if (!index.layout.set_group.empty()) {
      block_starts.resize(rows);
      block_sizes.resize(rows);
      h5::read_slab(starts, H5T_NATIVE_UINT64, {chain, draw}, {1, rows}, block_starts.data());
      h5::read_slab(sizes, H5T_NATIVE_UINT64, {chain, draw}, {1, rows}, block_sizes.data());
      const std::size_t span = block_starts.back() + block_sizes.back() - block_starts[0];
      block_gaps = read_gaps(block_starts[0], span <= 1 << 16 ? span : 0);
    }
    block_chain = chain;
    block_first = draw;
    block_rows = rows;
  }

  std::vector<std::uint32_t> members(std::size_t row) const {
    const std::size_t skipped = block_starts[row] - block_starts[0];
    const std::size_t size = block_sizes[row];
    if (skipped > block_gaps.size() || size > block_gaps.size() - skipped)
      return set_from(read_gaps(block_starts[row], size));
    return set_from({block_gaps.data() + skipped, block_gaps.data() + skipped + size});
  }

  /// From the gaps between its members.
  std::vector<std::uint32_t> set_from(std::vector<std::uint32_t> set) const {
    std::partial_sum(set.begin(), set.end(), set.begin());
    if (!set.empty() && std::ranges::max(set) >= index.layout.set_universe) {
      throw h5::Error("a sampled set is out of range");
    }
    return set;
  }

  /// Calls `take(chain, draw, values)` for all draws of a variable, chain by chain.
  template <class Take>
  void for_each_row(std::size_t variable, Take take) const {
    const std::size_t size = index.layout.variables[variable].size;
    const std::size_t block = (1 << 17) / (size + 1) + 1;
    for (std::size_t chain = 0; chain < index.chains; ++chain) {
      for (std::size_t first = 0; first < index.draws; first += block) {
        const std::size_t rows = std::min(block, index.draws - first);
        const std::vector<double> values =
            explaining_damage(path, [&] { return read_rows(variable, chain, first, rows); });
        for (std::size_t row = 0; row < rows; ++row)
          take(chain, first + row, std::span(values).subspan(row * size, size));
      }
    }
  }
};

Provenance read_provenance(const std::string& path) {
  return explaining_damage(path,
                           [&] { return read_index(open_for_reading(path), path).provenance; });
}

std::string kind_in_words(Provenance::Kind kind) {
  using enum Provenance::Kind;
  return kind == kFit ? "a fit" : kind == kStudy ? "a calibration study" : "a backtest";
}

Document read_document(const std::string& path, Provenance::Kind kind) {
  return explaining_damage(path, [&] {
    const h5::Handle file = open_for_reading(path);
    Index index = read_index(file, path);
    if (index.provenance.kind != kind) {
      fail_input("{} holds {}, not {}", path, kind_in_words(index.provenance.kind),
                 kind_in_words(kind));
    }
    read_numbers(file, index.data);
    return Document{std::move(index.provenance), std::move(index.data)};
  });
}

Result::Result(const std::string& path) : open_(std::make_unique<Open>()) {
  open_->path = path;
  open_->file = explaining_damage(path, [&] { return open_for_reading(path); });
  read_outline();
}

Result::Result(Bytes image, const std::string& name) : open_(std::make_unique<Open>()) {
  open_->path = name;
  open_->image = std::move(image);
  open_->file =
      explaining_damage(name, [&] { return h5::open_image(open_->image, h5::Mode::kRead); });
  read_outline();
}

void Result::read_outline() {
  Open& open = *open_;
  const std::string& path = open.path;
  explaining_damage(path, [&] {
    open.index = read_index(open.file, path);
    if (open.index.provenance.kind != Provenance::Kind::kFit) {
      fail_input("{} holds {}, not a fit", path, kind_in_words(open.index.provenance.kind));
    }
    read_numbers(open.file, open.index.data);
    read_numbers(open.file, open.index.derived);
    open.tree = std::move(open.index.derived);
    open.tree.merge(open.index.data);
    for (const Variable& variable : layout().variables) {
      const h5::Shape tail(variable.dimension.empty() ? 0 : 1, variable.size);
      open.variables.push_back(open.open_draws(variable.group, variable.name, tail));
    }
    if (const std::string& group = layout().set_group; !group.empty()) {
      open.starts = open.open_draws(group, kSetStart, {});
      open.sizes = open.open_draws(group, kSetSize, {});
      open.gaps = h5::open_dataset(open.file, group + "/" + kSetGaps);
    }
  });
}

Result::Result(Result&&) noexcept = default;
Result& Result::operator=(Result&&) noexcept = default;
Result::~Result() = default;

const std::string& Result::path() const {
  return open_->path;
}
const Provenance& Result::provenance() const {
  return open_->index.provenance;
}
const FitRecord& Result::record() const {
  return open_->index.record;
}
const Layout& Result::layout() const {
  return open_->index.layout;
}
const Tree& Result::data() const {
  return open_->index.data;
}
const Tree& Result::tree() const {
  return open_->tree;
}
void Result::add_derived(Tree groups) {
  open_->tree.merge(std::move(groups));
}
std::size_t Result::chains() const {
  return open_->index.chains;
}
std::size_t Result::draws() const {
  return open_->index.draws;
}

Draw Result::read(std::size_t chain, std::size_t draw) const {
  if (chain >= chains() || draw >= draws()) throw std::out_of_range("there is no such draw");
  Open& open = *open_;
  return explaining_damage(path(), [&] {
    if (chain != open.block_chain || draw < open.block_first ||
        draw >= open.block_first + open.block_rows) {
      open.read_block(chain, draw);
    }
    const std::size_t row = draw - open.block_first;
    Draw result;
    result.values.reserve(layout().width());
    for (std::size_t k = 0; k < open.variables.size(); ++k) {
      const std::size_t size = layout().variables[k].size;
      const double* first = open.block_values[k].data() + row * size;
      result.values.insert(result.values.end(), first, first + size);
    }
    if (!layout().set_group.empty()) result.members = open.members(row);
    return result;
  });
}

void Result::for_each_value(std::size_t place, std::size_t size,
                            const std::function<void(std::span<const double>)>& take) const {
  std::size_t variable = 0;
  for (; place >= layout().variables.at(variable).size; ++variable)
    place -= layout().variables[variable].size;
  open_->for_each_row(variable,
                      [&](auto, auto, auto values) { take(values.subspan(place, size)); });
}

void Result::for_each_set(
    const std::function<void(std::size_t, const std::vector<std::uint32_t>&)>& take) const {
  // They are stored draw by draw, so going chain by chain would unpack each chunk many times.
  const Open& open = *open_;
  const std::size_t block = (1 << 16) / chains() + 1;
  explaining_damage(path(), [&] {
    for (std::size_t first = 0; first < draws() && !layout().set_group.empty(); first += block) {
      const std::size_t rows = std::min(block, draws() - first);
      std::vector<std::uint64_t> starts(chains() * rows), sizes(starts.size());
      h5::read_slab(open.starts, H5T_NATIVE_UINT64, {0, first}, {chains(), rows}, starts.data());
      h5::read_slab(open.sizes, H5T_NATIVE_UINT64, {0, first}, {chains(), rows}, sizes.data());
      for (std::size_t k = 0; k < starts.size(); ++k) {
        const std::size_t chain = k % chains(), place = chain * rows + k / chains();
        take(chain, open.set_from(open.read_gaps(starts[place], sizes[place])));
      }
    }
  });
}

ChainTraces Result::trace(std::size_t place) const {
  return std::move(traces({place})[0]);
}

std::vector<ChainTraces> Result::traces(const std::vector<std::size_t>& places) const {
  std::vector found(places.size(), ChainTraces(chains(), std::vector<double>(draws())));
  std::size_t offset = 0;
  for (std::size_t variable = 0; variable < layout().variables.size(); ++variable) {
    const std::size_t size = layout().variables[variable].size;
    std::vector<std::size_t> wanted;
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (places[k] >= offset && places[k] < offset + size) wanted.push_back(k);
    }
    if (!wanted.empty()) {
      open_->for_each_row(variable, [&](std::size_t chain, std::size_t draw, auto values) {
        for (const std::size_t k : wanted) found[k][chain][draw] = values[places[k] - offset];
      });
    }
    offset += size;
  }
  return found;
}

ChainReport Result::chain_report(std::size_t chain) const {
  ChainReport report;
  explaining_damage(path(), [&] { from_bytes(chain_state(chain), report); });
  return report;
}

Bytes Result::saved_state(std::size_t chain) const {
  return chain_report(chain).state;
}

Bytes Result::image() const {
  return explaining_damage(path(), [&] { return h5::image_of(open_->file); });
}

Bytes Result::chain_state(std::size_t chain) const {
  return explaining_damage(path(), [&] {
    if (!open_->states) open_->states.emplace(open_->file, "chains");
    return open_->states->read(chain);
  });
}

}  // namespace epiweave
