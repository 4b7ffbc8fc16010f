#include "input/files/packed.hpp"

#define ZLIB_CONST
#include <zip.h>
#include <zlib.h>

#include <algorithm>

#include "base/error.hpp"
#include "input/limits.hpp"
#include "input/words.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16;

void check_unpacked_size(std::size_t size, const std::string& file) {
  if (size > limits::kFileBytes) {
    fail_input("{}: unpacked, the file is larger than the limit of {} MB", file,
               limits::kFileBytes / 1'000'000);
  }
}

}  // namespace

bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1F\x8B");
}

bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

std::string gunzip(std::string_view bytes, const std::string& file) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string text;
  std::string block(kBlockBytes, '\0');
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = kBlockBytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      fail_input("{}: the gzip file is damaged: {}", file,
                 stream.msg != nullptr ? stream.msg : "it is cut short");
    }
    check_unpacked_size(text.size() + kBlockBytes - stream.avail_out, file);
    text.append(block, 0, kBlockBytes - stream.avail_out);
    if (status == Z_OK) continue;
    // Files that were joined end to end are one gzip file, and a tape pads it with zeros.
    if (bytes.find_first_not_of('\0', bytes.size() - stream.avail_in) == bytes.npos) return text;
    inflateReset(&stream);
  }
}

ZipArchive::ZipArchive(std::string bytes, std::string file)
    : bytes_(std::move(bytes)), file_(std::move(file)), archive_(nullptr, zip_discard) {
  zip_error_t error;
  zip_error_init(&error);
  const std::unique_ptr<zip_error_t, void (*)(zip_error_t*)> closer(&error, zip_error_fini);
  zip_source_t* source = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, &error);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
  if (!archive_) {
    zip_source_free(source);
    fail_input("{}: the ZIP archive or Excel workbook is damaged or cut short: {}", file_,
               zip_error_strerror(&error));
  }
  for (zip_int64_t k = 0; k < zip_get_num_entries(archive_.get(), 0); ++k) {
    if (const char* name = zip_get_name(archive_.get(), k, 0)) names_.emplace_back(name);
  }
}

bool ZipArchive::has(std::string_view name) const {
  return std::ranges::find(names_, name) != names_.end();
}

std::string ZipArchive::read(const std::string& name) const {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
      zip_fopen(archive_.get(), name.c_str(), 0), zip_fclose);
  const auto refuse = [&](const char* cause) {
    fail_input("{}: cannot unpack {}: {}", file_, cite(name), cause);
  };
  if (!member) refuse(zip_strerror(archive_.get()));
  // The stated size spares the work, but it may be false.
  if (zip_stat_t stated; zip_stat(archive_.get(), name.c_str(), 0, &stated) == 0) {
    check_unpacked_size(stated.size, file_);
  }
  std::string text;
  std::string block(kBlockBytes, '\0');
  while (const zip_int64_t got = zip_fread(member.get(), block.data(), block.size())) {
    if (got < 0) refuse(zip_file_strerror(member.get()));
    check_unpacked_size(text.size() + got, file_);
    text.append(block, 0, got);
  }
  return text;
}

}  // namespace epiweave
