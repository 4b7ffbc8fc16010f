#pragma once

#include <functional>
#include <string>

namespace epiweave {

/// The right to replace one file. It is written aside, synced and renamed, so whatever happens to
/// the process or the disk, the path holds either the old file or the whole new one.
class OutputFile {
 public:
  /// Throws an InputError if the path cannot be written, or another run is writing it.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// As the user gave it.
  const std::string& path() const { return path_; }
  bool exists() const;
  /// A name beside the file, for this process alone.
  const std::string& scratch() const { return scratch_; }
  /// `write` makes the new file at `scratch()`.
  void replace(const std::function<void()>& write) const;
  /// Likewise, if it is already there.
  void replace() const;
  /// Throws an error that names the file and `cause`, and says that the old file stands.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  void lock();

  std::string path_;
  std::string target_;  ///< With symbolic links followed.
  std::string scratch_;
  int lock_ = -1;
};

}  // namespace epiweave
