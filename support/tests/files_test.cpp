#include "ndevm/support/files.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <mutex>

#include "ndevm/support/error.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace {

std::function<int()> before_sync;  ///< Gives the errno with which fsync fails, or 0.

}  // namespace

extern "C" int fsync(int descriptor) {
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  errno = before_sync ? before_sync() : 0;
  return errno != 0 ? -1 : static_cast<int>(syscall(SYS_fsync, descriptor));
}

namespace ndevm {
namespace {

class Writing : public testing::Test {
 protected:
  Writing() { write_file(first_, "old"); }
  ~Writing() override { before_sync = nullptr; }

  [[nodiscard]] std::ptrdiff_t files() const {
    return std::distance(std::filesystem::directory_iterator(folder_.path()), {});
  }

  TemporaryFolder folder_;
  std::filesystem::path first_ = folder_.path() / "first";
  std::filesystem::path second_ = folder_.path() / "second";
};

TEST_F(Writing, FilesAreSyncedBeforeTheirRenamingAndTheFolderOnceAfter) {
  std::vector<std::string> seen;
  before_sync = [&] {
    seen.push_back(read_file(first_));
    return 0;
  };
  FileBatch batch;
  batch.add(first_, "new");
  batch.add(second_, "other");
  batch.commit([&] { seen.emplace_back("way"); });
  EXPECT_THAT(seen, testing::ElementsAre("old", "old", "way", "new"));
  EXPECT_EQ(read_file(second_), "other");
  EXPECT_EQ(files(), 2);
}

TEST_F(Writing, AFailedSyncOfAnyFileKeepsEveryOldOne) {
  before_sync = [calls = 0]() mutable { return ++calls == 2 ? EDQUOT : 0; };
  const auto write_both = [&] {
    FileBatch batch;
    batch.add(first_, "new");
    batch.add(second_, "other");
    batch.commit([] { ADD_FAILURE() << "made way for files that are not safe"; });
  };
  EXPECT_THAT(write_both, testing::ThrowsMessage<InputError>(
                              testing::HasSubstr(": cannot write: Disk quota exceeded")));
  EXPECT_EQ(read_file(first_), "old");
  EXPECT_EQ(files(), 1);
}

TEST_F(Writing, ACheckOfANameGivesTheCauseAndChangesNothing) {
  const auto expect_refusal = [](const std::filesystem::path& path, const char* cause) {
    EXPECT_THAT([&] { check_writable(path); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  };
  expect_refusal(folder_.path(), "it is a folder");
  expect_refusal(second_ / "file", "there is no folder");
  expect_refusal(first_ / "file", "Not a directory");
  expect_refusal(folder_.path() / std::string(300, 'n'), "too long");
  check_writable(first_);
  check_writable(second_);
  EXPECT_EQ(read_file(first_), "old");
  EXPECT_EQ(files(), 1);
}

TEST_F(Writing, APipeIsWrittenIntoOrRefusedAndNeverReplaced) {
  ASSERT_EQ(mkfifo(second_.c_str(), 0600), 0);
  const int reader = open(second_.c_str(), O_RDONLY | O_NONBLOCK);
  EXPECT_THROW(write_file(second_, "lost"), InputError);
  check_named_file(second_);
  write_named_file(second_, "new");
  std::array<char, 8> received{};
  EXPECT_EQ(read(reader, received.data(), received.size()), 3);
  close(reader);
  EXPECT_TRUE(is_fifo(second_));
}

TEST_F(Writing, OnlyALinkThatTheUserNamedIsFollowed) {
  std::filesystem::create_symlink("first", second_);
  write_named_file(second_, "new");
  EXPECT_EQ(read_file(first_), "new");
  write_file(second_, "other");
  EXPECT_EQ(read_file(first_), "new");

  const std::filesystem::path loop = folder_.path() / "loop";
  create_symlink(loop, loop);
  EXPECT_THROW(write_named_file(loop, ""), InputError);
}

TEST_F(Writing, AnOpenDescriptorIsAppendedTo) {
  const int descriptor = open(first_.c_str(), O_WRONLY | O_APPEND);
  std::filesystem::create_symlink("/proc/self/fd/" + std::to_string(descriptor), second_);
  write_named_file(second_, " and new");
  close(descriptor);
  EXPECT_EQ(read_file(first_), "old and new");
}

TEST_F(Writing, AFileSystemWithoutSyncIsNoFailure) {
  before_sync = [] { return EINVAL; };
  write_file(first_, "new");
  EXPECT_EQ(read_file(first_), "new");
}

}  // namespace
}  // namespace ndevm
