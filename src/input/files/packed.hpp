#pragma once

// gzip and ZIP. Nothing is written to disk, and nothing unpacks to more than limits::kFileBytes.

#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace epiweave {

bool is_gzip(std::string_view bytes);
bool is_zip(std::string_view bytes);

std::string gunzip(std::string_view bytes, const std::string& file);

class ZipArchive {
 public:
  ZipArchive(std::string bytes, std::string file);
  ZipArchive(const ZipArchive&) = delete;
  ZipArchive& operator=(const ZipArchive&) = delete;

  const std::vector<std::string>& names() const { return names_; }
  bool has(std::string_view name) const;
  std::string read(const std::string& name) const;

 private:
  std::string bytes_;
  std::string file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::vector<std::string> names_;
};

}  // namespace epiweave
