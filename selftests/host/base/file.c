// SPDX-License-Identifier: GPL-2.0
/* Replacing and creating image files: what is kept, and what is never overwritten. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "base/file.h"
#include "kselftest_harness.h"

#define LEFTOVER	".fdemu-save-0123456789abcdef"

static void put(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);

	dprintf(fd, "%s", text);
	close(fd);
}

static const char *contents(const char *path)
{
	static char text[64];
	int fd = open(path, O_RDONLY);
	ssize_t got = read(fd, text, sizeof(text) - 1);

	close(fd);
	text[got < 0 ? 0 : got] = '\0';
	return text;
}

static int count_files(void)
{
	DIR *dir = opendir(".");
	int count = 0;

	while (readdir(dir))
		count++;
	closedir(dir);
	return count - 2;
}

static int remove_entry(const char *path, const struct stat *st, int type, struct FTW *walk)
{
	return remove(path);
}

static int take(const char *path, struct fdemu_file **file, struct fdemu_error *err)
{
	void *data = NULL;
	size_t size;
	int ret;

	*file = NULL;
	ret = fdemu_file_open(path, file, err);
	if (!ret)
		ret = fdemu_file_lock(*file, err);
	if (!ret)
		ret = fdemu_file_read(*file, 100, &data, &size, err);
	free(data);
	return ret;
}

/* The result of trying to become the writer of @path. */
static int try(const char *path)
{
	struct fdemu_error err = {};
	struct fdemu_file *file;
	int ret = take(path, &file, &err);

	fdemu_file_close(file);
	return ret;
}

FIXTURE(file) {
	char folder[32];
	struct fdemu_file *file;
	struct fdemu_error err;
};

FIXTURE_SETUP(file)
{
	stpcpy(self->folder, "/tmp/fdemu-file-XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->folder));
	ASSERT_EQ(0, chdir(self->folder));
	put("disk", "old");
	ASSERT_EQ(0, take("disk", &self->file, &self->err));
}

FIXTURE_TEARDOWN(file)
{
	fdemu_file_close(self->file);
	nftw(self->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

#define REPLACE(text)	fdemu_file_replace(self->file, text, strlen(text), &self->err)

TEST_F(file, replacing_keeps_owner_mode_and_attributes)
{
	bool has_xattrs = !setxattr("disk", "user.box", "17", 2, 0);
	uid_t owner = geteuid() ? geteuid() : 1234;
	gid_t group = geteuid() ? getegid() : 5678;
	char value[8] = "";
	struct stat st;

	ASSERT_EQ(0, chown("disk", owner, group));
	ASSERT_EQ(0, chmod("disk", 0642));
	ASSERT_EQ(0, REPLACE("newer"));
	EXPECT_STREQ("newer", contents("disk"));
	ASSERT_EQ(0, stat("disk", &st));
	EXPECT_EQ(0642, st.st_mode & 07777);
	EXPECT_EQ(owner, st.st_uid);
	EXPECT_EQ(group, st.st_gid);
	EXPECT_EQ(1, count_files());
	getxattr("disk", "user.box", value, sizeof(value));
	EXPECT_STREQ(has_xattrs ? "17" : "", value);
}

TEST_F(file, the_same_bytes_do_not_touch_it)
{
	struct stat before, after;

	ASSERT_EQ(0, stat("disk", &before));
	ASSERT_EQ(0, REPLACE("old"));
	ASSERT_EQ(0, stat("disk", &after));
	EXPECT_EQ(before.st_ino, after.st_ino);
	EXPECT_EQ(0, memcmp(&before.st_ctim, &after.st_ctim, sizeof(after.st_ctim)));
}

TEST_F(file, there_is_one_writer_across_saves)
{
	EXPECT_EQ(-EBUSY, try("disk"));
	ASSERT_EQ(0, REPLACE("new"));
	EXPECT_EQ(-EBUSY, try("disk"));
	EXPECT_EQ(-EBUSY, fdemu_file_create("disk", "x", 1, FDEMU_FILE_OVERWRITE, &self->err));
	fdemu_file_close(self->file);
	self->file = NULL;
	EXPECT_EQ(0, try("disk"));
}

TEST_F(file, a_lock_on_a_replaced_inode_does_not_count)
{
	struct fdemu_file *late;

	ASSERT_EQ(0, fdemu_file_open("disk", &late, &self->err));
	ASSERT_EQ(0, REPLACE("new"));
	EXPECT_EQ(-EBUSY, fdemu_file_lock(late, &self->err));
	fdemu_file_close(late);
}

TEST_F(file, a_change_is_seen_though_size_and_time_are_kept)
{
	struct timespec times[2];
	struct stat st;

	ASSERT_EQ(0, stat("disk", &st));
	times[0] = st.st_atim;
	times[1] = st.st_mtim;
	put("disk", "odd");
	ASSERT_EQ(0, utimensat(AT_FDCWD, "disk", times, 0));
	EXPECT_EQ(-ESTALE, REPLACE("new"));
	EXPECT_STREQ("odd", contents("disk"));
}

TEST_F(file, a_touch_is_no_change)
{
	static const struct timespec long_ago[2];

	ASSERT_EQ(0, utimensat(AT_FDCWD, "disk", long_ago, 0));
	EXPECT_EQ(0, REPLACE("new"));
}

TEST_F(file, a_deleted_file_does_not_come_back)
{
	ASSERT_EQ(0, unlink("disk"));
	put("disk (deleted)", "theirs");
	EXPECT_EQ(-ESTALE, REPLACE("new"));
	EXPECT_STREQ("theirs", contents("disk (deleted)"));
	EXPECT_EQ(1, count_files());
}

TEST_F(file, a_rename_is_followed)
{
	ASSERT_EQ(0, mkdir("box", 0755));
	ASSERT_EQ(0, rename("disk", "box/moved"));
	ASSERT_EQ(0, REPLACE("new"));
	ASSERT_EQ(0, rename("box", "shelf"));
	ASSERT_EQ(0, REPLACE("newer"));
	EXPECT_STREQ("newer", contents("shelf/moved"));
	EXPECT_NE(NULL, strstr(self->file->path, "/shelf/moved"));
	EXPECT_EQ(1, count_files());
}

TEST_F(file, a_backup_and_its_successor_are_both_left_alone)
{
	ASSERT_EQ(0, rename("disk", "disk~"));
	put("disk", "theirs");
	EXPECT_EQ(-ESTALE, REPLACE("new"));
	EXPECT_STREQ("old", contents("disk~"));
	EXPECT_STREQ("theirs", contents("disk"));
}

TEST_F(file, a_link_is_resolved_once)
{
	struct stat st;

	fdemu_file_close(self->file);
	ASSERT_EQ(0, symlink("disk", "link"));
	ASSERT_EQ(0, take("link", &self->file, &self->err));
	put("other", "old");
	ASSERT_EQ(0, unlink("link"));
	ASSERT_EQ(0, symlink("other", "link"));
	ASSERT_EQ(0, REPLACE("new"));
	EXPECT_STREQ("new", contents("disk"));
	EXPECT_STREQ("old", contents("other"));
	ASSERT_EQ(0, lstat("link", &st));
	EXPECT_TRUE(S_ISLNK(st.st_mode));
}

TEST_F(file, mode_0444_holds_for_root_too)
{
	ASSERT_EQ(0, chmod("disk", 0444));
	EXPECT_EQ(-EROFS, REPLACE("new"));
	EXPECT_EQ(-EROFS, try("disk"));
	EXPECT_STREQ("old", contents("disk"));
}

TEST_F(file, a_failed_write_leaves_the_old_file_and_nothing_else)
{
	struct rlimit old, tiny;
	int replaced, created;

	getrlimit(RLIMIT_FSIZE, &old);
	tiny = (struct rlimit){ 4, old.rlim_max };
	signal(SIGXFSZ, SIG_IGN);
	setrlimit(RLIMIT_FSIZE, &tiny);
	replaced = REPLACE("too long");
	created = fdemu_file_create("new", "too long", 8, 0, &self->err);
	setrlimit(RLIMIT_FSIZE, &old);
	EXPECT_EQ(-EFBIG, replaced);
	EXPECT_EQ(-EFBIG, created);
	EXPECT_STREQ("old", contents("disk"));
	EXPECT_EQ(1, count_files());
}

TEST_F(file, only_abandoned_temporary_files_are_swept)
{
	struct fdemu_file *live;

	put(".fdemu-save-fedcba9876543210", "in use");
	ASSERT_EQ(0, fdemu_file_open(".fdemu-save-fedcba9876543210", &live, &self->err));
	ASSERT_EQ(0, fdemu_file_lock(live, &self->err));
	put(LEFTOVER, "abandoned");
	put(LEFTOVER ".mine", "the user's");
	put("second", "old");
	EXPECT_EQ(0, try("second"));
	EXPECT_NE(0, access(LEFTOVER, F_OK));
	EXPECT_EQ(4, count_files());
	fdemu_file_close(live);
}

TEST_F(file, creating_never_clobbers)
{
	ASSERT_EQ(0, fdemu_file_create("new", "one", 3, 0, &self->err));
	EXPECT_EQ(-EEXIST, fdemu_file_create("new", "two", 3, 0, &self->err));
	EXPECT_STREQ("one", contents("new"));
	EXPECT_EQ(0, fdemu_file_create("new", "two", 3, FDEMU_FILE_OVERWRITE, &self->err));
	EXPECT_STREQ("two", contents("new"));

	ASSERT_EQ(0, symlink("nowhere", "dangling"));
	EXPECT_EQ(-EEXIST, fdemu_file_create("dangling", "x", 1, 0, &self->err));
	EXPECT_NE(0, access("nowhere", F_OK));
}

TEST_F(file, only_regular_files_of_bounded_size_are_read)
{
	size_t size;
	void *data;

	ASSERT_EQ(0, mkfifo("fifo", 0644));
	EXPECT_EQ(-EINVAL, try("fifo"));
	EXPECT_EQ(-EISDIR, try("."));
	EXPECT_EQ(-ENOENT, try("absent"));
	EXPECT_EQ(-EFBIG, fdemu_file_read(self->file, 2, &data, &size, &self->err));
}

TEST_HARNESS_MAIN
