/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctl interface of fdemu, the emulated floppy drives.
 *
 * Every structure has the same layout for 32-bit and 64-bit callers, with
 * pointers carried in __u64 fields. Unknown flags and reserved fields that are
 * not zero give EINVAL. Strings end in NUL. Where a structure has a reason
 * field, a refusal is explained there in words; it is empty otherwise.
 */
#ifndef _UAPI_LINUX_FDEMU_H
#define _UAPI_LINUX_FDEMU_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define FDEMU_MAX_DRIVES	1024
#define FDEMU_MAX_CYLINDERS	84
#define FDEMU_MAX_TRACK_SECTORS	255
#define FDEMU_MAX_SECTOR_SIZE	8192
#define FDEMU_MAX_DATA_BYTES	(4U << 20)
#define FDEMU_MAX_STRAPS	64
#define FDEMU_MAX_SPEED		1000000
#define FDEMU_MAX_BATCH		256

#define FDEMU_NAME_LEN		32
#define FDEMU_STRAP_NAME_LEN	7
#define FDEMU_REASON_LEN	192
#define FDEMU_NOTE_LEN		512

/* In place of a drive number: any free one, or no drive. */
#define FDEMU_ANY		(-1)

/* The medium */

enum fdemu_encoding {
	FDEMU_ENCODING_FM,
	FDEMU_ENCODING_MFM,
	FDEMU_ENCODING_M2FM,
	FDEMU_NR_ENCODINGS
};

/* What surrounds a sector's data on the track. */
enum fdemu_framing {
	FDEMU_FRAMING_SOFT,	/* ID and data fields behind address marks */
	FDEMU_FRAMING_HARD,	/* at a hole: sync, data, address, CRC */
	FDEMU_FRAMING_BARE,	/* at a hole: data alone, as on the Altair */
	FDEMU_FRAMING_INDEX,	/* one record a track, from the index */
	FDEMU_NR_FRAMINGS
};

/* How a sector is recorded. */
#define FDEMU_SECTOR_DELETED	(1U << 0)	/* deleted-data mark; readable */
#define FDEMU_SECTOR_DATA_CRC	(1U << 1)
#define FDEMU_SECTOR_NO_DATA	(1U << 2)	/* an ID with no data field */
#define FDEMU_SECTOR_ID_CRC	(1U << 3)
#define FDEMU_SECTOR_NO_ID	(1U << 4)	/* absent; keeps its address */

/* Injected faults, which are kept apart from what is recorded. */
enum fdemu_fault_kind {
	FDEMU_FAULT_NONE,
	FDEMU_FAULT_DATA_CRC,	/* until the sector is written */
	FDEMU_FAULT_ID_CRC,	/* until the track is formatted */
	FDEMU_FAULT_NO_ID,	/* until the track is formatted */
	FDEMU_FAULT_SOFT,	/* fails count reads, or until it is written */
	FDEMU_FAULT_DEFECT,	/* a data CRC error that nothing heals */
	FDEMU_FAULT_DOOR,	/* the door opens as the sector arrives, once */
	FDEMU_FAULT_PULL,	/* the same, and the disk is ejected by force */
	FDEMU_NR_FAULT_KINDS
};

/**
 * struct fdemu_sector_desc - one sector
 * @offset: where its data lies in the medium's data
 * @position: track bytes from the index to the start of its ID sync
 * @length: track bytes from there to the end of its last CRC. A readable
 *	sector needs more than @size; one with no more than that cannot be
 *	written. 0 is for an absent sector that has no place on the track.
 * @size: bytes of data
 * @id_cyl: C of the ID field, which need not agree with the track
 * @id_side: H of the ID field
 * @id_number: R of the ID field
 * @id_size: N of the ID field
 * @flags: FDEMU_SECTOR_*
 * @fault: enum fdemu_fault_kind; must be 0 on the way in
 * @fault_count: reads that a soft fault will still fail; 0 on the way in
 * @reserved: 0
 */
struct fdemu_sector_desc {
	__u32 offset;
	__u16 position;
	__u16 length;
	__u16 size;
	__u8 id_cyl;
	__u8 id_side;
	__u8 id_number;
	__u8 id_size;
	__u8 flags;
	__u8 fault;
	__u16 fault_count;
	__u16 reserved;
};

/**
 * struct fdemu_track_desc - one track
 * @cyl: its cylinder on the disk, before any double-stepping
 * @side: 0 or 1
 * @encoding: enum fdemu_encoding
 * @framing: enum fdemu_framing
 * @rate_kbps: data rate at the medium's rpm: 250 for 8-inch FM
 * @nr_sectors: how many entries of the sector array are this track's. They
 *	are in rotational order and do not overlap. The last may run past the
 *	index, up to the start of the first.
 */
struct fdemu_track_desc {
	__u8 cyl;
	__u8 side;
	__u8 encoding;
	__u8 framing;
	__u16 rate_kbps;
	__u16 nr_sectors;
};

/* A 48 tpi 5.25-inch disk: a 96 tpi drive finds cylinder n at position 2n. */
#define FDEMU_MEDIUM_DOUBLE_STEP	(1U << 0)

/**
 * struct fdemu_medium_desc - a disk and its block map
 * @tracks: array of struct fdemu_track_desc, in the block device's order. A
 *	track that is not listed is blank.
 * @sectors: array of struct fdemu_sector_desc, track after track
 * @data: the data of all sectors
 * @nr_tracks: entries in @tracks
 * @nr_sectors: entries in @sectors
 * @data_bytes: size of @data
 * @bytes: how much of @data, from its start, is the block device
 * @flags: FDEMU_MEDIUM_*
 * @rpm: the speed at which it was recorded, 300 or 360
 * @cylinders: more than any track's cylinder
 * @sides: 1 or 2
 * @holes: sector holes: 0 or 32, or at 300 rpm 10 or 16
 * @reserved: 0
 *
 * The sector offsets are the block map. Sectors below @bytes fill that range
 * without a gap, track after track, in any order within a track. Sectors that
 * the block device leaves out fill the rest of @data in the same way.
 */
struct fdemu_medium_desc {
	__u64 tracks;
	__u64 sectors;
	__u64 data;
	__u32 nr_tracks;
	__u32 nr_sectors;
	__u32 data_bytes;
	__u32 bytes;
	__u32 flags;
	__u16 rpm;
	__u8 cylinders;
	__u8 sides;
	__u8 holes;
	__u8 reserved[7];
};

/* The interface lines */

/* Bit numbers in a set of lines. 1 is asserted, whatever the voltage. */
enum fdemu_line {
	/* To the drive. 8-inch drives have selects 1 to 4, others 0 to 3. */
	FDEMU_LINE_DRIVE_SELECT_0,
	FDEMU_LINE_DRIVE_SELECT_1,
	FDEMU_LINE_DRIVE_SELECT_2,
	FDEMU_LINE_DRIVE_SELECT_3,
	FDEMU_LINE_DRIVE_SELECT_4,
	FDEMU_LINE_MOTOR_ON,
	FDEMU_LINE_DIRECTION,		/* asserted is inwards */
	FDEMU_LINE_STEP,
	FDEMU_LINE_SIDE_SELECT,
	FDEMU_LINE_HEAD_LOAD,
	FDEMU_LINE_IN_USE,
	FDEMU_LINE_WRITE_GATE,
	FDEMU_LINE_WRITE_DATA,
	FDEMU_LINE_LOW_CURRENT,
	FDEMU_LINE_NORMAL_DENSITY,
	FDEMU_LINE_ERASE_GATE,
	FDEMU_LINE_RADIAL_IN_USE,	/* a wire to this drive's D post */

	/* From the drive. A data line is 1 while it carries valid pulses. */
	FDEMU_LINE_INDEX = 24,
	FDEMU_LINE_SECTOR,
	FDEMU_LINE_READY,
	FDEMU_LINE_TRACK00,
	FDEMU_LINE_WRITE_PROTECT,
	FDEMU_LINE_DISK_CHANGE,
	FDEMU_LINE_TWO_SIDED,
	FDEMU_LINE_READ_DATA,
	FDEMU_LINE_SEPARATED_DATA,
	FDEMU_LINE_SEPARATED_CLOCK,
	FDEMU_LINE_PIN4,		/* ungated READY through U4, U6, U8 */
	FDEMU_LINE_PIN6,
	FDEMU_LINE_PIN8,
	FDEMU_LINE_RADIAL_READY,	/* wires from the pads of cut R, I, S */
	FDEMU_LINE_RADIAL_INDEX,
	FDEMU_LINE_RADIAL_SECTOR,

	/* Not on the connector: what can be seen at the drive. */
	FDEMU_LINE_LAMP = 48,
	FDEMU_LINE_DOOR_OPEN,
	FDEMU_LINE_DOOR_LOCK,
	FDEMU_LINE_SELECTED,
	FDEMU_LINE_MOTOR,
	FDEMU_LINE_HEAD_LOADED,
	FDEMU_LINE_STEPPER_POWER,
	FDEMU_LINE_SIDE1,		/* the side 1 head is the one in use */
	FDEMU_LINE_WRITING,
	FDEMU_LINE_ERASING,
	FDEMU_LINE_REDUCED_CURRENT,
	FDEMU_NR_LINES
};

#define FDEMU_INPUT_LINES	((1ULL << FDEMU_LINE_INDEX) - 1)

/* The rules that a drive enforces; bit numbers in a set of violations. */
enum fdemu_rule {
	FDEMU_RULE_STEP_RATE,
	FDEMU_RULE_STEP_REVERSAL,
	FDEMU_RULE_STEP_WIDTH,
	FDEMU_RULE_DIRECTION_SETUP,
	FDEMU_RULE_STEPPER_POWER,
	FDEMU_RULE_STEP_WHILE_WRITING,
	FDEMU_RULE_NOT_READY,
	FDEMU_RULE_HEAD_LOAD,
	FDEMU_RULE_SETTLE,
	FDEMU_RULE_SIDE_CHANGE,
	FDEMU_RULE_WRITE_HOLD,
	FDEMU_RULE_WRITE_PROTECT,
	FDEMU_RULE_LOW_CURRENT,
	FDEMU_RULE_SPEED_CHANGE,
	FDEMU_NR_RULES
};

/*
 * /dev/fdemu-control. Every call needs CAP_SYS_ADMIN. A descriptor can take on
 * one role (keeper, holder of a cable, or formatter), which ends when it is
 * closed. "drive" is the N of /dev/fdemuN.
 */

/**
 * struct fdemu_add - FDEMU_CTL_ADD: add a drive with its factory straps
 * @drive: the number wanted or FDEMU_ANY; on return, the number given
 * @cable: a drive whose cable to share, or FDEMU_ANY for a new cable
 * @flags: 0
 * @reserved: 0
 * @model: such as "memorex-552"
 * @reason: why not
 */
struct fdemu_add {
	__s32 drive;
	__s32 cable;
	__u32 flags;
	__u32 reserved;
	char model[FDEMU_NAME_LEN];
	char reason[FDEMU_REASON_LEN];
};

/* FDEMU_CTL_EJECT: go on though the device is open; its I/O then fails. */
#define FDEMU_EJECT_FORCE	(1U << 0)
/* FDEMU_CTL_EJECT: go on though the keeper could not save. */
#define FDEMU_EJECT_DISCARD	(1U << 1)

/**
 * struct fdemu_target - the argument of calls that only name a drive
 * @drive: its number
 * @flags: FDEMU_EJECT_* for FDEMU_CTL_EJECT, otherwise 0
 * @reason: why not
 */
struct fdemu_target {
	__s32 drive;
	__u32 flags;
	char reason[FDEMU_REASON_LEN];
};

/**
 * struct fdemu_source - where a medium came from; the kernel only stores it
 * @path: pointer to the image file's name, or 0
 * @container: such as "imd"
 * @format: such as "ibm-3740"
 * @note: whatever a later keeper needs in order to take over
 */
struct fdemu_source {
	__u64 path;
	char container[FDEMU_NAME_LEN];
	char format[FDEMU_NAME_LEN];
	__u8 note[FDEMU_NOTE_LEN];
};

#define FDEMU_INSERT_PROTECT	(1U << 0)	/* the write-protect notch */
#define FDEMU_INSERT_SCRATCH	(1U << 1)	/* writes are never saved */
#define FDEMU_INSERT_NO_MARKS	(1U << 2)	/* refuse deleted-data marks */

/**
 * struct fdemu_insert - FDEMU_CTL_INSERT: put a disk in and shut the door
 * @drive: an empty drive
 * @flags: FDEMU_INSERT_*. Without FDEMU_INSERT_SCRATCH the calling descriptor
 *	becomes the keeper.
 * @medium: the disk
 * @source: shown in sysfs and handed to later keepers
 * @reason: why not
 *
 * Fails with EBUSY if the drive is taken, EINVAL if @medium is malformed and
 * EMEDIUMTYPE if this drive, as strapped, cannot read it.
 */
struct fdemu_insert {
	__s32 drive;
	__u32 flags;
	struct fdemu_medium_desc medium;
	struct fdemu_source source;
	char reason[FDEMU_REASON_LEN];
};

/**
 * struct fdemu_snapshot - FDEMU_CTL_GET_MEDIUM: copy the disk out
 * @drive: its number; ignored by FDEMU_IOC_GET_MEDIUM
 * @flags: 0
 * @generation: out: the copy holds every write up to this one
 * @formats: out: how often FDEMU_CTL_FORMAT_BEGIN has replaced the disk
 * @reserved: 0
 * @medium: in: buffers and their sizes; out: the disk. If a buffer is too
 *	small the call fails with ERANGE, with the sizes needed filled in.
 */
struct fdemu_snapshot {
	__s32 drive;
	__u32 flags;
	__u64 generation;
	__u32 formats;
	__u32 reserved;
	struct fdemu_medium_desc medium;
};

#define FDEMU_STATE_PRESENT	(1U << 0)
#define FDEMU_STATE_BUSY	(1U << 1)	/* requests are waiting */
#define FDEMU_STATE_KEPT	(1U << 2)	/* a keeper is attached */

/**
 * struct fdemu_state - FDEMU_CTL_GET_STATE: what a keeper needs to know
 * @drive: its number; all else is output
 * @flags: FDEMU_STATE_*
 * @generation: rises with every write; no two disks share one
 * @saved: the last generation that was reported saved
 * @openers: descriptors and mounts that hold the block device
 * @insert_flags: FDEMU_INSERT_*
 * @note: from struct fdemu_source or the last struct fdemu_saved
 */
struct fdemu_state {
	__s32 drive;
	__u32 flags;
	__u64 generation;
	__u64 saved;
	__u32 openers;
	__u32 insert_flags;
	__u8 note[FDEMU_NOTE_LEN];
};

/**
 * struct fdemu_keep - FDEMU_CTL_KEEP: become the keeper of a disk that has none
 * @drive: its number
 * @flags: 0
 * @source: replaces the stored one
 * @reason: why not
 *
 * The keeper may repeat the call, to change @source or the process ID that
 * sysfs shows. It polls its descriptor: POLLIN means that there are writes it
 * has not reported on, POLLPRI that someone is waiting for a save, and POLLHUP
 * that the disk has left the drive. From then on FDEMU_CTL_GET_MEDIUM and
 * FDEMU_CTL_GET_STATE give it ENOMEDIUM, whatever the drive holds.
 */
struct fdemu_keep {
	__s32 drive;
	__u32 flags;
	struct fdemu_source source;
	char reason[FDEMU_REASON_LEN];
};

/* The caller is not the keeper, and has put the data somewhere safe. */
#define FDEMU_SAVED_RESCUE	(1U << 0)

/**
 * struct fdemu_saved - FDEMU_CTL_SAVED: report how a save went
 * @drive: its number
 * @flags: FDEMU_SAVED_*
 * @generation: of the snapshot that was saved
 * @error: 0, or a positive errno; then all who wait for a save fail
 * @reserved: 0
 * @note: replaces the stored one, unless this is a failure or a rescue
 * @message: what went wrong, for the log and sysfs
 */
struct fdemu_saved {
	__s32 drive;
	__u32 flags;
	__u64 generation;
	__u32 error;
	__u32 reserved;
	__u8 note[FDEMU_NOTE_LEN];
	char message[FDEMU_REASON_LEN];
};

struct fdemu_strap_setting {
	char name[FDEMU_STRAP_NAME_LEN];
	__u8 fitted;
};

/* Start from the factory's straps, not the present ones. */
#define FDEMU_STRAPS_FACTORY	(1U << 0)

/**
 * struct fdemu_straps - FDEMU_CTL_SET_STRAPS: change straps, all or none
 * @drive: its number
 * @flags: FDEMU_STRAPS_*
 * @nr_settings: entries of @settings in use
 * @reserved: 0
 * @settings: the straps to fit or remove
 * @reason: why not
 */
struct fdemu_straps {
	__s32 drive;
	__u32 flags;
	__u32 nr_settings;
	__u32 reserved;
	struct fdemu_strap_setting settings[FDEMU_MAX_STRAPS];
	char reason[FDEMU_REASON_LEN];
};

/* Take the faults off every sector; the other fields must be 0. */
#define FDEMU_FAULT_CLEAR_ALL	(1U << 0)

/**
 * struct fdemu_fault - FDEMU_CTL_SET_FAULT: give a sector its one fault
 * @drive: its number
 * @flags: FDEMU_FAULT_CLEAR_ALL or 0
 * @cyl: the track's cylinder
 * @side: the track's side
 * @number: R of the sector's ID
 * @kind: enum fdemu_fault_kind; FDEMU_FAULT_NONE clears
 * @count: for FDEMU_FAULT_SOFT, at least 1; otherwise 0
 * @reserved: 0
 * @reason: why not
 */
struct fdemu_fault {
	__s32 drive;
	__u32 flags;
	__u8 cyl;
	__u8 side;
	__u8 number;
	__u8 kind;
	__u16 count;
	__u16 reserved;
	char reason[FDEMU_REASON_LEN];
};

/**
 * struct fdemu_wear - FDEMU_CTL_GET_WEAR
 * @drive: its number
 * @flags: 0
 * @passes: out: by cylinder, the revolutions that this disk has made under a
 *	loaded head. Both heads load together.
 */
struct fdemu_wear {
	__s32 drive;
	__u32 flags;
	__u64 passes[FDEMU_MAX_CYLINDERS];
};

/* Read each track back after writing it. */
#define FDEMU_FORMAT_VERIFY	(1U << 0)

/**
 * struct fdemu_format_begin - FDEMU_CTL_FORMAT_BEGIN: start to format a disk
 * @drive: one with a disk in it and no openers
 * @flags: FDEMU_FORMAT_*
 * @medium: what the disk is to become
 * @format: its name, for sysfs
 * @reason: why not
 *
 * Each FDEMU_CTL_FORMAT_NEXT then writes one track, by cylinder and side. The
 * new disk replaces the old one with the last track: if the descriptor is
 * closed before that, the old disk stays, whole.
 */
struct fdemu_format_begin {
	__s32 drive;
	__u32 flags;
	struct fdemu_medium_desc medium;
	char format[FDEMU_NAME_LEN];
	char reason[FDEMU_REASON_LEN];
};

/**
 * struct fdemu_format_next - FDEMU_CTL_FORMAT_NEXT: format one more track
 * @flags: 0
 * @remaining: out: tracks still to do
 * @cyl: out: the track just written
 * @side: out: its side
 * @bad: out: 1 if it failed to verify, which does not end the format
 * @reserved: 0
 * @reason: why it failed to verify, or why the call failed
 */
struct fdemu_format_next {
	__u32 flags;
	__u32 remaining;
	__u8 cyl;
	__u8 side;
	__u8 bad;
	__u8 reserved[5];
	char reason[FDEMU_REASON_LEN];
};

/* Start to read, so that the drive says which waits are not over. */
#define FDEMU_LINES_READ	(1U << 0)

/**
 * struct fdemu_lines - FDEMU_CTL_LINES: act on a cable held by FDEMU_CTL_CLAIM
 * @inputs: the input lines to assert from now on; all others are released
 * @wait_ns: how long to wait then, at most an hour. The wait ends early when
 *	any of @lines changes, so that the caller sees every edge.
 * @time_ns: out: model time since the claim. It moves only by waiting.
 * @lines: out: all lines. Connector outputs are the whole cable's; radial
 *	wires and what is seen at the drive are the claimed drive's.
 * @flags: FDEMU_LINES_*
 * @violations: out: the rules that this call broke
 * @position: out: the head's position, in the drive's own tracks
 * @reserved: 0
 */
struct fdemu_lines {
	__u64 inputs;
	__u64 wait_ns;
	__u64 time_ns;
	__u64 lines;
	__u32 flags;
	__u32 violations;
	__s32 position;
	__u32 reserved;
};

/**
 * struct fdemu_read_track - FDEMU_CTL_READ_TRACK: what is under the selected head
 * @generation: out: of its disk, which FDEMU_CTL_GET_MEDIUM gives; 0 if there is none
 * @flags: 0
 * @read_ns: how long the caller is about to read, or 0. The sectors that end in
 *	that time, and before the next index, meet their faults.
 * @turned_ns: out: the time since the index hole passed
 * @revolution_ns: out: from then until it passes again
 * @drive: out: the drive on the claimed cable that is selected, or FDEMU_ANY
 * @cyl: out: the disk's cylinder, or -1 if the head is over none
 * @side: out: the head in use
 * @reserved: 0
 * @sectors: out: FDEMU_SECTOR_* of the track's sectors in rotational order, with
 *	what faults make of them this time round
 * @reason: why not
 *
 * This takes no time. Fails with EIO if two drives are selected.
 */
struct fdemu_read_track {
	__u64 generation;
	__u32 flags;
	__u32 read_ns;
	__u32 turned_ns;
	__u32 revolution_ns;
	__s32 drive;
	__s16 cyl;
	__u8 side;
	__u8 reserved[2];
	__u8 sectors[FDEMU_MAX_TRACK_SECTORS];
	char reason[FDEMU_REASON_LEN];
};

/**
 * struct fdemu_write_track - FDEMU_CTL_WRITE_TRACK: replace the track under the head
 * @drive: the selected one on the claimed cable
 * @flags: 0
 * @medium: a disk like the one in the drive, with that one track. Its part of
 *	the block device takes the place of the old track's; what follows moves.
 * @reason: why not
 *
 * This takes no time: the caller works WRITE GATE with FDEMU_CTL_LINES. Fails
 * with EROFS on a protected disk, EIO if the drive as strapped cannot write or
 * its head is elsewhere, and EBUSY if the disk is mounted or has I/O under way.
 */
struct fdemu_write_track {
	__s32 drive;
	__u32 flags;
	struct fdemu_medium_desc medium;
	char reason[FDEMU_REASON_LEN];
};

#define FDEMU_IOCTL_TYPE	0xFB

#define FDEMU_CTL_ADD		_IOWR(FDEMU_IOCTL_TYPE, 0x00, struct fdemu_add)
/* Remove an empty drive that nobody has open. */
#define FDEMU_CTL_REMOVE	_IOWR(FDEMU_IOCTL_TYPE, 0x01, struct fdemu_target)
#define FDEMU_CTL_INSERT	_IOWR(FDEMU_IOCTL_TYPE, 0x02, struct fdemu_insert)
/* Wait for a save, then take the disk out. EBUSY: in use. EIO: not saved. */
#define FDEMU_CTL_EJECT		_IOWR(FDEMU_IOCTL_TYPE, 0x03, struct fdemu_target)
/* Wait until the keeper has saved all completed writes. EIO: it has not. */
#define FDEMU_CTL_SYNC		_IOWR(FDEMU_IOCTL_TYPE, 0x04, struct fdemu_target)
#define FDEMU_CTL_GET_MEDIUM	_IOWR(FDEMU_IOCTL_TYPE, 0x05, struct fdemu_snapshot)
#define FDEMU_CTL_GET_STATE	_IOWR(FDEMU_IOCTL_TYPE, 0x06, struct fdemu_state)
#define FDEMU_CTL_KEEP		_IOWR(FDEMU_IOCTL_TYPE, 0x07, struct fdemu_keep)
#define FDEMU_CTL_SAVED		_IOW(FDEMU_IOCTL_TYPE, 0x08, struct fdemu_saved)
#define FDEMU_CTL_SET_STRAPS	_IOWR(FDEMU_IOCTL_TYPE, 0x09, struct fdemu_straps)
#define FDEMU_CTL_SET_FAULT	_IOWR(FDEMU_IOCTL_TYPE, 0x0a, struct fdemu_fault)
#define FDEMU_CTL_GET_WEAR	_IOWR(FDEMU_IOCTL_TYPE, 0x0b, struct fdemu_wear)
#define FDEMU_CTL_FORMAT_BEGIN	_IOWR(FDEMU_IOCTL_TYPE, 0x0c, struct fdemu_format_begin)
#define FDEMU_CTL_FORMAT_NEXT	_IOWR(FDEMU_IOCTL_TYPE, 0x0d, struct fdemu_format_next)
/*
 * Take the drive's cable from the controller, in turn, with all lines off. It
 * is held until the descriptor is closed or the calling process ends. It is also
 * taken back, and FDEMU_CTL_LINES gives ESTALE, once it has kept writeback or a
 * mounted file system waiting for a second or two, since sync(2) waits for those,
 * or any I/O while the system suspends.
 */
#define FDEMU_CTL_CLAIM		_IOWR(FDEMU_IOCTL_TYPE, 0x0e, struct fdemu_target)
#define FDEMU_CTL_LINES		_IOWR(FDEMU_IOCTL_TYPE, 0x0f, struct fdemu_lines)
#define FDEMU_CTL_READ_TRACK	_IOWR(FDEMU_IOCTL_TYPE, 0x10, struct fdemu_read_track)
#define FDEMU_CTL_WRITE_TRACK	_IOWR(FDEMU_IOCTL_TYPE, 0x11, struct fdemu_write_track)

/* /dev/fdemuN. O_NONBLOCK opens a drive that is empty or has its door open. */

enum fdemu_op {
	FDEMU_OP_RESTORE,	/* step out until TRACK 00 */
	FDEMU_OP_SEEK,		/* step, without reading an ID to check */
	FDEMU_OP_READ_ID,	/* the next ID to pass the head */
	FDEMU_OP_SCAN,		/* every ID, from index to index */
	FDEMU_OP_READ,		/* one sector; needs a readable descriptor */
	FDEMU_OP_WRITE,		/* one sector; needs a writable descriptor */
	FDEMU_NR_OPS
};

/* For FDEMU_OP_WRITE: write a deleted-data mark. */
#define FDEMU_COMMAND_DELETED	(1U << 0)

/* For FDEMU_OP_READ_ID and FDEMU_OP_SCAN: do not seek. */
#define FDEMU_CYL_CURRENT	0xff

/**
 * struct fdemu_command - FDEMU_IOC_COMMAND: one command, in turn with block I/O
 * @buffer: pointer to the sector's data; for FDEMU_OP_SCAN, to an array of
 *	struct fdemu_sector_desc, filled in rotational order
 * @busy_ns: out: the drive time it took
 * @length: in: size of @buffer, for a write exactly the sector's; out: bytes
 *	used. A read that ends in a data CRC error still delivers the data.
 * @flags: FDEMU_COMMAND_*
 * @op: enum fdemu_op
 * @cyl: cylinder
 * @side: side
 * @number: R of the sector's ID
 * @encoding: out: of the track that was read
 * @reserved: 0
 * @track_bytes: out: bytes in a revolution of it, to turn positions to angles
 * @sector: out: the sector or ID found. An injected fault shows in its flags.
 * @reserved2: 0
 * @reason: why it failed
 *
 * Fails with ENODATA for an unreadable or missing sector, EROFS on a protected
 * disk, EMSGSIZE if @length does not suit (@sector then has the size), EBUSY
 * for a write under a mounted file system, and EIO for a seek error or a drive
 * that is not ready.
 */
struct fdemu_command {
	__u64 buffer;
	__u64 busy_ns;
	__u32 length;
	__u32 flags;
	__u8 op;
	__u8 cyl;
	__u8 side;
	__u8 number;
	__u8 encoding;
	__u8 reserved;
	__u16 track_bytes;
	struct fdemu_sector_desc sector;
	__u32 reserved2;
	char reason[FDEMU_REASON_LEN];
};

/*
 * Write though the device is held exclusively. This is for the server of a
 * fuseblk mount, and needs CAP_SYS_ADMIN.
 */
#define FDEMU_BATCH_MOUNTED	(1U << 0)

/**
 * struct fdemu_batch - FDEMU_IOC_BATCH: commands in order, up to the first failure
 * @commands: pointer to an array of struct fdemu_command
 * @count: entries in it, at most FDEMU_MAX_BATCH
 * @flags: FDEMU_BATCH_*
 * @done: out: how many succeeded. The call fails as the next one did, which
 *	has the reason; those after it are untouched.
 * @reserved: 0
 *
 * From its first write on, a batch is not cut short by a signal or an eject, and
 * no copy of the disk, so no saved image, holds only a part of what it writes.
 * A failure does not undo the writes before it.
 */
struct fdemu_batch {
	__u64 commands;
	__u32 count;
	__u32 flags;
	__u32 done;
	__u32 reserved;
};

#define FDEMU_IOC_COMMAND	_IOWR(FDEMU_IOCTL_TYPE, 0x40, struct fdemu_command)
/* As FDEMU_CTL_GET_MEDIUM, for any readable descriptor. It takes no drive time. */
#define FDEMU_IOC_GET_MEDIUM	_IOWR(FDEMU_IOCTL_TYPE, 0x41, struct fdemu_snapshot)
#define FDEMU_IOC_BATCH		_IOWR(FDEMU_IOCTL_TYPE, 0x42, struct fdemu_batch)

#endif /* _UAPI_LINUX_FDEMU_H */
