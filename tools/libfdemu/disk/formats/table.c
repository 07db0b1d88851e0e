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

/* A 5.25-inch disk whose sectors are numbered from @first. */
#define MINI_FROM(first, label, cyls, heads) \
	DISK(label, 300, cyls, heads), .first_sector = first, .fill = 0xe5

#define HOLES(kind, label, cyls, heads) \
	MINI_FROM(0, label, cyls, heads), .framing = FDEMU_FRAMING_##kind

#define HOLDS(names)		.holds = " " names " "
#define SHARED(names)		HOLDS(names), .shared = true
#define PC_HOLDS		HOLDS("fat ext2 minix tar")
#define EXT(letters)		.extension = letters
#define MARK(offset, bytes)	.mark_at = offset, .mark = bytes
#define OUT_BACK		.side_order = FDEMU_SIDES_OUT_BACK

/* Where two rows have the same sectors, the first gives its name to an image. */
static const struct fdemu_named_format table[] = {
	{ { PC("pc-160", 300, 40, 1), .data = MINI_MFM(8, 512) },
	  .about = "PC DOS 1.0", PC_HOLDS, .usual = true },
	{ { PC("pc-180", 300, 40, 1), .data = MINI_MFM(9, 512) },
	  .about = "PC DOS 2.0, one side", PC_HOLDS, .usual = true },
	{ { PC("pc-320", 300, 40, 2), .data = MINI_MFM(8, 512) }, .about = "PC DOS 1.1", PC_HOLDS },
	{ { PC("pc-360", 300, 40, 2), .data = MINI_MFM(9, 512) },
	  .about = "PC DOS 2.0", PC_HOLDS, .usual = true },
	{ { PC("pc-640", 300, 80, 2), .data = MINI_MFM(8, 512) },
	  .about = "MS-DOS, 96 tpi", PC_HOLDS },
	{ { PC("pc-720", 300, 80, 2), .data = MINI_MFM(9, 512) },
	  .about = "MS-DOS, 96 tpi", PC_HOLDS, .usual = true },
	{ { PC("pc-1200", 360, 80, 2), .data = MFM(15, 512) },
	  .about = "PC/AT high density", PC_HOLDS, .usual = true },
	{ { PC("pc-1232", 360, 77, 2), .data = MFM(8, 1024) },
	  .about = "8-inch MS-DOS, NEC PC-98", PC_HOLDS, .usual = true },
	{ { PC("pc-1440", 300, 80, 2), .data = MFM(18, 512) },
	  .about = "3.5-inch high density", PC_HOLDS, .usual = true },
	{ { PC("pc-1680", 300, 80, 2), .data = MFM(21, 512) }, .about = "3.5-inch DMF", PC_HOLDS },
	{ { PC("dmf", 300, 80, 2), .data = MFM(21, 512) }, .about = "another name for pc-1680" },

	/* Remex figure 1-4. */
	{ { IBM("ibm-3740", 1), .data = FM(26, 128) },
	  .about = "IBM Diskette 1; standard CP/M", HOLDS("cpm ibm-labels isis fat ucsd oasis"),
	  .usual = true },
	{ { IBM("ibm-1-256", 1), .data = FM(15, 256), TRACK0_1 }, .about = "IBM Diskette 1" },
	{ { IBM("ibm-1-512", 1), .data = FM(8, 512), TRACK0_1 }, .about = "IBM Diskette 1" },
	{ { IBM("ibm-2-128", 2), .data = FM(26, 128) },
	  .about = "IBM Diskette 2", HOLDS("ibm-labels") },
	{ { IBM("ibm-2-256", 2), .data = FM(15, 256), TRACK0_2 }, .about = "IBM Diskette 2" },
	{ { IBM("ibm-2-512", 2), .data = FM(8, 512), TRACK0_2 }, .about = "IBM Diskette 2" },
	{ { IBM("ibm-1d-256", 1), .data = MFM(26, 256), TRACK0_1 }, .about = "one side of a 2D" },
	{ { IBM("ibm-1d-512", 1), .data = MFM(15, 512), TRACK0_1 }, .about = "one side of a 2D" },
	{ { IBM("ibm-1d-1024", 1), .data = MFM(8, 1024), TRACK0_1 },
	  .about = "one side of a 2D", HOLDS("ibm-labels cpm"), .usual = true },
	{ { IBM("ibm-2d-256", 2), .data = MFM(26, 256), .track0 = { FM(26, 128) } },
	  .about = "IBM Diskette 2D" },
	{ { IBM("ibm-2d-512", 2), .data = MFM(15, 512), TRACK0_2D }, .about = "IBM Diskette 2D" },
	{ { IBM("ibm-2d-1024", 2), .data = MFM(8, 1024), TRACK0_2D }, .about = "IBM Diskette 2D" },

	{ { PLAIN("ibm-1-256-plain", 1), .data = FM(15, 256) }, .about = "no label track" },
	{ { PLAIN("ibm-1-512-plain", 1), .data = FM(8, 512) },
	  .about = "no label track", .usual = true },
	{ { PLAIN("ibm-2-256-plain", 2), .data = FM(15, 256) }, .about = "no label track" },
	{ { PLAIN("ibm-2-512-plain", 2), .data = FM(8, 512) }, .about = "no label track" },
	{ { PLAIN("ibm-1d-256-plain", 1), .data = MFM(26, 256) }, .about = "no label track" },
	{ { PLAIN("ibm-1d-512-plain", 1), .data = MFM(15, 512) }, .about = "no label track" },
	{ { PLAIN("ibm-1d-1024-plain", 1), .data = MFM(8, 1024) }, .about = "no label track" },
	{ { PLAIN("ibm-2d-256-plain", 2), .data = MFM(26, 256) }, .about = "no label track" },
	{ { PLAIN("ibm-2d-512-plain", 2), .data = MFM(15, 512) }, .about = "no label track" },
	{ { PLAIN("ibm-2d-1024-plain", 2), .data = MFM(8, 1024) }, .about = "no label track" },

	/* An RX02's data fields are a kind of MFM, although its IDs are FM. */
	{ { PLAIN("dec-rx01", 1), .data = FM(26, 128) },
	  .about = "DEC RX01", SHARED("rt11 os8 xxdp files11") },
	{ { PLAIN("dec-rx02", 1), .data = MFM(26, 256) },
	  .about = "DEC RX02", SHARED("rt11 os8 xxdp files11 ucsd"), EXT("rx2") },
	{ { SOFT("dec-rx50", 300, 80, 1), .data = MINI_MFM(10, 512) },
	  .about = "DEC RX50; Rainbow", SHARED("rt11 xxdp files11 ucsd fat cpm tar dec_pro"),
	  .usual = true },

	{ { PLAIN("intel-m2fm", 1), .data = TRACK(M2FM, 500, 52, 128) },
	  .about = "Intel ISIS-II", HOLDS("isis cpm mds-dd") },

	/* TEAC table 101; Mitsubishi table 1-1. */
	{ { MINI("mini-fm-128"), .data = MINI_FM(16, 128) }, .about = "FD-55F single density" },
	{ { MINI("mini-mfm-256"), .data = MINI_MFM(16, 256) },
	  .about = "FD-55F double density; PC/M", HOLDS("pc-m") },
	{ { HD("hd-fm-128"), .data = FM(26, 128) }, .about = "M4854 high density" },
	{ { HD("hd-fm-256"), .data = FM(15, 256) }, .about = "M4854 high density" },
	{ { HD("hd-fm-512"), .data = FM(8, 512) }, .about = "M4854 high density" },
	{ { HD("hd-mfm-256"), .data = MFM(26, 256) }, .about = "M4854 high density" },
	{ { HD("hd-mfm-512"), .data = MFM(15, 512) }, .about = "M4854 high density" },
	{ { HD("hd-mfm-1024"), .data = MFM(8, 1024) }, .about = "M4854 high density" },

	/* Remex figures 1-7 and 1-5, whose 40,441 bits are 5055 whole bytes. */
	{ { REMEX("remex-hard-32", HARD), .data = FM(32, 119) }, .about = "a record at each hole" },
	{ { REMEX("remex-hard-16", HARD), .data = FM(16, 277) },
	  .about = "a record every 2 holes" },
	{ { REMEX("remex-hard-8", HARD), .data = FM(8, 593) }, .about = "a record every 4 holes" },
	{ { REMEX("remex-hard-4", HARD), .data = FM(4, 1224) }, .about = "a record every 8 holes" },
	{ { REMEX("remex-hard-2", HARD), .data = FM(2, 2488) },
	  .about = "a record every 16 holes" },
	{ { REMEX("remex-index", INDEX), .data = FM(1, 5055) }, .about = "one record a track" },
	{ { REMEX("altair", BARE), .data = FM(32, 137) },
	  .about = "MITS Altair 88-DCDD", HOLDS("cpm") },
	{ { HOLES(BARE, "altair-mini", 35, 1), .data = MINI_FM(16, 137) },
	  .about = "MITS Altair minidisk", HOLDS("cpm") },

	/* Cromemco's label is the size, then the sides and the density. */
	{ { PLAIN("cromemco-8-ssdd", 1), .data = MFM(16, 512), TRACK0_1 },
	  .about = "Cromemco; TRS-80 II CP/M", SHARED("cpm cromix micah pickles-trout"),
	  MARK(122, "SSDD") },
	{ { PLAIN("cromemco-8-dsdd", 2), .data = MFM(16, 512), TRACK0_1 },
	  .about = "Cromemco", HOLDS("cpm cromix itc"), MARK(122, "DSDD"), .usual = true },
	{ { MINI_FROM(1, "cromemco-5-sssd", 40, 1), .data = MINI_FM(18, 128) },
	  .about = "Cromemco; SCP; Atari", SHARED("cpm cromix fat atari-dos"), EXT("xfd"),
	  MARK(122, "SSSD"), .usual = true },
	{ { MINI_FROM(1, "cromemco-5-dssd", 40, 2), .data = MINI_FM(18, 128) },
	  .about = "Cromemco", SHARED("cromix"), MARK(122, "DSSD") },
	{ { MINI_FROM(1, "cromemco-5-ssdd", 40, 1), .data = MINI_MFM(10, 512),
	    .track0 = { MINI_FM(18, 128) } },
	  .about = "Cromemco", HOLDS("cpm cromix"), MARK(122, "SSDD") },
	{ { MINI_FROM(1, "cromemco-5-dsdd", 40, 2), .data = MINI_MFM(10, 512),
	    .track0 = { MINI_FM(18, 128) } },
	  .about = "Cromemco", HOLDS("cpm cromix"), MARK(122, "DSDD") },
	{ { PLAIN("compupro-ss", 1), .data = MFM(8, 1024), TRACK0_1 },
	  .about = "CompuPro; ADC Super Six", SHARED("cpm adc-ss") },
	{ { PLAIN("compupro-ds", 2), .data = MFM(8, 1024), TRACK0_1 },
	  .about = "CompuPro", SHARED("cpm") },
	{ { PLAIN("adc-super6-ds", 2), .data = MFM(8, 1024), TRACK0_2 },
	  .about = "ADC Super Six", SHARED("cpm adc-ds") },
	{ { MINI_FROM(1, "rc702", 36, 2), .data = MINI_MFM(9, 512),
	    .track0 = { MINI_FM(16, 128), MINI_MFM(16, 256) } },
	  .about = "Regnecentralen RC702", HOLDS("cpm") },
	{ { MINI_FROM(1, "epson-qx10", 40, 2), .track0_cylinders = 2,
	    .data = MINI_MFM(10, 512),
	    .track0 = { MINI_MFM(16, 256), MINI_MFM(16, 256) } },
	  .about = "Epson QX-10", HOLDS("cpm") },
	{ { MINI_FROM(1, "lifeboat", 35, 1), .track0_cylinders = 3,
	    .data = MINI_FM(18, 128), .track0 = { MINI_FM(10, 256) } },
	  .about = "TRS-80 I, Lifeboat CP/M", SHARED("cpm") },
	{ { MINI_FROM(1, "lifeboat-40", 40, 1), .track0_cylinders = 3,
	    .data = MINI_FM(18, 128), .track0 = { MINI_FM(10, 256) } },
	  .about = "TRS-80 I, Lifeboat CP/M", SHARED("cpm") },

	/* Most Kaypro disks start with a jump to itself. */
	{ { MINI_FROM(0, "kaypro-2", 40, 1), .data = MINI_MFM(10, 512) },
	  .about = "Kaypro II", SHARED("cpm kpii"), MARK(0, "\x18\xfe") },
	{ { MINI_FROM(0, "kaypro-4", 40, 2), .numbering = FDEMU_NUMBERS_KAYPRO,
	    .data = MINI_MFM(10, 512) },
	  .about = "Kaypro 4 and 10", HOLDS("cpm kpiv"), MARK(0, "\x18\xfe") },

	{ { HOLES(HARD, "heath-h17", 40, 1), .data = MINI_FM(10, 256) },
	  .about = "Heath H8 and H89", SHARED("hdos cpm h17"), EXT("h8d"), .usual = true },
	{ { HOLES(HARD, "heath-h17-ds40", 40, 2), .data = MINI_FM(10, 256) },
	  .about = "Heath H8 and H89", SHARED("hdos"), EXT("h8d") },
	{ { HOLES(HARD, "heath-h17-ss80", 80, 1), .data = MINI_FM(10, 256) },
	  .about = "Heath H8 and H89", SHARED("hdos") },
	{ { HOLES(HARD, "heath-h17-ds80", 80, 2), .data = MINI_FM(10, 256) },
	  .about = "Heath H8 and H89", SHARED("hdos"), EXT("h8d") },
	{ { MINI_FROM(1, "heath-mms-ss", 40, 1), .data = MINI_MFM(9, 512) },
	  .about = "Heath, MMS CP/M", SHARED("mms-5-ss") },
	{ { MINI_FROM(1, "heath-mms-ds", 40, 2), .data = MINI_MFM(9, 512) },
	  .about = "Heath, MMS CP/M", SHARED("mms-5-ds") },
	{ { PLAIN("heath-mms-8", 2), .data = MFM(8, 1024) },
	  .about = "Heath, MMS CP/M", SHARED("mms-8-ds") },

	{ { MINI_FROM(1, "osborne-sd", 40, 1), .data = MINI_FM(10, 256) },
	  .about = "Osborne 1", SHARED("cpm osb1sssd") },
	{ { MINI_FROM(1, "osborne-dd", 40, 1), .data = MINI_MFM(5, 1024) },
	  .about = "Osborne 1", SHARED("cpm osborne1") },

	{ { MINI_FROM(0, "acorn-ss40", 40, 1), .data = MINI_FM(10, 256) },
	  .about = "Acorn DFS", SHARED("acorn-dfs"), EXT("ssd") },
	{ { MINI_FROM(0, "acorn-ss80", 80, 1), .data = MINI_FM(10, 256) },
	  .about = "Acorn DFS", SHARED("acorn-dfs"), EXT("ssd") },
	{ { MINI_FROM(0, "acorn-ds40", 40, 2), .data = MINI_FM(10, 256) },
	  .about = "Acorn DFS", SHARED("acorn-dfs"), EXT("dsd") },
	{ { MINI_FROM(0, "acorn-ds80", 80, 2), .data = MINI_FM(10, 256) },
	  .about = "Acorn DFS; Z80 CP/M", SHARED("acorn-dfs cpm acorn-z80"), EXT("dsd"),
	  .other_order = FDEMU_SIDES_OUT_OUT },
	{ { MINI_FROM(0, "acorn-adfs-s", 40, 1), .data = MINI_MFM(16, 256) },
	  .about = "Acorn ADFS", SHARED("acorn-adfs"), EXT("ads"), MARK(513, "Hugo") },
	{ { MINI_FROM(0, "acorn-adfs-m", 80, 1), .data = MINI_MFM(16, 256) },
	  .about = "Acorn ADFS", SHARED("acorn-adfs"), EXT("adm"), MARK(513, "Hugo") },
	{ { MINI_FROM(0, "acorn-adfs-l", 80, 2), .data = MINI_MFM(16, 256) },
	  .about = "Acorn ADFS", SHARED("acorn-adfs"), EXT("adl"), MARK(513, "Hugo") },
	{ { MINI_FROM(0, "acorn-800", 80, 2), .data = MINI_MFM(5, 1024) },
	  .about = "Acorn ADFS; Master 512", SHARED("acorn-adfs fat"), EXT("adf"),
	  MARK(1025, "Hugo") },

	{ { MINI_FROM(0, "jv1-35", 35, 1), .data = MINI_FM(10, 256) },
	  .about = "TRS-80 I", SHARED("trsdos"), EXT("jv1") },
	{ { MINI_FROM(0, "jv1-40", 40, 1), .data = MINI_FM(10, 256) },
	  .about = "TRS-80 I", SHARED("trsdos"), EXT("jv1") },
	{ { MINI_FROM(0, "jv1-80", 80, 1), .data = MINI_FM(10, 256) },
	  .about = "TRS-80 I", SHARED("trsdos"), EXT("jv1") },
	{ { MINI_FROM(0, "trs80-dd", 40, 1), .data = MINI_MFM(18, 256) },
	  .about = "LDOS and TRSDOS 6", SHARED("trsdos") },
	{ { MINI_FROM(1, "omikron", 35, 1), .data = MINI_FM(18, 128) },
	  .about = "TRS-80 I, Omikron CP/M", SHARED("cpm trsomsssd") },
	{ { MINI_FROM(1, "montezuma-system", 40, 1), .data = MINI_MFM(18, 256) },
	  .about = "TRS-80 4 CP/M; TRSDOS 1.3", SHARED("cpm trsg") },
	{ { MINI_FROM(1, "montezuma-data", 40, 1), .data = MINI_MFM(10, 512) },
	  .about = "TRS-80 4 CP/M", SHARED("trsh") },

	{ { HOLES(BARE, "northstar-sd", 35, 1), .data = MINI_FM(10, 256) },
	  .about = "North Star", SHARED("cpm"), EXT("nsi"), .usual = true },
	{ { HOLES(BARE, "northstar-dd", 35, 1), .data = MINI_MFM(10, 512) },
	  .about = "North Star", SHARED("cpm mdsad175"), EXT("nsi"), .usual = true },
	{ { MINI_FROM(0, "gemini-ddds", 35, 2), .data = MINI_MFM(10, 512) },
	  .about = "Gemini; Nascom", SHARED("cpm") },
	{ { HOLES(BARE, "northstar-qd", 35, 2), .data = MINI_MFM(10, 512), OUT_BACK },
	  .about = "North Star", SHARED("cpm"), EXT("nsi"), .usual = true },
	{ { HOLES(HARD, "micropolis", 77, 1), .data = MINI_MFM(16, 256) },
	  .about = "Micropolis", SHARED("cpm") },
	{ { HOLES(HARD, "micropolis-ds", 77, 2), .data = MINI_MFM(16, 256) },
	  .about = "Micropolis", SHARED("cpm") },
	{ { HOLES(BARE, "micropolis-vgi", 77, 1), .data = MINI_MFM(16, 275) },
	  .about = "Vector Graphic, whole records" },
	{ { HOLES(BARE, "sorcerer", 77, 1), .data = MINI_MFM(16, 270) },
	  .about = "Exidy Sorcerer, whole records", HOLDS("cpm") },

	{ { MINI_FROM(0, "gemini-qdds", 80, 2), .data = MINI_MFM(10, 512) },
	  .about = "Gemini; Genie IIIs", SHARED("cpm genie3s-512"),
	  .other_order = FDEMU_SIDES_OUT_OUT },
	{ { MINI("robotron-800"), .data = MINI_MFM(5, 1024) },
	  .about = "Robotron; Genie IIIs", SHARED("cpm 17153 z9001 genie3s-1024") },
	{ { MINI_FROM(1, "mini-400", 40, 2), .data = MINI_MFM(10, 512) },
	  .about = "Microbee and others", SHARED("cpm epsqx10 microbee40") },
	{ { MINI("mini-800"), .data = MINI_MFM(10, 512) },
	  .about = "UKNC, Atari ST and others", SHARED("rt11 fat ext2 minix tar"), .usual = true },

	{ { MINI_FROM(1, "flex-40", 40, 1), .numbering = FDEMU_NUMBERS_CONTINUE,
	    .data = MINI_FM(10, 256) },
	  .about = "TSC FLEX", SHARED("flex") },
	{ { MINI_FROM(0, "mini-140", 35, 1), .data = MINI_MFM(16, 256) },
	  .about = "the sectors of an Apple II or Micropolis disk",
	  SHARED("ucsd apple-do apple-po"), .usual = true },
	{ { MINI_FROM(0, "hp-264", 33, 2), .data = MINI_MFM(16, 256) },
	  .about = "HP 82901 and 9121, less their spare cylinders", .shared = true },
	{ { MINI_FROM(1, "atari-130", 40, 1), .data = MINI_MFM(26, 128) },
	  .about = "Atari 1050", SHARED("atari-dos"), EXT("xfd") },
	{ { MINI_FROM(1, "coco-35", 35, 1), .data = MINI_MFM(18, 256) },
	  .about = "Color Computer", SHARED("os9 rs-dos"), .usual = true },
	{ { MINI_FROM(0, "ti99-sssd", 40, 1), .data = MINI_FM(9, 256), OUT_BACK },
	  .about = "TI-99/4A", SHARED("ti99") },
	{ { MINI_FROM(0, "ti99-dssd", 40, 2), .data = MINI_FM(9, 256), OUT_BACK },
	  .about = "TI-99/4A", SHARED("ti99") },
	{ { MINI_FROM(0, "ti99-dsdd", 40, 2), .data = MINI_MFM(18, 256), OUT_BACK },
	  .about = "TI-99/4A", SHARED("ti99") },
	{ { MINI_FROM(1, "dragon-ss", 40, 1), .data = MINI_MFM(18, 256) },
	  .about = "Dragon; Color Computer", SHARED("os9 rs-dos dragon-dos") },
	{ { MINI_FROM(1, "dragon-ds", 40, 2), .data = MINI_MFM(18, 256) },
	  .about = "Dragon; Color Computer", SHARED("os9 rs-dos dragon-dos") },
	{ { MINI("dragon-ds80"), .data = MINI_MFM(18, 256) },
	  .about = "Dragon; Color Computer", SHARED("os9 dragon-dos") },
};

const struct fdemu_named_format *fdemu_named_format_at(unsigned int index)
{
	return index < ARRAY_SIZE(table) ? &table[index] : NULL;
}
