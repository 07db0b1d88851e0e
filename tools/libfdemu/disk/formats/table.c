// SPDX-License-Identifier: GPL-2.0
/* The named formats. */
#include "formats.h"

#define TRACK(code, kbps, count, bytes) \
	{ .encoding = FDEMU_ENCODING_##code, .rate_kbps = kbps, .sectors = count, \
	  .sector_bytes = bytes }

/* 8-inch and high-density tracks; 5.25-inch ones of normal density. */
#define FM(count, bytes)	TRACK(FM, 250, count, bytes)
#define MFM(count, bytes)	TRACK(MFM, 500, count, bytes)
#define MINI_FM(count, bytes)	TRACK(FM, 125, count, bytes)
#define MINI_MFM(count, bytes)	TRACK(MFM, 250, count, bytes)

#define DISK(label, speed, cyls, heads) \
	.name = label, .rpm = speed, .cylinders = cyls, .sides = heads, .interleave = 1
#define SOFT(label, speed, cyls, heads) \
	DISK(label, speed, cyls, heads), .first_sector = 1, .fill = 0xe5

#define PLAIN(label, heads)	SOFT(label, 360, 77, heads)
#define IBM(label, heads)	PLAIN(label, heads), .labelled = true
#define HD(label)		SOFT(label, 360, 80, 2)
#define MINI(label)		SOFT(label, 300, 80, 2)
#define PC(label, speed, cyls, heads) \
	DISK(label, speed, cyls, heads), .first_sector = 1, .fill = 0xf6
#define REMEX(label, kind) \
	DISK(label, 360, 77, 1), .framing = FDEMU_FRAMING_##kind, .fill = 0xe5

/* Remex figure 1-4, notes 5 and 6. */
#define TRACK0_1	.track0 = { FM(26, 128) }
#define TRACK0_2	.track0 = { FM(26, 128), FM(26, 128) }
#define TRACK0_2D	.track0 = { FM(26, 128), MFM(26, 256) }

/* Where two rows have the same sectors, the first gives its name to an image. */
static const struct {
	struct fdemu_format format;
	const char *about;
} table[] = {
	{ { PC("pc-160", 300, 40, 1), .data = MINI_MFM(8, 512) }, "PC DOS 1.0" },
	{ { PC("pc-180", 300, 40, 1), .data = MINI_MFM(9, 512) }, "PC DOS 2.0, one side" },
	{ { PC("pc-320", 300, 40, 2), .data = MINI_MFM(8, 512) }, "PC DOS 1.1" },
	{ { PC("pc-360", 300, 40, 2), .data = MINI_MFM(9, 512) }, "PC DOS 2.0" },
	{ { PC("pc-640", 300, 80, 2), .data = MINI_MFM(8, 512) }, "MS-DOS, 96 tpi" },
	{ { PC("pc-720", 300, 80, 2), .data = MINI_MFM(9, 512) }, "MS-DOS, 96 tpi" },
	{ { PC("pc-1200", 360, 80, 2), .data = MFM(15, 512) }, "PC/AT high density" },
	{ { PC("pc-1232", 360, 77, 2), .data = MFM(8, 1024) }, "8-inch MS-DOS, NEC PC-98" },

	/* Remex figure 1-4. */
	{ { IBM("ibm-3740", 1), .data = FM(26, 128) }, "IBM Diskette 1; standard CP/M" },
	{ { IBM("ibm-1-256", 1), .data = FM(15, 256), TRACK0_1 }, "IBM Diskette 1" },
	{ { IBM("ibm-1-512", 1), .data = FM(8, 512), TRACK0_1 }, "IBM Diskette 1" },
	{ { IBM("ibm-2-128", 2), .data = FM(26, 128) }, "IBM Diskette 2" },
	{ { IBM("ibm-2-256", 2), .data = FM(15, 256), TRACK0_2 }, "IBM Diskette 2" },
	{ { IBM("ibm-2-512", 2), .data = FM(8, 512), TRACK0_2 }, "IBM Diskette 2" },
	{ { IBM("ibm-1d-256", 1), .data = MFM(26, 256), TRACK0_1 }, "one side of a 2D" },
	{ { IBM("ibm-1d-512", 1), .data = MFM(15, 512), TRACK0_1 }, "one side of a 2D" },
	{ { IBM("ibm-1d-1024", 1), .data = MFM(8, 1024), TRACK0_1 }, "one side of a 2D" },
	{ { IBM("ibm-2d-256", 2), .data = MFM(26, 256), .track0 = { FM(26, 128) } },
	  "IBM Diskette 2D" },
	{ { IBM("ibm-2d-512", 2), .data = MFM(15, 512), TRACK0_2D }, "IBM Diskette 2D" },
	{ { IBM("ibm-2d-1024", 2), .data = MFM(8, 1024), TRACK0_2D }, "IBM Diskette 2D" },

	{ { PLAIN("ibm-1-256-plain", 1), .data = FM(15, 256) }, "no label track" },
	{ { PLAIN("ibm-1-512-plain", 1), .data = FM(8, 512) }, "no label track" },
	{ { PLAIN("ibm-2-256-plain", 2), .data = FM(15, 256) }, "no label track" },
	{ { PLAIN("ibm-2-512-plain", 2), .data = FM(8, 512) }, "no label track" },
	{ { PLAIN("ibm-1d-256-plain", 1), .data = MFM(26, 256) }, "no label track" },
	{ { PLAIN("ibm-1d-512-plain", 1), .data = MFM(15, 512) }, "no label track" },
	{ { PLAIN("ibm-1d-1024-plain", 1), .data = MFM(8, 1024) }, "no label track" },
	{ { PLAIN("ibm-2d-256-plain", 2), .data = MFM(26, 256) }, "no label track" },
	{ { PLAIN("ibm-2d-512-plain", 2), .data = MFM(15, 512) }, "no label track" },
	{ { PLAIN("ibm-2d-1024-plain", 2), .data = MFM(8, 1024) }, "no label track" },

	{ { PLAIN("intel-m2fm", 1), .data = TRACK(M2FM, 500, 52, 128) }, "Intel ISIS-II" },

	/* TEAC table 101; Mitsubishi table 1-1. */
	{ { MINI("mini-fm-128"), .data = MINI_FM(16, 128) }, "FD-55F single density" },
	{ { MINI("mini-mfm-256"), .data = MINI_MFM(16, 256) }, "FD-55F double density" },
	{ { HD("hd-fm-128"), .data = FM(26, 128) }, "M4854 high density" },
	{ { HD("hd-fm-256"), .data = FM(15, 256) }, "M4854 high density" },
	{ { HD("hd-fm-512"), .data = FM(8, 512) }, "M4854 high density" },
	{ { HD("hd-mfm-256"), .data = MFM(26, 256) }, "M4854 high density" },
	{ { HD("hd-mfm-512"), .data = MFM(15, 512) }, "M4854 high density" },
	{ { HD("hd-mfm-1024"), .data = MFM(8, 1024) }, "M4854 high density" },

	/* Remex figures 1-7 and 1-5, whose 40,441 bits are 5055 whole bytes. */
	{ { REMEX("remex-hard-32", HARD), .data = FM(32, 119) }, "a record at each hole" },
	{ { REMEX("remex-hard-16", HARD), .data = FM(16, 277) }, "a record every 2 holes" },
	{ { REMEX("remex-hard-8", HARD), .data = FM(8, 593) }, "a record every 4 holes" },
	{ { REMEX("remex-index", INDEX), .data = FM(1, 5055) }, "one record a track" },
	{ { REMEX("altair", BARE), .data = FM(32, 137) }, "MITS Altair 88-DCDD" },
};

const struct fdemu_format *fdemu_format_at(unsigned int index, const char **about)
{
	if (index >= ARRAY_SIZE(table))
		return NULL;
	if (about)
		*about = table[index].about;
	return &table[index].format;
}

const struct fdemu_format *fdemu_format_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (!strcmp(table[i].format.name, name))
			return &table[i].format;
	return NULL;
}

const struct fdemu_track_format *fdemu_format_track(const struct fdemu_format *format,
						    unsigned int cyl, unsigned int side)
{
	if (!cyl && side < format->sides && format->track0[side].sectors)
		return &format->track0[side];
	return &format->data;
}

size_t fdemu_format_bytes(const struct fdemu_format *format)
{
	size_t bytes = 0;

	for (unsigned int cyl = 0; cyl < format->cylinders; cyl++) {
		for (unsigned int side = 0; side < format->sides; side++) {
			const struct fdemu_track_format *track;

			track = fdemu_format_track(format, cyl, side);
			bytes += track->sectors * track->sector_bytes;
		}
	}
	return bytes;
}

static bool same_track(const struct fdemu_format *a, const struct fdemu_format *b,
		       unsigned int cyl, unsigned int side)
{
	return !memcmp(fdemu_format_track(a, cyl, side), fdemu_format_track(b, cyl, side),
		       sizeof(struct fdemu_track_format));
}

bool fdemu_format_same(const struct fdemu_format *a, const struct fdemu_format *b)
{
	return a->rpm == b->rpm && a->cylinders == b->cylinders && a->sides == b->sides &&
	       a->framing == b->framing && a->first_sector == b->first_sector &&
	       same_track(a, b, 0, 0) && same_track(a, b, 0, 1) && same_track(a, b, 1, 0);
}

void fdemu_format_set_name(struct fdemu_format *format)
{
	const struct fdemu_format *named = fdemu_format_find(format->name);

	for (size_t i = 0; !named || !fdemu_format_same(format, named); i++) {
		if (i == ARRAY_SIZE(table)) {
			snprintf(format->name, sizeof(format->name), FDEMU_FORMAT_CUSTOM);
			return;
		}
		named = &table[i].format;
	}
	memcpy(format->name, named->name, sizeof(format->name));
}

void fdemu_track_place(unsigned int side_order, unsigned int cylinders, unsigned int sides,
		       unsigned int index, unsigned int *cyl, unsigned int *side)
{
	if (side_order == FDEMU_SIDES_ALTERNATE) {
		*cyl = index / sides;
		*side = index % sides;
		return;
	}
	*cyl = index % cylinders;
	*side = index / cylinders;
	if (*side && side_order == FDEMU_SIDES_OUT_BACK)
		*cyl = cylinders - 1 - *cyl;
}
