#include "store/output_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <random>
#include <thread>

#include "base/error.hpp"

namespace epiweave {
namespace {

namespace fs = std::filesystem;

/// Returns 0 or an errno.
int sync_path(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  const int error = fsync(file) == 0 || errno == EINVAL ? 0 : errno;
  close(file);
  return error;
}

bool still_named(int file, const std::string& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

std::string host_name() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  const std::string_view name = host.data();
  return std::string(name.substr(0, name.find('.')));
}

/// What killed runs left. The caller's lock shows that none is alive on this node. A live one
/// elsewhere keeps its file for the length of one checkpoint, so an hour is ample.
void remove_leftovers(const fs::path& target) {
  const std::string partial = target.filename().string() + ".partial";
  const std::string own = partial + "." + host_name() + ".";
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::hours(1);
  std::error_code error, ignored;
  for (fs::directory_iterator entry(target.parent_path(), error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name != partial && !name.starts_with(partial + ".")) continue;
    const bool ours =
        name.size() > partial.size() + 10 && name[name.size() - 9] == '.' &&
        name.find_first_not_of("0123456789abcdef", name.size() - 8) == std::string::npos;
    if (name == partial ||
        (ours && (name.starts_with(own) || entry->last_write_time(ignored) < long_ago))) {
      unlink(entry->path().c_str());
    }
  }
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : path_(path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int depth = 0; depth < 40 && fs::is_symlink(target, error); ++depth) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  target_ = target;
  if (fs::exists(path, error)) {
    if (!fs::is_regular_file(path, error))
      fail_input("cannot write {}: it is not a regular file", path);
    if (access(path.c_str(), W_OK) != 0)
      fail_input("cannot write {}: {}", path, std::strerror(errno));
  }
  // A lock may be absent, or hold on this node alone, so no two runs ever share this name.
  scratch_ = fmt::format("{}.partial.{}.{:08x}", target_, host_name(), std::random_device()());
  lock();
}

void OutputFile::lock() {
  const std::string name = target_ + ".lock";
  // The ranks of a killed mpirun live on for a moment, so a resumed run waits a little.
  for (int attempt = 0; attempt < 100; ++attempt) {
    const int file = open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0 && errno == ENOENT)
      fail_input("cannot write {}: its folder does not exist", path_);
    if (file < 0 && (errno == ENOSPC || errno == EDQUOT)) fail(std::strerror(errno));
    if (file < 0) fail_input("cannot write {}: {}", path_, std::strerror(errno));
    const bool held = flock(file, LOCK_EX | LOCK_NB) == 0;
    if (!held && errno != EWOULDBLOCK) {
      // This file system has no locks.
      lock_ = file;
      return;
    }
    if (held && still_named(file, name)) {
      lock_ = file;
      remove_leftovers(target_);
      return;
    }
    close(file);
    std::this_thread::sleep_for(std::chrono::milliseconds(40));
  }
  fail_input("another run is writing {}. Wait for it, or choose another --out.", path_);
}

OutputFile::~OutputFile() {
  unlink(scratch_.c_str());
  unlink((target_ + ".lock").c_str());
  close(lock_);
}

bool OutputFile::exists() const {
  return access(target_.c_str(), F_OK) == 0;
}

void OutputFile::replace(const std::function<void()>& write) const {
  write();
  replace();
}

void OutputFile::replace() const {
  if (struct stat old{}; stat(target_.c_str(), &old) == 0) chmod(scratch_.c_str(), old.st_mode);
  if (const int error = sync_path(scratch_); error != 0) fail(std::strerror(error));
  if (rename(scratch_.c_str(), target_.c_str()) != 0) fail(std::strerror(errno));
  sync_path(fs::path(target_).parent_path());
}

void OutputFile::fail(const std::string& cause) const {
  throw std::runtime_error(fmt::format(
      "cannot write {}: {}.{}", path_, cause,
      exists() ? " The file as last saved, with any checkpoint in it, is unharmed." : ""));
}

}  // namespace epiweave
